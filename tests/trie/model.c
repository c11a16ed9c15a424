#include "trie/model.h"

#include <stdlib.h>
#include <string.h>

void *must_allocate(size_t size) {
    void *memory = malloc(size ? size : 1);
    if (!memory)
        abort();
    return memory;
}

static unsigned shift_in_byte(size_t position, unsigned letter_bits) {
    return 8 - letter_bits - (unsigned)(position * letter_bits % 8);
}

struct lzd_letters pack_letters(const uint8_t *letters, size_t length, size_t start,
                                unsigned letter_bits) {
    size_t size = ((start + length) * letter_bits + 7) / 8;
    uint8_t *bytes = memset(must_allocate(size), UINT8_MAX, size);
    for (size_t i = 0; i < length; i++) {
        unsigned zeros = ~(unsigned)letters[i] & ((1U << letter_bits) - 1);
        bytes[(start + i) * letter_bits / 8] ^=
            (uint8_t)(zeros << shift_in_byte(start + i, letter_bits));
    }
    return (struct lzd_letters){bytes, start, length};
}

bool spells(const struct lzd_letters *packed, const uint8_t *letters, size_t length,
            unsigned letter_bits) {
    const uint8_t *bytes = packed->bytes;
    bool same = packed->length == length;
    for (size_t i = 0, at = packed->start; same && i < length; i++, at++)
        same =
            letters[i] == ((unsigned)bytes[at * letter_bits / 8] >> shift_in_byte(at, letter_bits) &
                           ((1U << letter_bits) - 1));
    return same;
}

size_t shared_length(const struct spelling *a, const struct spelling *b) {
    size_t shared = 0;
    while (shared < a->length && shared < b->length && a->letters[shared] == b->letters[shared])
        shared++;
    return shared;
}

static bool is_less(const struct spelling *a, const struct spelling *b) {
    int order = memcmp(a->letters, b->letters, a->length < b->length ? a->length : b->length);
    return order ? order < 0 : a->length < b->length;
}

size_t model_rank(const struct model *model, const struct spelling *string) {
    size_t low = 0;
    for (size_t high = model->size; low < high;) {
        size_t middle = (low + high) / 2;
        if (is_less(&model->keys[middle]->spelling, string))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct model_key *model_find(const struct model *model, const struct spelling *string) {
    size_t rank = model_rank(model, string);
    return rank < model->size && !is_less(string, &model->keys[rank]->spelling) ? model->keys[rank]
                                                                                : NULL;
}

struct model_key *model_add(struct model *model, const struct spelling *string) {
    size_t rank = model_rank(model, string);
    struct model_key **keys = realloc(model->keys, (model->size + 1) * sizeof(struct model_key *));
    if (!keys)
        abort();
    model->keys = keys;
    memmove(keys + rank + 1, keys + rank, (model->size++ - rank) * sizeof(struct model_key *));
    keys[rank] = must_allocate(sizeof(struct model_key));
    *keys[rank] = (struct model_key){.spelling = *string};
    return keys[rank];
}

static void free_key(struct model_key *key) {
    free(key->text);
    free(key);
}

void model_remove(struct model *model, const struct spelling *string) {
    size_t rank = model_rank(model, string);
    free_key(model->keys[rank]);
    memmove(model->keys + rank, model->keys + rank + 1,
            (--model->size - rank) * sizeof(struct model_key *));
}

void model_release(struct model *model) {
    for (size_t i = 0; i < model->size; i++)
        free_key(model->keys[i]);
    free(model->keys);
}

size_t model_depth(const struct model *model, const struct spelling *pattern) {
    size_t rank = model_rank(model, pattern);
    size_t before = rank ? shared_length(&model->keys[rank - 1]->spelling, pattern) : 0;
    size_t after = rank < model->size ? shared_length(&model->keys[rank]->spelling, pattern) : 0;
    return before > after ? before : after;
}

size_t model_count(const struct model *model, const struct spelling *prefix) {
    size_t first = model_rank(model, prefix), end = first;
    while (end < model->size &&
           shared_length(&model->keys[end]->spelling, prefix) == prefix->length)
        end++;
    return end - first;
}

const struct model_key *model_longest(const struct model *model, const struct spelling *pattern,
                                      bool marked) {
    for (struct spelling prefix = *pattern;; prefix.length--) {
        const struct model_key *key = model_find(model, &prefix);
        if (key && (key->marked || !marked))
            return key;
        if (prefix.length == 0)
            return NULL;
    }
}

size_t model_nodes(const struct model *model, unsigned letter_bits) {
    bool on_path[MODEL_LONGEST + 1] = {true}; /* by depth, on the way to the latest key */
    size_t nodes = 0;
    for (size_t i = 0; i < model->size; i++) {
        const struct spelling *key = &model->keys[i]->spelling;
        size_t fork = i ? shared_length(&model->keys[i - 1]->spelling, key) : 0;
        memset(on_path + fork + 1, false, MODEL_LONGEST - fork);
        const size_t depths[] = {fork - fork % (64 / letter_bits), fork, key->length};
        for (size_t j = 0; j < sizeof depths / sizeof *depths; j++) {
            nodes += !on_path[depths[j]];
            on_path[depths[j]] = true;
        }
    }
    return nodes;
}
