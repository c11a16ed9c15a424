/* tar.c - any text as a tar: the same members however it is cut, and through an index */
#include "fuzz/streams.h"

#include <lzd/index.h>
#include <string.h>

static struct sink whole, pieces, listed, archive;

static bool describe(void *context, const struct lzd_member *member) {
    struct sink *sink = context;
    const uint64_t numbers[] = {member->offset, member->size, (uint8_t)member->type};
    REQUIRE(member->offset % 512 == 0 && member->size % 512 == 0 && member->size > 0);
    memcpy(sink->bytes + sink->size, numbers, sizeof numbers);
    char *end = stpcpy((char *)sink->bytes + sink->size + sizeof numbers, member->name) + 1;
    sink->size = (size_t)((uint8_t *)stpcpy(end, member->link) - sink->bytes);
    return true;
}

static enum lzd_tar_state scan(const uint8_t *data, size_t size, uint64_t *seed,
                               struct sink *sink) {
    struct lzd_tar *tar;
    REQUIRE(lzd_tar_new(NULL, &tar) == LZD_OK);
    sink->size = 0;
    for (struct lzd_buffers text = {.in = data}; text.in != data + size;) {
        const struct lzd_member *member;
        size_t left = (size_t)(data + size - text.in), head_size;
        text.in_size = seed ? draw_size(seed, left) : left;
        REQUIRE(lzd_tar_read(tar, &text, &member) == LZD_OK);
        if (!member)
            continue;
        const uint8_t *headers = lzd_tar_headers(tar, &head_size);
        REQUIRE(data + member->offset + head_size == text.in && head_size <= member->size);
        REQUIRE(memcmp(headers, data + member->offset, head_size) == 0);
        describe(sink, member);
    }
    enum lzd_tar_state state = lzd_tar_state(tar);
    lzd_tar_free(tar);
    return state;
}

static bool read_at(void *sink, uint64_t offset, void *buffer, size_t size) {
    memcpy(buffer, ((struct sink *)sink)->bytes + offset, size);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > MAX_TEXT / 4)
        return 0;
    uint64_t seed = seed_from(data, size);
    enum lzd_tar_state state = scan(data, size, NULL, &whole), stated;
    REQUIRE(scan(data, size, &seed, &pieces) == state);
    REQUIRE(sink_holds(&pieces, whole.bytes, whole.size));
    struct lzd_encoder_options options = {.level = 1, .index = true};
    struct lzd_index *index;
    archive.size = sizeof archive.bytes, listed.size = 0;
    REQUIRE(lzd_compress(&options, data, size, archive.bytes, &archive.size) == LZD_OK);
    REQUIRE(lzd_index_new(NULL, read_at, &archive, archive.size, &index) == LZD_OK);
    REQUIRE(lzd_index_members(index, describe, &listed, &stated) == LZD_OK && stated == state);
    REQUIRE(sink_holds(&listed, whole.bytes, whole.size));
    REQUIRE(lzd_index_test(index, data, size) == LZD_OK && !lzd_index_is_damaged(index));
    lzd_index_free(index);
    return 0;
}
