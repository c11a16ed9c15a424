#include "maps.h"

#include "harness.h"
#include "patricia.h"

#include <Judy.h>
#include <hat-trie/hat-trie.h>

static void *build_patricia(enum contender contender, const struct keys *keys) {
    struct patricia *tree = patricia_new(contender == XOR_ONLY);
    for (size_t i = 0; i < keys->count; i++)
        patricia_insert(tree, keys->list[i].bytes, keys->list[i].length, keys->list[i].length);
    return tree;
}

static size_t search_patricia(void *tree, const struct keys *keys) {
    size_t total = 0;
    for (size_t i = 0; i < keys->count; i++)
        total += patricia_search(tree, keys->list[i].bytes, keys->list[i].length);
    return total;
}

static void measure_patricia(void *tree, struct lzd_trie_stats *stats) {
    patricia_measure(tree, stats);
}

static void release_patricia(void *tree) { patricia_free(tree); }

static void *build_packed(enum contender contender, const struct keys *keys) {
    bool ordered = contender == ORDERED || contender == ORDERED_Y_FAST;
    bool y_fast = contender == HASHED_Y_FAST || contender == ORDERED_Y_FAST;
    struct lzd_trie_options options = {.variant = ordered ? LZD_TRIE_ORDERED : LZD_TRIE_HASHED,
                                       .dictionary = y_fast ? LZD_TRIE_Y_FAST : LZD_TRIE_B_TREE};
    struct lzd_trie *trie;
    enum lzd_status status = lzd_trie_new(&options, &trie);
    for (size_t i = 0; i < keys->count && status == LZD_OK; i++)
        status = lzd_trie_insert(trie, NULL, &keys->list[i], keys->list[i].length, NULL);
    require_ok(status);
    return trie;
}

static size_t search_packed(void *trie, const struct keys *keys) {
    size_t total = 0;
    struct lzd_locus reached;
    for (size_t i = 0; i < keys->count; i++)
        if (lzd_trie_search(trie, NULL, &keys->list[i], &reached) == LZD_OK)
            total += reached.depth;
    return total;
}

static size_t look_up_packed(void *trie, const struct keys *keys) {
    uint64_t total = 0, value;
    for (size_t i = 0; i < keys->count; i++)
        if (lzd_trie_find(trie, &keys->list[i], &value))
            total += value;
    return (size_t)total;
}

static void measure_packed(void *trie, struct lzd_trie_stats *stats) {
    lzd_trie_measure(trie, stats);
}

static void release_packed(void *trie) { lzd_trie_free(trie); }

static void *build_judy(enum contender contender, const struct keys *keys) {
    (void)contender;
    void *array = NULL;
    for (size_t i = 0; i < keys->count; i++) {
        Word_t *value = (Word_t *)JudySLIns(&array, keys->list[i].bytes, NULL);
        if ((intptr_t)value == JERR)
            require_ok(LZD_ERR_MEMORY);
        *value = keys->list[i].length;
    }
    return array;
}

static size_t look_up_judy(void *array, const struct keys *keys) {
    size_t total = 0;
    for (size_t i = 0; i < keys->count; i++) {
        const Word_t *value = (Word_t *)JudySLGet(array, keys->list[i].bytes, NULL);
        total += value ? *value : 0;
    }
    return total;
}

static void release_judy(void *array) { JudySLFreeArray(&array, NULL); }

static void *build_hat(enum contender contender, const struct keys *keys) {
    (void)contender;
    hattrie_t *trie = hattrie_create();
    for (size_t i = 0; i < keys->count; i++)
        *hattrie_get(trie, keys->list[i].bytes, keys->list[i].length) = keys->list[i].length;
    return trie;
}

static size_t look_up_hat(void *trie, const struct keys *keys) {
    size_t total = 0;
    for (size_t i = 0; i < keys->count; i++) {
        const value_t *value = hattrie_tryget(trie, keys->list[i].bytes, keys->list[i].length);
        total += value ? *value : 0;
    }
    return total;
}

static void release_hat(void *trie) { hattrie_free(trie); }

#define CLASSICAL build_patricia, search_patricia, NULL, measure_patricia, release_patricia
#define PACKED build_packed, search_packed, look_up_packed, measure_packed, release_packed

const struct map maps[CONTENDERS] = {
    [PATRICIA] = {"Patricia", CLASSICAL},
    [XOR_ONLY] = {"XOR only", CLASSICAL},
    [HASHED] = {"hashed", PACKED},
    [ORDERED] = {"ordered", PACKED},
    [HASHED_Y_FAST] = {"hashed, y-fast", PACKED},
    [ORDERED_Y_FAST] = {"ordered, y-fast", PACKED},
    [JUDY] = {"JudySL", build_judy, NULL, look_up_judy, NULL, release_judy},
    [HAT_TRIE] = {"HAT-trie", build_hat, NULL, look_up_hat, NULL, release_hat},
};
