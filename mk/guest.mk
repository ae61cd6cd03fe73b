# SPDX-License-Identifier: GPL-2.0-only
# Builds for the QEMU guest.

KERNEL := $(if $(shell command -v apt-get),6.12,host)

GUEST_ARCH := $(or $(filter arm arm64,$(ARCH)),x86_64)
TRIPLE_arm := arm-linux-gnueabihf
TRIPLE_arm64 := aarch64-linux-gnu
KERNEL_CROSS := $(addsuffix -,$(TRIPLE_$(GUEST_ARCH)))

GUEST_KERNEL = $(eval GUEST_KERNEL := $(or $(shell mk/fetch.sh kernel $(KERNEL) $(GUEST_ARCH)), \
	$(error cannot get kernel $(KERNEL) for $(GUEST_ARCH))))$(GUEST_KERNEL)
MODULE_OUT := build/module-$(KERNEL)-$(GUEST_ARCH)

KBUILD_ARGS = -j$(JOBS) ARCH=$(GUEST_ARCH) CROSS_COMPILE=$(KERNEL_CROSS) CC=$(KERNEL_CROSS)gcc \
	CONFIG_DEBUG_INFO_BTF_MODULES= $(if $(filter debug,$(KERNEL)),CONFIG_FRAME_WARN=0)

# Kbuild writes beside the sources, so each kernel gets a tree of links to them.
# $(call kbuild,FOLDER)
kbuild = mkdir -p $(1) && find $(1) -xtype l -delete && \
	cp -rsf $(addprefix $(CURDIR)/,Kbuild VERSION uapi) $(1) && mkdir -p $(1)/driver && \
	ln -sf $(CURDIR)/driver/*.[ch] $(1)/driver && \
	MAKEFLAGS= $(MAKE) -s -C $(GUEST_KERNEL)/build M=$(CURDIR)/$(1) $(KBUILD_ARGS)

.PHONY: guest-module
guest-module: ## the module for a guest kernel, under build/ [KERNEL= ARCH=]
	$(call say,KBUILD,$(MODULE_OUT)/mifare.ko)
	+$(Q)mk/module.sh $(GUEST_KERNEL)/build $(MODULE_OUT) $(KBUILD_ARGS) KCFLAGS=$(WERROR)

# The guest's programs are this machine's own, unless a Debian architecture is named here.
USERLAND_x86_64 := $(if $(COMPAT),i386)
USERLAND_arm := armhf
USERLAND_arm64 := $(if $(COMPAT),armhf,arm64)
USERLAND := $(USERLAND_$(GUEST_ARCH))
TRIPLE_i386 := i686-linux-gnu
TRIPLE_armhf := $(TRIPLE_arm)
USER_TRIPLE := $(TRIPLE_$(USERLAND))

GUEST_PACKAGES := $(BUILD_PACKAGES) binutils busybox-static cpio python3 \
	qemu-system-$(if $(KERNEL_CROSS),arm,x86) \
	$(addprefix gcc-,$(sort $(USER_TRIPLE) $(TRIPLE_$(GUEST_ARCH)))) \
	$(if $(USERLAND),libc6-dev-$(USERLAND)-cross)

ifdef USERLAND
GUEST_OUT := build/guest-$(USERLAND)
GUEST_ROOT = $(or $(shell mk/fetch.sh sysroot $(USERLAND)),$(error cannot get $(USERLAND) libraries))
SYSROOT_LIBS = $(wildcard $(GUEST_ROOT)/usr/lib/*-linux-gnu* $(GUEST_ROOT)/lib/*-linux-gnu*)
GUEST_MAKE = PKG_CONFIG_SYSROOT_DIR=$(GUEST_ROOT) \
	PKG_CONFIG_LIBDIR=$(firstword $(SYSROOT_LIBS))/pkgconfig \
	$(MAKE) OUT=$(GUEST_OUT) CC=$(USER_TRIPLE)-gcc PKG_CONFIG=pkg-config \
	CPPFLAGS='-idirafter $(GUEST_ROOT)/usr/include' LDFLAGS='$(addprefix -L,$(SYSROOT_LIBS))'
else
GUEST_OUT := $(OUT)
GUEST_ROOT := /
GUEST_MAKE = $(MAKE)
endif

GUEST_PROGRAMS := $(addprefix $(GUEST_OUT)/,$(TOOLS)) $(EXAMPLES:$(OUT)/%=$(GUEST_OUT)/%)
GUEST_SCRIPTS := $(wildcard tools/examples/*.py tools/examples/*.sh) tools/packaging/mifare-bus

# Set on the command line only: the environment may use these names for something else.
T :=
ARGS :=
ENV :=
ADD :=
CLOCK :=
WIRED :=
TIMEOUT :=
SHOW :=
EXCEPT :=
JOBS := 2

quote = '$(subst ','\'',$(1))'
RUNNER = python3 -B selftests/vm/run.py --args=$(call quote,$(ARGS)) --env=$(call quote,$(ENV)) \
	--jobs $(JOBS) $(if $(TIMEOUT),--timeout $(TIMEOUT)) $(if $(SHOW),--verbose) \
	--logs build/logs/$(KERNEL)-$(GUEST_ARCH)$(if $(COMPAT),-compat)
VM = $(RUNNER) --arch $(GUEST_ARCH) --kernel $(GUEST_KERNEL) --module $(MODULE_OUT)/mifare.ko \
	--root $(GUEST_ROOT) $(if $(CLOCK),--clock $(CLOCK)) $(if $(WIRED),--wired) \
	$(addprefix --add ,$(GUEST_PROGRAMS) $(GUEST_SCRIPTS) $(ADD))

.PHONY: guest guest-packages run demo
guest-packages:
	@mk/fetch.sh packages $(GUEST_PACKAGES)

guest-module: guest-packages

guest: guest-module
	+$(Q)$(GUEST_MAKE) -s -j$(JOBS) libraries $(GUEST_PROGRAMS)

run: guest ## a script in the guest: SCRIPT= [ADD=programs CLOCK=real WIRED=1]
	$(Q)$(VM) --script $(or $(SCRIPT),$(error name a script: make run SCRIPT=FILE))

demo: guest ## simulated readers in a guest; then a shell, if there is a terminal
	$(Q)$(VM) --interactive --script selftests/vm/demo.sh
