/* follow.h - watching the file that --follow reads, and with --follow=name its name */
#ifndef LZDC_FOLLOW_H
#define LZDC_FOLLOW_H

#include "transfer.h"

struct watch {
    uint8_t last[64]; /* the latest bytes that were read */
    size_t last_size;
    int next;    /* the file that has taken the name, or -1 */
    int changes; /* readable when the file is written to, or -1 */
    uint64_t next_since;
    bool is_leaving, has_complained;
};

#define NEW_WATCH ((struct watch){.next = -1, .changes = -1})

enum sight { SAME_FILE, OTHER_FILE /* only with --follow=name */, WATCH_FAILED };

/* After each fill of an empty buffer. Bytes from a file that has been truncated are dropped. */
enum sight watch_check(struct watch *watch, struct transfer *transfer);

/* At the end of the file: sleep a moment. */
enum sight watch_wait(struct watch *watch, const struct transfer *transfer);

/* After OTHER_FILE: make the transfer's input that file, from its start. */
bool watch_move_on(struct watch *watch, struct transfer *transfer);

void watch_end(struct watch *watch);

/* Sleep a moment, or until `changes` is readable. Fails if nobody reads that output any more. */
bool pause_following(int output, const char *output_name, int changes);

#endif
