/*
 * lzd/sst.h - online sparse suffix trees
 *
 * An index of the sampled positions of a text, built as the text arrives and searchable between
 * any two appends. It keeps its own copy of the text. Strings are as in lzd/trie.h, and positions
 * and lengths count letters, from 0.
 *
 * Any number of threads may read one tree at once, while none appends to it or finishes it. That
 * includes lzd_sst_count.
 *
 * In the options zero means the default, and a NULL pointer to options means all defaults.
 */
#ifndef LZD_SST_H
#define LZD_SST_H

#include <lzd/trie.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The longest text, in letters. */
#define LZD_SST_MAX_LENGTH LZD_TRIE_MAX_LENGTH

/*
 * Position 0 is always sampled. In the two codes, a letter at which no code word starts is stray
 * and counts as a code word. While the text ends inside what may yet become a code word, only the
 * first letter of that part is sampled; if the text is finished there, that letter is stray.
 */
enum lzd_sampling {
    LZD_SAMPLE_WORDS = 0, /* the position after each delimiter */
    LZD_SAMPLE_EVERY = 1, /* the multiples of `every` */
    LZD_SAMPLE_UTF8 = 2,  /* the start of each well-formed character; 8-bit letters only */
    LZD_SAMPLE_CODE = 3   /* the start of each code word */
};

struct lzd_sst_options {
    enum lzd_sampling sampling;
    unsigned letter_bits; /* 1, 2, 4 or 8; by default 8 */
    size_t every;         /* at least 1 */
    /* With 8-bit letters, NULL means space, tab, carriage return and newline. */
    const struct lzd_letters *delimiters;
    const struct lzd_letters *code; /* `code_words` words, at least one and none empty */
    size_t code_words;
    size_t expected_length; /* If it is known, room for the text is taken once and exactly. */
    enum lzd_trie_variant variant;
    enum lzd_trie_dictionary dictionary;
    struct lzd_allocator allocator;
};

/* Two places in `code`: the word at `prefix` begins, or equals, the word at `word`. */
struct lzd_code_clash {
    size_t prefix, word;
};

struct lzd_sst;

/*
 * Nothing that the options point to is needed afterwards. A code that is not prefix-free gives
 * LZD_ERR_PREFIX_CLASH, and two of its words in *clash unless that is NULL.
 */
LZD_API enum lzd_status lzd_sst_new(const struct lzd_sst_options *options, struct lzd_sst **tree,
                                    struct lzd_code_clash *clash);

/* NULL is allowed. */
LZD_API void lzd_sst_free(struct lzd_sst *tree);

/*
 * Add a piece of any size to the text. A piece that would make the text too long is refused with
 * LZD_ERR_TOO_LARGE. If memory runs out, or the trie is full, the piece has been taken whole or not
 * at all, as lzd_sst_text shows. Queries stay exact, and the next append takes up the work. The
 * piece may be a part of the tree's own text.
 */
LZD_API enum lzd_status lzd_sst_append(struct lzd_sst *tree, const struct lzd_letters *piece);

/*
 * End the text, and give every sampled position its leaf. No query needs this. It can be called
 * again after a failure; later appends give LZD_ERR_USAGE.
 */
LZD_API enum lzd_status lzd_sst_finish(struct lzd_sst *tree);

/* The text so far. It can be read until the next append. */
LZD_API struct lzd_letters lzd_sst_text(const struct lzd_sst *tree);

/*
 * The three queries see every occurrence that starts at a sampled position, whether that has a
 * leaf yet or not. The empty pattern occurs at each of them. None of the three allocates.
 */
LZD_API bool lzd_sst_contains(const struct lzd_sst *tree, const struct lzd_letters *pattern);

/* The tree remembers the counts of unchanged subtrees. */
LZD_API size_t lzd_sst_count(struct lzd_sst *tree, const struct lzd_letters *pattern);

/* Return false to end the search. It must not change the tree. */
typedef bool lzd_position_fn(void *context, size_t position);

/* Report each occurrence once, in no stated order. Returns false if `visit` did. */
LZD_API bool lzd_sst_locate(const struct lzd_sst *tree, const struct lzd_letters *pattern,
                            lzd_position_fn *visit, void *context);

/*
 * Visit the leaves in order. Each key is a suffix, and its value the position. After
 * lzd_sst_finish these are the sparse suffix array and its common prefix lengths.
 */
LZD_API void lzd_sst_walk(const struct lzd_sst *tree, lzd_key_fn *visit, void *context);

struct lzd_sst_stats {
    size_t sampled; /* positions in the text so far */
    size_t leaves;  /* those of them that have a leaf */
    size_t bytes;   /* held from the allocator, the text included */
    uint64_t steps; /* of construction: links followed, micro tries searched, words compared */
};

LZD_API void lzd_sst_measure(const struct lzd_sst *tree, struct lzd_sst_stats *stats);

/* The options that the tree has, with the defaults filled in, but no delimiters and no code. */
LZD_API void lzd_sst_get_options(const struct lzd_sst *tree, struct lzd_sst_options *options);

/*
 * As lzd_trie_save and lzd_trie_load, with the text and the sampling. Only a finished tree can be
 * saved; any other gives LZD_ERR_USAGE. A loaded tree is finished.
 */
LZD_API enum lzd_status lzd_sst_save(const struct lzd_sst *tree, lzd_save_fn *write, void *context);
LZD_API enum lzd_status lzd_sst_load(const struct lzd_allocator *allocator, lzd_load_fn *read,
                                     void *context, struct lzd_sst **tree);

#ifdef __cplusplus
}
#endif
#endif
