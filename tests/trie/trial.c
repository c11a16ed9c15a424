#include "trie/trial.h"

#include "trie/invariants.h"
#include "trie/saved/file.h"

#include <stdlib.h>

enum { MOST_WORDS = 4, MOST_SKIPPED = 11, LONGEST_WALK = 40 };

static uint32_t below(const struct trial *trial, size_t limit) {
    return trial->choose(trial->context, (uint32_t)limit);
}

/* Mostly on, just before or just after a word boundary. */
static size_t some_length(const struct trial *trial) {
    size_t word = 64 / trial->options.letter_bits;
    size_t boundary = word * below(trial, MOST_WORDS + 1);
    if (below(trial, 4) == 0)
        return boundary + below(trial, word);
    return boundary + below(trial, 3) - (boundary ? 1 : 0);
}

static uint8_t some_letter(const struct trial *trial) {
    unsigned greatest = (1U << trial->options.letter_bits) - 1;
    unsigned steps = LZD_MIN(trial->alphabet - 1, greatest);
    return (uint8_t)(steps ? below(trial, steps + 1) * greatest / steps : 0);
}

/* A key, or a part of one with other letters after it. */
static struct spelling some_string(const struct trial *trial, bool prefer_key) {
    struct spelling string = {0};
    if (trial->model.size)
        string = trial->model.keys[below(trial, trial->model.size)]->spelling;
    if (below(trial, 8) < (prefer_key ? 7U : 1U))
        return string;
    size_t kept = some_length(trial), length = some_length(trial);
    bool zeros = below(trial, 8) == 0; /* which look like padding */
    for (size_t i = LZD_MIN(kept, string.length); i < length; i++)
        string.letters[i] = zeros ? 0 : some_letter(trial);
    string.length = length;
    return string;
}

static struct lzd_letters pack_from(const struct trial *trial, const struct spelling *string,
                                    size_t first) {
    return pack_letters(string->letters + first, string->length - first, below(trial, MOST_SKIPPED),
                        trial->options.letter_bits);
}

static const char *search(const struct trial *trial, const struct lzd_locus *from,
                          const struct spelling *string, struct lzd_locus *reached) {
    struct lzd_letters rest = pack_from(trial, string, from ? from->depth : 0);
    enum lzd_status status = lzd_trie_search(trial->trie, from, &rest, reached);
    free((void *)rest.bytes);
    REQUIRE(status == LZD_OK && reached->depth == model_depth(&trial->model, string));
    return NULL;
}

/* A string and a locus on its path: a new one, or one from before other changes. */
static const char *some_start(struct trial *trial, bool prefer_key, struct spelling *string,
                              struct lzd_locus *from) {
    struct saved_locus *saved = &trial->saved[below(trial, TRIAL_SAVED_LOCI)];
    *string = some_string(trial, prefer_key);
    if (saved->deletions != trial->deletions && saved->locus.depth) {
        size_t count;
        REQUIRE(lzd_trie_count(trial->trie, &saved->locus, &count) == LZD_ERR_USAGE);
    } else if (below(trial, 3) == 0) {
        memcpy(string->letters, saved->spelling.letters, saved->locus.depth);
        string->length = LZD_MAX(string->length, saved->locus.depth);
        *from = saved->locus;
        return NULL;
    }
    struct spelling stem = *string;
    stem.length = below(trial, 2) ? below(trial, string->length + 1) : some_length(trial);
    stem.length = LZD_MIN(stem.length, string->length);
    PASS_ON(search(trial, NULL, &stem, from));
    if (below(trial, 4) == 0)
        *saved = (struct saved_locus){*from, stem, trial->deletions};
    return NULL;
}

static const char *key_fault(const struct trial *trial, const struct lzd_key *key,
                             const struct model_key *expected) {
    REQUIRE(key->found == (expected != NULL));
    if (!expected)
        return NULL;
    REQUIRE(key->value == expected->value && key->marked == expected->marked);
    REQUIRE(spells(&key->letters, expected->spelling.letters, expected->spelling.length,
                   trial->options.letter_bits));
    return NULL;
}

struct walk {
    const struct trial *trial;
    size_t first, next, end;
    const char *fault;
};

static const char *visit_fault(struct walk *walk, const struct lzd_key *key, size_t shared) {
    REQUIRE(walk->next < walk->end);
    struct model_key **expected = &walk->trial->model.keys[walk->next];
    REQUIRE(shared == (walk->next == walk->first
                           ? 0
                           : shared_length(&expected[-1]->spelling, &expected[0]->spelling)));
    return key_fault(walk->trial, key, *expected);
}

static bool visit(void *context, const struct lzd_key *key, size_t shared) {
    struct walk *walk = context;
    walk->fault = visit_fault(walk, key, shared);
    walk->next++;
    return !walk->fault;
}

static bool visit_a_few(void *context, const struct lzd_key *key, size_t shared) {
    const struct walk *walk = context;
    return visit(context, key, shared) && walk->next - walk->first < LONGEST_WALK;
}

/* Everything that can be asked of a locus, whose string is a prefix of `string`. */
static const char *locus_fault(const struct trial *trial, const struct lzd_locus *locus,
                               struct spelling string) {
    string.length = locus->depth;
    struct lzd_key key;
    REQUIRE(lzd_trie_key_at(trial->trie, locus, &key) == LZD_OK);
    PASS_ON(key_fault(trial, &key, model_find(&trial->model, &string)));
    if (trial->options.marks) {
        REQUIRE(lzd_trie_nearest_marked(trial->trie, locus, &key) == LZD_OK);
        PASS_ON(key_fault(trial, &key, model_longest(&trial->model, &string, true)));
    }
    size_t count, first = model_rank(&trial->model, &string);
    REQUIRE(lzd_trie_count(trial->trie, locus, &count) == LZD_OK);
    REQUIRE(count == model_count(&trial->model, &string));
    struct walk walk = {trial, first, first, first + LZD_MIN(count, LONGEST_WALK), NULL};
    REQUIRE(lzd_trie_walk(trial->trie, locus, visit_a_few, &walk) == LZD_OK);
    PASS_ON(walk.fault);
    REQUIRE(walk.next == walk.end);
    return NULL;
}

static const char *try_query(struct trial *trial) {
    struct spelling string;
    struct lzd_locus locus;
    PASS_ON(some_start(trial, below(trial, 2), &string, &locus));
    PASS_ON(locus_fault(trial, &locus, string));
    PASS_ON(search(trial, &locus, &string, &locus));
    PASS_ON(locus_fault(trial, &locus, string));

    struct lzd_letters whole = pack_from(trial, &string, 0);
    struct lzd_key longest;
    uint64_t value = 0;
    bool found = lzd_trie_find(trial->trie, &whole, &value);
    bool found_longest = lzd_trie_longest_key(trial->trie, &whole, &longest);
    free((void *)whole.bytes);
    const struct model_key *key = model_find(&trial->model, &string);
    REQUIRE(found == (key != NULL) && value == (key ? key->value : 0));
    REQUIRE(found_longest == longest.found);
    return key_fault(trial, &longest, model_longest(&trial->model, &string, false));
}

static const char *try_insert(struct trial *trial) {
    struct spelling string;
    struct lzd_locus from;
    PASS_ON(some_start(trial, false, &string, &from));
    bool as_range = below(trial, 2), is_new = !model_find(&trial->model, &string);
    uint64_t value = ~(uint64_t)below(trial, UINT8_MAX);
    struct lzd_letters letters = pack_from(trial, &string, as_range ? 0 : from.depth);
    struct lzd_insertion result;
    bool replaces = !as_range && below(trial, 2);
    enum lzd_status status =
        (as_range   ? lzd_trie_insert_range
         : replaces ? lzd_trie_put
                    : lzd_trie_insert)(trial->trie, &from, &letters, value, &result);
    void *text = (void *)letters.bytes;
    if (status == LZD_OK && is_new) {
        struct model_key *key = model_add(&trial->model, &string);
        key->value = value;
        key->text = as_range ? text : NULL;
        text = as_range ? NULL : text;
    } else if (status == LZD_OK && replaces) {
        model_find(&trial->model, &string)->value = value;
    }
    free(text);
    if (status == LZD_ERR_MEMORY && trial->may_fail) {
        trial->failures++;
        return locus_fault(trial, &from, string);
    }
    REQUIRE(status == LZD_OK && result.added == is_new && result.locus.depth == string.length);
    return below(trial, 4) ? NULL : locus_fault(trial, &result.locus, string);
}

static const char *try_delete(struct trial *trial) {
    struct spelling string = some_string(trial, true);
    struct lzd_letters letters = pack_from(trial, &string, 0);
    bool deleted = lzd_trie_delete(trial->trie, &letters);
    free((void *)letters.bytes);
    REQUIRE(deleted == (model_find(&trial->model, &string) != NULL));
    if (deleted)
        model_remove(&trial->model, &string);
    trial->deletions += deleted;
    return NULL;
}

static const char *try_alter(struct trial *trial) {
    struct spelling string = some_string(trial, true);
    struct lzd_locus locus;
    PASS_ON(search(trial, NULL, &string, &locus));
    string.length = locus.depth;
    struct model_key *key = model_find(&trial->model, &string);
    uint64_t value = below(trial, UINT8_MAX);
    REQUIRE(lzd_trie_set_value(trial->trie, &locus, value) == (key ? LZD_OK : LZD_ERR_USAGE));
    bool markable = key && trial->options.marks;
    bool marks = below(trial, 3);
    REQUIRE((marks ? lzd_trie_mark : lzd_trie_unmark)(trial->trie, &locus) ==
            (markable ? LZD_OK : LZD_ERR_USAGE));
    if (key) {
        key->value = value;
        key->marked = markable && marks;
    }
    return NULL;
}

/* The cursor should have come to this rank. Any that is out of range is the end. */
static const char *arrival_fault(struct trial *trial, size_t rank) {
    const struct model_key *key = rank < trial->model.size ? trial->model.keys[rank] : NULL;
    if (key)
        trial->cursor_key = key->spelling;
    trial->cursor_deletions = trial->deletions;
    return key_fault(trial, &trial->cursor.key, key);
}

static const char *set_cursor(struct trial *trial) {
    struct spelling string = some_string(trial, below(trial, 2));
    struct lzd_letters letters = pack_from(trial, &string, 0);
    size_t rank = model_rank(&trial->model, &string), way = below(trial, 16);
    bool found;
    if (way < 2) {
        found = (way ? lzd_trie_last : lzd_trie_first)(trial->trie, &trial->cursor);
        rank = way ? trial->model.size - 1 : 0;
    } else {
        found = (way % 2 ? lzd_trie_upper_bound : lzd_trie_lower_bound)(trial->trie, &letters,
                                                                        &trial->cursor);
        rank += way % 2 && model_find(&trial->model, &string);
    }
    free((void *)letters.bytes);
    REQUIRE(found == trial->cursor.key.found);
    return arrival_fault(trial, rank);
}

static const char *step_cursor(struct trial *trial, bool forward) {
    size_t size = trial->model.size;
    size_t rank = trial->cursor.key.found ? model_rank(&trial->model, &trial->cursor_key) : size;
    REQUIRE((forward ? lzd_trie_next : lzd_trie_previous)(trial->trie, &trial->cursor) == LZD_OK);
    return arrival_fault(trial, (rank + (forward ? 1 : size)) % (size + 1));
}

static const char *use_cursor(struct trial *trial, bool deletes) {
    struct lzd_locus locus;
    enum lzd_status expected = trial->cursor.key.found ? LZD_OK : LZD_ERR_USAGE;
    REQUIRE((deletes ? lzd_trie_delete_at(trial->trie, &trial->cursor)
                     : lzd_trie_locus_at(trial->trie, &trial->cursor, &locus)) == expected);
    if (expected != LZD_OK)
        return NULL;
    if (!deletes) {
        REQUIRE(locus.depth == trial->cursor_key.length);
        return locus_fault(trial, &locus, trial->cursor_key);
    }
    model_remove(&trial->model, &trial->cursor_key);
    trial->deletions++;
    return arrival_fault(trial, model_rank(&trial->model, &trial->cursor_key));
}

static const char *try_move(struct trial *trial) {
    if (trial->cursor.key.found && trial->cursor_deletions != trial->deletions) {
        REQUIRE(lzd_trie_next(trial->trie, &trial->cursor) == LZD_ERR_USAGE);
        REQUIRE(lzd_trie_previous(trial->trie, &trial->cursor) == LZD_ERR_USAGE);
        REQUIRE(lzd_trie_delete_at(trial->trie, &trial->cursor) == LZD_ERR_USAGE);
        PASS_ON(set_cursor(trial));
    } else if (below(trial, 3) == 0) {
        PASS_ON(set_cursor(trial));
    }
    if (below(trial, 4) == 0)
        PASS_ON(use_cursor(trial, below(trial, 2)));
    bool forward = below(trial, 2);
    for (uint32_t steps = below(trial, 8); steps; steps--)
        PASS_ON(step_cursor(trial, forward));
    return NULL;
}

enum lzd_status trial_start(struct trial *trial) {
    return lzd_trie_new(&trial->options, &trial->trie);
}

const char *trial_step(struct trial *trial, enum trial_operation operation) {
    static const char *(*const tries[TRIAL_OPERATIONS])(struct trial *) = {
        [TRIAL_INSERT] = try_insert,
        [TRIAL_DELETE] = try_delete,
        [TRIAL_ALTER] = try_alter,
        [TRIAL_QUERY] = try_query,
        [TRIAL_MOVE] = try_move};
    return tries[operation](trial);
}

const char *trial_audit(struct trial *trial) {
    PASS_ON(trie_fault(trial->trie));
    struct walk walk = {trial, 0, 0, trial->model.size, NULL};
    REQUIRE(lzd_trie_walk(trial->trie, NULL, visit, &walk) == LZD_OK);
    PASS_ON(walk.fault);
    REQUIRE(walk.next == walk.end);
    struct lzd_trie_stats stats;
    lzd_trie_measure(trial->trie, &stats);
    REQUIRE(lzd_trie_size(trial->trie) == trial->model.size);
    REQUIRE(stats.nodes == model_nodes(&trial->model, trial->options.letter_bits));
    return NULL;
}

const char *trial_reload(struct trial *trial) {
    struct saved_file file = {.longest_read = below(trial, 100)};
    enum lzd_status status = lzd_trie_save(trial->trie, file_write, &file);
    lzd_trie_free(trial->trie);
    enum lzd_status loaded =
        lzd_trie_load(&trial->options.allocator, file_read, &file, &trial->trie);
    free(file.bytes);
    REQUIRE(status == LZD_OK && loaded == LZD_OK && file.at == file.size);
    struct lzd_trie_options options;
    lzd_trie_get_options(trial->trie, &options);
    REQUIRE(options.letter_bits == trial->options.letter_bits &&
            options.variant == trial->options.variant &&
            options.dictionary == trial->options.dictionary &&
            options.marks == trial->options.marks);
    memset(trial->saved, 0, sizeof trial->saved);
    trial->cursor = (struct lzd_cursor){0};
    return trial_audit(trial);
}

void trial_clear(struct trial *trial) {
    lzd_trie_clear(trial->trie);
    model_release(&trial->model);
    trial->model = (struct model){0};
    trial->deletions++;
}

void trial_end(struct trial *trial) {
    lzd_trie_free(trial->trie);
    model_release(&trial->model);
}
