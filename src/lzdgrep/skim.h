/* skim.h - reading only those blocks of an archive that its index cannot rule out */
#ifndef LZDGREP_SKIM_H
#define LZDGREP_SKIM_H

#include "common/reader/source.h"
#include "sieve.h"

#include <lzd/index.h>

struct tally {
    uint64_t files, indexed_files, blocks, skipped_blocks, runs;
    uint64_t skipped, restored, given; /* bytes of text */
};

/* Start from {0}, and end with skim_close. */
struct skim {
    struct lzd_index *index;
    struct stretch *stretches;
    size_t count, next;
    uint8_t *buffer;
};

/* False if the source is to be read instead. The sieve has had no text yet. */
bool skim_open(struct skim *skim, struct source *source, const struct sieve *sieve,
               struct tally *tally);

/*
 * Have the sieve skip what it can, and lend out the text that it needs next. Returns how much: 0 at
 * the end, or after a failure, which leaves `next` below `count` and is not reported.
 */
size_t skim_view(struct skim *skim, struct sieve *sieve, struct tally *tally, const uint8_t **text);

void skim_close(struct skim *skim);

#endif
