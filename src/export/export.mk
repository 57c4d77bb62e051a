# Compiles the page of a static site into the binary, with the PMTiles library from the viewer's npm
# packages. Where those are missing, the table is empty and `--site` says so.

SITE_PAGE := $(wildcard src/export/site/page/*)
SITE_MODULES := src/viewer/node_modules
OBJECTS += $(BUILD)/embedded/site_files.o

$(BUILD)/embedded/site_files.c: src/export/site/bundle.sh src/base/embed.sh $(SITE_PAGE) \
		$(SITE_MODULES)/.package-lock.json
	@mkdir -p $(@D)
	@src/export/site/bundle.sh $@ $(SITE_MODULES) $(SITE_PAGE)
