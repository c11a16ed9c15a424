/*
 * protect.c - heals any bytes, handed in by pieces of random sizes with pauses between them
 *
 * Unless the healer says that it has mended something, its output must be its input. The same bytes
 * then go to a repair, whose output must decode, and to a reader of ranges.
 */
#include "fuzz/streams.h"
#include "protect/healer.h"

#include <lzd/protect.h>

struct session {
    struct tape unread;
    struct sink *output;
};

static bool add_to(struct sink *sink, const void *bytes, size_t size) {
    if (size > sizeof sink->bytes - sink->size)
        return false;
    memcpy(sink->bytes + sink->size, bytes, size);
    sink->size += size;
    return true;
}

static void heal_in_pieces(const uint8_t *data, size_t size, struct sink *output) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_healer healer;
    uint64_t seed = seed_from(data, size);
    lzd_healer_init(&healer, &allocator, 0);
    for (size_t done = 0; done < size;) {
        struct lzd_view in = {data + done, draw_size(&seed, size - done)}, out;
        done += in.size;
        enum lzd_action action = done == size ? LZD_FINISH : (enum lzd_action)draw_below(&seed, 3);
        do
            REQUIRE(lzd_heal(&healer, &in, action, &out));
        while (out.size > 0 && add_to(output, out.data, out.size));
        REQUIRE(in.size == 0 && out.size == 0);
    }
    REQUIRE(healer.mender.healed > 0 || sink_holds(output, data, size));
    lzd_healer_release(&healer);
}

static bool read_some(void *context, void *buffer, size_t *size) {
    struct tape *unread = &((struct session *)context)->unread;
    *size = smaller(*size, unread->size);
    memcpy(buffer, unread->data, *size);
    *unread = (struct tape){unread->data + *size, unread->size - *size};
    return true;
}

static bool write_some(void *context, const void *buffer, size_t size) {
    return add_to(((struct session *)context)->output, buffer, size);
}

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    const struct tape *archive = context;
    REQUIRE(offset <= archive->size && size <= archive->size - offset);
    memcpy(buffer, archive->data + offset, size);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink output, text;
    if (size == 0)
        return 0;
    output.size = 0;
    heal_in_pieces(data, size, &output);

    const struct lzd_decoder_options options = limited_options();
    struct session session = {{data, size}, &output};
    const struct lzd_recovery_io io = {read_some, write_some, NULL, &session};
    struct lzd_repair_totals totals;
    output.size = 0;
    if (lzd_repair(&options, &io, &totals) == LZD_OK) {
        struct lzd_decoder_options strict = options;
        strict.flags = LZD_NO_HEALING;
        text.size = sizeof text.bytes;
        REQUIRE(lzd_decompress(&strict, output.bytes, output.size, text.bytes, &text.size) ==
                LZD_OK);
        REQUIRE(totals.healed > 0 || sink_holds(&output, data, size));
    }

    struct tape archive = {data, size};
    struct lzd_reader *reader;
    REQUIRE(lzd_reader_new(&options, read_at, &archive, size, &reader) == LZD_OK);
    enum lzd_status status = lzd_reader_read(reader, 0, text.bytes, MAX_TEXT, &text.size);
    REQUIRE(status != LZD_ERR_IO && status != LZD_ERR_USAGE);
    lzd_reader_free(reader);
    return 0;
}
