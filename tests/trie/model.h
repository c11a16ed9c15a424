/* model.h - what a trie should do: a sorted array of keys, a letter to a byte, searched naively */
#ifndef TESTS_TRIE_MODEL_H
#define TESTS_TRIE_MODEL_H

#include <lzd/trie.h>

enum { MODEL_LONGEST = 336 };

struct spelling {
    size_t length;
    uint8_t letters[MODEL_LONGEST];
};

struct model_key {
    struct spelling spelling;
    uint64_t value;
    bool marked;
    void *text; /* that the trie has borrowed, or NULL; it is freed with the key */
};

/* A zeroed struct is empty. */
struct model {
    struct model_key **keys;
    size_t size;
};

/* malloc, or abort. */
void *must_allocate(size_t size);

/*
 * Pack letters from `start` of new memory that is no larger than it must be and has ones around
 * them. The caller frees `bytes`.
 */
struct lzd_letters pack_letters(const uint8_t *letters, size_t length, size_t start,
                                unsigned letter_bits);
bool spells(const struct lzd_letters *packed, const uint8_t *letters, size_t length,
            unsigned letter_bits);

size_t shared_length(const struct spelling *a, const struct spelling *b);

/* How many keys are less than `string`. */
size_t model_rank(const struct model *model, const struct spelling *string);
struct model_key *model_find(const struct model *model, const struct spelling *string);

/* The key must be new, and there, respectively. */
struct model_key *model_add(struct model *model, const struct spelling *string);
void model_remove(struct model *model, const struct spelling *string);
void model_release(struct model *model);

/* The length of the longest prefix of `pattern` that begins a key. */
size_t model_depth(const struct model *model, const struct spelling *pattern);

/* How many keys begin with `prefix`. They follow model_rank. */
size_t model_count(const struct model *model, const struct spelling *prefix);

/* The longest key, or the longest marked one, that begins `pattern`; or NULL. */
const struct model_key *model_longest(const struct model *model, const struct spelling *pattern,
                                      bool marked);

/* The distinct keys, branchings and boundaries just above branchings, but for the root. */
size_t model_nodes(const struct model *model, unsigned letter_bits);

#endif
