/* SPDX-License-Identifier: GPL-2.0-only */
/* An operation, as the request that a reader understands. Callers check ranges. */
#ifndef MIFARE_COMMAND_H
#define MIFARE_COMMAND_H

#include "reply.h"

#define MIFARE_REQUEST_MAX		255
/* For commands whose time only the caller can know. */
#define MIFARE_DEFAULT_TIMEOUT_MS	1000

/**
 * struct mifare_request - a command, and what to expect of it
 * @shape: its possible answers
 * @op: its kind
 * @work_ms: how long the reader may take before it answers
 * @secret: it, or its answer, may hold a key
 * @len: bytes in @data
 * @data: the frame's data
 */
struct mifare_request {
	struct mifare_shape shape;
	enum mifare_op op;
	u16 work_ms;
	bool secret;
	u8 len;
	u8 data[MIFARE_REQUEST_MAX];
};

void mifare_cmd_version(struct mifare_request *req, const char *command);
void mifare_cmd_setup(struct mifare_request *req);
void mifare_cmd_roll_call(struct mifare_request *req);
void mifare_cmd_fence(struct mifare_request *req, const struct mifare_profile *profile);
void mifare_cmd_reset(struct mifare_request *req, const struct mifare_profile *profile);
void mifare_cmd_raw(struct mifare_request *req, const struct mifare_profile *profile,
		    const u8 *data, size_t len, unsigned int work_ms);

void mifare_cmd_select(struct mifare_request *req, const struct mifare_profile *profile,
		       const struct mifare_card *card);
void mifare_cmd_list(struct mifare_request *req, const struct mifare_profile *profile);
void mifare_cmd_halt(struct mifare_request *req, const struct mifare_profile *profile);
void mifare_cmd_login(struct mifare_request *req, const struct mifare_profile *profile,
		      unsigned int sector, const struct mifare_key *key);
bool mifare_block_reachable(const struct mifare_family *family, unsigned int block, bool write);
int mifare_cmd_read(struct mifare_request *req, const struct mifare_profile *profile,
		    unsigned int block, bool classic);
int mifare_cmd_write(struct mifare_request *req, const struct mifare_profile *profile,
		     unsigned int block, const u8 *data, size_t len);
void mifare_cmd_value(struct mifare_request *req, const struct mifare_profile *profile,
		      enum mifare_op op, u8 block, s32 operand);
void mifare_cmd_expect_value(struct mifare_request *req, s32 value);
void mifare_cmd_transceive(struct mifare_request *req, const struct mifare_profile *profile,
			   const struct mifare_transceive *arg, unsigned int work_ms);

void mifare_cmd_reg_get(struct mifare_request *req, const struct mifare_profile *profile,
			u8 address);
void mifare_cmd_reg_set(struct mifare_request *req, const struct mifare_profile *profile,
			u8 address, u8 value);
void mifare_cmd_store_key(struct mifare_request *req, const struct mifare_profile *profile,
			  const struct mifare_store_key *key);
void mifare_cmd_field(struct mifare_request *req, const struct mifare_profile *profile, bool on);
u32 mifare_cmd_outputs(struct mifare_request *req, const struct mifare_profile *profile,
		       u32 mask, u32 state);
u32 mifare_cmd_inputs(struct mifare_request *req, const struct mifare_profile *profile, u32 mask);

#endif
