/* restore.h - the ways of reading an archive */
#ifndef LZDC_RESTORE_H
#define LZDC_RESTORE_H

#include "transfer.h"

/* ---- From front to back ---- */

enum result restore_input(struct transfer *transfer);

/* Write only this part of the text, skipping the blocks before it. */
enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length);

/* Decode nothing, only count. With --follow, count what the archive holds so far. */
enum result summarise_input(struct transfer *transfer, struct lzd_summary *summary);

/* ---- --range (range.c) ---- */

enum result restore_range(struct transfer *transfer);

/* Whether the input can seek and sound indexes tell the size of its text. */
bool indexed_text_size(struct transfer *transfer, uint64_t *text_size);

/* ---- --recover and --repair (recover.c) ---- */

/* It fails only if nothing could be saved. Each loss is a warning. */
enum result recover_input(struct transfer *transfer);
enum result recover_part(struct transfer *transfer, uint64_t start, uint64_t length);

/* The output has passed every check unless the result is RESULT_FAILED. */
enum result repair_input(struct transfer *transfer);

#endif
