/*
 * oracle.h - what a sparse suffix tree should say, from libdivsufsort and a naive sampling
 *
 * Texts and patterns have one letter to a byte. The checkers return NULL, or what differs.
 */
#ifndef TESTS_SST_ORACLE_H
#define TESTS_SST_ORACLE_H

#include <divsufsort.h>
#include <lzd/sst.h>

struct oracle {
    const uint8_t *text;
    size_t length;
    unsigned letter_bits;
    bool finished;
    saidx_t *suffixes;
    bool *sampled;
};

/* `options` has `letter_bits`, and for words `delimiters`. The text is not copied. */
struct oracle oracle_new(const struct lzd_sst_options *options, const uint8_t *text, size_t length,
                         bool finished);
void oracle_free(struct oracle *oracle);

/* The text, the order of the leaves, and the depths at which they branch. */
const char *leaves_fault(const struct oracle *oracle, const struct lzd_sst *tree);

/* Whether, how often and where the pattern occurs. */
const char *query_fault(const struct oracle *oracle, struct lzd_sst *tree, const uint8_t *pattern,
                        size_t length);

#endif
