// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stddef.h>
#include <string.h>

#include "requests.h"

#define REQUEST(name, type, needs) {							\
	#name, MIFARE_IOC_##name, offsetof(struct mifare_##type, reserved),		\
	sizeof(((struct mifare_##type *)NULL)->reserved), needs				\
}

const struct request requests[] = {
	REQUEST(WATCH, control, 0),
	REQUEST(SELECT, select, 0),
	REQUEST(LOGIN, login, NEEDS_SESSION),
	REQUEST(READ, block, NEEDS_SESSION),
	REQUEST(WRITE, block, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(VALUE_GET, value, NEEDS_SESSION),
	REQUEST(VALUE_SET, value, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(INCREMENT, value, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(DECREMENT, value, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(COPY, value, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(TRANSCEIVE, transceive, NEEDS_SESSION | NEEDS_WRITING),
	REQUEST(HALT, control, NEEDS_SESSION),
	REQUEST(TRANSACT, transaction, NEEDS_WRITING),
	REQUEST(PURSE, purse, NEEDS_WRITING),
	REQUEST(TAGS, tags, 0),
	REQUEST(STORE_KEY, store_key, NEEDS_WRITING | NEEDS_ADMIN),
	REQUEST(REG_GET, register, 0),
	REQUEST(REG_SET, register, NEEDS_WRITING | NEEDS_ADMIN),
	REQUEST(FIELD, control, NEEDS_WRITING),
	REQUEST(SET_OUTPUTS, pins, NEEDS_WRITING),
	REQUEST(GET_INPUTS, pins, NEEDS_WRITING),
	REQUEST(RESET, control, NEEDS_WRITING),
	REQUEST(RAW, raw, NEEDS_WRITING | NEEDS_ADMIN),
	{}
};

const size_t request_count = ARRAY_SIZE(requests) - 1;

const struct request *request_find(unsigned long number)
{
	for (const struct request *request = requests; request->name; request++)
		if (request->number == number)
			return request;
	die("no ioctl %#lx", number);
}

union argument request_example(const struct request *request)
{
	static __thread struct mifare_step step;
	union argument argument = {};

	switch (request->number) {
	case MIFARE_IOC_LOGIN:
		argument.login.key = key_from(KEY_DEFAULT);
		argument.login.sector = 1;
		break;
	case MIFARE_IOC_WRITE:
		argument.block.len = MIFARE_BLOCK_SIZE;
		/* fall through */
	case MIFARE_IOC_READ:
		argument.block.block = 6;
		break;
	case MIFARE_IOC_VALUE_SET:
	case MIFARE_IOC_INCREMENT:
	case MIFARE_IOC_DECREMENT:
		argument.value.operand = 10;
		/* fall through */
	case MIFARE_IOC_VALUE_GET:
		argument.value.block = 4;
		break;
	case MIFARE_IOC_COPY:
		argument.value.block = 4;
		argument.value.target = 5;
		break;
	case MIFARE_IOC_TRANSCEIVE:
		argument.transceive.options = MIFARE_TRANSCEIVE_ISO;
		argument.transceive.len = bytes_from("3004", argument.transceive.data, 2);
		break;
	case MIFARE_IOC_TRANSACT:
		step = value_step(MIFARE_STEP_INCREMENT, KEY_DEFAULT, 4, 1);
		argument.transaction.steps = (uintptr_t)&step;
		argument.transaction.count = 1;
		break;
	case MIFARE_IOC_PURSE:
		argument.purse = purse_request(MIFARE_PURSE_DEBIT, KEY_DEFAULT, 4, 1);
		break;
	case MIFARE_IOC_STORE_KEY:
		argument.store_key.len = MIFARE_KEY_SIZE;
		break;
	case MIFARE_IOC_REG_GET:
	case MIFARE_IOC_REG_SET:
		argument.reg.address = 0x80;
		break;
	case MIFARE_IOC_FIELD:
		argument.control.on = 1;
		break;
	case MIFARE_IOC_SET_OUTPUTS:
	case MIFARE_IOC_GET_INPUTS:
		argument.pins.mask = MIFARE_PIN_USER;
		break;
	case MIFARE_IOC_RAW:
		argument.raw.request[0] = 'v';
		argument.raw.request_len = 1;
		argument.raw.frames = 1;
		break;
	default:
		break;
	}
	return argument;
}

bool is_documented(int error)
{
	static const int documented[] = {
		0, ENOMEDIUM, EKEYREJECTED, ENOKEY, EACCES, ENODATA, EDQUOT, ERANGE, EUCLEAN,
		ENOTRECOVERABLE, EROFS, EILSEQ, EOPNOTSUPP, EIO, ETIMEDOUT, EBADMSG, EHOSTDOWN,
		ENODEV, ENOTCONN, ESTALE, EBUSY, EAGAIN, EBADF, EPERM, EINVAL, EFAULT, ENOTTY,
	};

	for (size_t i = 0; i < ARRAY_SIZE(documented); i++)
		if (error == -documented[i])
			return true;
	return false;
}
