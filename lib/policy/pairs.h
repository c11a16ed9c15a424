/* pairs.h - pairs or matches, by coding a sample of a block both ways */
#ifndef LZD_POLICY_PAIRS_H
#define LZD_POLICY_PAIRS_H

#include "policy/trial.h"

/*
 * The decision is for a whole block, in matches. Changes its recipe to `pairs` if those win, and
 * sets its reason. With a model, pairs take the text unfiltered.
 */
enum lzd_status lzd_try_pairs(struct lzd_trial *trial, const struct lzd_recipe *pairs,
                              const uint8_t *text, struct lzd_decision *decision);

#endif
