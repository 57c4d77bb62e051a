# make check-clients [CLIENT=x]    real map clients and readers against the daemon: x.test.js, or all
# make record-flight               records the flight that `make bench ONLY=flight` replays

TEST_PACKAGES += chromium:chromium unzip:unzip
TEST_TARGETS += check-clients
CLIENT_MODULES := tests/clients/node_modules/.package-lock.json

$(CLIENT_MODULES): tests/clients/package-lock.json
	cd tests/clients && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

.PHONY: check-clients
check-clients: $(BUILD)/reliefd $(CLIENT_MODULES)
	TEST_RELIEFD=$(abspath $<) node --test --test-concurrency=1 \
		$(wildcard tests/clients/$(or $(CLIENT),*).test.js)

.PHONY: record-flight
record-flight: $(BUILD)/reliefd $(CLIENT_MODULES)
	TEST_RELIEFD=$(abspath $<) node tests/clients/record_flight.js tests/bench/flight.txt
