/*
 * gzip.h - reading gzip's format (RFC 1952) through calls shaped like those of lzd_decoder
 *
 * Unlike an lzd_decoder, this hands out text before its check, which comes at the end of a member.
 * Stored names and times are ignored.
 */
#ifndef COMMON_GZIP_H
#define COMMON_GZIP_H

#include <lzd/lzd.h>

/* Whether the input starts as gzip's format does. Two bytes tell. */
bool starts_like_gzip(const void *start, size_t size);

struct gzip_decoder;

/* NULL if memory ran out. With `pass_through`, whatever follows the members is copied as it is. */
struct gzip_decoder *gzip_decoder_new(bool pass_through);

/*
 * Before the first gzip_decode: hand out only this part of the text. LZD_DONE comes at the end of
 * the member in which the part ends, so that it has been checked.
 */
void gzip_decoder_set_range(struct gzip_decoder *decoder, uint64_t start, uint64_t length);

/* Decode one or more members, which zero bytes may follow. Actions and results are lzd_decode's. */
enum lzd_status gzip_decode(struct gzip_decoder *decoder, struct lzd_buffers *buffers,
                            enum lzd_action action);

/* Both point into the decoder. The summary counts members as frames. */
const struct lzd_fault *gzip_decoder_fault(const struct gzip_decoder *decoder);
const struct lzd_summary *gzip_decoder_summary(const struct gzip_decoder *decoder);

void gzip_decoder_free(struct gzip_decoder *decoder);

#endif
