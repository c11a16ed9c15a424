/* chunks.h - the chunks of one block: FORMAT.md, section 3 */
#ifndef FORMAT_CHUNKS_H
#define FORMAT_CHUNKS_H

#include "codings.h"
#include "match_model.h"
#include "matches.h"
#include "model.h"

enum { NOT_A_CHUNK, STORED, HUFFMAN, SLOTS, MODEL, MATCHES, MATCH_MODEL };

/* A fuzzer cannot mend the checks and ids that it breaks, so its build lets them pass. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { HEEDS_CHECKS = false };
#else
enum { HEEDS_CHECKS = true };
#endif

static inline bool fails(uint64_t check, uint64_t expected) {
    return HEEDS_CHECKS && check != expected;
}

/* What a frame allows. */
struct rules {
    unsigned version;
    uint64_t most_text; /* in a block */
    bool has_models, has_pairs;
};

struct chunk {
    unsigned coding, filter;
    uint64_t size;
    struct bits payload;
    struct input checked; /* the fields before the check */
    uint32_t check;
};

/* Zeroed, it can be started. */
struct block {
    struct history history;
    size_t size;
    uint32_t text_crc;
    unsigned coding; /* of its parsed chunks, once it has any */
    struct slots slots;
    struct model *model;
    struct match_state matches;
    struct match_model *match_model;
};

unsigned coding_of(uint8_t tag);

void start_block(struct block *block);
void release_block(struct block *block);

struct chunk read_chunk(struct input *input, struct rules rules, const struct block *block);

/* Append the chunk's text, and check it. */
void decode_chunk(struct block *block, struct chunk chunk, struct string *text);

#endif
