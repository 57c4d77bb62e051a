# make bench [ONLY=NAME]    prints each ratio beside its target; NAME.c is one of the files here
# A benchmark is a TEST, so it has a process of its own and the tests' helpers. It fails only if it
# cannot measure: a missed target is a line of output. docs/performance.md has the method.

BENCH_PACKAGES := check g++:g++ libnoise-dev nginx wrk:wrk
BENCHMARKS := tile filling memory cached workers allocations islands continents planet relief distance batch \
	export export_kinds flight costs sphere tectonics elevation
BENCH_OBJECTS := $(call objects_of,$(call sources_in,tests/bench tests/support)) \
	$(BUILD)/tests/bench/support/libnoise.o

$(BUILD)/tests/bench/%.o: SOURCE_FLAGS += -Itests

$(BUILD)/tests/bench/support/libnoise.o: tests/bench/support/libnoise.cpp
	@mkdir -p $(@D)
	$(CXX) -O2 -fPIC -c -o $@ $<

$(BUILD)/run-bench: $(BENCH_OBJECTS) $(OBJECTS)
	$(LINK) -o $@ $^ $(TEST_LIBS) $(LIBS) -lnoise -lstdc++

.PHONY: bench
bench:
	$(if $(filter-out $(BENCHMARKS),$(ONLY)),$(error ONLY must be among: $(BENCHMARKS)))
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(BENCH_PACKAGES)
	+@$(SUBMAKE) -s $(BUILD)/run-bench $(BUILD)/reliefd
	@export TEST_RELIEFD=$(abspath $(BUILD)/reliefd) CK_VERBOSITY=normal; status=0; \
	for name in $(or $(ONLY),$(BENCHMARKS)); do \
		printf '\n### %s\n\n' $$name; \
		CK_RUN_SUITE=bench/$$name $(BUILD)/run-bench 2>&1 >$(BUILD)/bench.log || \
			{ cat $(BUILD)/bench.log; status=1; }; \
	done; exit $$status
