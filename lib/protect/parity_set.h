/* parity_set.h - the sound parity records of one group, and where in the input they were found */
#ifndef LZD_PROTECT_PARITY_SET_H
#define LZD_PROTECT_PARITY_SET_H

#include "protect/group.h"

#define LZD_NOWHERE UINT32_MAX

enum { LZD_LONGEST_SLIP = 64 << 10 }; /* Records are awaited so far past their place. */

struct lzd_parity_set {
    struct lzd_group group;
    uint32_t count;         /* 0 while the set is empty, and has no group */
    uint32_t first, latest; /* by number: the first of the longest run, and the last seen */
    uint32_t run_first, run, longest_run;    /* A run is records that stand as they were written. */
    uint32_t places[LZD_MAX_PARITY_RECORDS]; /* by number */
};

/* Where the group starts, maybe below 0, if no byte between it and most records has moved. */
int32_t lzd_parity_set_start(const struct lzd_parity_set *set);

/* Where its records end, and any end record, if no byte has moved since the latest. */
size_t lzd_parity_set_end(const struct lzd_parity_set *set);

/* Returns false, and adds nothing, if the record belongs to another group than the set's. */
bool lzd_parity_set_add(struct lzd_parity_set *set, const struct lzd_parity_record *record,
                        size_t place);

/* Whether the last record is there, and any end record after it. */
bool lzd_parity_set_is_closed(const struct lzd_parity_set *set, struct lzd_view input);

/* For a frame's last group: where in the input the frame ends, however that was damaged. */
size_t lzd_parity_set_frame_end(const struct lzd_parity_set *set, struct lzd_view input);

#endif
