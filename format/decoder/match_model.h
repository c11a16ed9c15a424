/* match_model.h - coding 6: MATCH-MODEL.md */
#ifndef FORMAT_FREE_MODEL_H
#define FORMAT_FREE_MODEL_H

#include "history.h"

struct free_model;

/* Make *place, which is NULL or from an earlier block, ready for a new block. */
void start_free_model(struct free_model **place, const struct history *history);
void decode_free_model(struct free_model *model, struct bits payload, size_t size,
                       struct string *out);
void release_free_model(struct free_model *model);

#endif
