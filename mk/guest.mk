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

# Kbuild writes beside the sources, so each kernel gets a tree of links to them.
# $(call kbuild,FOLDER)
kbuild = mkdir -p $(1) && find $(1) -xtype l -delete && \
	cp -rsf $(addprefix $(CURDIR)/,Kbuild VERSION uapi) $(1) && mkdir -p $(1)/driver && \
	ln -sf $(CURDIR)/driver/*.[ch] $(1)/driver && \
	$(MAKE) -s -C $(GUEST_KERNEL)/build M=$(CURDIR)/$(1) ARCH=$(GUEST_ARCH) \
		CROSS_COMPILE=$(KERNEL_CROSS) CC=$(KERNEL_CROSS)gcc CONFIG_DEBUG_INFO_BTF_MODULES=

.PHONY: guest-module
guest-module: ## the module for a guest kernel, under build/ [KERNEL= ARCH=]
	$(call say,KBUILD,$(MODULE_OUT)/mifare.ko)
	+$(Q)$(call kbuild,$(MODULE_OUT)) KCFLAGS=$(WERROR) modules
