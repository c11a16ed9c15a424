/*
 * seeds.c - writes the first inputs of a fuzz target into the current directory
 *
 *     seeds archives    small archives of many kinds of text, at several levels and by both parses
 *     seeds protected   small archives with parity, sound and damaged
 *     seeds members     small files of each format: alone, joined, padded, and one inside another
 *     seeds choices     random bytes, for the targets that read their input as choices
 */
#include "fuzz/streams.h"
#include "support/texts.h"

#include <bzlib.h>
#include <lz4frame.h>
#include <lzd/protect.h>
#include <lzma.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

enum { SHORT = 300, MEDIUM = 3000, LONG = 3 * LZD_MIN_BLOCK_SIZE, CHOICE_FILES = 100 };

static void write_seed(const uint8_t *bytes, size_t size) {
    static unsigned number;
    char name[sizeof "seed-4294967295"];
    snprintf(name, sizeof name, "seed-%u", number++);
    FILE *file = fopen(name, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

/* Add a frame of `text`, flushed into so many pieces, and free the text. */
static void add_frame(struct sink *archive, const struct lzd_encoder_options *options,
                      struct bytes text, size_t pieces) {
    struct lzd_encoder *encoder;
    REQUIRE(lzd_encoder_new(options, &encoder) == LZD_OK);
    for (size_t i = 0; i < pieces; i++) {
        size_t start = text.size * i / pieces, end = text.size * (i + 1) / pieces;
        REQUIRE(pump_encoder(encoder, text.data + start, end - start,
                             i + 1 < pieces ? LZD_FLUSH : LZD_FINISH, archive, NULL) == LZD_DONE);
    }
    lzd_encoder_free(encoder);
    free(text.data);
}

static void end_archive(struct sink *archive) {
    write_seed(archive->bytes, archive->size);
    archive->size = 0;
}

static void write_archives(int level, enum lzd_parse parse, struct random *random) {
    static struct sink archive;
    struct lzd_encoder_options options = {.level = level, .block_size = LZD_MIN_BLOCK_SIZE};
    options.parse = parse;
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        add_frame(&archive, &options, make_text(kind, SHORT, random), 1);
        end_archive(&archive);
        add_frame(&archive, &options, make_text(kind, MEDIUM, random), 1 + kind % 4);
        end_archive(&archive);
    }
    add_frame(&archive, &options, make_text(TEXT_PERIODIC, LONG, random), 1);
    end_archive(&archive);
    add_frame(&archive, &options, make_text(TEXT_WORDS, SHORT, random), 2);
    add_frame(&archive, &options, zeroed_bytes(0), 1);
    add_frame(&archive, &options, make_text(TEXT_FIBONACCI, LONG, random), 2);
    end_archive(&archive);
}

/* The parity is enough for the damage: a wrong byte, one that is missing, or a cut end. */
static void write_protected(size_t text_size, struct random *random) {
    static uint8_t archive[MAX_TEXT];
    struct bytes text = make_text(TEXT_WORDS, text_size, random);
    struct lzd_encoder_options options = {.protection = LZD_MAX_PROTECTION / 2};
    size_t size = sizeof archive / 2;
    REQUIRE(lzd_compress(&options, text.data, text.size, archive, &size) == LZD_OK);
    free(text.data);
    memcpy(archive + size, archive, size);
    write_seed(archive, size);
    write_seed(archive, size - size / 8);
    archive[size / 16] ^= 1;
    write_seed(archive, 2 * size);
    memmove(archive + size / 16, archive + size / 16 + 1, size);
    write_seed(archive, size - 1);
}

enum packing { GZIP, XZ, LZMA, ZSTD, BZIP2, LZ4, LZD, PACKINGS };

static size_t pack_gzip(struct bytes text, uint8_t *out, size_t room) {
    enum { GZIP_WRAPPER = 16 };
    z_stream stream = {.next_in = text.data, .avail_in = (uInt)text.size, .avail_out = (uInt)room};
    stream.next_out = out;
    REQUIRE(deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WRAPPER + MAX_WBITS, MAX_MEM_LEVEL,
                         Z_DEFAULT_STRATEGY) == Z_OK);
    REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
    return stream.total_out;
}

static size_t pack_lzma(bool is_xz, struct bytes text, uint8_t *out, size_t room) {
    lzma_stream stream = {.next_in = text.data, .avail_in = text.size, .avail_out = room};
    stream.next_out = out;
    lzma_options_lzma options;
    REQUIRE(!lzma_lzma_preset(&options, 0));
    REQUIRE((is_xz ? lzma_easy_encoder(&stream, 0, LZMA_CHECK_NONE)
                   : lzma_alone_encoder(&stream, &options)) == LZMA_OK);
    REQUIRE(lzma_code(&stream, LZMA_FINISH) == LZMA_STREAM_END);
    lzma_end(&stream);
    return room - stream.avail_out;
}

static void add_member(struct sink *file, enum packing packing, struct bytes text) {
    uint8_t *out = file->bytes + file->size;
    size_t room = MAX_TEXT - file->size, size = room;
    unsigned short_size = (unsigned)room;
    if (packing == GZIP) {
        size = pack_gzip(text, out, room);
    } else if (packing == XZ || packing == LZMA) {
        size = pack_lzma(packing == XZ, text, out, room);
    } else if (packing == ZSTD) {
        size = ZSTD_compress(out, room, text.data, text.size, 1);
    } else if (packing == BZIP2) {
        REQUIRE(BZ2_bzBuffToBuffCompress((char *)out, &short_size, (char *)text.data,
                                         (unsigned)text.size, 1, 0, 0) == BZ_OK);
        size = short_size;
    } else if (packing == LZ4) {
        size = LZ4F_compressFrame(out, room, text.data, text.size, NULL);
    } else {
        REQUIRE(lzd_compress(NULL, text.data, text.size, out, &size) == LZD_OK);
    }
    REQUIRE(size < room); /* An error is a huge size. */
    file->size += size;
}

static void write_members(enum packing first, enum packing second, struct random *random) {
    static struct sink file, outer;
    struct bytes text = make_text((enum text_kind)random_below(random, TEXT_KINDS), SHORT, random);
    add_member(&file, first, text);
    write_seed(file.bytes, file.size);
    add_member(&outer, second, (struct bytes){file.bytes, file.size});
    end_archive(&outer);
    memset(file.bytes + file.size, 0, SHORT);
    file.size += first == second ? SHORT : 0;
    add_member(&file, second, text);
    end_archive(&file);
    free(text.data);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    struct random random = random_for_case(0);
    if (strcmp(argv[1], "archives") == 0) {
        write_archives(LZD_MIN_LEVEL, LZD_PARSE_FREE, &random);
        write_archives(LZD_DEFAULT_LEVEL, LZD_PARSE_FREE, &random);
        write_archives(LZD_DEFAULT_LEVEL, LZD_PARSE_GREEDY, &random);
        write_archives(LZD_MAX_LEVEL, LZD_PARSE_FREE, &random);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "members") == 0) {
        for (unsigned pair = 0; pair < PACKINGS * PACKINGS; pair++)
            write_members(pair / PACKINGS, pair % PACKINGS, &random);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "protected") == 0) {
        for (size_t size = 1; size <= 4 * MEDIUM; size *= 6)
            write_protected(size, &random);
        return EXIT_SUCCESS;
    }
    for (int i = 0; i < CHOICE_FILES; i++) {
        struct bytes choices = make_text(TEXT_NOISE, random_below(&random, MEDIUM), &random);
        write_seed(choices.data, choices.size);
        free(choices.data);
    }
    return EXIT_SUCCESS;
}
