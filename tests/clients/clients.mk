# make check-clients [CLIENT=x]    real map clients and readers against the daemon: x.test.js, or all
# make record-flight               records the flight that `make bench ONLY=flight` replays

TEST_PACKAGES += chromium-headless-shell:chromium-headless-shell unzip:unzip
TEST_TARGETS += check-clients
CLIENT_MODULES := tests/clients/node_modules/.package-lock.json

$(CLIENT_MODULES): tests/clients/package-lock.json
	cd tests/clients && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

# Each file is a target, so that they run side by side.
CLIENTS := $(patsubst tests/clients/%.test.js,%,$(wildcard tests/clients/*.test.js))

.PHONY: check-clients $(CLIENTS:%=client/%)
check-clients: $(addprefix client/,$(or $(CLIENT),$(CLIENTS)))

$(CLIENTS:%=client/%): client/%: $(CLIENT_MODULES) $(BUILD)/reliefd
	TEST_RELIEFD=$(abspath $(BUILD)/reliefd) node --test tests/clients/$*.test.js

.PHONY: record-flight
record-flight: $(BUILD)/reliefd $(CLIENT_MODULES)
	TEST_RELIEFD=$(abspath $<) node tests/clients/record_flight.js tests/bench/flight.txt
