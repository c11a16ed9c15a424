/*
 * lzd/protect.h - archives that heal
 *
 * The encoder option `protection` adds Reed-Solomon parity to a frame. Then lzd_decode, lzd_reader
 * and lzd_recover mend its damage as they read, and lzd_repair gives back the archive itself.
 *
 * lzd_decode holds up to 48 MiB of a protected frame until the parity for it has come. LZD_DRAIN
 * hands that out unmended if it ends where a writer may have flushed, and LZD_FLUSH in any case.
 * Offsets in a fault are those of the mended archive.
 */
#ifndef LZD_PROTECT_H
#define LZD_PROTECT_H

#include <lzd/lzd.h>

#ifdef __cplusplus
extern "C" {
#endif

/* True in every build. */
LZD_API bool lzd_protection_is_available(void);

/* How many bytes of the archive the reader has mended so far. For a decoder, see its summary. */
LZD_API uint64_t lzd_reader_healed(const struct lzd_reader *reader);

/*
 * Search a seekable archive, sound or not, for parity near enough to `offset` to be of use there.
 * *protection is that of the first that is found, or 0. The errors are LZD_ERR_IO and, as ever,
 * LZD_ERR_USAGE and LZD_ERR_MEMORY. It works in every build.
 */
LZD_API enum lzd_status lzd_find_protection(const struct lzd_allocator *allocator,
                                            lzd_read_at_fn *read_at, void *context,
                                            uint64_t archive_size, uint64_t offset,
                                            uint32_t *protection);

struct lzd_repair_totals {
    uint64_t healed;     /* bytes of the archive; 0 if the output is the same as the input */
    uint32_t protection; /* of the latest parity, or 0 if none was found */
    struct lzd_fault fault;
};

/*
 * Write the archive as it was before the damage, and decode all of that as a test. Use the output
 * only if the result is LZD_OK. The errors are lzd_decode's and LZD_ERR_IO, and totals->fault tells
 * more. Of the options, `pass_through` and `flags` do not count, and `on_loss` is not called.
 */
LZD_API enum lzd_status lzd_repair(const struct lzd_decoder_options *options,
                                   const struct lzd_recovery_io *io,
                                   struct lzd_repair_totals *totals);

#ifdef __cplusplus
}
#endif
#endif
