// SPDX-License-Identifier: GPL-2.0-only
/* Arguments in, rights checked, results out. */
#include <linux/capability.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "card.h"
#include "check.h"
#include "control.h"
#include "event.h"
#include "ioctl.h"
#include "job.h"

enum rights {
	ANYONE,
	WRITER,
	ADMIN,
};

/* Every argument begins with its result. Those of the card calls fit on the stack. */
union small_arg {
	struct mifare_result result;
	struct mifare_select select;
	struct mifare_login login;
	struct mifare_purse purse;
	struct mifare_store_key key;
};

static int check_rights(const struct file *filp, enum rights rights)
{
	if (rights >= WRITER && !(filp->f_mode & FMODE_WRITE))
		return -EBADF;
	return rights == ADMIN && !capable(CAP_SYS_ADMIN) ? -EPERM : 0;
}

static int refuse(struct mifare_result *result, int err)
{
	result->error = -err;
	return err;
}

static int check_select(struct file *filp, void *arg)
{
	const struct mifare_select *select = arg;

	if (select->flags & ~MIFARE_SELECT_SEEN || mifare_nonzero(select->reserved))
		return -EINVAL;
	return mifare_check_card(&select->card);
}

static int check_login(struct file *filp, void *arg)
{
	const struct mifare_login *login = arg;

	return mifare_nonzero(login->reserved) ? -EINVAL :
						 mifare_check_key(&login->key, login->sector);
}

static int check_purse(struct file *filp, void *arg)
{
	struct mifare_purse *purse = arg;
	int err = mifare_check_purse(purse);

	purse->balance = 0;
	purse->notes = 0;
	/* Until the card has been read, what was unknown stays so. */
	if (!err && purse->flags & MIFARE_PURSE_SETTLE)
		purse->result.outcome = MIFARE_UNKNOWN;
	else
		purse->before = 0;
	return err ?: check_rights(filp, purse->op == MIFARE_PURSE_BALANCE ? ANYONE : WRITER);
}

static int check_transceive(struct file *filp, void *arg)
{
	const struct mifare_transceive *apdu = arg;

	return !apdu->len || apdu->len > MIFARE_DATA_MAX || apdu->pad ||
	       apdu->timeout_ms > MIFARE_TIMEOUT_MAX_MS || mifare_nonzero(apdu->reserved) ?
	       -EINVAL : 0;
}

static int check_switch(struct file *filp, void *arg)
{
	const struct mifare_control *control = arg;

	return control->on > 1 || mifare_nonzero(control->reserved) ? -EINVAL : 0;
}

static int check_plain(struct file *filp, void *arg)
{
	const struct mifare_control *control = arg;

	return control->on ? -EINVAL : check_switch(filp, arg);
}

static int check_tags(struct file *filp, void *arg)
{
	struct mifare_tags *tags = arg;

	tags->count = 0;
	memset(tags->cards, 0, sizeof(tags->cards));
	return mifare_nonzero(tags->reserved) ? -EINVAL : 0;
}

static int check_store_key(struct file *filp, void *arg)
{
	const struct mifare_store_key *key = arg;

	if (mifare_nonzero(key->reserved))
		return -EINVAL;
	if (key->len == MIFARE_KEY_SIZE)
		return key->slot < MIFARE_KEY_SLOTS ? 0 : -EINVAL;
	return key->len == MIFARE_LONG_KEY_SIZE && key->slot < MIFARE_LONG_KEY_SLOTS ? 0 : -EINVAL;
}

static int check_register(struct file *filp, void *arg)
{
	const struct mifare_register *reg = arg;

	return reg->address > U8_MAX || reg->value > U8_MAX || mifare_nonzero(reg->reserved) ?
	       -EINVAL : 0;
}

static int check_inputs(struct file *filp, void *arg)
{
	u32 known = MIFARE_PIN_LED | MIFARE_PIN_RED_LED | MIFARE_PIN_BUZZER | MIFARE_PIN_RELAY |
		    MIFARE_PIN_USER | (MIFARE_PIN_IO(8) - MIFARE_PIN_IO(0));
	const struct mifare_pins *pins = arg;

	return !pins->mask || pins->mask & ~known || mifare_nonzero(pins->reserved) ? -EINVAL : 0;
}

static int check_outputs(struct file *filp, void *arg)
{
	const struct mifare_pins *pins = arg;

	return pins->values & ~pins->mask ? -EINVAL : check_inputs(filp, arg);
}

static int check_raw(struct file *filp, void *arg)
{
	const struct mifare_raw *raw = arg;

	return raw->flags & ~(MIFARE_RAW_KEEP_CARD | MIFARE_RAW_UP_TO) ||
	       raw->timeout_ms > MIFARE_TIMEOUT_MAX_MS || !raw->request_len ||
	       raw->request_len > MIFARE_REQUEST_MAX || raw->frames > MIFARE_RAW_FRAMES_MAX ||
	       mifare_nonzero(raw->reserved) ? -EINVAL : 0;
}

static const struct handler {
	unsigned int cmd;
	enum rights rights;
	enum mifare_need need;
	int (*check)(struct file *filp, void *arg);
	int (*run)(struct mifare_call *call, void *arg);
} handlers[] = {
	{ MIFARE_IOC_SELECT, ANYONE, MIFARE_NEED_FIELD, check_select, mifare_do_select },
	{ MIFARE_IOC_LOGIN, ANYONE, MIFARE_NEED_SESSION, check_login, mifare_do_login },
	{ MIFARE_IOC_PURSE, ANYONE, MIFARE_NEED_FIELD, check_purse, mifare_do_purse },
	{ MIFARE_IOC_TRANSCEIVE, WRITER, MIFARE_NEED_SESSION, check_transceive,
	  mifare_do_transceive },
	{ MIFARE_IOC_HALT, ANYONE, MIFARE_NEED_SESSION, check_plain, mifare_do_halt },
	{ MIFARE_IOC_TAGS, ANYONE, MIFARE_NEED_FIELD, check_tags, mifare_do_tags },
	{ MIFARE_IOC_STORE_KEY, ADMIN, MIFARE_NEED_FIELD, check_store_key, mifare_do_store_key },
	{ MIFARE_IOC_REG_GET, ANYONE, MIFARE_NEED_READER, check_register, mifare_do_reg_get },
	{ MIFARE_IOC_REG_SET, ADMIN, MIFARE_NEED_FIELD, check_register, mifare_do_reg_set },
	{ MIFARE_IOC_FIELD, WRITER, MIFARE_NEED_FIELD, check_switch, mifare_do_field },
	{ MIFARE_IOC_SET_OUTPUTS, WRITER, MIFARE_NEED_READER, check_outputs, mifare_do_outputs },
	{ MIFARE_IOC_GET_INPUTS, WRITER, MIFARE_NEED_READER, check_inputs, mifare_do_inputs },
	{ MIFARE_IOC_RESET, WRITER, MIFARE_NEED_FIELD, check_plain, mifare_do_reset },
	{ MIFARE_IOC_RAW, ADMIN, MIFARE_NEED_FIELD, check_raw, mifare_do_raw },
};

/* Also proves the memory writable: a change must not be made if it cannot be reported. */
static int copy_in(void *arg, void __user *user, size_t size)
{
	return copy_from_user(arg, user, size) || copy_to_user(user, arg, size) ? -EFAULT : 0;
}

/* A call that is to be restarted has not run, so its inputs are as they were. */
static int copy_out(void __user *user, const void *arg, size_t size, int err)
{
	return copy_to_user(user, arg, size) ? -EFAULT : err;
}

static int out_of_memory(void __user *user)
{
	struct mifare_result result = {};

	return copy_out(user, &result, sizeof(result), refuse(&result, -ENOMEM));
}

static int handle(struct file *filp, const struct handler *handler, void __user *user)
{
	size_t size = _IOC_SIZE(handler->cmd);
	struct mifare_result *result;
	union small_arg small;
	int err;

	result = size > sizeof(small) ? kmalloc(size, GFP_KERNEL) : &small.result;
	if (!result)
		return out_of_memory(user);

	err = copy_in(result, user, size);
	if (!err) {
		memset(result, 0, sizeof(*result));
		err = check_rights(filp, handler->rights) ?: handler->check(filp, result);
		if (err)
			refuse(result, err);
		else
			err = mifare_run(filp, handler->need, handler->run, result, result);
		err = copy_out(user, result, size, err);
	}

	if (size > sizeof(small))
		kfree_sensitive(result);
	memzero_explicit(&small, sizeof(small));
	return err;
}

static int check_step(struct file *filp, const struct mifare_step *step)
{
	return mifare_check_step(step) ?:
	       check_rights(filp, mifare_step_changes(step) ? WRITER : ANYONE);
}

/* A block or value ioctl is a step without a key. */
static int single_step(struct file *filp, enum mifare_step_op op, void __user *user, size_t size)
{
	struct mifare_step step = { .op = op };
	int err;

	err = copy_in(&step.block, user, size);
	if (!err) {
		memset(&step.result, 0, sizeof(step.result));
		err = check_step(filp, &step);
		if (err)
			refuse(&step.result, err);
		else
			err = mifare_run(filp, MIFARE_NEED_SESSION, mifare_do_step, &step,
					 &step.result);
		err = copy_out(user, &step.block, size, err);
	}
	memzero_explicit(&step, sizeof(step));
	return err;
}

static int run_script(struct file *filp, struct mifare_script *script)
{
	struct mifare_transaction *head = &script->head;
	u32 i;

	for (i = 0; i < head->count; i++)
		script->steps[i].result = (struct mifare_result){ .error = ECANCELED };

	for (i = 0; i < head->count; i++) {
		int err = check_step(filp, &script->steps[i]);

		if (err)
			return refuse(&head->result, refuse(&script->steps[i].result, err));
	}

	return mifare_run(filp, head->flags & MIFARE_TRANSACT_CONTINUE ? MIFARE_NEED_SESSION :
			  MIFARE_NEED_FIELD, mifare_do_script, script, &head->result);
}

static int transact(struct file *filp, void __user *user)
{
	struct mifare_transaction head;
	struct mifare_script *script;
	void __user *steps;
	size_t size;
	int err;

	if (copy_in(&head, user, sizeof(head)))
		return -EFAULT;
	memset(&head.result, 0, sizeof(head.result));
	head.completed = 0;
	if (!head.count || head.count > MIFARE_STEPS_MAX || mifare_nonzero(head.reserved) ||
	    head.flags & ~(MIFARE_TRANSACT_CONTINUE | MIFARE_TRANSACT_KEEP) ||
	    head.steps != (uintptr_t)head.steps || mifare_check_card(&head.card))
		return copy_out(user, &head, sizeof(head), refuse(&head.result, -EINVAL));

	script = kmalloc(struct_size(script, steps, head.count), GFP_KERNEL);
	if (!script)
		return copy_out(user, &head, sizeof(head), refuse(&head.result, -ENOMEM));
	script->head = head;
	steps = u64_to_user_ptr(head.steps);
	size = head.count * sizeof(*script->steps);

	if (copy_in(script->steps, steps, size))
		err = refuse(&script->head.result, -EFAULT);
	else
		err = copy_out(steps, script->steps, size, run_script(filp, script));
	err = copy_out(user, &script->head, sizeof(head), err);
	kfree_sensitive(script);
	return err;
}

static int release(struct mifare_file *file)
{
	int err = mifare_claim(file, MIFARE_NEED_TO_END, false);

	if (err)
		return err == -ENOTCONN || err == -ESTALE ? 0 : err;
	mifare_own(file->reader, false);
	mifare_unclaim(file->reader);
	return 0;
}

static int watch(struct file *filp, void __user *user)
{
	struct mifare_file *file = filp->private_data;
	struct mifare_control control;
	int err;

	if (copy_in(&control, user, sizeof(control)))
		return -EFAULT;
	err = mifare_reader_gone(file->reader) ? -ENODEV : check_switch(filp, &control);
	if (!err && !(filp->f_mode & FMODE_READ))
		err = -EBADF;
	if (!err)
		mifare_listen(file, control.on);

	control.result = (struct mifare_result){ .error = -err, .outcome = !err };
	return copy_out(user, &control, sizeof(control), err);
}

static int info(struct mifare_reader *reader, void __user *user)
{
	struct mifare_info info;

	if (mifare_reader_gone(reader))
		return -ENODEV;
	mifare_reader_info(reader, &info);
	return copy_out(user, &info, sizeof(info), 0);
}

long mifare_ioctl(struct file *filp, unsigned int cmd, unsigned long arg)
{
	static const unsigned int steps[] = {
		[MIFARE_STEP_READ] = MIFARE_IOC_READ,
		[MIFARE_STEP_WRITE] = MIFARE_IOC_WRITE,
		[MIFARE_STEP_VALUE_GET] = MIFARE_IOC_VALUE_GET,
		[MIFARE_STEP_VALUE_SET] = MIFARE_IOC_VALUE_SET,
		[MIFARE_STEP_INCREMENT] = MIFARE_IOC_INCREMENT,
		[MIFARE_STEP_DECREMENT] = MIFARE_IOC_DECREMENT,
		[MIFARE_STEP_COPY] = MIFARE_IOC_COPY,
	};
	struct mifare_file *file = filp->private_data;
	void __user *user = (void __user *)arg;
	unsigned int i;

	switch (cmd) {
	case MIFARE_IOC_INFO:
		return info(file->reader, user);
	case MIFARE_IOC_WATCH:
		return watch(filp, user);
	case MIFARE_IOC_RELEASE:
		return release(file);
	case MIFARE_IOC_TRANSACT:
		return transact(filp, user);
	}

	for (i = MIFARE_STEP_READ; i < ARRAY_SIZE(steps); i++)
		if (cmd == steps[i])
			return single_step(filp, i, user, _IOC_SIZE(cmd));
	for (i = 0; i < ARRAY_SIZE(handlers); i++)
		if (cmd == handlers[i].cmd)
			return handle(filp, &handlers[i], user);
	return -ENOTTY;
}
