/*
 * saved_index.c - save a trie or a suffix tree, change bytes, mend the checks, and load it
 *
 * What loads as a trie must be a sound one. What loads as a suffix tree may lie, but must stay
 * within its text.
 */
#include "fuzz/fuzz.h"
#include "trie/saved/file.h"
#include "trie/trial.h"

#include <lzd/sst.h>
#include <stdlib.h>

const char *trie_fault(const struct lzd_trie *trie); /* Its header has another REQUIRE. */

enum { MOST_EDITS = 4, MOST_STEPS = 120, LONGEST_TEXT = 400, MEMORY_LIMIT = 1 << 20, QUERIES = 20 };

static uint32_t choose(void *tape, uint32_t limit) { return (uint32_t)take_below(tape, limit); }

static void *allocate_little(void *context, size_t size) {
    (void)context;
    return size <= MEMORY_LIMIT ? malloc(size) : NULL;
}

static void release(void *context, void *memory) {
    (void)context;
    free(memory);
}

static const struct lzd_allocator limited = {allocate_little, release, NULL};

/* Returns whether the file is as it was. */
static bool edit(struct saved_file *file, struct tape *edits) {
    size_t count = take_below(edits, MOST_EDITS + 1);
    for (size_t i = 0; i < count; i++) {
        size_t at = take_below(edits, file->size);
        file->bytes[at] = (uint8_t)(file->bytes[at] + take_below(edits, UINT8_MAX + 1));
    }
    file_reseal(file);
    return count == 0;
}

static void try_trie(struct tape *tape, struct tape *edits, struct saved_file *file) {
    struct trial trial = {.choose = choose, .context = tape};
    trial.options.letter_bits = 8U >> take_below(tape, 4);
    trial.options.marks = take_below(tape, 2);
    trial.alphabet = 1 + choose(tape, UINT8_MAX);
    REQUIRE(trial_start(&trial) == LZD_OK);
    for (size_t step = 0; step < MOST_STEPS && tape->size; step++)
        REQUIRE_NO_FAULT(trial_step(&trial, step % 4 ? TRIAL_INSERT : TRIAL_ALTER));
    REQUIRE(lzd_trie_save(trial.trie, file_write, file) == LZD_OK);
    trial_end(&trial);

    bool is_sound = edit(file, edits);
    struct lzd_trie *trie;
    REQUIRE(lzd_trie_load(&limited, file_read, file, &trie) == LZD_OK || (!trie && !is_sound));
    if (trie)
        REQUIRE_NO_FAULT(trie_fault(trie));
    lzd_trie_free(trie);
}

static bool check_position(void *text, size_t position) {
    REQUIRE(position < ((struct lzd_letters *)text)->length);
    return true;
}

static void query(struct lzd_sst *tree) {
    struct lzd_letters text = lzd_sst_text(tree);
    for (size_t i = 0; i < QUERIES; i++) {
        size_t start = text.length * i / QUERIES;
        struct lzd_letters pattern = {text.bytes, start, smaller(i * i, text.length - start)};
        REQUIRE(lzd_sst_count(tree, &pattern) <= text.length);
        REQUIRE(lzd_sst_locate(tree, &pattern, check_position, &text));
    }
}

static void try_tree(struct tape *tape, struct tape *edits, struct saved_file *file) {
    static const struct lzd_letters code[] = {{"\0\0", 0, 2}, {"\xFF", 0, 1}};
    struct lzd_sst_options options = {.delimiters = code, .code = code, .code_words = 2};
    options.sampling = (enum lzd_sampling)take_below(tape, LZD_SAMPLE_CODE + 1);
    options.letter_bits = options.sampling == LZD_SAMPLE_UTF8 ? 8 : 8U >> take_below(tape, 4);
    options.every = 1 + take_below(tape, 8);
    struct lzd_sst *tree;
    REQUIRE(lzd_sst_new(&options, &tree, NULL) == LZD_OK);
    struct lzd_letters text = {tape->data, 0, smaller(tape->size, LONGEST_TEXT)};
    REQUIRE(lzd_sst_append(tree, &text) == LZD_OK);
    text.length /= 2; /* so that some edges are long */
    REQUIRE(lzd_sst_append(tree, &text) == LZD_OK && lzd_sst_finish(tree) == LZD_OK);
    REQUIRE(lzd_sst_save(tree, file_write, file) == LZD_OK);
    lzd_sst_free(tree);

    bool is_sound = edit(file, edits);
    REQUIRE(lzd_sst_load(&limited, file_read, file, &tree) == LZD_OK || (!tree && !is_sound));
    if (tree)
        query(tree);
    lzd_sst_free(tree);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct tape edits = {data, smaller(size, 1 + 4 * MOST_EDITS)};
    struct tape tape = {data + edits.size, size - edits.size};
    struct saved_file file = {0};
    (take_below(&tape, 2) ? try_tree : try_trie)(&tape, &edits, &file);
    free(file.bytes);
    return 0;
}
