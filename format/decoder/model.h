/* model.h - coding 4: MODEL.md */
#ifndef FORMAT_MODEL_H
#define FORMAT_MODEL_H

#include "bits.h"

struct model;

/* Make *place, which is NULL or from an earlier block, ready for a new block. */
void start_model(struct model **place);
void decode_model(struct model *model, struct bits payload, size_t size, struct string *out);
void match_model(struct model *model);

#endif
