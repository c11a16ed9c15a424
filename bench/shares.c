/*
 * shares.c - how much of the default level's work is the trie's: shares FILE...
 *
 * Exact pairs take every copy from the trie. The halves of any other block are replayed into a trie
 * of their own, and a copy counts if it comes from the place of the factor at its nearest marked
 * ancestor. Far repeats are not asked for, and a trial's halves do not count.
 */
#include "block/encoder.h"
#include "harness.h"
#include "trie/tuned/factors.h"

#include <stdio.h>
#include <stdlib.h>

static struct tally { uint64_t text, as_pairs, copied, whole, run_on; } tally;

static struct lzd_block_settings level;
static const uint8_t *block_text;
static struct lzd_factors factors;

static void replay(const struct lzd_matches *halves, uint32_t first, uint32_t at) {
    for (uint32_t i = first; i < halves->count; at += halves->length[i++]) {
        at += halves->run[i];
        struct lzd_descent descent;
        lzd_places_descend(factors.trie, halves->text + at, halves->size - at, &descent);
        struct lzd_phrase factor =
            lzd_places_nearest(factors.trie, halves->text, at, halves->size - at, &descent, at);
        tally.copied += halves->length[i];
        if (at - factor.place == halves->distance[i] && halves->length[i] >= factor.length)
            *(halves->length[i] == factor.length ? &tally.whole : &tally.run_on) +=
                halves->length[i];
        lzd_factors_add(&factors, halves->text, at, at + halves->length[i], (struct lzd_locus){0});
    }
}

static void watch(const struct lzd_method *method, void *state, struct lzd_matches *halves,
                  uint32_t stop, const struct lzd_prices *prices) {
    uint32_t first = halves->count, at = halves->anchor;
    method->parse(state, halves, stop, prices);
    if (halves->text == block_text)
        replay(halves, first, at);
}

static void watch_long(void *state, struct lzd_matches *halves, uint32_t stop,
                       const struct lzd_prices *prices) {
    watch(level.recipe.method, state, halves, stop, prices);
}

static void watch_short(void *state, struct lzd_matches *halves, uint32_t stop,
                        const struct lzd_prices *prices) {
    watch(level.short_recipe.method, state, halves, stop, prices);
}

static void tally_pairs(const struct lzd_pairs *pairs) {
    tally.as_pairs += pairs->offset[pairs->halves];
    for (uint32_t half = 0; half < pairs->halves; half++) {
        uint32_t length = pairs->offset[half + 1] - pairs->offset[half];
        tally.copied += length > 1 ? length : 0;
        tally.whole += length > 1 ? length : 0;
    }
}

static void tally_file(const char *path, struct lzd_block_encoder *encoder) {
    const struct lzd_allocator *allocator = encoder->allocator;
    struct file file = read_corpus_file(path[0] == '/' ? "" : ".", path);
    struct lzd_places_memory memory = {0};
    struct lzd_bytes records = {0};
    uint8_t *text = allocate(level.block_size + LZD_TEXT_SLACK, 1);
    block_text = text;
    for (size_t at = 0; at < file.size; at += level.block_size) {
        uint32_t size = (uint32_t)LZD_MIN(file.size - at, level.block_size);
        struct lzd_block block = {.text = memcpy(text, file.bytes + at, size), .records = &records};
        records.size = 0;
        factors = (struct lzd_factors){0};
        require(lzd_places_begin(&memory, allocator, size, &factors.trie), "out of memory");
        require_ok(lzd_block_encode(encoder, &block, size, true));
        if (lzd_has_pairs(block.coding))
            tally_pairs(&encoder->exact.parser.pairs);
    }
    tally.text += file.size;
    lzd_buffer_release(allocator, &memory.tables);
    lzd_bytes_release(allocator, &records);
    free(text), free(file.bytes);
}

static double percent(uint64_t part, uint64_t whole) {
    return whole ? 100 * (double)part / (double)whole : 0;
}

int main(int argc, char **argv) {
    require(lzd_block_settings_from(&(struct lzd_encoder_options){0}, &level), "no default level");
    struct lzd_block_settings watched = level;
    struct lzd_method for_long = *level.recipe.method, for_short = *level.short_recipe.method;
    for_long.parse = watch_long, watched.recipe.method = &for_long;
    for_short.parse = watch_short, watched.short_recipe.method = &for_short;
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_block_encoder encoder;
    atomic_bool stopping = false;
    lzd_block_encoder_init(&encoder, &allocator, &watched, &stopping);
    int with_pairs = 0;
    for (int i = 1; i < argc; i++) {
        uint64_t before = tally.as_pairs;
        tally_file(argv[i], &encoder);
        with_pairs += tally.as_pairs > before;
    }
    lzd_block_encoder_release(&encoder);
    printf("| Files with exact pairs | Text as exact pairs | Copied bytes: from the trie | whole "
           "factors | running on |\n|--:|--:|--:|--:|--:|\n"
           "| %d of %d | %.0f%% | %.0f%% | %.0f%% | %.0f%% |\n",
           with_pairs, argc - 1, percent(tally.as_pairs, tally.text),
           percent(tally.whole + tally.run_on, tally.copied), percent(tally.whole, tally.copied),
           percent(tally.run_on, tally.copied));
    return 0;
}
