/* contexts.h - the flags and symbols of coding 6: MATCH-MODEL.md, sections 1 and 2 */
#ifndef FORMAT_CONTEXTS_H
#define FORMAT_CONTEXTS_H

#include "symbols.h"

enum { MAX_CONTEXTS = 6, LAST_SYMBOL = SYMBOLS - 1 };

struct aged_row {
    int16_t scores[SYMBOLS];
    uint8_t age, check;
};

struct context {
    struct aged_row *row; /* NULL if it is left out */
    uint8_t check;
};

struct contexts {
    struct context at[MAX_CONTEXTS];
};

bool read_flag(struct arithmetic *in, uint32_t *chance);
unsigned read_by_contexts(struct arithmetic *in, struct contexts contexts, unsigned last,
                          bool slow);

#endif
