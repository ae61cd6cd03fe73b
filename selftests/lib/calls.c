// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "calls.h"

#define SMALL_SECTORS	32
#define SMALL_BLOCKS	(4 * SMALL_SECTORS)

__thread struct answer last;

size_t bytes_from(const char *hex, uint8_t *bytes, size_t size)
{
	int length = hex && *hex ? hex_parse(hex, bytes, size) : 0;

	if (length < 0)
		die("not hex, or too long: %s", hex);
	return length;
}

struct mifare_key key_from(const char *text)
{
	struct mifare_key key = {};

	if (!text)
		return key;
	key.type = text[0] == 'b' ? MIFARE_KEY_B : MIFARE_KEY_A;
	if (text[2] == '@') {
		key.flags = MIFARE_KEY_STORED;
		key.slot = strtoul(text + 3, NULL, 10);
	} else {
		bytes_from(text + 2, key.bytes, MIFARE_KEY_SIZE);
	}
	return key;
}

struct mifare_card card_from(const char *uid)
{
	struct mifare_card card = {};

	card.uid_len = bytes_from(uid, card.uid, sizeof(card.uid));
	return card;
}

const char *card_uid(const struct mifare_card *card)
{
	static __thread char text[HEX_SIZE(MIFARE_UID_MAX)];

	if (card->uid_len > MIFARE_UID_MAX)
		die("a UID of %u bytes", card->uid_len);
	return hex_format(card->uid, card->uid_len, text);
}

static void keep_card(const struct mifare_card *card)
{
	memcpy(last.uid, card_uid(card), sizeof(last.uid));
	last.card_type = card->type;
}

unsigned int sector_of(unsigned int block)
{
	return block < SMALL_BLOCKS ? block / 4 : SMALL_SECTORS + (block - SMALL_BLOCKS) / 16;
}

unsigned int first_block_of(unsigned int sector)
{
	return sector < SMALL_SECTORS ? sector * 4 : SMALL_BLOCKS + (sector - SMALL_SECTORS) * 16;
}

bool is_trailer(unsigned int block)
{
	return sector_of(block + 1) != sector_of(block);
}

int call(int node, unsigned long request, void *argument)
{
	int error = ioctl(node, request, argument) ? errno : 0;

	memcpy(&last.result, argument, sizeof(last.result));
	if (last.result.error != error)
		die("ioctl %#lx: errno is %d, but result.error is %u", _IOC_NR(request), error,
		    last.result.error);
	return -error;
}

int call_control(int node, unsigned long request, unsigned int on)
{
	return call(node, request, &(struct mifare_control){ .on = on });
}

int card_select_flags(int node, const char *uid, unsigned int flags)
{
	struct mifare_select select = { .card = card_from(uid), .flags = flags };
	int error = call(node, MIFARE_IOC_SELECT, &select);

	keep_card(&select.card);
	return error;
}

int card_select(int node, const char *uid)
{
	return card_select_flags(node, uid, 0);
}

int card_release(int node)
{
	return ioctl(node, MIFARE_IOC_RELEASE, 0) ? -errno : 0;
}

int card_login(int node, unsigned int sector, const char *key)
{
	struct mifare_login login = { .key = key_from(key), .sector = sector };

	return call(node, MIFARE_IOC_LOGIN, &login);
}

int card_open(int node, unsigned int block, const char *key)
{
	int error = card_select(node, NULL);

	return error ? error : card_login(node, sector_of(block), key);
}

int card_read(int node, unsigned int block)
{
	struct mifare_block read = { .block = block };
	int error = call(node, MIFARE_IOC_READ, &read);

	hex_format(read.data, error ? 0 : read.len, last.data);
	return error;
}

int card_write_flags(int node, unsigned int block, const char *data, unsigned int flags)
{
	struct mifare_block write = { .block = block, .flags = flags };

	write.len = bytes_from(data, write.data, sizeof(write.data));
	return call(node, MIFARE_IOC_WRITE, &write);
}

int card_write(int node, unsigned int block, const char *data)
{
	return card_write_flags(node, block, data, 0);
}

int card_transceive(int node, unsigned int options, const char *data)
{
	struct mifare_transceive exchange = { .options = options };
	int error;

	exchange.len = bytes_from(data, exchange.data, sizeof(exchange.data));
	error = call(node, MIFARE_IOC_TRANSCEIVE, &exchange);
	hex_format(exchange.data, error ? 0 : exchange.len, last.data);
	return error;
}

static int value_call(int node, unsigned long request, unsigned int block, unsigned int target,
		      int32_t operand)
{
	struct mifare_value value = { .block = block, .target = target, .operand = operand };
	int error = call(node, request, &value);

	last.value = value.value;
	return error;
}

int value_get(int node, unsigned int block)
{
	return value_call(node, MIFARE_IOC_VALUE_GET, block, 0, 0);
}

int value_set(int node, unsigned int block, int32_t value)
{
	return value_call(node, MIFARE_IOC_VALUE_SET, block, 0, value);
}

int value_add(int node, unsigned int block, int32_t amount)
{
	return value_call(node, MIFARE_IOC_INCREMENT, block, 0, amount);
}

int value_sub(int node, unsigned int block, int32_t amount)
{
	return value_call(node, MIFARE_IOC_DECREMENT, block, 0, amount);
}

int value_copy(int node, unsigned int block, unsigned int target)
{
	return value_call(node, MIFARE_IOC_COPY, block, target, 0);
}

static struct mifare_step new_step(enum mifare_step_op op, const char *key)
{
	struct mifare_step step;

	/* An initializer would clear only the union's first member. */
	memset(&step, 0, sizeof(step));
	step.op = op;
	step.key = key_from(key);
	return step;
}

struct mifare_step block_step(enum mifare_step_op op, const char *key, unsigned int block,
			      const char *data)
{
	struct mifare_step step = new_step(op, key);

	step.block.block = block;
	step.block.len = bytes_from(data, step.block.data, sizeof(step.block.data));
	return step;
}

struct mifare_step value_step(enum mifare_step_op op, const char *key, unsigned int block,
			      int32_t operand)
{
	struct mifare_step step = new_step(op, key);

	step.value.block = block;
	if (op == MIFARE_STEP_COPY)
		step.value.target = operand;
	else
		step.value.operand = operand;
	return step;
}

int transact(int node, const char *uid, struct mifare_step *steps, unsigned int count,
	     unsigned int flags)
{
	struct mifare_transaction transaction = {
		.card = card_from(uid), .steps = (uintptr_t)steps, .count = count, .flags = flags,
	};
	int error = call(node, MIFARE_IOC_TRANSACT, &transaction);

	keep_card(&transaction.card);
	last.value = transaction.completed;
	return error;
}

struct mifare_purse purse_request(enum mifare_purse_op op, const char *key, unsigned int block,
				  int32_t amount)
{
	return (struct mifare_purse){
		.key = key_from(key), .op = op, .block = block, .amount = amount,
	};
}

struct mifare_info reader_info(int node)
{
	struct mifare_info info;

	if (ioctl(node, MIFARE_IOC_INFO, &info))
		die("MIFARE_IOC_INFO: %m");
	return info;
}

static void append_word(const uint8_t *bytes, size_t length)
{
	char *end = last.data + strlen(last.data);

	if (end != last.data)
		*end++ = ' ';
	hex_format(bytes, length, end);
}

static int compare_cards(const void *one, const void *other)
{
	return memcmp(((const struct mifare_card *)one)->uid,
		      ((const struct mifare_card *)other)->uid, MIFARE_UID_MAX);
}

int reader_tags(int node)
{
	struct mifare_tags tags = {};
	int error = call(node, MIFARE_IOC_TAGS, &tags);

	last.value = error ? 0 : tags.count;
	last.data[0] = '\0';
	qsort(tags.cards, last.value, sizeof(tags.cards[0]), compare_cards);
	for (int i = 0; i < last.value; i++)
		append_word(tags.cards[i].uid, tags.cards[i].uid_len);
	return error;
}

int reader_store_key(int node, unsigned int slot, const char *bytes)
{
	struct mifare_store_key store = { .slot = slot };

	store.len = bytes_from(bytes, store.bytes, sizeof(store.bytes));
	return call(node, MIFARE_IOC_STORE_KEY, &store);
}

int reader_reg_get(int node, unsigned int address)
{
	struct mifare_register reg = { .address = address };
	int error = call(node, MIFARE_IOC_REG_GET, &reg);

	last.value = reg.value;
	return error;
}

int reader_reg_set(int node, unsigned int address, unsigned int value)
{
	struct mifare_register reg = { .address = address, .value = value };

	return call(node, MIFARE_IOC_REG_SET, &reg);
}

int reader_set_outputs(int node, unsigned int mask, unsigned int values)
{
	struct mifare_pins pins = { .mask = mask, .values = values };

	return call(node, MIFARE_IOC_SET_OUTPUTS, &pins);
}

int reader_get_inputs(int node, unsigned int mask)
{
	struct mifare_pins pins = { .mask = mask };
	int error = call(node, MIFARE_IOC_GET_INPUTS, &pins);

	last.value = pins.values;
	return error;
}

int reader_raw(int node, const char *request, unsigned int frames, unsigned int flags)
{
	struct mifare_raw raw = { .flags = flags, .frames = frames };
	const uint8_t *frame = raw.reply;
	int error;

	raw.request_len = bytes_from(request, raw.request, sizeof(raw.request));
	error = call(node, MIFARE_IOC_RAW, &raw);
	last.value = raw.frames;
	last.data[0] = '\0';
	for (unsigned int i = 0; !error && i < raw.frames; frame += raw.frame_len[i++])
		append_word(frame, raw.frame_len[i]);
	return error;
}

int event_next(int node, int timeout_ms)
{
	struct pollfd ready = { .fd = node, .events = POLLIN };
	ssize_t length;

	if (!poll(&ready, 1, timeout_ms))
		return 0;
	length = read(node, &last.event, sizeof(last.event));
	if (length < 0)
		return -errno;
	if (length != sizeof(last.event))
		die("an event of %zd bytes", length);
	keep_card(&last.event.card);
	return last.event.type;
}
