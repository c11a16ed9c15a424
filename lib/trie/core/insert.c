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

/* The entry for `string` in a micro trie of this depth. */
static struct lzd_draft entry_for(const struct lzd_trie *trie, struct lzd_string string,
                                  uint32_t depth, enum lzd_kind kind, uint32_t target) {
    return lzd_draft_of(lzd_word_at(string, depth, trie->shift),
                        LZD_MIN(string.length - depth, trie->store.height), kind, target);
}

/* An empty micro trie, and its boundary node, that are to hang on the place's edge; or 0. */
static uint32_t new_micro(struct lzd_trie *trie, const struct lzd_trie_place *place) {
    struct lzd_arena *arena = &trie->store.arena;
    struct lzd_micro header = {
        .word = place->word,
        .depth = place->depth & ~(trie->store.height - 1),
        .witness = lzd_witness_of(trie, place->kind, place->target),
        .boundary = lzd_arena_take(arena, lzd_boundary_bytes(trie), LZD_FOR_STRUCTURE)};
    if (!header.boundary)
        return 0;
    /* There is room for the old edge and the new, and with marks for their branching. */
    uint32_t micro = lzd_micro_new(&trie->store, header, trie->marks ? 3 : 2);
    if (!micro) {
        lzd_arena_give(arena, header.boundary, lzd_boundary_bytes(trie));
        return 0;
    }
    struct lzd_boundary boundary = {micro, lzd_micro_at(trie, place->micro)->boundary, 0};
    memcpy(lzd_boundary_at(trie, header.boundary), &boundary, lzd_boundary_bytes(trie));
    return micro;
}

/* Put a micro trie of one entry on the edge, and move the place of `string` into it. */
static bool cut_edge(struct lzd_trie *trie, struct lzd_trie_place *place,
                     struct lzd_string string) {
    uint32_t handle = new_micro(trie, place);
    if (!handle)
        return false;
    const struct lzd_micro *micro = lzd_micro_at(trie, handle);
    struct lzd_draft exit = lzd_draft_of(place->word, place->length, LZD_TO_MICRO, handle);
    (void)lzd_replace_entry(trie, place->micro, lzd_gap_of(trie, place), exit);

    struct lzd_run *run = lzd_run_of(micro);
    struct lzd_draft old = entry_for(trie, lzd_key_string(trie, micro->witness), micro->depth,
                                     place->kind, place->target);
    lzd_entry_set(&run->entries[run->size++], old);
    if (place->kind == LZD_TO_MICRO) {
        lzd_micro_at(trie, place->target)->word = old.word;
        lzd_boundary_of(trie, place->target)->parent = micro->boundary;
    }
    struct lzd_draft own = entry_for(trie, string, micro->depth, LZD_TO_KEY, 0);
    bool is_second = own.word > old.word || (own.word == old.word && own.shape > old.shape);
    place->micro = handle;
    place->word = own.word;
    place->length = lzd_draft_length(own);
    place->kind = LZD_TO_NOTHING;
    place->gap = (struct lzd_gap){.run = run, .at = is_second};
    return true;
}

/* Add the entry of a key to a trie with marks, and that of its branching. */
static bool add_with_marks(struct lzd_trie *trie, struct lzd_trie_place *place,
                           struct lzd_draft entry) {
    struct lzd_gap gap = lzd_seek_below(trie, place);
    struct lzd_draft branch;
    bool branches = lzd_marks_add_key(trie, place, &gap, entry.target, &branch);
    if (place->kind == LZD_TO_BRANCH)
        return lzd_replace_entry(trie, place->micro, &place->gap, entry);
    if (!branches)
        return lzd_add_entry(trie, &place->micro, &place->gap, entry);

    uint32_t length = lzd_draft_length(branch);
    if (gap.shelf) /* The start of one bucket and the end of another are different gaps. */
        gap = lzd_seek_prefix(trie, place->micro, branch.word, length);
    if (!lzd_add_entry(trie, &place->micro, &gap, branch))
        return false;
    place->gap.run = NULL;
    if (lzd_add_entry(trie, &place->micro, lzd_gap_of(trie, place), entry))
        return true;
    gap = lzd_seek_prefix(trie, place->micro, branch.word, length);
    lzd_remove_entry(trie, place->micro, &gap);
    return false;
}

enum lzd_status lzd_trie_attach(struct lzd_trie *trie, struct lzd_trie_place *place, uint32_t key) {
    if (trie->marks) {
        enum lzd_status status = lzd_nma_reserve(&trie->nma, &trie->store.arena.allocator, 1);
        if (status != LZD_OK)
            return status;
    }
    struct lzd_string string = lzd_key_string(trie, key);
    trie->insertions++;
    if (lzd_is_on_edge(trie, place) && !cut_edge(trie, place, string))
        return trie->store.arena.failure;
    struct lzd_draft entry = lzd_draft_of(place->word, place->length, LZD_TO_KEY, key);
    if (!(trie->marks ? add_with_marks(trie, place, entry)
                      : lzd_add_entry(trie, &place->micro, lzd_gap_of(trie, place), entry)))
        return trie->store.arena.failure;
    place->kind = LZD_TO_KEY;
    place->target = key;
    place->depth = string.length;
    trie->keys++;
    return LZD_OK;
}

/* A record, or 0. *rest is where its letters or its range are still to be written. */
static uint32_t new_record(struct lzd_trie *trie, uint32_t length, bool borrowed, uint64_t value,
                           uint8_t **rest) {
    if (!borrowed && lzd_packed_size(length, trie->shift) > SIZE_MAX / 2) {
        trie->store.arena.failure = LZD_ERR_MEMORY;
        return 0;
    }
    size_t bytes = lzd_record_bytes(trie, length, borrowed);
    uint32_t key = lzd_arena_take(&trie->store.arena, bytes, LZD_FOR_KEY);
    if (!key)
        return 0;
    struct lzd_key_record *record = lzd_record_at(trie, key);
    record->value = value;
    record->length = (uint8_t)(borrowed ? LZD_BORROWED_KEY : LZD_MIN(length, LZD_LONG_KEY));
    if (trie->marks)
        *lzd_marks_of(trie, key) = (struct lzd_key_marks){0};
    *rest = (uint8_t *)record + trie->record_head;
    if (record->length == LZD_LONG_KEY) {
        lzd_store32(*rest, length);
        *rest += sizeof length;
    }
    return key;
}

static enum lzd_status attach_record(struct lzd_trie *trie, struct lzd_trie_place *place,
                                     uint32_t key, size_t bytes) {
    enum lzd_status status = lzd_trie_attach(trie, place, key);
    if (status == LZD_OK)
        trie->weight += lzd_key_weight(bytes);
    else
        lzd_arena_give(&trie->store.arena, key, bytes);
    return status;
}

enum lzd_status lzd_trie_add(struct lzd_trie *trie, struct lzd_trie_place *place,
                             struct lzd_string string, bool borrowed, uint64_t value) {
    uint8_t *rest;
    uint32_t key = new_record(trie, string.length, borrowed, value, &rest);
    if (!key)
        return trie->store.arena.failure;
    if (borrowed)
        memcpy(rest, &string, sizeof string);
    else
        lzd_string_write(rest, 0, string, trie->shift);
    return attach_record(trie, place, key, lzd_record_bytes(trie, string.length, borrowed));
}

/* Write the string of a locus: from a witness as far as that spells it, then from its word. */
static void write_stem(const struct lzd_trie *trie, const struct lzd_trie_place *stem,
                       uint8_t *bytes) {
    const struct lzd_micro *micro = lzd_micro_at(trie, stem->micro);
    if (lzd_is_on_edge(trie, stem)) {
        uint32_t witness = lzd_witness_of(trie, stem->kind, stem->target);
        lzd_string_write(bytes, 0, lzd_key_prefix(trie, witness, stem->depth), trie->shift);
        return;
    }
    if (micro->depth)
        lzd_string_write(bytes, 0, lzd_key_prefix(trie, micro->witness, micro->depth), trie->shift);
    uint8_t word[LZD_WORD];
    lzd_store64_be(word, stem->word);
    lzd_string_write(bytes, micro->depth, (struct lzd_string){word, 0, stem->length}, trie->shift);
}

/* Add a copy of the stem's string and `rest`, for which the search ended at `place`. */
static enum lzd_status add_joined(struct lzd_trie *trie, const struct lzd_trie_place *stem,
                                  struct lzd_trie_place *place, struct lzd_string rest,
                                  uint64_t value) {
    uint8_t *letters;
    uint32_t length = stem->depth + rest.length;
    uint32_t key = new_record(trie, length, false, value, &letters);
    if (!key)
        return trie->store.arena.failure;
    write_stem(trie, stem, letters);
    lzd_string_write(letters, stem->depth, rest, trie->shift);
    return attach_record(trie, place, key, lzd_record_bytes(trie, length, false));
}

LZD_INLINE enum lzd_status report(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                                  bool added, enum lzd_status status,
                                  struct lzd_insertion *result) {
    if (result && status == LZD_OK) {
        result->added = added;
        lzd_locus_of(trie, place, &result->locus);
    }
    return status;
}

LZD_INLINE enum lzd_status insert_copy(struct lzd_trie *trie, const struct lzd_locus *from,
                                       const struct lzd_letters *rest, uint64_t value, bool replace,
                                       struct lzd_insertion *result) {
    struct lzd_trie_place stem, place;
    bool has_stem = from && from->depth;
    if (has_stem && !lzd_place_of(trie, from, &stem))
        return LZD_ERR_USAGE;
    uint32_t depth = has_stem ? stem.depth : 0;
    if (rest->length > LZD_TRIE_MAX_LENGTH - depth)
        return LZD_ERR_TOO_LARGE;
    struct lzd_string string = lzd_string_of(rest, depth, trie->shift);
    if (has_stem) {
        place = stem;
        lzd_trie_extend(trie, string, &place);
    } else if (trie->marks) {
        lzd_trie_leap(trie, string, &place);
    } else { /* Only marks need to know where in its micro trie a key branches off. */
        lzd_trie_rough_leap(trie, string, &place);
    }
    if (lzd_is_key(trie, &place, depth + string.length)) {
        if (replace)
            lzd_record_at(trie, place.target)->value = value;
        return report(trie, &place, false, LZD_OK, result);
    }
    enum lzd_status status = has_stem ? add_joined(trie, &stem, &place, string, value)
                                      : lzd_trie_add(trie, &place, string, false, value);
    return report(trie, &place, true, status, result);
}

enum lzd_status lzd_trie_insert(struct lzd_trie *trie, const struct lzd_locus *from,
                                const struct lzd_letters *rest, uint64_t value,
                                struct lzd_insertion *result) {
    return insert_copy(trie, from, rest, value, false, result);
}

enum lzd_status lzd_trie_put(struct lzd_trie *trie, const struct lzd_locus *from,
                             const struct lzd_letters *rest, uint64_t value,
                             struct lzd_insertion *result) {
    return insert_copy(trie, from, rest, value, true, result);
}

enum lzd_status lzd_trie_insert_range(struct lzd_trie *trie, const struct lzd_locus *from,
                                      const struct lzd_letters *key, uint64_t value,
                                      struct lzd_insertion *result) {
    struct lzd_trie_place place;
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
    if (!lzd_key_at_place(trie, locus, &key) || !key)
        return LZD_ERR_USAGE;
    lzd_record_at(trie, key)->value = value;
    return LZD_OK;
}
