/* dictionary.h - the LZ77 parser for a text that is much like its dictionary */
#ifndef LZD_MATCH_DICTIONARY_H
#define LZD_MATCH_DICTIONARY_H

#include "match/branches.h"
#include "match/method.h"

enum lzd_dictionary_effort { LZD_DICTIONARY_QUICK, LZD_DICTIONARY_NORMAL, LZD_DICTIONARY_THOROUGH };

extern const struct lzd_method lzd_dictionary_method;

#endif
