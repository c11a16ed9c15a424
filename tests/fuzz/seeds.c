/*
 * seeds.c - writes the first inputs of a fuzz target into the current directory
 *
 *     seeds archives    small archives of every coding and feature
 *     seeds protected   small archives with parity, sound and damaged
 *     seeds choices     random bytes, for the targets that read their input as choices
 */
#include "fuzz/streams.h"
#include "support/texts.h"

#include <lzd/protect.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORT = 300, MEDIUM = 3000, LONG = 3 * LZD_MIN_BLOCK_SIZE, CHOICE_FILES = 100 };

static void write_seed(const uint8_t *bytes, size_t size) {
    static unsigned number;
    char name[sizeof "seed-4294967295"];
    snprintf(name, sizeof name, "seed-%u", number++);
    FILE *file = fopen(name, "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

/* Add a frame of `text`, flushed into so many pieces, and free the text. */
static void add_frame(struct sink *archive, int level, struct bytes text, size_t pieces) {
    struct lzd_encoder_options options = {.level = level, .block_size = LZD_MIN_BLOCK_SIZE};
    struct lzd_encoder *encoder;
    REQUIRE(lzd_encoder_new(&options, &encoder) == LZD_OK);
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

static void write_archives(int level, struct random *random) {
    static struct sink archive;
    for (enum text_kind kind = 0; kind < TEXT_KINDS; kind++) {
        add_frame(&archive, level, make_text(kind, SHORT, random), 1);
        end_archive(&archive);
        add_frame(&archive, level, make_text(kind, MEDIUM, random), 1 + kind % 4);
        end_archive(&archive);
    }
    add_frame(&archive, level, make_text(TEXT_PERIODIC, LONG, random), 1);
    end_archive(&archive);
    add_frame(&archive, level, make_text(TEXT_WORDS, SHORT, random), 2);
    add_frame(&archive, level, zeroed_bytes(0), 1);
    add_frame(&archive, level, make_text(TEXT_FIBONACCI, LONG, random), 2);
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

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    struct random random = random_for_case(0);
    if (strcmp(argv[1], "archives") == 0) {
        write_archives(LZD_MIN_LEVEL, &random);
        write_archives(LZD_DEFAULT_LEVEL + 1, &random);
        write_archives(LZD_MAX_LEVEL, &random);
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
