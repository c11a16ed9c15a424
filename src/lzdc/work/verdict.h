/* verdict.h - whether what was written from an archive counts as its text */
#ifndef LZDC_VERDICT_H
#define LZDC_VERDICT_H

#include "transfer.h"

/* How a decoder or a reader has ended, whose bytes are all that was written. */
struct reading {
    enum lzd_status status;
    const struct lzd_fault *fault;
    const struct lzd_summary *summary; /* NULL from a reader */
    uint64_t healed;
    bool has_passed_damage; /* that was not healed, and has been reported */
};

/* Say what is to be said of it. Only RESULT_COMPLETE allows status 0, or the input's removal. */
enum result judge(struct transfer *transfer, struct reading reading);

#endif
