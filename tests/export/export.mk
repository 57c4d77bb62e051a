TEST_PACKAGES += sqlite3:sqlite3 parallel:parallel unzip:unzip python3-gdal

# tests/clients/site.test.js serves a site from the nginx that tests/deploy unpacks.
client/site: $(BUILD)/nginx/usr/sbin/nginx

# For tests/faults/exports.c.
$(BUILD)/run-faults: LDFLAGS += -Wl,--wrap=zipOpenNewFileInZip2,--wrap=TIFFSetDirectory
