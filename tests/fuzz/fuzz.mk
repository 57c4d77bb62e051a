# Each NAME.c here is a libFuzzer target. seeds/NAME/ holds its first inputs and every input that
# has found a fault, and NAME.dict, if there is one, its words.
#
# make fuzz [FUZZ=NAME] [FUZZ_SECONDS=300]    fuzzes for that much CPU time a target; needs clang
# make check-fuzz                             replays the seeds under ASan and UBSan

FUZZ ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 300
ASAN_TARGETS += replay-seeds

FUZZ_SUPPORT := $(BUILD)/tests/fuzz/support/fuzz.o
$(BUILD)/fuzz-url $(BUILD)/replay-url: FUZZ_WRAPS := -Wl,--wrap=jobs_defer
$(BUILD)/tests/fuzz/%.o: SOURCE_FLAGS += -Itests

$(FUZZ:%=$(BUILD)/fuzz-%): $(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(FUZZ_SUPPORT) $(OBJECTS)
	$(LINK) -fsanitize=fuzzer $(FUZZ_WRAPS) -o $@ $^ $(LIBS)

$(FUZZ:%=$(BUILD)/replay-%): $(BUILD)/replay-%: $(BUILD)/tests/fuzz/%.o $(FUZZ_SUPPORT) $(OBJECTS) \
		$(BUILD)/tests/fuzz/support/replay.o
	$(LINK) $(FUZZ_WRAPS) -o $@ $^ $(LIBS)

.PHONY: fuzz fuzzers check-fuzz replay-seeds
fuzzers:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) clang:clang libclang-rt-dev
	+@$(SUBMAKE) -s $(FUZZ:%=$(BUILD)/fuzz/fuzz-%) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g1' \
		SANITIZE=fuzzer-no-link,address,undefined,float-cast-overflow

fuzz: fuzzers
	@tests/fuzz/run $(BUILD)/fuzz $(FUZZ_SECONDS) $(FUZZ)

check-fuzz:
	+@$(SUBMAKE) -s replay-seeds $(ASAN_BUILD)

replay-seeds: $(FUZZ:%=$(BUILD)/replay-%)
	for name in $(FUZZ); do \
		$(BUILD)/replay-$$name tests/fuzz/seeds/$$name 2>$(BUILD)/replay.log || \
			{ tail -n 80 $(BUILD)/replay.log; exit 1; }; \
	done
