# SPDX-License-Identifier: GPL-2.0-only

obj-m := mifare.o

# From the bottom layer up; docs/architecture.md has the map.
mifare-y := $(addprefix driver/, \
	frame.o classic.o family.o reply.o command.o \
	params.o counters.o ledger.o pace.o bus.o receiver.o exchange.o \
	port.o reader.o claim.o notify.o event.o call.o identify.o \
	session.o change.o block.o trailer.o value.o purse.o \
	check.o card.o control.o job.o ioctl.o cdev.o sysfs.o \
	roster.o discovery.o keeper.o netlink.o ldisc.o main.o)

ccflags-y := -I$(src)/uapi -I$(src)/driver \
	-DMIFARE_VERSION='"$(shell cat $(src)/VERSION)"' \
	-D'pr_fmt(fmt)=KBUILD_MODNAME ": " fmt'
