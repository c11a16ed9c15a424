/*
 * range.c - reads random ranges of any archive, by a reader and by a skipping decoder
 *
 * Where the whole archive decodes, both must give that text. Where it does not, they must still
 * end in order, having read nothing outside the archive and not much more than all of it.
 */
#include "fuzz/streams.h"

#include <string.h>

enum { READS = 4, MAX_READ = 1 << 17, MAX_PASSES = 8, READ_ALLOWANCE = 1 << 20 };

struct source {
    const uint8_t *archive;
    size_t size;
    uint64_t bytes_read;
    const struct sink *text; /* NULL unless the archive is sound */
};

static struct sink part;

static bool read_at(void *context, uint64_t offset, void *buffer, size_t size) {
    struct source *source = context;
    REQUIRE(offset <= source->size && size <= source->size - offset);
    source->bytes_read += size;
    REQUIRE(source->bytes_read <= (uint64_t)source->size * MAX_PASSES + READ_ALLOWANCE);
    if (size > 0)
        memcpy(buffer, source->archive + offset, size);
    return true;
}

/* With checks ignored, an archive can pass for sound although its parity would change it. */
static struct lzd_decoder_options options_for(const struct source *source) {
    struct lzd_decoder_options options = limited_options();
    if (source->text)
        options.flags = LZD_NO_HEALING;
    return options;
}

static void require_part(const struct source *source, bool succeeded, enum lzd_status status,
                         size_t offset, size_t length) {
    REQUIRE(part.size <= length);
    if (!source->text) {
        REQUIRE(succeeded || is_refusal(status) || is_limit(status));
        return;
    }
    size_t start = smaller(offset, source->text->size);
    REQUIRE(succeeded);
    REQUIRE(sink_holds(&part, source->text->bytes + start,
                       smaller(length, source->text->size - start)));
}

static void read_by_reader(struct source *source, size_t reach, uint64_t *seed) {
    const struct lzd_decoder_options options = options_for(source);
    struct lzd_reader *reader;
    REQUIRE(lzd_reader_new(&options, read_at, source, source->size, &reader) == LZD_OK);
    for (int i = 0; i < READS; i++) {
        size_t offset = draw_below(seed, reach), length = draw_size(seed, MAX_READ);
        source->bytes_read = 0;
        enum lzd_status status = lzd_reader_read(reader, offset, part.bytes, length, &part.size);
        require_part(source, status == LZD_OK, status, offset, length);
        if (draw_below(seed, READS) == 0) {
            uint64_t size = 0;
            source->bytes_read = 0;
            status = lzd_reader_size(reader, &size);
            REQUIRE(!source->text || (status == LZD_OK && size == source->text->size));
        }
    }
    REQUIRE(!source->text || !lzd_reader_rebuilt_index(reader));
    lzd_reader_free(reader);
}

static void read_by_skipping(const struct source *source, size_t reach, uint64_t *seed) {
    const struct lzd_decoder_options options = options_for(source);
    size_t offset = draw_below(seed, reach), length = draw_size(seed, MAX_READ);
    struct lzd_decoder *decoder;
    REQUIRE(lzd_decoder_new(&options, &decoder) == LZD_OK);
    REQUIRE(lzd_decoder_set_range(decoder, offset, length) == LZD_OK);
    part.size = 0;
    enum lzd_status status =
        pump_decoder(decoder, source->archive, source->size, LZD_FINISH, &part, seed);
    require_part(source, status == LZD_DONE, status, offset, length);
    lzd_decoder_free(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text;
    enum lzd_status status = decode_archive(data, size, 1, &text, NULL);
    struct source source = {data, size, 0, status == LZD_DONE ? &text : NULL};
    uint64_t seed = seed_from(data, size);
    size_t reach = text.size + draw_size(&seed, source.text ? text.size / 4 + 2 : MAX_TEXT);
    read_by_reader(&source, reach, &seed);
    read_by_skipping(&source, reach, &seed);
    return 0;
}
