// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "mifarectl/image/keys.h"

/* After this many, the card seems to have a key of its own for everything. */
#define DIVERSIFIED 3

struct search {
	struct job *job;
	unsigned int sector;
	enum cardfile_key which;
	/* The likely keys that were refused, which the list then skips. */
	struct mifare_key refused[JOB_KEYS + 4];
	size_t refused_count;
};

struct mifare_key keys_make(enum cardfile_key which, const uint8_t *bytes)
{
	struct mifare_key key = { .type = which == CARDFILE_KEY_A ? MIFARE_KEY_A : MIFARE_KEY_B };

	memcpy(key.bytes, bytes, MIFARE_KEY_SIZE);
	return key;
}

/* Where @key is among @keys, whether as A or as B; @count if it is not. */
static size_t position(const struct mifare_key *keys, size_t count, const struct mifare_key *key)
{
	size_t i = 0;

	while (i < count && (keys[i].flags != key->flags || keys[i].slot != key->slot ||
			     memcmp(keys[i].bytes, key->bytes, MIFARE_KEY_SIZE) != 0))
		i++;
	return i;
}

static void remember(struct job *job, const struct mifare_key *key)
{
	size_t at = position(job->worked, job->worked_count, key);

	job->new_in_a_row = at == job->worked_count ? job->new_in_a_row + 1 : 0;
	if (at == JOB_KEYS)
		at--;
	else if (at == job->worked_count)
		job->worked_count++;
	memmove(job->worked + 1, job->worked, at * sizeof(*key));
	job->worked[0] = *key;
}

/* The driver selects the card again after each refusal. */
static bool try_key(struct search *search, const struct mifare_key *key)
{
	struct mifare_step step = job_step(MIFARE_STEP_LOGIN, key,
					   cardfile_first_block(search->sector));
	bool taken = false;

	step.key.type = search->which == CARDFILE_KEY_A ? MIFARE_KEY_A : MIFARE_KEY_B;
	if (position(search->refused, search->refused_count, key) == search->refused_count) {
		job_run(search->job, &step, 1);
		taken = !step.result.error;
	}
	if (taken) {
		search->job->login[search->sector][search->which] = step.key;
		remember(search->job, &step.key);
	}
	explicit_bzero(&step, sizeof(step));
	return taken;
}

static bool try_likely(struct search *search, struct mifare_key key)
{
	if (try_key(search, &key))
		return true;
	search->refused[search->refused_count++] = key;
	return false;
}

static bool try_named(struct search *search, const uint8_t *bytes)
{
	return bytes && try_likely(search, keys_make(search->which, bytes));
}

/* A list of such keys mostly goes in the order of the sectors, and old ones are no use. */
static bool try_next_in_list(struct search *search)
{
	struct job *job = search->job;
	const struct keylist *list = &job->card->list;

	if (job->new_in_a_row < DIVERSIFIED || !job->next_in_list ||
	    job->next_in_list >= list->count ||
	    !try_likely(search, keys_make(search->which, list->keys[job->next_in_list])))
		return false;
	job->next_in_list++;
	return true;
}

static bool try_likely_keys(struct search *search)
{
	struct job *job = search->job;
	const struct card *card = job->card;

	if (try_named(search, cardfile_sector_key(&job->wanted, search->sector, search->which)) ||
	    try_named(search, keylist_placed(&card->list, search->sector, search->which)) ||
	    try_next_in_list(search))
		return true;
	for (size_t i = 0; i < job->worked_count; i++)
		if (try_likely(search, job->worked[i]))
			return true;
	if (card->key.type != MIFARE_KEY_A && card->key.type != MIFARE_KEY_B)
		return false;
	return (card->key_given || !card->list.count) && try_likely(search, card->key);
}

static bool try_list(struct search *search)
{
	struct job *job = search->job;
	const struct keylist *list = &job->card->list;
	char label[32];

	snprintf(label, sizeof(label), "sector %u, key %c", search->sector, "AB"[search->which]);
	for (size_t i = 0; i < list->count && !job_stopped(job); i++) {
		struct mifare_key key = keys_make(search->which, list->keys[i]);
		bool taken = try_key(search, &key);

		explicit_bzero(&key, sizeof(key));
		progress(label, taken ? list->count : i + 1, list->count);
		if (taken) {
			job->next_in_list = i + 1;
			return true;
		}
	}
	return false;
}

const struct mifare_key *keys_find(struct job *job, unsigned int sector, enum cardfile_key which,
				   enum key_effort effort)
{
	struct search search = { .job = job, .sector = sector, .which = which };
	bool found = job->login[sector][which].type || try_likely_keys(&search) ||
		     (effort == ALL_KEYS && try_list(&search));

	explicit_bzero(&search, sizeof(search));
	return found ? &job->login[sector][which] : NULL;
}

const struct mifare_key *keys_holding(const struct job *job, unsigned int sector,
				      unsigned int right)
{
	for (enum cardfile_key which = CARDFILE_KEY_A; which < CARDFILE_KEYS; which++)
		if (right & CARDFILE_BY(which) && job->login[sector][which].type)
			return &job->login[sector][which];
	return NULL;
}
