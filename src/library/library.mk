# librelief, static and shared. Both show only the relief_ functions of include/relief.h.

LIBDIR ?= $(PREFIX)/lib
OBJCOPY ?= objcopy
SONAME := librelief.so.1

LIBRARY_OBJECTS := $(TERRAIN_OBJECTS) $(call objects_of,$(call sources_in,src/ground src/library))
OBJECTS := $(filter-out $(BUILD)/src/library/%,$(OBJECTS))

all: $(BUILD)/librelief.a $(BUILD)/$(SONAME)

$(BUILD)/librelief.a: $(LIBRARY_OBJECTS)
	$(CC) -r -nostdlib -o $(@:.a=.o) $^
	$(OBJCOPY) --localize-hidden $(@:.a=.o)
	$(AR) rcs $@ $(@:.a=.o)

# nodelete: threads free their scratch memory with this code when they exit.
$(BUILD)/$(SONAME): $(LIBRARY_OBJECTS)
	$(LINK) -shared -Wl,-soname,$(SONAME),-z,nodelete -o $@ $^ $(LIBS)

.PHONY: install-library uninstall-library
install: install-library
install-library: $(BUILD)/librelief.a $(BUILD)/$(SONAME)
	install -D -m 644 -t $(DESTDIR)$(PREFIX)/include include/relief.h
	install -D -m 644 -t $(DESTDIR)$(LIBDIR) $^
	ln -sf $(SONAME) $(DESTDIR)$(LIBDIR)/librelief.so
	install -d $(DESTDIR)$(LIBDIR)/pkgconfig
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@VERSION@|$(VERSION)|' \
		-e 's|@MODULES@|$(TERRAIN_MODULES)|' src/library/relief.pc.in \
		>$(DESTDIR)$(LIBDIR)/pkgconfig/relief.pc

uninstall: uninstall-library
uninstall-library:
	rm -f $(DESTDIR)$(PREFIX)/include/relief.h \
		$(addprefix $(DESTDIR)$(LIBDIR)/,librelief.a librelief.so $(SONAME) pkgconfig/relief.pc)
