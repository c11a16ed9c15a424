/*
 * index.c - asks the index of any archive everything
 *
 * With checks ignored an index can lie. But one that passes the test against the text must then
 * deny no piece of that text.
 */
#include "fuzz/streams.h"

#include <lzd/index.h>
#include <string.h>

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct tape *archive = context;
    REQUIRE(offset <= archive->size && size <= archive->size - offset);
    if (size > 0)
        memcpy(buffer, archive->data + offset, size);
    return true;
}

static bool check_member(void *next, const struct lzd_member *member) {
    REQUIRE(member->offset >= *(uint64_t *)next && strlen(member->name) <= LZD_MAX_MEMBER_NAME);
    *(uint64_t *)next = member->offset + 1;
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text;
    enum lzd_status status = decode_archive(data, size, 1, &text, NULL);
    bool is_sound = status == LZD_DONE;
    struct lzd_decoder_options options = limited_options();
    struct tape archive = {data, size};
    struct lzd_index *index;
    uint64_t seed = seed_from(data, size), offset = 0;
    REQUIRE(lzd_index_new(&options, read_at, &archive, size, &index) == LZD_OK);
    REQUIRE(lzd_index_test(index, text.bytes, text.size) == LZD_OK);
    bool is_true = is_sound && !lzd_index_is_damaged(index), may_hold;
    for (size_t i = 0; i < lzd_index_block_count(index); i++) {
        const struct lzd_index_block *block = lzd_index_block(index, i);
        REQUIRE(block->offset == offset);
        size_t start = smaller((size_t)offset + draw_below(&seed, (size_t)block->size), text.size);
        size_t length = smaller(draw_size(&seed, 40), text.size - start);
        REQUIRE(lzd_index_may_hold(index, i, text.bytes + start, length, &may_hold) == LZD_OK);
        REQUIRE(may_hold || !is_true);
        offset += block->size;
    }
    REQUIRE(lzd_index_salvage_members(index, check_member, &(uint64_t){0}) == LZD_OK);
    if (is_sound) { /* Any other may hold more text than there is time for. */
        enum lzd_tar_state state;
        int64_t line = (int64_t)draw_size(&seed, MAX_TEXT) * (draw_below(&seed, 2) ? 1 : -1);
        status = lzd_index_find_line(index, line, &offset);
        REQUIRE(status != LZD_OK || !is_true || offset == 0 || offset == text.size ||
                text.bytes[offset - 1] == '\n');
        status = lzd_index_members(index, check_member, &(uint64_t){0}, &state);
        REQUIRE(status == LZD_OK || is_refusal(status) || is_limit(status));
    }
    lzd_index_free(index);
    return 0;
}
