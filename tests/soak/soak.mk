# make soak [SOAK_SECONDS=300]    10,000 connections on loopback, with probes, reloads and a stop
# make check-soak                 the same for a few seconds, with 1,000

SOAK_SECONDS ?= 300
SOAK_CONNECTIONS ?= 10000

.PHONY: soak check-soak
check-soak: SOAK_SECONDS := 8
check-soak: SOAK_CONNECTIONS := 1000
soak check-soak: $(BUILD)/reliefd
	TEST_RELIEFD=$(abspath $<) node tests/soak/soak.mjs $(SOAK_SECONDS) $(SOAK_CONNECTIONS)
