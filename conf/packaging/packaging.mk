# make deb               builds $(BUILD)/reliefd_VERSION_ARCH.deb; set DEB_MAINTAINER to your address
# make install           also the man page, the systemd units, and a config unless there is one
# make build-packages    installs the Debian packages that a full build needs

SYSCONFDIR ?= $(if $(filter /usr,$(PREFIX)),,$(PREFIX))/etc
UNITDIR ?= $(PREFIX)/lib/systemd/system
MANDIR ?= $(PREFIX)/share/man
DEB_MAINTAINER ?= reliefd <reliefd@example.invalid>
DEB_PACKAGES := dpkg-shlibdeps:dpkg-dev strip:binutils

CONFIG_FOLDER = $(DESTDIR)$(SYSCONFDIR)/reliefd
FILL_IN = sed -e 's|/usr/bin/reliefd|$(PREFIX)/bin/reliefd|' \
	-e 's|/etc/reliefd|$(SYSCONFDIR)/reliefd|' -e 's|@VERSION@|$(VERSION)|'

.PHONY: install-service uninstall-service build-packages deb install-copyright
install: install-service
install-service:
	install -d $(DESTDIR)$(UNITDIR) $(DESTDIR)$(MANDIR)/man1 $(CONFIG_FOLDER)/worlds
	install -m 644 systemd/reliefd.socket $(DESTDIR)$(UNITDIR)
	$(FILL_IN) systemd/reliefd.service >$(DESTDIR)$(UNITDIR)/reliefd.service
	$(FILL_IN) conf/packaging/reliefd.1 >$(DESTDIR)$(MANDIR)/man1/reliefd.1
	chmod 644 $(DESTDIR)$(UNITDIR)/reliefd.service $(DESTDIR)$(MANDIR)/man1/reliefd.1
	test -e $(CONFIG_FOLDER)/reliefd.json || install -m 644 conf/packaging/reliefd.json $(CONFIG_FOLDER)

# An edited config and the user's worlds stay.
uninstall: uninstall-service
uninstall-service:
	rm -f $(DESTDIR)$(UNITDIR)/reliefd.socket $(DESTDIR)$(UNITDIR)/reliefd.service \
		$(DESTDIR)$(MANDIR)/man1/reliefd.1
	! cmp -s conf/packaging/reliefd.json $(CONFIG_FOLDER)/reliefd.json || rm $(CONFIG_FOLDER)/reliefd.json
	rmdir $(CONFIG_FOLDER)/worlds $(CONFIG_FOLDER) 2>/dev/null || test ! -d $(CONFIG_FOLDER) || \
		echo "Kept your files in $(CONFIG_FOLDER)"

# For packages and images. It fails without MapLibre, so that none is made without the viewer.
install-copyright: $(BUILD)/reliefd
	install -d $(DESTDIR)$(PREFIX)/share/doc/reliefd
	cat conf/packaging/copyright src/viewer/node_modules/maplibre-gl/LICENSE.txt \
		src/viewer/terra-draw-license.txt $(BUILD)/embedded/site_files/pmtiles-license.txt \
		src/viewer/node_modules/@googlemaps/polyline-codec/LICENSE \
		>$(DESTDIR)$(PREFIX)/share/doc/reliefd/copyright
	chmod 644 $(DESTDIR)$(PREFIX)/share/doc/reliefd/copyright

build-packages:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) npm:npm

deb:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) npm:npm $(DEB_PACKAGES)
	@rm -rf $(BUILD)/deb
	+@$(SUBMAKE) -s install-daemon install-service install-copyright PREFIX=/usr \
		DESTDIR=$(BUILD)/deb/debian/reliefd UNITDIR=/lib/systemd/system
	@conf/packaging/make-deb $(BUILD)/deb $(VERSION) '$(DEB_MAINTAINER)'
