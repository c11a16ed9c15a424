/* dictionary.h - whether a block takes the dictionary's parser, in place of a plan and the level's
 */
#ifndef LZD_POLICY_DICTIONARY_H
#define LZD_POLICY_DICTIONARY_H

#include "policy/policy.h"

/* Before the plan: take it if there is no doubt. */
void lzd_choose_dictionary(const struct lzd_frame_decision *frame, struct lzd_block *block,
                           bool is_whole);

/* After all else is decided for a whole block: take it if it wins. False if memory runs out. */
bool lzd_try_dictionary(const struct lzd_frame_decision *frame, struct lzd_trial *trial,
                        struct lzd_block *block);

#endif
