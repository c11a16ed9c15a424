/* dictionary.h - the free parse of a text that is much like its dictionary */
#ifndef LZD_MATCH_DICTIONARY_H
#define LZD_MATCH_DICTIONARY_H

#include "match/branches.h"
#include "match/method.h"

enum lzd_dictionary_effort { LZD_DICTIONARY_QUICK, LZD_DICTIONARY_NORMAL, LZD_DICTIONARY_THOROUGH };

extern const struct lzd_method lzd_dictionary_method;

/*
 * Before a block is begun: the dictionary is the first part of its `history_size` bytes of history.
 * Those and the block together are under 4 GiB.
 */
void lzd_dictionary_parser_aim(void *state, const struct lzd_branches *index,
                               uint32_t history_size);

#endif
