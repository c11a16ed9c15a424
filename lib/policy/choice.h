/* choice.h - exact pairs or the free parse, and the model or not, by coding a sample both ways */
#ifndef LZD_POLICY_CHOICE_H
#define LZD_POLICY_CHOICE_H

#include "block/pair_coder.h"
#include "block/match_coder.h"
#include "filter/filter.h"

/* Room for the sample and its payloads. Zeroed, it is ready. */
struct lzd_choice {
    struct lzd_buffer sample, payload;
};

void lzd_choice_release(struct lzd_choice *choice, const struct lzd_allocator *allocator);

/* A whole block and its plan, by which `parsed` of its bytes are to have halves. */
struct lzd_planned_text {
    const uint8_t *data;
    uint32_t size, parsed;
    const struct lzd_verdict *verdicts;
};

/* Sets *wants_pairs. Both coders must begin anew afterwards. */
enum lzd_status lzd_choose_parse(struct lzd_choice *choice, struct lzd_pair_coder *exact,
                                 struct lzd_match_coder *free_coder, struct lzd_planned_text text,
                                 bool *wants_pairs);

/*
 * For a text of at most a segment, which is to have `filter`: clears setup->modelled if the model,
 * which starts knowing nothing, would lose to the Huffman codes. The coder must begin anew.
 */
enum lzd_status lzd_choose_coding(struct lzd_choice *choice, struct lzd_match_coder *coder,
                                  struct lzd_view text, struct lzd_filter filter,
                                  struct lzd_match_setup *setup);

enum { LZD_CHOICE_MEMORY = 2 << 20 };

#endif
