/*
 * keys.c - saving a trie as its keys in order, each without what it shares with the one before
 *
 * Nothing of the structure is saved, so no file can make it unsound. Loading inserts each key from
 * where it leaves the one before, in O(1) dictionary operations and a copy.
 */
#include "trie/saved/pieces.h"

#include "trie/core/tour.h"
#include "trie/marks/marks.h"

/* Room for a key is taken as its letters arrive, and not on the word of its length. */
enum { LETTERS_AT_ONCE = 1 << 16 };

void lzd_save_options(struct lzd_saver *out, const struct lzd_trie *trie) {
    struct lzd_trie_options options;
    lzd_trie_get_options(trie, &options);
    lzd_save_number(out, trie->shift);
    lzd_save_number(out, options.variant);
    lzd_save_number(out, options.dictionary);
    lzd_save_number(out, options.marks);
}

struct lzd_trie_options lzd_load_options(struct lzd_loader *in,
                                         const struct lzd_allocator *allocator) {
    struct lzd_trie_options options = {.allocator = lzd_allocator_or_default(allocator)};
    options.letter_bits = 1U << lzd_load_number(in, LZD_BYTE_SHIFT);
    options.variant = (enum lzd_trie_variant)lzd_load_number(in, LZD_TRIE_ORDERED);
    options.dictionary = (enum lzd_trie_dictionary)lzd_load_number(in, LZD_TRIE_Y_FAST);
    options.marks = lzd_load_number(in, true);
    return options;
}

struct saving {
    struct lzd_saver *out;
    const struct lzd_trie *trie;
};

static bool save_key(void *context, uint32_t key, uint32_t shared) {
    const struct saving *saving = context;
    const struct lzd_trie *trie = saving->trie;
    struct lzd_string string = lzd_key_string(trie, key);
    uint32_t rest = string.length - shared;
    lzd_save_number(saving->out, shared);
    lzd_save_number(saving->out, rest);
    lzd_save_letters(saving->out,
                     lzd_substring(string.bytes, (size_t)string.skip + shared, rest, trie->shift),
                     trie->shift);
    lzd_save_number(saving->out, lzd_record_at(trie, key)->value);
    if (trie->marks)
        lzd_save_number(saving->out, lzd_is_marked(trie, key));
    return saving->out->status == LZD_OK;
}

void lzd_save_keys(struct lzd_saver *out, const struct lzd_trie *trie) {
    lzd_save_number(out, trie->keys);
    lzd_visit_below(trie, NULL, save_key, &(struct saving){out, trie});
}

struct loading {
    struct lzd_loader *in;
    struct lzd_trie *trie;
    struct lzd_buffer letters; /* of the latest key, */
    uint32_t length;           /* which has this length */
    uint32_t micro;            /* and ends in this micro trie */
};

/* Keep the first `shared` letters, and read `rest` more. */
static void load_string(struct loading *it, uint32_t shared, uint32_t rest) {
    unsigned shift = it->trie->shift;
    it->length = shared;
    do {
        uint32_t part = LZD_MIN(rest, LETTERS_AT_ONCE);
        size_t needed = lzd_packed_size(it->length + part, shift) + LZD_WORD;
        bool has_room = lzd_buffer_reserve(&it->trie->store.arena.allocator, &it->letters, needed,
                                           needed + needed / 2, lzd_packed_size(it->length, shift));
        if (!lzd_load_note(it->in, has_room ? LZD_OK : LZD_ERR_MEMORY))
            return;
        lzd_load_letters(it->in, it->letters.data, it->length, part, shift);
        it->length += part;
        rest -= part;
    } while (rest);
}

static void load_key(struct loading *it) {
    struct lzd_trie *trie = it->trie;
    uint32_t shared = (uint32_t)lzd_load_number(it->in, it->length);
    load_string(it, shared, (uint32_t)lzd_load_number(it->in, LZD_TRIE_MAX_LENGTH - shared));
    uint64_t value = lzd_load_number(it->in, UINT64_MAX);
    bool marked = trie->marks && lzd_load_number(it->in, true);
    if (it->in->status != LZD_OK)
        return;
    struct lzd_string string = {it->letters.data, 0, it->length};
    struct lzd_trie_place place;
    lzd_trie_follow(trie, lzd_micro_above(trie, it->micro, shared), shared, string, &place);
    if (!lzd_load_require(it->in, place.depth == shared && !lzd_is_key(trie, &place, it->length)) ||
        !lzd_load_note(it->in, lzd_trie_add(trie, &place, string, false, value)))
        return;
    if (marked)
        lzd_mark_key(trie, place.target);
    it->micro = place.micro;
}

void lzd_load_keys(struct lzd_loader *in, struct lzd_trie *trie) {
    struct loading loading = {.in = in, .trie = trie, .micro = trie->root};
    for (uint64_t left = lzd_load_number(in, UINT32_MAX); left && in->status == LZD_OK; left--)
        load_key(&loading);
    lzd_buffer_release(&trie->store.arena.allocator, &loading.letters);
}

enum lzd_status lzd_trie_save(const struct lzd_trie *trie, lzd_save_fn *write, void *context) {
    struct lzd_saver out;
    lzd_save_begin(&out, LZD_SAVED_TRIE, write, context);
    lzd_save_options(&out, trie);
    lzd_save_keys(&out, trie);
    return lzd_save_end(&out);
}

enum lzd_status lzd_trie_load(const struct lzd_allocator *allocator, lzd_load_fn *read,
                              void *context, struct lzd_trie **trie) {
    struct lzd_loader in;
    *trie = NULL;
    lzd_load_begin(&in, LZD_SAVED_TRIE, read, context);
    struct lzd_trie_options options = lzd_load_options(&in, allocator);
    if (in.status != LZD_OK || !lzd_load_note(&in, lzd_trie_new(&options, trie)))
        return in.status;
    lzd_load_keys(&in, *trie);
    if (lzd_load_end(&in) != LZD_OK) {
        lzd_trie_free(*trie);
        *trie = NULL;
    }
    return in.status;
}
