/* diagnose.h - telling the user what is wrong with an archive, and what to do about it */
#ifndef LZDC_DIAGNOSE_H
#define LZDC_DIAGNOSE_H

#include "transfer.h"

/* Report `status` unless it is a success, or LZD_ERR_IO, which has been reported already. */
enum result diagnose(const struct transfer *transfer, enum lzd_status status,
                     const struct lzd_fault *fault);

/* Report a fault after which the decoder has gone on. */
void report_passed_fault(const struct transfer *transfer, const struct lzd_fault *fault);

/* How an archive names the file that it needs. */
struct file_id {
    const char *kind;
    char digits[sizeof "0123456789abcdef"];
};

struct file_id file_id(const struct lzd_summary *summary);

/* Like diagnose, for LZD_ERR_DICTIONARY from a decoder, whose summary names the file. */
enum result explain_dictionary(const struct transfer *transfer, const struct lzd_summary *summary,
                               const struct lzd_fault *fault);

#endif
