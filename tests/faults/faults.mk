# make check-faults [SUITE=faults/x]    fails each allocation in turn, under ASan and UBSan

ASAN_TARGETS += run-faults
FAULTS_TESTS := $(call objects_of,$(filter-out %/allocator.c,$(wildcard tests/faults/*.c)) \
	$(wildcard tests/support/*.c))
$(FAULTS_TESTS): SOURCE_FLAGS += -Itests

# ASan allocates through these functions while it starts, and expects to see their callers.
$(BUILD)/tests/faults/allocator.o: SANITIZER_FLAGS := -O2

# Parsing every built-in world would add thousands of allocations to start-up, all alike.
$(BUILD)/embedded/faults_worlds.c: src/base/embed.sh tests/faults/worlds/tiny.json
	@mkdir -p $(@D)
	src/base/embed.sh builtin_worlds $(filter %.json,$^) >$@

FAULTY_OBJECTS := $(filter-out %/builtin_worlds.o,$(OBJECTS)) $(BUILD)/embedded/faults_worlds.o \
	$(BUILD)/tests/faults/allocator.o

$(BUILD)/reliefd-faulty: $(MAIN_OBJECT) $(FAULTY_OBJECTS)
	$(LINK) -Wl,--wrap=scratch_take -o $@ $^ $(LIBS)

$(BUILD)/run-faults: $(FAULTS_TESTS) $(FAULTY_OBJECTS)
	$(LINK) -Wl,--wrap=scratch_take -o $@ $^ $(TEST_LIBS) $(LIBS)

FAULTS_SUITES := $(patsubst tests/%.c,%,$(shell grep -l '^TEST\b' tests/faults/*.c))

.PHONY: check-faults run-faults $(FAULTS_SUITES:%=suite/%)
check-faults:
	+@$(SUBMAKE) -s -O run-faults $(ASAN_BUILD)

run-faults: $(addprefix suite/,$(or $(SUITE),$(FAULTS_SUITES)))

$(FAULTS_SUITES:%=suite/%): suite/%: $(BUILD)/run-faults $(BUILD)/reliefd-faulty
	TEST_RELIEFD=$(abspath $(BUILD)/reliefd-faulty) RELIEFD_DEFAULT_WORLD=tiny CK_RUN_SUITE=$* $<
