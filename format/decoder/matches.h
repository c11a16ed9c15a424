/* matches.h - coding 5: MATCHES.md */
#ifndef FORMAT_MATCHES_H
#define FORMAT_MATCHES_H

#include "history.h"

enum { REMEMBERED_MATCHES = 6 };

/* What it remembers within a block. Zeroed, it can be started. */
struct match_state {
    const struct history *history;
    bool has_slots;
    struct codes codes;
    struct copy {
        uint64_t distance, length;
    } latest[REMEMBERED_MATCHES];
    struct string text;
    struct numbers starts; /* of the slots */
    struct string arrays[ARRAYS];
    struct numbers values[ARRAYS]; /* of the runs and the lengths */
    size_t taken[ARRAYS];
};

void start_free(struct match_state *parse, const struct history *history);
void decode_free(struct match_state *parse, struct bits payload, size_t size, struct string *out);
void release_free(struct match_state *parse);

#endif
