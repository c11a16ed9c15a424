/* readers.h - each reader of the library, run over bytes in memory. The caller frees the text. */
#ifndef TESTS_FRAME_READERS_H
#define TESTS_FRAME_READERS_H

#include "stream/archives.h"

enum { MOST_LOSSES = 64 };

struct rescue {
    struct bytes archive, text;
    size_t read, room;
    struct lzd_loss losses[MOST_LOSSES]; /* those that cost text */
    size_t loss_count;
    struct lzd_recovery_totals totals;
};

/* `choices.write_at` is set here, if the output can seek. */
struct rescue rescue(struct bytes archive, size_t room, bool can_seek,
                     struct lzd_recovery_options choices);

/* A stream decoder under LZD_GO_ON, through buffers of random sizes. */
struct outcome go_on(struct bytes archive, size_t start, size_t length, unsigned threads,
                     struct random *random);

struct lzd_reader *open_reader(struct disk *disk, uint64_t flags);

/* `bytes` with the stretch from `from` to `to` in it twice. */
struct bytes repeat(struct bytes bytes, size_t from, size_t to);

/* `bytes` with the stretches from ends[0] to ends[1] and from ends[2] to ends[3] swapped. */
struct bytes swap(struct bytes bytes, const size_t ends[4]);

void add_mixes(TCase *tests);

#endif
