/* choice.h - exact pairs or the free parse, by coding a sample of a block both ways */
#ifndef LZD_BLOCK_CHOICE_H
#define LZD_BLOCK_CHOICE_H

#include "block/exact_coder.h"
#include "block/free_coder.h"

/* Room for the sample and its payloads. Zeroed, it is ready. */
struct lzd_choice {
    struct lzd_buffer sample, payload;
};

void lzd_choice_release(struct lzd_choice *choice, const struct lzd_allocator *allocator);

/* Sets *wants_pairs. Both coders must begin anew afterwards. */
enum lzd_status lzd_choose_parse(struct lzd_choice *choice, struct lzd_exact_coder *exact,
                                 struct lzd_free_coder *free_coder, struct lzd_view text,
                                 bool *wants_pairs);

enum { LZD_CHOICE_MEMORY = 1 << 20 };

#endif
