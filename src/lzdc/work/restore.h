/* restore.h - the ways of reading an archive */
#ifndef LZDC_RESTORE_H
#define LZDC_RESTORE_H

#include "transfer.h"

#include <lzd/index.h>

/* ---- From front to back ---- */

enum result restore_input(struct transfer *transfer);

/* The text goes to the sink, if there is one. */
enum result restore_into(struct transfer *transfer, sink_fn *sink, void *context);

/* Write only this part of the text, skipping the blocks before it. */
enum result restore_part(struct transfer *transfer, uint64_t start, uint64_t length);

/* Decode nothing, only count. With --follow, count what the archive holds so far. */
enum result summarise_input(struct transfer *transfer, struct lzd_summary *summary);

/* ---- --range (range.c) ---- */

enum result restore_range(struct transfer *transfer);

/* Whether the input can seek and sound indexes tell the size of its text. */
bool indexed_text_size(struct transfer *transfer, uint64_t *text_size);

enum lzd_status open_reader(struct transfer *transfer, struct lzd_reader **reader);

/* LZD_DONE, or the error. */
enum lzd_status copy_part(struct transfer *transfer, struct lzd_reader *reader, uint64_t start,
                          uint64_t length);
enum result judge_reader(struct transfer *transfer, const struct lzd_reader *reader,
                         enum lzd_status status);

/* ---- The search index, and what it makes quick (index.c, lines.c, members.c) ---- */

/* NULL unless the input is an lzd archive that can seek, or after an error that was reported. */
struct lzd_index *open_index(struct transfer *transfer);
void close_index(struct transfer *transfer, struct lzd_index *index);
void report_bad_index(const struct transfer *transfer);

enum result test_input(struct transfer *transfer);
enum result restore_lines(struct transfer *transfer);
enum result restore_members(struct transfer *transfer);

/* ---- --recover and --repair (recover.c) ---- */

/* It fails only if nothing could be saved. Each loss is a warning. */
enum result recover_input(struct transfer *transfer);
enum result recover_part(struct transfer *transfer, uint64_t start, uint64_t length);

/* The output has passed every check unless the result is RESULT_FAILED. */
enum result repair_input(struct transfer *transfer);

#endif
