// SPDX-License-Identifier: GPL-2.0-only
/* /sys/class/mifare/mifareN */
#include "reader.h"
#include "sysfs.h"

static struct mifare_reader *reader_of(struct device *dev)
{
	return container_of(dev, struct mifare_reader, dev);
}

static ssize_t station_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", reader_of(dev)->station.id);
}
static DEVICE_ATTR_RO(station);

static ssize_t family_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mifare_info info;

	mifare_reader_info(reader_of(dev), &info);
	return sysfs_emit(buf, "%s\n", info.family);
}
static DEVICE_ATTR_RO(family);

static ssize_t firmware_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mifare_info info;

	mifare_reader_info(reader_of(dev), &info);
	return sysfs_emit(buf, "%s\n", info.firmware);
}
static DEVICE_ATTR_RO(firmware);

static ssize_t tty_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", reader_of(dev)->port->bus.name);
}
static DEVICE_ATTR_RO(tty);

static ssize_t state_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", READ_ONCE(reader_of(dev)->online) ? "online" : "offline");
}
static DEVICE_ATTR_RO(state);

static struct attribute *identity_attrs[] = {
	&dev_attr_station.attr,
	&dev_attr_family.attr,
	&dev_attr_firmware.attr,
	&dev_attr_tty.attr,
	&dev_attr_state.attr,
	NULL
};

/* First the reader's counters, then the bus's. */
static struct device_attribute counter_files[2 * MIFARE_COUNTERS];
static struct attribute *counter_attrs[2][MIFARE_COUNTERS + 1];

static ssize_t counter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mifare_reader *reader = reader_of(dev);
	unsigned int i = attr - counter_files;
	const struct mifare_counters *counters = i < MIFARE_COUNTERS ? &reader->station.counters :
								       &reader->port->bus.counters;

	return sysfs_emit(buf, "%u\n", atomic_read(&counters->count[i % MIFARE_COUNTERS]));
}

void __init mifare_sysfs_init(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(counter_files); i++) {
		struct device_attribute *file = &counter_files[i];

		file->attr.name = mifare_counter_names[i % MIFARE_COUNTERS];
		file->attr.mode = 0444;
		file->show = counter_show;
		counter_attrs[i / MIFARE_COUNTERS][i % MIFARE_COUNTERS] = &file->attr;
	}
}

static const struct attribute_group identity_group = {
	.attrs = identity_attrs,
};

static const struct attribute_group reader_counter_group = {
	.name = "counters",
	.attrs = counter_attrs[0],
};

static const struct attribute_group bus_counter_group = {
	.name = "bus_counters",
	.attrs = counter_attrs[1],
};

const struct attribute_group *mifare_groups[] = {
	&identity_group,
	&reader_counter_group,
	&bus_counter_group,
	NULL
};
