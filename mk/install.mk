# SPDX-License-Identifier: GPL-2.0-only
# With DESTDIR, files are only copied; without, DKMS, udev and systemd are told as well.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBEXECDIR ?= $(PREFIX)/libexec/mifare
DATADIR ?= $(PREFIX)/share
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
UNITDIR ?= $(PREFIX)/lib/systemd/system
DOCDIR ?= $(DATADIR)/doc/mifare
# DKMS looks nowhere else.
DKMSDIR ?= /usr/src/mifare-$(VERSION)

# How `make install` installs the module: dkms, or module for one kernel only.
MODULE_BY ?= $(if $(CROSS_COMPILE),module,$(if $(DESTDIR)$(shell command -v dkms),dkms,module))
KERNEL_RELEASE = $(or $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	$(KDIR)/include/generated/utsrelease.h 2>/dev/null),$(shell uname -r))
MODULE_FILE = $(DESTDIR)/lib/modules/$(KERNEL_RELEASE)/updates/mifare.ko

# Each entry is SOURCE:DESTINATION.
into = $(foreach file,$(2),$(file):$(1)/$(notdir $(file)))
PACKAGING := tools/packaging
PROGRAM_FILES = $(call into,$(BINDIR),$(addprefix $(OUT)/,$(TOOLS)))
SCRIPT_FILES = $(call into,$(LIBEXECDIR),$(PACKAGING)/mifare-bus)
TEXT_FILES = $(call into,$(PREFIX)/include/linux,$(wildcard uapi/linux/*.h)) \
	$(call into,$(UDEVDIR),$(PACKAGING)/90-mifare.rules) \
	$(call into,$(UNITDIR),$(PACKAGING)/mifare@.service) \
	$(PACKAGING)/mifare.sysusers:$(PREFIX)/lib/sysusers.d/mifare.conf \
	$(PACKAGING)/mifarectl.bash:$(DATADIR)/bash-completion/completions/mifarectl \
	$(foreach n,1 4 5 7 8,$(call into,$(DATADIR)/man/man$(n),$(wildcard man/*.$(n)))) \
	$(call into,$(DOCDIR),$(wildcard README.md)) \
	$(call into,$(DOCDIR)/docs,$(wildcard docs/*.md)) \
	$(call into,$(DOCDIR)/examples,$(PACKAGING)/bus.conf $(wildcard tools/examples/*.*))
OWN_FOLDERS = $(LIBEXECDIR) $(DOCDIR)/docs $(DOCDIR)/examples $(DOCDIR) /etc/mifare

# $(call copy,ENTRIES,MODE,FILTER)
copy = for entry in $(1); do to=$(DESTDIR)$${entry\#*:}; \
	install -D -m $(2) $${entry%:*} $$to && $(or $(3),:) $$to || exit; done
FILL_IN = sed -i -e 's|@VERSION@|$(VERSION)|g' -e 's|@BINDIR@|$(BINDIR)|g' \
	-e 's|@LIBEXECDIR@|$(LIBEXECDIR)|g'
# $(call live,COMMAND) acts on the running system, so DESTDIR leaves it out.
live = $(if $(DESTDIR),,$(Q)$(1))
RELOAD = [ ! -d /run/systemd/system ] || { systemctl daemon-reload && udevadm control --reload && \
	udevadm trigger --settle --subsystem-match=tty; }

# These reach rm -r and sed unquoted, and make itself splits them at blanks.
PATH_VARIABLES := DESTDIR PREFIX BINDIR LIBEXECDIR DATADIR UDEVDIR UNITDIR DOCDIR DKMSDIR \
	SELFTEST_DIR
UNSAFE := ; & | < > ( ) { } [ ] * ? ' " ` $$ \ \# :
is_unsafe = $(strip $(word 2,x$(1)x) $(foreach char,$(UNSAFE),$(findstring $(char),$(1))))

.PHONY: check-paths
install-tools install-dkms install-module install-selftests uninstall: | check-paths
check-paths:
	$(foreach name,$(PATH_VARIABLES),$(if $(call is_unsafe,$($(name))), \
		$(error $(name) cannot hold a blank or any of $(UNSAFE))))
	$(if $(DKMSDIR),,$(error DKMSDIR cannot be empty))

.PHONY: install install-tools install-dkms install-module uninstall deb test-install
install: install-tools install-$(MODULE_BY) ## the module, tools and boot files [DESTDIR= PREFIX=]

install-tools: $(addprefix $(OUT)/,$(TOOLS))
	$(call say,INSTALL,$(DESTDIR)$(PREFIX))
	$(Q)$(call copy,$(PROGRAM_FILES),755)
	$(Q)$(call copy,$(SCRIPT_FILES),755,$(FILL_IN))
	$(Q)$(call copy,$(TEXT_FILES),644,$(FILL_IN))
	$(Q)install -d $(DESTDIR)/etc/mifare
	$(call live,grep -q ^mifare: /etc/group || groupadd -r mifare || addgroup -S mifare)
	$(call live,$(RELOAD))

install-dkms:
	$(call say,INSTALL,$(DESTDIR)$(DKMSDIR))
	$(call live,[ -z "$$(dkms status mifare/$(VERSION))" ] || dkms remove mifare/$(VERSION) --all)
	$(Q)$(RM) -r $(DESTDIR)$(DKMSDIR)
	$(Q)$(call copy,$(foreach file,dkms.conf Kbuild VERSION \
		$(wildcard driver/*.[ch] uapi/linux/*.h),$(file):$(DKMSDIR)/$(file)),644)
	$(Q)sed -i 's/^PACKAGE_VERSION=.*/PACKAGE_VERSION="$(VERSION)"/' $(DESTDIR)$(DKMSDIR)/dkms.conf
	$(call live,dkms install --force mifare/$(VERSION))

install-module: module
	$(call say,INSTALL,$(MODULE_FILE))
	$(Q)install -D -m 644 mifare.ko $(MODULE_FILE)
	$(call live,depmod $(KERNEL_RELEASE))

uninstall: ## undo install; files in /etc/mifare stay
	$(call live,[ ! -d /run/systemd/system ] || systemctl stop 'mifare@*.service')
	$(call live,[ ! -d /sys/module/mifare ] || rmmod mifare || echo "the module stays until a reboot")
	$(call live,[ -z "$$(dkms status mifare/$(VERSION) 2>/dev/null)" ] || dkms remove mifare/$(VERSION) --all)
	$(call live,[ ! -e $(MODULE_FILE) ] || { rm $(MODULE_FILE) && depmod $(KERNEL_RELEASE); })
	$(Q)$(RM) -r $(DESTDIR)$(DKMSDIR) $(MODULE_FILE)
	$(Q)$(RM) $(foreach entry,$(PROGRAM_FILES) $(SCRIPT_FILES) $(TEXT_FILES), \
		$(DESTDIR)$(lastword $(subst :, ,$(entry))))
	$(Q)rmdir $(addprefix $(DESTDIR),$(OWN_FOLDERS)) 2>/dev/null || true
	$(call live,! grep -q ^mifare: /etc/group || groupdel mifare || delgroup mifare)
	$(call live,$(RELOAD))

deb: ## mifare-dkms and mifare-tools in build/deb, checked with lintian
	@mk/fetch.sh packages $(BUILD_PACKAGES) build-essential debhelper dh-dkms fakeroot lintian
	$(Q)JOBS=$(JOBS) mk/deb.sh

test-install: deb ## install, reboot, replug and remove in a Debian guest with systemd
	@mk/fetch.sh packages qemu-system-x86 python3 git
	$(Q)image=$$(selftests/install/image.sh) && \
		PYTHONPATH=selftests/vm python3 -B selftests/install/boot.py $$image build/deb/*.deb

SELFTEST_DIR ?= build/selftests
.PHONY: install-selftests
install-selftests: $(KSELFTESTS) $(EXAMPLES) $(addprefix $(OUT)/,$(TOOLS)) ## for a board [SELFTEST_DIR=]
	$(call say,INSTALL,$(SELFTEST_DIR))
	$(Q)install -D -t $(SELFTEST_DIR) $(KSELFTESTS) selftests/run.sh
	$(Q)install -D -t $(SELFTEST_DIR)/bin $(filter-out $(KSELFTESTS),$^) $(GUEST_SCRIPTS)
	$(Q)cp -r selftests/tool $(SELFTEST_DIR)
