/*
 * cursor.c - a tour that the caller keeps
 *
 * A cursor notes the gap before its key. While nothing is inserted it goes on from there, as a tour
 * does. After an insertion the gap may have moved, and is found again by a search for the key from
 * the boundary node above it, which has not.
 */
#include "trie/core/tour.h"

/* What the opaque words hold. The first word is 0 at the end. */
struct note {
    uint32_t key, boundary;
    uint32_t at, shelf, slot;
    uint64_t insertions, deletions;
};

_Static_assert(sizeof(struct note) <= sizeof(struct lzd_cursor) - sizeof(struct lzd_key),
               "a note fits a cursor");

static struct note note_of(const struct lzd_cursor *cursor) {
    struct note note;
    memcpy(&note, cursor->opaque, sizeof note);
    return note;
}

/* The tour is just before `entry`, which is NULL for the end. */
static bool stand_at(const struct lzd_trie *trie, const struct lzd_tour *tour,
                     const struct lzd_entry *entry, struct lzd_cursor *cursor) {
    *cursor = (struct lzd_cursor){0};
    if (!entry)
        return false;
    struct note note = {entry->target,  lzd_micro_at(trie, tour->micro)->boundary,
                        tour->gap.at,   tour->gap.shelf,
                        tour->gap.slot, trie->insertions,
                        trie->deletions};
    memcpy(cursor->opaque, &note, sizeof note);
    cursor->key = lzd_describe_key(trie, entry->target);
    return true;
}

static bool go_forward(const struct lzd_trie *trie, struct lzd_tour tour,
                       struct lzd_cursor *cursor) {
    const struct lzd_entry *entry = lzd_tour_key(trie, &tour);
    tour.gap.at--;
    return stand_at(trie, &tour, entry, cursor);
}

static bool go_back(const struct lzd_trie *trie, struct lzd_tour tour, struct lzd_cursor *cursor) {
    const struct lzd_entry *entry = lzd_tour_key_back(trie, &tour);
    return stand_at(trie, &tour, entry, cursor);
}

bool lzd_trie_first(const struct lzd_trie *trie, struct lzd_cursor *cursor) {
    return go_forward(trie, lzd_tour_of_all(trie), cursor);
}

bool lzd_trie_last(const struct lzd_trie *trie, struct lzd_cursor *cursor) {
    struct lzd_gap back = lzd_micro_back(&trie->store, lzd_micro_at(trie, trie->root));
    return go_back(trie, (struct lzd_tour){.micro = trie->root, .gap = back}, cursor);
}

/* Whether the keys below the edge on which the search for `string` ended are less than it. */
static bool is_past_edge(const struct lzd_trie *trie, const struct lzd_trie_place *place,
                         struct lzd_string string) {
    if (place->depth == string.length)
        return false;
    struct lzd_string key = lzd_key_string(trie, lzd_witness_of(trie, place->kind, place->target));
    return place->depth == key.length || lzd_letter_at(key, place->depth, trie->shift) <
                                             lzd_letter_at(string, place->depth, trie->shift);
}

static bool find_bound(const struct lzd_trie *trie, const struct lzd_letters *letters,
                       bool past_equal, struct lzd_cursor *cursor) {
    struct lzd_string string = lzd_string_of(letters, 0, trie->shift);
    struct lzd_trie_place place;
    lzd_trie_leap(trie, string, &place);
    struct lzd_tour tour = {.micro = place.micro, .gap = *lzd_gap_of(trie, &place)};
    tour.gap.at += lzd_is_key(trie, &place, string.length)
                       ? past_equal
                       : lzd_is_on_edge(trie, &place) && is_past_edge(trie, &place, string);
    return go_forward(trie, tour, cursor);
}

bool lzd_trie_lower_bound(const struct lzd_trie *trie, const struct lzd_letters *string,
                          struct lzd_cursor *cursor) {
    return find_bound(trie, string, false, cursor);
}

bool lzd_trie_upper_bound(const struct lzd_trie *trie, const struct lzd_letters *string,
                          struct lzd_cursor *cursor) {
    return find_bound(trie, string, true, cursor);
}

/* Search for a key of the trie from a micro trie on its path. */
static struct lzd_trie_place place_of_key(const struct lzd_trie *trie, uint32_t micro,
                                          uint32_t key) {
    struct lzd_string string = lzd_key_string(trie, key);
    struct lzd_trie_place place;
    lzd_trie_follow(trie, micro, string.length, string, &place);
    return place;
}

static struct lzd_trie_place place_of_note(const struct lzd_trie *trie, const struct note *note) {
    return place_of_key(trie, lzd_boundary_at(trie, note->boundary)->micro, note->key);
}

static struct lzd_tour tour_before(const struct lzd_trie *trie, struct lzd_trie_place place) {
    return (struct lzd_tour){.micro = place.micro, .gap = *lzd_gap_of(trie, &place)};
}

/* A tour that is just before the noted key. */
static struct lzd_tour resume(const struct lzd_trie *trie, const struct note *note) {
    if (note->insertions != trie->insertions)
        return tour_before(trie, place_of_note(trie, note));
    const struct lzd_store *store = &trie->store;
    uint32_t micro = lzd_boundary_at(trie, note->boundary)->micro;
    struct lzd_run *run =
        note->shelf ? lzd_run_at(store, lzd_node_at(store, note->shelf)->children[note->slot])
                    : lzd_run_of(lzd_micro_at(trie, micro));
    return (struct lzd_tour){.micro = micro, .gap = {run, note->at, note->shelf, note->slot}};
}

static bool is_on_a_key(const struct lzd_trie *trie, const struct note *note) {
    return note->key && note->deletions == trie->deletions;
}

enum lzd_status lzd_trie_next(const struct lzd_trie *trie, struct lzd_cursor *cursor) {
    struct note note = note_of(cursor);
    if (note.key && !is_on_a_key(trie, &note))
        return LZD_ERR_USAGE;
    struct lzd_tour tour = note.key ? resume(trie, &note) : lzd_tour_of_all(trie);
    tour.gap.at += note.key != 0;
    go_forward(trie, tour, cursor);
    return LZD_OK;
}

enum lzd_status lzd_trie_previous(const struct lzd_trie *trie, struct lzd_cursor *cursor) {
    struct note note = note_of(cursor);
    if (!note.key)
        lzd_trie_last(trie, cursor);
    else if (is_on_a_key(trie, &note))
        go_back(trie, resume(trie, &note), cursor);
    else
        return LZD_ERR_USAGE;
    return LZD_OK;
}

enum lzd_status lzd_trie_locus_at(const struct lzd_trie *trie, const struct lzd_cursor *cursor,
                                  struct lzd_locus *locus) {
    struct note note = note_of(cursor);
    if (!is_on_a_key(trie, &note))
        return LZD_ERR_USAGE;
    struct lzd_trie_place place = place_of_note(trie, &note);
    lzd_locus_of(trie, &place, locus);
    return LZD_OK;
}

enum lzd_status lzd_trie_delete_at(struct lzd_trie *trie, struct lzd_cursor *cursor) {
    struct note note = note_of(cursor);
    if (!is_on_a_key(trie, &note) || lzd_trie_next(trie, cursor) != LZD_OK)
        return LZD_ERR_USAGE;
    uint32_t next = note_of(cursor).key;
    struct lzd_trie_place place = place_of_note(trie, &note);
    lzd_trie_remove(trie, &place, &next);
    if (next)
        go_forward(trie, tour_before(trie, place_of_key(trie, trie->root, next)), cursor);
    return LZD_OK;
}
