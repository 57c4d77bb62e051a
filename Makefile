# make            builds build/reliefd; installs no system package
# make run        installs missing Debian packages, builds and serves
# make test       installs missing Debian packages and runs the tests
# make install    honours PREFIX and DESTDIR
# Each *.mk file under src/, tests/ and conf/ adds the targets of its own folder.

VERSION := 1.1.0
BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O2 -g -fstack-protector-strong -D_FORTIFY_SOURCE=2
LDFLAGS ?= -Wl,-z,relro,-z,now
PKG_CONFIG ?= pkg-config

# Debian packages; COMMAND:PACKAGE is satisfied by that command from any source.
BUILD_PACKAGES := cc:gcc libc6-dev pkg-config:pkg-config libmicrohttpd-dev libpng-dev \
	libjansson-dev libdeflate-dev zlib1g-dev libwebp-dev libtiff-dev libsqlite3-dev libmd-dev \
	libxxhash-dev libminizip-dev libjpeg-dev libexpat1-dev
INSTALL_PACKAGES := conf/packaging/install-packages

TERRAIN_MODULES := jansson libpng libmd libxxhash libjpeg libwebp libtiff-4
MODULES := $(TERRAIN_MODULES) libmicrohttpd libdeflate zlib minizip sqlite3 expat

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wvla -Wformat=2 $(if $(WERROR),-Werror)
# Heights must be the same bits everywhere, so these come after the user's flags.
EXACT_FLAGS := -ffp-contract=off -fno-fast-math -fno-math-errno
SANITIZER_FLAGS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all \
	-fno-omit-frame-pointer)
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -DRELIEFD_VERSION='"$(VERSION)"' -Isrc -Iinclude \
	$(shell $(PKG_CONFIG) --cflags $(MODULES) 2>/dev/null)
COMPILE = $(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) $(EXACT_FLAGS) \
	$(SANITIZER_FLAGS) -pthread -fPIC -fvisibility=hidden -MMD -MP
LINK = $(CC) $(CFLAGS) $(SANITIZER_FLAGS) -pthread $(LDFLAGS) -Wl,--as-needed
LIBS := $(shell $(PKG_CONFIG) --libs $(MODULES) 2>/dev/null) -lm

# A source in a kernels/ folder is compiled once for each instruction set (src/base/simd.h).
MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
ISAS := scalar $(if $(filter x86_64%,$(MACHINE)),avx2 avx512) $(if $(filter aarch64%,$(MACHINE)),neon)
ISA_FLAGS_avx2 := -mavx2 -mbmi -mbmi2 -mpopcnt -mpclmul
ISA_FLAGS_avx512 := $(ISA_FLAGS_avx2) -mavx512f -mavx512bw -mavx512dq -mavx512vl

sources_in = $(sort $(shell find $(wildcard $(1)) -name node_modules -prune -o -name '*.c' -print))
is_kernel = $(findstring /kernels/,$(1))
objects_of = $(foreach source,$(1),$(if $(call is_kernel,$(source)), \
	$(foreach isa,$(ISAS),$(BUILD)/$(source:.c=.$(isa).o)),$(BUILD)/$(source:.c=.o)))

SOURCES := $(call sources_in,src)
MAIN_OBJECT := $(BUILD)/src/cli/main.o
GENERATED_OBJECTS := $(BUILD)/embedded/builtin_worlds.o $(BUILD)/embedded/node_types.o
TERRAIN_OBJECTS := $(call objects_of,$(filter src/base/% src/terrain/%,$(SOURCES))) $(GENERATED_OBJECTS)
OBJECTS := $(filter-out $(MAIN_OBJECT),$(call objects_of,$(SOURCES))) $(GENERATED_OBJECTS)

.PHONY: all run install uninstall clean libraries-present
.DELETE_ON_ERROR:
all: $(BUILD)/reliefd

# Folders under src/ may add to OBJECTS, which the folders after them read.
include $(wildcard src/*/*.mk) $(wildcard tests/*.mk tests/*/*.mk conf/*/*.mk)

$(BUILD)/reliefd: $(MAIN_OBJECT) $(OBJECTS)
	$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/%.o: %.c | libraries-present
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

# The kernels and the planet's arithmetic hold no locks. Under TSan they would be so slow that a
# planet's first tile passes the daemon's time limits.
ifeq ($(SANITIZE),thread)
$(foreach isa,$(ISAS),$(BUILD)/%.$(isa).o) $(BUILD)/src/terrain/%_math.o \
$(foreach folder,tectonics climate landscape levels,$(BUILD)/src/terrain/$(folder)/%.o): \
	SANITIZER_FLAGS := -O2
endif

# Parsing immintrin.h is most of the time that gcc takes over an x86 kernel, so it is precompiled.
# A compiler that cannot use the result reads the header as usual.
intrinsics_of = $(if $(filter avx%,$(1)),$(BUILD)/intrinsics/$(1)/intrinsics.h.gch)

$(foreach isa,$(ISAS),$(call intrinsics_of,$(isa))): $(BUILD)/intrinsics/%/intrinsics.h.gch:
	@mkdir -p $(@D)
	echo '#include <immintrin.h>' >$(basename $@)
	$(COMPILE) $(ISA_FLAGS_$*) -c -o $@ $(basename $@)

define kernel_rule
$$(BUILD)/%.$(1).o: %.c | libraries-present $(call intrinsics_of,$(1))
	@mkdir -p $$(@D)
	$$(COMPILE) -DSIMD_ISA=$(1) -DSIMD_ISA_$(1) $$(ISA_FLAGS_$(1)) \
		$(if $(call intrinsics_of,$(1)),-I$(BUILD)/intrinsics/$(1) -include intrinsics.h) -c -o $$@ $$<
endef
$(foreach isa,$(ISAS),$(eval $(call kernel_rule,$(isa))))

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c
	$(COMPILE) -c -o $@ $<

$(BUILD)/embedded/builtin_worlds.c: src/base/embed.sh conf/worlds $(wildcard conf/worlds/*.json)
	@mkdir -p $(@D)
	src/base/embed.sh builtin_worlds $(sort $(filter %.json,$^)) >$@

$(BUILD)/embedded/node_types.c: src/terrain/list_nodes.sh src/terrain/nodes \
		$(wildcard src/terrain/nodes/*.c)
	@mkdir -p $(@D)
	src/terrain/list_nodes.sh $(filter %.c,$^) >$@

libraries-present:
	@$(PKG_CONFIG) --exists --print-errors $(MODULES) || { \
		echo "A library is missing. 'make run' installs what is needed on Debian and lists it elsewhere."; \
		exit 1; }

# One job more than there are cores, since many tests spend part of their time waiting.
JOBS = $(if $(findstring -j,$(MAKEFLAGS)),,-j$(shell expr $$(getconf _NPROCESSORS_ONLN) + 1))
SUBMAKE = $(MAKE) --no-print-directory $(JOBS)

run:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) npm:npm
	+@$(SUBMAKE) -s all
	@RELIEFD_CONFIG=$${RELIEFD_CONFIG:-conf/reliefd.json} exec $(BUILD)/reliefd serve $(ARGS)

.PHONY: install-daemon uninstall-daemon
install: install-daemon
install-daemon: $(BUILD)/reliefd
	install -D -m 755 $< $(DESTDIR)$(PREFIX)/bin/reliefd

uninstall: uninstall-daemon
uninstall-daemon:
	rm -f $(DESTDIR)$(PREFIX)/bin/reliefd

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/src $(BUILD)/tests -name '*.d' 2>/dev/null)
