# make test               every test: the Check suite, then each folder's own (TEST_TARGETS)
# make check [SUITE=x]    the Check suite alone, or the tests of one file
# make check-sanitized    check-asan and check-tsan, side by side
# make check-asan         the Check suite and each folder's ASAN_TARGETS, under ASan with UBSan
# make check-tsan         the threaded part of the Check suite under TSan

TEST_PACKAGES += check curl:curl gdalinfo:gdal-bin
# One folder for each subject, named as in src/. Each of their C files is a suite.
SUITE_FOLDERS := base terrain ground formats layers import tiles export http cli
SUITE_SOURCES := $(call sources_in,$(addprefix tests/,$(SUITE_FOLDERS))) tests/released/stored.c
TEST_SOURCES := $(call sources_in,tests/support) $(SUITE_SOURCES)
TEST_OBJECTS := $(call objects_of,$(TEST_SOURCES))
TEST_LIBS := $(shell $(PKG_CONFIG) --libs check 2>/dev/null)
ASAN_BUILD = BUILD=$(BUILD)/asan SANITIZE=address,undefined,float-cast-overflow CFLAGS='-O1 -g1'

$(TEST_OBJECTS): SOURCE_FLAGS += -Itests
# Optimising the suites further takes longer than it saves.
$(call objects_of,$(SUITE_SOURCES)): CFLAGS += -O1

$(BUILD)/run-tests: $(TEST_OBJECTS) $(OBJECTS)
	$(LINK) -o $@ $^ $(TEST_LIBS) $(LIBS)

.PHONY: test test-packages check check-sanitized check-asan check-tsan
test-packages:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) npm:npm $(TEST_PACKAGES)

test: test-packages
	+@$(SUBMAKE) -s -O $(TEST_TARGETS) check

# Each suite is a target, so that they run side by side.
suites_of = $(patsubst tests/%.c,%,$(1))
SUITES := $(call suites_of,$(SUITE_SOURCES))
THREADED_SUITES = $(call suites_of,$(shell grep -lE \
	'pthread_create|pool_create|support/(daemon|exports)\.h' $(SUITE_SOURCES)))

check: $(addprefix suite/,$(or $(SUITE),$(SUITES)))

.PHONY: $(SUITES:%=suite/%)
$(SUITES:%=suite/%): suite/%: $(BUILD)/run-tests $(BUILD)/reliefd
	@TEST_RELIEFD=$(abspath $(BUILD)/reliefd) CK_RUN_SUITE=$* $<

check-sanitized: test-packages
	+@$(SUBMAKE) -s -O check-asan check-tsan

check-asan:
	+@$(SUBMAKE) -s -O $(if $(SUITE),,$(ASAN_TARGETS)) check $(ASAN_BUILD)

check-tsan:
	+@$(SUBMAKE) -s -O check SUITE='$(or $(SUITE),$(THREADED_SUITES))' BUILD=$(BUILD)/tsan \
		SANITIZE=thread CFLAGS='-O1 -g1'

# For .ci/run. Folders add to CI_PACKAGES, and to CI_TARGETS what may share the machine with others.
.PHONY: ci-packages ci-targets
ci-packages:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) npm:npm $(TEST_PACKAGES) $(CI_PACKAGES)

ci-targets:
	+@$(SUBMAKE) -s -O $(CI_TARGETS)
