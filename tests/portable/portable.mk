# make check-golden            compares golden.txt with what each kernel of the ordinary build gives
# make check-portable          compares golden.txt with what each compiler, level and kernel gives
# make check-portable ALL=1    every pairing of them with both seeds, which takes qemu many minutes
# make golden                  rewrites golden.txt from the scalar kernel of the ordinary build

TEST_TARGETS += check-golden
# It goes first, because its run under qemu is the longest job.
CI_TARGETS := check-portable $(CI_TARGETS)
PORTABLE_PACKAGES := clang:clang aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
	qemu-aarch64:qemu-user
CI_PACKAGES += $(PORTABLE_PACKAGES)
PORTABLE_BUILDS := arm64-gcc-O3 gcc-O0 clang-O3 gcc-O3 \
	$(if $(ALL),clang-O0 arm64-clang-O3 arm64-gcc-O0 arm64-clang-O0)

# The terrain, and no more than it takes to make PNG tiles of it.
HASHES_SOURCES := $(wildcard tests/portable/*.c) src/formats/image/png.c src/formats/decimal.c \
	$(call sources_in,src/ground src/layers $(addprefix src/formats/,image/kernels compression mesh vector))
HASHES_LIBS := -ljansson -lpng16 -lz -lmd -lxxhash -ldeflate -lm

$(BUILD)/tests/portable/hashes.o: SOURCE_FLAGS += -Itests

$(BUILD)/hashes: $(call objects_of,$(HASHES_SOURCES)) \
		$(filter-out $(BUILD)/src/terrain/grid/codecs/%,$(TERRAIN_OBJECTS))
	$(LINK) -o $@ $^ $(HASHES_LIBS)

ARM64_ROOT := $(abspath $(BUILD)/portable/arm64-libraries)
# pkg-config would give the host's folders.
ARM64_FLAGS := PKG_CONFIG=true CPPFLAGS=-I$(ARM64_ROOT)/usr/include \
	LDFLAGS='-static -L$(ARM64_ROOT)/usr/lib/aarch64-linux-gnu'

$(ARM64_ROOT)/fetched:
	tests/portable/fetch-arm64 $(@D) libjansson-dev libpng-dev zlib1g-dev libmd-dev libxxhash-dev \
		libdeflate-dev
	touch $@

PORTABLE_gcc := CC=gcc
PORTABLE_clang := CC=clang
PORTABLE_arm64-gcc := CC=aarch64-linux-gnu-gcc $(ARM64_FLAGS)
PORTABLE_arm64-clang := CC='clang --target=aarch64-linux-gnu' $(ARM64_FLAGS)
# The slow builds run one kernel each.
KERNELS_arm64-gcc-O3 := neon
KERNELS_gcc-O0 := scalar
portable_level = -$(lastword $(subst -, ,$(1)))

.PHONY: check-golden check-portable golden $(PORTABLE_BUILDS:%=portable-%)
$(addprefix portable-,$(filter arm64-%,$(PORTABLE_BUILDS))): $(ARM64_ROOT)/fetched
$(PORTABLE_BUILDS:%=portable-%): portable-%:
	@$(MAKE) --no-print-directory $(BUILD)/portable/$*/hashes BUILD=$(BUILD)/portable/$* \
		CFLAGS=$(call portable_level,$*) $(PORTABLE_$(subst $(call portable_level,$*),,$*))
	@$(if $(ALL),,ONE_SEED=1 KERNELS=$(KERNELS_$*)) tests/portable/verify $* \
		$(if $(filter arm64-%,$*),qemu-aarch64) $(BUILD)/portable/$*/hashes

# The libraries are fetched first, or make would put the arm64 build behind all the others.
check-portable:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) $(PORTABLE_PACKAGES)
	+@$(SUBMAKE) -s $(ARM64_ROOT)/fetched
	+@$(SUBMAKE) -s $(PORTABLE_BUILDS:%=portable-%)

# Fails unless a file of hashes has every height that was released.
released_heights_in = ! cut -d' ' -f1-5 $(1) | grep -vxFf - tests/released/golden.txt || \
	{ echo "These heights were released, and may never change."; exit 1; }

check-golden: $(BUILD)/hashes
	@$(call released_heights_in,tests/portable/golden.txt)
	@tests/portable/verify '$(CC)' $<

golden: $(BUILD)/hashes
	$< scalar >$(BUILD)/golden.txt
	@$(call released_heights_in,$(BUILD)/golden.txt)
	mv $(BUILD)/golden.txt tests/portable/golden.txt
