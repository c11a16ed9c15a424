/*
 * insert.c - insertion: a search, then at most one new micro trie and one new entry
 *
 * If the search ends within a micro trie, the key's word is added to it. If it ends on an edge, the
 * edge is first cut at the last boundary that matched. With 4 letters to a word, adding
 * "anticipate":
 *
 *     "anti" -- "cipation" --> key     ==>     "anti" -- "cipa" --> +- "te"       key
 *                                                                   +- "tion" --> key
 *
 * Beyond the search that takes O(1) dictionary operations, and the copy of a key that is copied.
 * Each step either succeeds or changes nothing, and undoing a step allocates nothing.
 */
#include "trie/marks/marks.h"

static void seek_place(const struct lzd_trie *trie, struct lzd_place *place, uint32_t hint) {
    place->gap = lzd_seek_prefix(trie, place->micro, place->word, place->length, hint);
}

/* Put a micro trie of one entry on the edge, and move the place of `string` into it. */
static bool cut_edge(struct lzd_trie *trie, struct lzd_place *place, struct lzd_string string) {
    struct lzd_entry exit = *place->entry;
    uint32_t depth = place->depth & ~(lzd_word_letters(trie->shift) - 1);
    uint32_t witness = lzd_witness_of(trie, &exit);
    uint32_t micro = lzd_micro_new(trie, place->micro, depth, witness);
    if (!micro)
        return false;
    struct lzd_dictionary *dictionary = &lzd_micro_at(trie, micro)->dictionary;
    dictionary->few[dictionary->size++] = lzd_entry_for(trie, lzd_key_string(trie, witness), depth,
                                                        (enum lzd_target)exit.kind, exit.target);
    if (exit.kind == LZD_TO_MICRO)
        lzd_micro_at(trie, exit.target)->parent = micro;
    else if (trie->marks)
        dictionary->few[0].marked = lzd_record_at(trie, exit.target)->marked;
    exit.kind = LZD_TO_MICRO;
    exit.target = micro;
    lzd_dictionary_replace(&trie->store, &lzd_micro_at(trie, place->micro)->dictionary, exit);

    struct lzd_entry own = lzd_entry_for(trie, string, depth, LZD_TO_KEY, 0);
    place->micro = micro;
    place->word = own.word;
    place->length = own.length;
    place->entry = NULL;
    seek_place(trie, place, 0);
    return true;
}

/* Add the entry of a key to the place's micro trie, and with marks that of its branching. */
static bool add_entries(struct lzd_trie *trie, struct lzd_place *place, uint32_t key) {
    struct lzd_dictionary *dictionary = &lzd_micro_at(trie, place->micro)->dictionary;
    struct lzd_entry entry = {place->word, key, (uint16_t)place->length, LZD_TO_KEY, false};
    struct lzd_entry branch = {0};
    struct lzd_gap gap;
    if (trie->marks) {
        gap = lzd_seek_below(trie, place);
        branch = lzd_marks_add_key(trie, place, &gap, key);
    }
    if (place->entry) { /* a branching, which becomes a key */
        lzd_dictionary_replace(&trie->store, dictionary, entry);
        return true;
    }
    if (branch.kind) {
        if (!lzd_dictionary_insert(&trie->store, dictionary, &gap, branch))
            return false;
        seek_place(trie, place, gap.bucket);
    }
    if (!lzd_dictionary_insert(&trie->store, dictionary, &place->gap, entry)) {
        if (branch.kind)
            lzd_dictionary_remove(&trie->store, dictionary, branch.word, branch.length);
        return false;
    }
    place->entry = place->gap.run + place->gap.at;
    return true;
}

enum lzd_status lzd_trie_attach(struct lzd_trie *trie, struct lzd_place *place, uint32_t key) {
    if (trie->marks) {
        enum lzd_status status = lzd_nma_reserve(&trie->nma, &trie->store.arena.allocator, 1);
        if (status != LZD_OK)
            return status;
    }
    struct lzd_string string = lzd_key_string(trie, key);
    lzd_forget_counts(trie, place->micro);
    if (lzd_is_on_edge(trie, place) && !cut_edge(trie, place, string))
        return trie->store.arena.failure;
    if (!add_entries(trie, place, key)) {
        lzd_micro_dissolve(trie, place->micro);
        return trie->store.arena.failure;
    }
    place->depth = string.length;
    trie->keys++;
    return LZD_OK;
}

/* A record whose letters are still to be written, or 0. */
static uint32_t new_record(struct lzd_trie *trie, uint32_t length, bool borrowed, uint64_t value) {
    if (!borrowed && lzd_packed_size(length, trie->shift) > SIZE_MAX / 2) {
        trie->store.arena.failure = LZD_ERR_MEMORY;
        return 0;
    }
    uint32_t key = lzd_arena_take(&trie->store.arena, lzd_record_bytes(trie, length, borrowed));
    if (key)
        *lzd_record_at(trie, key) =
            (struct lzd_record){.value = value, .length = length, .borrowed = borrowed};
    return key;
}

static enum lzd_status attach_record(struct lzd_trie *trie, struct lzd_place *place, uint32_t key) {
    const struct lzd_record *record = lzd_record_at(trie, key);
    size_t bytes = lzd_record_bytes(trie, record->length, record->borrowed);
    enum lzd_status status = lzd_trie_attach(trie, place, key);
    if (status == LZD_OK)
        trie->weight += lzd_key_weight(bytes);
    else
        lzd_arena_give(&trie->store.arena, key, bytes);
    return status;
}

enum lzd_status lzd_trie_add(struct lzd_trie *trie, struct lzd_place *place,
                             struct lzd_string string, bool borrowed, uint64_t value) {
    uint32_t key = new_record(trie, string.length, borrowed, value);
    if (!key)
        return trie->store.arena.failure;
    void *letters = lzd_record_at(trie, key) + 1;
    if (borrowed)
        *(struct lzd_string *)letters = string;
    else
        lzd_string_write(letters, 0, string, trie->shift);
    return attach_record(trie, place, key);
}

/* Write the string of a locus: from a witness as far as that spells it, then from its word. */
static void write_stem(const struct lzd_trie *trie, const struct lzd_place *stem, uint8_t *bytes) {
    const struct lzd_micro *micro = lzd_micro_at(trie, stem->micro);
    if (lzd_is_on_edge(trie, stem)) {
        uint32_t witness = lzd_witness_of(trie, stem->entry);
        lzd_string_write(bytes, 0, lzd_key_prefix(trie, witness, stem->depth), trie->shift);
        return;
    }
    if (micro->parent)
        lzd_string_write(bytes, 0, lzd_key_prefix(trie, micro->witness, micro->depth), trie->shift);
    uint8_t word[LZD_WORD];
    lzd_store64_be(word, stem->word);
    lzd_string_write(bytes, micro->depth, (struct lzd_string){word, 0, stem->length}, trie->shift);
}

static enum lzd_status report(const struct lzd_trie *trie, const struct lzd_place *place,
                              bool added, enum lzd_status status, struct lzd_insertion *result) {
    if (result && status == LZD_OK) {
        result->added = added;
        lzd_locus_of(trie, place, &result->locus);
    }
    return status;
}

enum lzd_status lzd_trie_insert(struct lzd_trie *trie, const struct lzd_locus *from,
                                const struct lzd_letters *rest, uint64_t value,
                                struct lzd_insertion *result) {
    struct lzd_place stem;
    if (!lzd_place_of(trie, from, &stem))
        return LZD_ERR_USAGE;
    if (rest->length > LZD_TRIE_MAX_LENGTH - stem.depth)
        return LZD_ERR_TOO_LARGE;
    struct lzd_string string = lzd_string_of(rest, stem.depth, trie->shift);
    struct lzd_place place;
    if (stem.depth) {
        place = stem;
        lzd_trie_extend(trie, string, &place);
    } else {
        lzd_trie_follow(trie, trie->root, 0, string, &place);
    }
    if (lzd_is_key(trie, &place, stem.depth + string.length))
        return report(trie, &place, false, LZD_OK, result);

    uint32_t key = new_record(trie, stem.depth + string.length, false, value);
    if (!key)
        return trie->store.arena.failure;
    uint8_t *letters = (uint8_t *)(lzd_record_at(trie, key) + 1);
    if (stem.depth)
        write_stem(trie, &stem, letters);
    lzd_string_write(letters, stem.depth, string, trie->shift);
    return report(trie, &place, true, attach_record(trie, &place, key), result);
}

enum lzd_status lzd_trie_insert_range(struct lzd_trie *trie, const struct lzd_locus *from,
                                      const struct lzd_letters *key, uint64_t value,
                                      struct lzd_insertion *result) {
    struct lzd_place place;
    if (!lzd_place_of(trie, from, &place) || key->length < place.depth)
        return LZD_ERR_USAGE;
    if (key->length > LZD_TRIE_MAX_LENGTH)
        return LZD_ERR_TOO_LARGE;
    struct lzd_string string = lzd_string_of(key, 0, trie->shift);
    lzd_trie_follow(trie, place.micro, place.depth, string, &place);
    if (lzd_is_key(trie, &place, string.length))
        return report(trie, &place, false, LZD_OK, result);
    return report(trie, &place, true, lzd_trie_add(trie, &place, string, true, value), result);
}

enum lzd_status lzd_trie_set_value(struct lzd_trie *trie, const struct lzd_locus *locus,
                                   uint64_t value) {
    uint32_t key;
    if (!lzd_key_of(trie, locus, &key) || !key)
        return LZD_ERR_USAGE;
    lzd_record_at(trie, key)->value = value;
    return LZD_OK;
}
