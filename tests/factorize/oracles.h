/* oracles.h - two judges of an LZD parse that share nothing with the tries */
#ifndef TESTS_PARSE_ORACLES_H
#define TESTS_PARSE_ORACLES_H

#include "factorize/pairs.h"
#include "support/texts.h"

/*
 * The definition, word for word: try every earlier factor. No half crosses a multiple of `piece`.
 * The caller frees the two arrays.
 */
struct lzd_pairs parse_naively(struct bytes text, uint32_t piece);

enum judgement { IS_GREEDY, IS_VALID_BUT_NOT_GREEDY, IS_INVALID };

/* By the text's suffix array, in time close to linear. */
enum judgement judge_parse(const struct lzd_pairs *pairs);

#endif
