/* methods.c - what every parser of matches promises, at every effort */
#include "factorize/escapes.h"
#include "match/jobs.h"
#include "match/lazy.h"
#include "match/optimal/optimal.h"
#include "match/probe.h"

#include <stdlib.h>

enum { PARSERS = LZD_PROBE_EFFORTS + LZD_OPTIMAL_EFFORTS + 2 };

static struct job job_for(unsigned parser, struct bytes text) {
    if (parser < LZD_PROBE_EFFORTS)
        return (struct job){&lzd_probe_method, parser, .text = text};
    parser -= LZD_PROBE_EFFORTS;
    if (parser < LZD_OPTIMAL_EFFORTS)
        return (struct job){&lzd_optimal_method, parser, .text = text};
    return (struct job){parser == LZD_OPTIMAL_EFFORTS ? &lzd_lazy_method : &lzd_escape_method,
                        .text = text};
}

START_TEST(matches_are_true_and_the_same_on_every_processor) {
    struct random random = random_for_case(_i);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++)
        check_job(job_for((unsigned)_i, make_text(kind, LZD_STRETCH + 3000, &random)));
}

START_TEST(short_texts_are_parsed_to_their_ends) {
    struct random random = random_for_case(_i);
    for (unsigned size = 1; size < 70; size++)
        check_job(job_for((unsigned)_i, make_text(size % TEXT_KINDS, size, &random)));
}

START_TEST(text_that_has_not_arrived_decides_nothing) {
    struct random random = random_for_case(_i);
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        struct job job = job_for((unsigned)_i, make_text(kind, 12000, &random));
        job.meddling = 1 + (int)random_below(&random, 1000);
        check_job(job);
    }
}

START_TEST(a_block_owes_nothing_to_the_one_before) {
    struct random random = random_for_case(_i);
    struct job first = job_for((unsigned)_i, make_text(TEXT_WORDS, 20000, &random));
    struct job second = job_for((unsigned)_i, (struct bytes){first.text.data + 100, 9000});
    void *state = state_for(first);
    free_matches(parse_with(state, lzd_cpu_best(), first));
    struct lzd_matches after = parse_with(state, lzd_cpu_best(), second);
    struct lzd_matches alone = parse_on(lzd_cpu_best(), second);
    assert_same_matches(after, alone);
    free(state);
    free_matches(after), free_matches(alone), free(first.text.data);
}

/* A quick parser steps ever faster through noise, and may notice the repeat late. */
START_TEST(a_far_repeat_is_one_match) {
    enum { PIECE = 20000 };
    struct random random = random_for_case(_i);
    struct job job = job_for((unsigned)_i, make_text(TEXT_NOISE, 2 * PIECE, &random));
    memcpy(job.text.data + PIECE, job.text.data, PIECE);
    struct lzd_matches matches = parse_on(lzd_cpu_best(), job);
    ck_assert_uint_gt(matches.count, 0);
    ck_assert_uint_eq(matches.distance[matches.count - 1], PIECE);
    ck_assert_uint_ge(matches.length[matches.count - 1], PIECE / 2);
    free_matches(matches), free(job.text.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, matches_are_true_and_the_same_on_every_processor, 0, PARSERS);
    tcase_add_loop_test(tests, short_texts_are_parsed_to_their_ends, 0, PARSERS);
    tcase_add_loop_test(tests, text_that_has_not_arrived_decides_nothing, 0, PARSERS);
    tcase_add_loop_test(tests, a_block_owes_nothing_to_the_one_before, 0, PARSERS);
    tcase_add_loop_test(tests, a_far_repeat_is_one_match, 0, PARSERS);
}

int main(void) { return run_tests("parsers of matches", add_tests); }
