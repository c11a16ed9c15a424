/*
 * keys.h - the record of a key, which never moves until something is deleted
 *
 *     short copy    | value | length   | marks | letters |
 *     long copy     | value | LONG     | marks | 32-bit length | letters |
 *     range         | value | BORROWED | marks | struct lzd_string |
 *
 * Only a trie with marks has that field. Nothing is aligned.
 */
#ifndef LZD_TRIE_CORE_KEYS_H
#define LZD_TRIE_CORE_KEYS_H

#include "trie/core/trie.h"

enum { LZD_LONG_KEY = UINT8_MAX - 1, LZD_BORROWED_KEY = UINT8_MAX };

struct __attribute__((packed)) lzd_key_record {
    uint64_t value;
    uint8_t length;
};

struct __attribute__((packed)) lzd_key_marks {
    uint32_t node : LZD_NMA_NODE_BITS;
    uint32_t has_node : 1; /* If not, `node` is its parent's. */
    uint32_t marked : 1;
};

LZD_INLINE struct lzd_key_record *lzd_record_at(const struct lzd_trie *trie, uint32_t key) {
    return lzd_arena_at(&trie->store.arena, key);
}

LZD_INLINE struct lzd_key_marks *lzd_marks_of(const struct lzd_trie *trie, uint32_t key) {
    return (struct lzd_key_marks *)(lzd_record_at(trie, key) + 1);
}

LZD_INLINE bool lzd_is_marked(const struct lzd_trie *trie, uint32_t key) {
    return trie->marks && lzd_marks_of(trie, key)->marked;
}

LZD_INLINE bool lzd_is_borrowed(const struct lzd_trie *trie, uint32_t key) {
    return lzd_record_at(trie, key)->length == LZD_BORROWED_KEY;
}

/* With room for the whole last word of a copy. */
LZD_INLINE size_t lzd_record_bytes(const struct lzd_trie *trie, uint32_t length, bool borrowed) {
    if (borrowed)
        return trie->record_head + sizeof(struct lzd_string);
    size_t slack = trie->shift == LZD_BYTE_SHIFT ? 0 : LZD_WORD;
    return trie->record_head + (length < LZD_LONG_KEY ? 0 : sizeof length) +
           lzd_packed_size(length, trie->shift) + slack;
}

/* About what a key costs to keep, and to copy into a new trie. */
LZD_INLINE uint64_t lzd_key_weight(size_t record_bytes) {
    enum { STRUCTURE_BYTES = 32 };
    return STRUCTURE_BYTES + (uint64_t)record_bytes;
}

LZD_INLINE struct lzd_string lzd_key_string(const struct lzd_trie *trie, uint32_t key) {
    if (trie->text)
        return lzd_substring(trie->text->bytes, key, trie->text->length - key, trie->shift);
    const struct lzd_key_record *record = lzd_record_at(trie, key);
    const uint8_t *rest = (const uint8_t *)record + trie->record_head;
    if (LZD_LIKELY(record->length < LZD_LONG_KEY))
        return (struct lzd_string){rest, 0, record->length};
    if (record->length == LZD_LONG_KEY)
        return (struct lzd_string){rest + sizeof(uint32_t), 0, lzd_load32(rest)};
    struct lzd_string range;
    memcpy(&range, rest, sizeof range);
    return range;
}

LZD_INLINE struct lzd_string lzd_key_prefix(const struct lzd_trie *trie, uint32_t key,
                                            uint32_t length) {
    struct lzd_string string = lzd_key_string(trie, key);
    string.length = length;
    return string;
}

LZD_INLINE struct lzd_key lzd_describe_key(const struct lzd_trie *trie, uint32_t key) {
    struct lzd_string string = lzd_key_string(trie, key);
    return (struct lzd_key){.found = true,
                            .marked = lzd_is_marked(trie, key),
                            .value = trie->text ? key : lzd_record_at(trie, key)->value,
                            .letters = {string.bytes, string.skip, string.length}};
}

#endif
