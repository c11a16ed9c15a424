/*
 * shares.c - how much of the default level's work is the trie's: shares FILE...
 *
 * Exact pairs take every copy from the trie. The matches of any other block are replayed into a
 * trie of their own, and a copy counts if it comes from the place of the factor at its nearest
 * marked ancestor. Far repeats are not asked for.
 */
#include "harness.h"
#include "stream/worker.h"
#include "trie/tuned/factors.h"

#include <stdio.h>
#include <stdlib.h>

static struct tally { uint64_t text, as_pairs, copied, whole, run_on; } tally;

static void replay(const struct lzd_matches *matches, struct lzd_factors *factors) {
    const uint8_t *text = matches->text;
    for (uint32_t i = 0, at = matches->start; i < matches->count; at += matches->length[i++]) {
        at += matches->run[i];
        uint32_t length = matches->length[i], room = matches->size - at;
        struct lzd_descent descent;
        lzd_places_descend(factors->trie, text + at, room, &descent);
        struct lzd_phrase factor = lzd_places_nearest(factors->trie, text, at, room, &descent, at);
        tally.copied += length;
        if (at - factor.place == matches->distance[i] && length >= factor.length)
            *(length == factor.length ? &tally.whole : &tally.run_on) += length;
        lzd_factors_add(factors, text, at, at + length, (struct lzd_micro_locus){0});
    }
}

static void tally_pairs(const struct lzd_pairs *pairs) {
    tally.as_pairs += pairs->offset[pairs->halves];
    for (uint32_t half = 0; half < pairs->halves; half++) {
        uint32_t length = pairs->offset[half + 1] - pairs->offset[half];
        tally.copied += length > 1 ? length : 0;
        tally.whole += length > 1 ? length : 0;
    }
}

static void tally_block(const struct lzd_frame_decision *frame, struct lzd_worker *worker,
                        struct lzd_block *block, uint32_t size) {
    struct lzd_block_encoder *encoder = &worker->encoder;
    const struct lzd_allocator *allocator = encoder->records.allocator;
    struct lzd_buffer trie = {0};
    require(lzd_buffer_reserve(allocator, &trie, lzd_places_size(size), 0, 0), "out of memory");
    struct lzd_factors factors = {.trie = lzd_places_begin(trie.data, size)};
    require_ok(lzd_decide_block(frame, &worker->plan, block, size, true));
    bool has_pairs = lzd_has_pairs(lzd_coding_of(&block->decision.setup));
    for (uint32_t parsed = 0; block->done < size; parsed = block->parsed) {
        require_ok(lzd_block_encode_chunk(encoder, block));
        if (!has_pairs && block->parsed > parsed)
            replay(&encoder->coder.matches.matches, &factors);
    }
    if (has_pairs)
        tally_pairs(&encoder->coder.parser.pairs);
    lzd_buffer_release(allocator, &trie);
    lzd_bytes_release(allocator, block->records);
}

static void tally_file(const char *path, const struct lzd_policy *policy,
                       struct lzd_worker *worker) {
    struct file file = read_corpus_file(path[0] == '/' ? "" : ".", path);
    struct lzd_frame_decision frame = lzd_decide_frame(policy, 0, LZD_BLOCK_IS_FULL);
    uint8_t *text = allocate(policy->block_size + LZD_TEXT_SLACK, 1);
    for (size_t at = 0; at < file.size; at += policy->block_size) {
        uint32_t size = (uint32_t)LZD_MIN(file.size - at, policy->block_size);
        struct lzd_bytes records = {0};
        struct lzd_block block = {.text = memcpy(text, file.bytes + at, size), .records = &records};
        tally_block(&frame, worker, &block, size);
    }
    tally.text += file.size;
    free(text), free(file.bytes);
}

static double percent(uint64_t part, uint64_t whole) {
    return whole ? 100 * (double)part / (double)whole : 0;
}

int main(int argc, char **argv) {
    struct lzd_policy policy;
    require(lzd_policy_from(&(struct lzd_encoder_options){0}, &policy), "no default level");
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_worker worker;
    lzd_worker_init(&worker, &allocator, policy.block_size, (struct lzd_lister){0}, NULL);
    int with_pairs = 0;
    for (int i = 1; i < argc; i++) {
        uint64_t before = tally.as_pairs;
        tally_file(argv[i], &policy, &worker);
        with_pairs += tally.as_pairs > before;
    }
    lzd_worker_release(&worker);
    printf("| Files with exact pairs | Text as exact pairs | Copied bytes: from the trie | whole "
           "factors | running on |\n|--:|--:|--:|--:|--:|\n"
           "| %d of %d | %.0f%% | %.0f%% | %.0f%% | %.0f%% |\n",
           with_pairs, argc - 1, percent(tally.as_pairs, tally.text),
           percent(tally.whole + tally.run_on, tally.copied), percent(tally.whole, tally.copied),
           percent(tally.run_on, tally.copied));
    return 0;
}
