# A checksum of the sources that draw tiles. It goes into `v`, so that an immutable URL never gets
# new pixels from a new build.

PAINTER_SOURCES := $(sort $(shell find src/terrain src/ground src/formats src/layers \
	src/tiles/outputs.c -name '*.[ch]'))
OBJECTS += $(BUILD)/embedded/painter_checksum.o

$(BUILD)/embedded/painter_checksum.c: $(PAINTER_SOURCES)
	@mkdir -p $(@D)
	@cat $^ | cksum | sed 's/ .*/u;/; s/^/const unsigned painter_checksum = /' >$@
