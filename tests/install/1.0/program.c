/* A user's program of release 1.0. Standard input is text; it prints what the library makes of it.
 */
#include <inttypes.h>
#include <lzd/lzd.h>
#include <lzd/sst.h>
#include <lzd/trie.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROOM = 1 << 20 };
static uint8_t text[ROOM], archive[ROOM], back[ROOM];
static size_t text_size, archive_size = ROOM;

#define REQUIRE(condition) require(condition, #condition)
static void require(bool holds, const char *condition) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", condition);
        exit(1);
    }
}

static void add_factor(void *total, const struct lzd_factor *factor) {
    *(size_t *)total += factor->length;
}

static void use_streams(void) {
    size_t factored = 0;
    struct lzd_encoder_options options = {.level = 7,
                                          .block_size = LZD_MIN_BLOCK_SIZE,
                                          .on_factor = add_factor,
                                          .context = &factored};
    REQUIRE(lzd_compress(&options, text, text_size, archive, &archive_size) == LZD_OK);
    REQUIRE(factored == text_size);

    struct lzd_decoder *decoder;
    struct lzd_buffers buffers = {archive, archive_size, back, ROOM};
    REQUIRE(lzd_decoder_new(&(struct lzd_decoder_options){.threads = 2}, &decoder) == LZD_OK);
    REQUIRE(lzd_decode(decoder, &buffers, LZD_FINISH) == LZD_DONE);
    REQUIRE(memcmp(back, text, text_size) == 0);
    const struct lzd_summary *summary = lzd_decoder_summary(decoder);
    printf("%" PRIu64 " bytes in %" PRIu64 " blocks\n", summary->text_size, summary->blocks);
    lzd_decoder_free(decoder);
}

static bool read_at(void *bytes, uint64_t offset, void *buffer, size_t size) {
    memcpy(buffer, (const uint8_t *)bytes + offset, size);
    return true;
}

static void use_reader(void) {
    struct lzd_reader *reader;
    size_t count;
    REQUIRE(lzd_reader_new(NULL, read_at, archive, archive_size, &reader) == LZD_OK);
    REQUIRE(lzd_reader_read(reader, text_size - 6, back, 100, &count) == LZD_OK);
    printf("it ends with %.*s", (int)count, (const char *)back);
    lzd_reader_free(reader);
}

static void use_tries(void) {
    struct lzd_trie *trie;
    struct lzd_insertion insertion;
    struct lzd_key key;
    REQUIRE(lzd_trie_new(&(struct lzd_trie_options){.marks = true}, &trie) == LZD_OK);
    REQUIRE(lzd_trie_insert(trie, NULL, &(struct lzd_letters){text, 0, 9}, 42, &insertion) ==
            LZD_OK);
    REQUIRE(lzd_trie_mark(trie, &insertion.locus) == LZD_OK);
    REQUIRE(lzd_trie_longest_key(trie, &(struct lzd_letters){text, 0, 99}, &key) && key.marked);
    printf("key of %zu letters is %" PRIu64 "\n", key.letters.length, key.value);
    lzd_trie_free(trie);

    struct lzd_sst *tree;
    REQUIRE(lzd_sst_new(&(struct lzd_sst_options){.sampling = LZD_SAMPLE_WORDS}, &tree, NULL) ==
            LZD_OK);
    REQUIRE(lzd_sst_append(tree, &(struct lzd_letters){text, 0, text_size}) == LZD_OK);
    printf("%zu words start with 999\n", lzd_sst_count(tree, &(struct lzd_letters){"999", 0, 3}));
    lzd_sst_free(tree);
}

int main(void) {
    text_size = fread(text, 1, ROOM, stdin);
    use_streams();
    use_reader();
    use_tries();
    return 0;
}
