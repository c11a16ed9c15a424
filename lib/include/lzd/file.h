/*
 * lzd/file.h - read or write an archive as if it were a plain file, like zlib's gzopen
 *
 * Positions count in the text. After LZD_ERR_IO from a path or a descriptor, errno has the cause.
 * In reading that error loses nothing, and the next call tries again. After any other, every read
 * returns it until a seek succeeds; after one in writing, every call does, lzd_fclose included.
 * LZD_ERR_USAGE is not kept in this way. It is also what the child of a fork gets from a file whose
 * `threads` is above 1, and there lzd_fclose writes nothing.
 */
#ifndef LZD_FILE_H
#define LZD_FILE_H

#include <lzd/lzd.h>

#ifdef __GNUC__
#define LZD_PRINTF_LIKE __attribute__((format(printf, 2, 3)))
#else
#define LZD_PRINTF_LIKE
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Opening and closing ---- */

/* The mode says which of the two counts. A NULL pointer, here or to this struct, means defaults. */
struct lzd_file_options {
    const struct lzd_encoder_options *encoder;
    const struct lzd_decoder_options *decoder;
};

struct lzd_file;

/*
 * `mode` is "r" to read, "w" to write, "a" to add a frame at the end, or "x" (or "wx") to write a
 * file that must be new. A digit after it sets the level, and a "b" is ignored. The file is not
 * touched unless mode and options are valid, and is closed on exec. After a failure *file is NULL.
 *
 * "a" first reads the heads of a file's records. Unless it is empty or all whole frames, with no
 * zeros after them, a new frame could not be read, and the result is the fault that would hide it.
 */
LZD_API enum lzd_status lzd_fopen(const char *path, const char *mode,
                                  const struct lzd_file_options *options, struct lzd_file **file);

/*
 * The archive starts where the descriptor stands, or for "a" at the start of its file. A descriptor
 * that is written must block. If this call succeeds, lzd_fclose closes it.
 */
LZD_API enum lzd_status lzd_fdopen(int descriptor, const char *mode,
                                   const struct lzd_file_options *options, struct lzd_file **file);

/* Each returns false on failure. Those that the mode does not need may be NULL. */
struct lzd_file_io {
    /* Read up to *size bytes and store their number, 0 at the end. */
    bool (*read)(void *context, void *buffer, size_t *size);
    bool (*write)(void *context, const void *buffer, size_t size);
    /* Like lseek, and store the new position. NULL if the archive cannot seek. */
    bool (*seek)(void *context, int64_t offset, int whence, uint64_t *position);
    void *context;
};

/* An archive behind the caller's functions. The struct is copied. "a" uses `read` if it can seek.
 */
LZD_API enum lzd_status lzd_fopen_io(const struct lzd_file_io *io, const char *mode,
                                     const struct lzd_file_options *options,
                                     struct lzd_file **file);

/*
 * End the frame, if writing, and free the file whatever happens. A written archive is complete only
 * if this returns LZD_OK. NULL is allowed.
 */
LZD_API enum lzd_status lzd_fclose(struct lzd_file *file);

/* ---- Reading ---- */

/* *count is less than `size` only at the text's end or with an error. Those bytes are sound. */
LZD_API enum lzd_status lzd_fread(struct lzd_file *file, void *buffer, size_t size, size_t *count);

/*
 * Point at the next bytes without taking them: at least one, or none at the end. It waits for no
 * more input than one byte needs. They are good until the next call with this file.
 */
LZD_API enum lzd_status lzd_fpeek(struct lzd_file *file, const uint8_t **text, size_t *size);

/*
 * The next line of any length, with its newline if it has one, and a zero byte after its *size
 * bytes. It is good until the next call with this file. LZD_DONE at the end. With an error, *line
 * is the sound start of the line.
 */
LZD_API enum lzd_status lzd_fgetline(struct lzd_file *file, const char **line, size_t *size);

/* Like fgets and fgetc: NULL or -1 at the end or after an error, which lzd_ferror tells apart. */
LZD_API char *lzd_fgets(struct lzd_file *file, char *buffer, size_t size);
LZD_API int lzd_fgetc(struct lzd_file *file);

/* Whether a read has met the end of the text since the last seek. */
LZD_API bool lzd_feof(const struct lzd_file *file);

/* The bytes of the archive that parity has mended so far. If any, its medium may be failing. */
LZD_API uint64_t lzd_fhealed(const struct lzd_file *file);

/* ---- Writing ---- */

LZD_API enum lzd_status lzd_fwrite(struct lzd_file *file, const void *text, size_t size);
LZD_API enum lzd_status lzd_fputs(struct lzd_file *file, const char *string);
LZD_API enum lzd_status lzd_fprintf(struct lzd_file *file, const char *format, ...) LZD_PRINTF_LIKE;

/* Write out so much that a reader gets all the text so far. If you do so often, set `live`. */
LZD_API enum lzd_status lzd_fflush(struct lzd_file *file);

/* ---- Both ---- */

/*
 * `whence` is SEEK_SET, SEEK_CUR or SEEK_END. Reading goes straight to the block, on one thread
 * from then on, and stops at the end of the text if that comes first. With `pass_through`,
 * `output_limit` or LZD_ONE_FRAME it decodes its way there instead. So it does on input that cannot
 * seek, where going back and SEEK_END are LZD_ERR_USAGE. Writing can only go forward, and fills in
 * zeros.
 */
LZD_API enum lzd_status lzd_fseek(struct lzd_file *file, int64_t offset, int whence);
LZD_API uint64_t lzd_ftell(const struct lzd_file *file);

/* The error that is kept; its `status` is LZD_OK if there is none. It points into the file. */
LZD_API const struct lzd_fault *lzd_ferror(const struct lzd_file *file);

#ifdef __cplusplus
}
#endif
#endif
