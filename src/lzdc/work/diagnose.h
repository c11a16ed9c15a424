/* diagnose.h - telling the user what is wrong with an archive, and what to do about it */
#ifndef LZDC_DIAGNOSE_H
#define LZDC_DIAGNOSE_H

#include "common/reader/reader.h"
#include "transfer.h"

/* Whether the reading has ended in a format other than ours. */
bool is_in_other_format(const struct transfer *transfer);

/* Report `status` if it is an error that only such a format has, and tell whether it was. */
bool explain_other_format(const struct transfer *transfer, const struct reader *reader,
                          enum lzd_status status);

/* Report `status` unless it is a success, or LZD_ERR_IO, which has been reported already. */
enum result diagnose(const struct transfer *transfer, enum lzd_status status,
                     const struct lzd_fault *fault);

/* Report a fault after which the decoder has gone on. */
void report_passed_fault(const struct transfer *transfer, const struct lzd_fault *fault);

/* Like diagnose, for LZD_ERR_DICTIONARY from a decoder, whose summary names the file. */
enum result explain_dictionary(const struct transfer *transfer, const struct lzd_summary *summary,
                               const struct lzd_fault *fault);

/* How a decoder or a reader has ended, whose bytes are all that was written. */
struct reading {
    enum lzd_status status;
    const struct lzd_fault *fault;
    const struct lzd_summary *summary; /* NULL from a reader */
    uint64_t healed;
    bool has_passed_damage; /* that was not healed, and has been reported */
};

/* Report on it (verdict.c). Only RESULT_COMPLETE allows status 0, or the input's removal. */
enum result judge(struct transfer *transfer, struct reading reading);

#endif
