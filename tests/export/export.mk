TEST_PACKAGES += sqlite3:sqlite3 parallel:parallel
