/*
 * seeds.c - writes the first inputs of a fuzz target into the current directory
 *
 *     seeds archives    small archives of many kinds of text, at several levels and by both parses
 *     seeds protected   small archives with parity, sound and damaged
 *     seeds gzip        small .gz files, of one member or two, and with bytes after them
 *     seeds choices     random bytes, for the targets that read their input as choices
 */
#include "fuzz/streams.h"
#include "support/texts.h"

#include <lzd/protect.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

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

static void add_member(struct sink *file, int level, struct bytes text) {
    enum { GZIP_WRAPPER = 16 };
    z_stream stream = {.next_in = text.data,
                       .avail_in = (uInt)text.size,
                       .next_out = file->bytes + file->size,
                       .avail_out = MAX_TEXT};
    REQUIRE(deflateInit2(&stream, level, Z_DEFLATED, GZIP_WRAPPER + MAX_WBITS, MAX_MEM_LEVEL,
                         Z_DEFAULT_STRATEGY) == Z_OK);
    REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
    file->size += stream.total_out;
    free(text.data);
}

static void write_gzip(enum text_kind kind, struct random *random) {
    static struct sink file;
    add_member(&file, Z_BEST_COMPRESSION, make_text(kind, kind % 2 ? SHORT : MEDIUM, random));
    write_seed(file.bytes, file.size);
    add_member(&file, Z_NO_COMPRESSION, make_text(kind, kind, random));
    write_seed(file.bytes, file.size);
    memset(file.bytes + file.size, (int)(kind % 2), SHORT);
    file.size += SHORT;
    end_archive(&file);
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
    if (strcmp(argv[1], "gzip") == 0) {
        for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++)
            write_gzip(kind, &random);
        return EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "protected") == 0 && lzd_protection_is_available()) {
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
