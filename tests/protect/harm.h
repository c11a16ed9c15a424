/* harm.h - protected archives, the damage done to them, and their repair */
#ifndef TESTS_PROTECT_HARM_H
#define TESTS_PROTECT_HARM_H

#include "stream/archives.h"

#include <lzd/protect.h>

enum { PERCENT = 100, SECTOR = 4096 };

struct sample {
    struct bytes text, archive;
    struct bytes damaged; /* at first a copy of the archive */
    size_t parity_size;
};

/* The text is noise, so the archive is about as long. */
struct sample make_sample(size_t size, uint32_t protection, struct random *random);
void undo_damage(struct sample *sample);
void free_sample(struct sample sample);

/* Change every one of these bytes, as far as there are any. */
void spoil(struct bytes bytes, size_t at, size_t size, struct random *random);

/* Let `removed` bytes from `at` of the damaged archive give way to `inserted`. */
void splice_in(struct sample *sample, size_t at, size_t removed, struct bytes inserted);

struct repaired {
    enum lzd_status status;
    struct bytes archive;
    struct lzd_repair_totals totals;
};

struct repaired repair(const struct lzd_decoder_options *options, struct bytes damaged,
                       size_t room);

/* Returns the number of bytes that were healed. */
uint64_t expect_repaired(struct bytes damaged, struct bytes archive);

#endif
