/* arrays.h - the arrays of coding 5 and their codes: MATCHES.md, sections 3 and 6 */
#ifndef FORMAT_ARRAYS_H
#define FORMAT_ARRAYS_H

#include "bits.h"

enum array { TOKENS, RUNS, LENGTHS, FAR_TOPS, FIRSTS, LITERALS, ARRAYS };
enum { BYTE_VALUES = 256 };

struct codes {
    int32_t lengths[ARRAYS][BYTE_VALUES];
};

void take_built_in_codes(struct codes *codes);

/* From a trained dictionary (HISTORY.md, section 2). False unless they are sound. */
bool take_trained_codes(struct codes *codes, const uint8_t *nibbles);

void skip_padding(struct bits *bits);

/* Replace what `out` holds by the array's `count` symbols. */
void read_array(struct bits *bits, struct codes *codes, enum array array, size_t count,
                struct string *out);

#endif
