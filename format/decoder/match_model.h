/* match_model.h - coding 6: MATCH-MODEL.md */
#ifndef FORMAT_MATCH_MODEL_H
#define FORMAT_MATCH_MODEL_H

#include "history.h"

struct match_model;

/* Make *place, which is NULL or from an earlier block, ready for a new block. */
void start_match_model(struct match_model **place, const struct history *history);
void decode_match_model(struct match_model *model, struct bits payload, size_t size,
                        struct string *out);
void release_match_model(struct match_model *model);

#endif
