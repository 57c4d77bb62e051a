# make check-clients [CLIENT=x]    real map clients and readers against the daemon: x.test.js, or all

TEST_PACKAGES += chromium:chromium unzip:unzip
TEST_TARGETS += check-clients
CLIENT_MODULES := tests/clients/node_modules/.package-lock.json

$(CLIENT_MODULES): tests/clients/package-lock.json
	cd tests/clients && npm ci --ignore-scripts --no-audit --no-fund --loglevel=error

.PHONY: check-clients
check-clients: $(BUILD)/reliefd $(CLIENT_MODULES)
	TEST_RELIEFD=$(abspath $<) node --test --test-concurrency=1 \
		$(wildcard tests/clients/$(or $(CLIENT),*).test.js)
