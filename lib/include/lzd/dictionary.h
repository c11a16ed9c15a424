/*
 * lzd/dictionary.h - text that an archive may copy from without holding it
 *
 *     a dictionary     for many small records: made by lzd_train, or any plain file
 *     an old version   of the text itself, so that the archive is a patch
 *
 * Prepare either once with lzd_dictionary_new, and name it in the `dictionary` field of the options
 * of any number of encoders, decoders and readers. It never changes, so threads may share it. It
 * must outlive whatever uses it.
 */
#ifndef LZD_DICTIONARY_H
#define LZD_DICTIONARY_H

#include <lzd/base.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LZD_MAX_DICTIONARY_SIZE ((uint64_t)2 << 30)
#define LZD_MIN_TRAINED_SIZE ((size_t)1 << 10)
#define LZD_DEFAULT_TRAINED_SIZE ((size_t)110 << 10)
#define LZD_MAX_TRAINED_SIZE ((size_t)16 << 20)
#define LZD_MAX_SAMPLES_SIZE ((size_t)256 << 20)

enum lzd_dictionary_kind { LZD_NO_DICTIONARY = 0, LZD_DICTIONARY = 1, LZD_OLD_VERSION = 2 };

/* What a frame asks of its reader. */
struct lzd_needs {
    enum lzd_dictionary_kind kind;
    uint32_t id;     /* lzd_dictionary_id of that file, or 0; in formats before 3, its CRC-32 */
    uint32_t window; /* The bytes before a block that it may copy from: `long_window`, or 0. */
};

struct lzd_dictionary;

/* Zero means the default, and a NULL pointer to options means all defaults. */
struct lzd_dictionary_options {
    bool is_old_version; /* Archives are patches. To restore, either kind serves for both. */
    bool by_reference;   /* Make no copy: the bytes stay as they are until it is freed. */
    bool restore_only;   /* Build no index. An encoder refuses it with LZD_ERR_USAGE. */
    struct lzd_allocator allocator;
    /*
     * Called by whatever reads a frame that names another file, with the `id` of its lzd_needs.
     * The result, unless it is NULL or another file still, is used and must last as long as this.
     */
    const struct lzd_dictionary *(*find_other)(void *context, uint32_t id);
    void *context;
};

/*
 * Any bytes will do. Returns LZD_OK, LZD_ERR_USAGE, LZD_ERR_MEMORY, or LZD_ERR_TOO_LARGE for more
 * than LZD_MAX_DICTIONARY_SIZE.
 */
LZD_API enum lzd_status lzd_dictionary_new(const struct lzd_dictionary_options *options,
                                           const void *bytes, size_t size,
                                           struct lzd_dictionary **dictionary);

/* The 64-bit XXH3 of its bytes, by which archives name it. */
LZD_API uint64_t lzd_dictionary_hash(const struct lzd_dictionary *dictionary);

/* The `id` that archives made with it record: the low half of that hash. */
LZD_API uint32_t lzd_dictionary_id(const struct lzd_dictionary *dictionary);

LZD_API void lzd_dictionary_free(struct lzd_dictionary *dictionary);

/*
 * Make a dictionary from `count` samples that follow one another at `samples`. A hundred times the
 * dictionary's size is plenty. On entry *out_size is the most that it may have, from
 * LZD_MIN_TRAINED_SIZE to LZD_MAX_TRAINED_SIZE; on return, its size. The bytes follow from the
 * samples and that limit alone.
 *
 * Returns LZD_OK, LZD_ERR_MEMORY, LZD_ERR_TOO_LARGE for more than LZD_MAX_SAMPLES_SIZE bytes of
 * samples, or LZD_ERR_USAGE, which includes samples without a byte. `allocator` may be NULL.
 */
LZD_API enum lzd_status lzd_train(const struct lzd_allocator *allocator, const void *samples,
                                  const size_t *sizes, size_t count, void *out, size_t *out_size);

/* The same, and now and then it tells what share of the work seems done: a rising number below 1.
 */
LZD_API enum lzd_status lzd_train_with_progress(const struct lzd_allocator *allocator,
                                                const void *samples, const size_t *sizes,
                                                size_t count, void *out, size_t *out_size,
                                                void (*on_progress)(void *context, double share),
                                                void *context);

#ifdef __cplusplus
}
#endif
#endif
