/* pairs.h - pairs or matches, by coding a sample of a block both ways */
#ifndef LZD_POLICY_PAIRS_H
#define LZD_POLICY_PAIRS_H

#include "policy/levels.h"
#include "policy/trial.h"

/*
 * The decision is for a whole block, with the level's own parser. Changes its recipe if one of the
 * paper's parses wins, and sets its reason. With a model, pairs take the text unfiltered.
 */
enum lzd_status lzd_try_pairs(struct lzd_trial *trial, const struct lzd_level *level,
                              const uint8_t *text, struct lzd_decision *decision);

#endif
