/*
 * trial.h - one trie beside its model, given the same operations
 *
 * What is done follows from `choose` alone, which may be seeded or read from a fuzzer's input.
 * Functions that return a string return NULL, or how the two differ.
 */
#ifndef TESTS_TRIE_TRIAL_H
#define TESTS_TRIE_TRIAL_H

#include "trie/model.h"

enum { TRIAL_SAVED_LOCI = 8 };

/* Set the first group of fields and zero the rest. */
struct trial {
    struct lzd_trie_options options; /* with `letter_bits` */
    unsigned alphabet; /* Use this many letters, the least and the greatest among them. */
    bool may_fail;     /* Accept LZD_ERR_MEMORY, and expect no change from it. */
    uint32_t (*choose)(void *context, uint32_t limit); /* a number below `limit` */
    void *context;

    struct lzd_trie *trie;
    struct model model;
    uint64_t deletions, failures;
    struct saved_locus {
        struct lzd_locus locus;
        struct spelling spelling;
        uint64_t deletions;
    } saved[TRIAL_SAVED_LOCI];
    struct lzd_cursor cursor; /* kept through all other operations */
    struct spelling cursor_key;
    uint64_t cursor_deletions;
};

enum trial_operation {
    TRIAL_INSERT,
    TRIAL_DELETE,
    TRIAL_ALTER,
    TRIAL_QUERY,
    TRIAL_MOVE,
    TRIAL_OPERATIONS
};

/* Call trial_end whatever this returns. */
enum lzd_status trial_start(struct trial *trial);
const char *trial_step(struct trial *trial, enum trial_operation operation);

/* Compare everything, and check the invariants. */
const char *trial_audit(struct trial *trial);

/* Go on with a trie that is saved and loaded again, or with an empty one. */
const char *trial_reload(struct trial *trial);
void trial_clear(struct trial *trial);

void trial_end(struct trial *trial);

#endif
