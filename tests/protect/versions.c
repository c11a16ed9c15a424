/*
 * versions.c - pieces of two versions of an archive, restarts and swaps, under one rule: a reader
 * that succeeds has given the text of one version. And where parity is promised to heal, it does.
 */
#include "frame/readers.h"
#include "protect/group.h"
#include "protect/harm.h"
#include "protect/tests.h"

#include <stdlib.h>

enum { SIZE = 5 * SMALL_BLOCK + 512, RECORD = 512, MOST_RECORDS = 4096, PROBE = 100 };

struct shape {
    unsigned version;
    uint32_t protection, block_size;
    bool holds_own_crcs;
};

struct pair {
    struct shape shape;
    struct bytes texts[2], archives[2];
    size_t borders[MOST_RECORDS], border_count; /* between the records of either */
};

/* Every so many bytes end in the CRC of those before them, and so cancel out of any other CRC. */
static void add_own_crcs(struct bytes text) {
    for (size_t at = 0; at + RECORD <= text.size; at += RECORD)
        lzd_seal(text.data + at, RECORD - LZD_CHECK_SIZE, 0);
}

/* The texts differ at a sixth and at five sixths of their length. */
static struct pair make_pair(struct shape shape, size_t size, struct random *random) {
    struct pair pair = {.shape = shape, .texts = {make_text(TEXT_NOISE, size, random)}};
    struct lzd_encoder_options options = {.level = 1, .block_size = shape.block_size};
    options.protection = shape.protection;
    pair.texts[1] = join(pair.texts[0], (struct bytes){0});
    pair.texts[1].data[size / 6 / RECORD * RECORD] ^= 1;
    pair.texts[1].data[size / 6 * 5 / RECORD * RECORD] ^= 1;
    for (size_t i = 0; i < 2; i++) {
        if (shape.holds_own_crcs)
            add_own_crcs(pair.texts[i]);
        pair.archives[i] = shape.version == LZD_FORMAT_VERSION
                               ? archive_of(&options, pair.texts[i])
                               : archive_in_version(shape.version, &options, pair.texts[i]);
    }
    ck_assert_uint_eq(pair.archives[0].size, pair.archives[1].size);
    struct lzd_record record;
    const char *detail;
    for (size_t at = 0; at < pair.archives[0].size && pair.border_count < MOST_RECORDS;
         at += record.size) {
        lzd_record_read(pair.archives[0].data + at, pair.archives[0].size - at, &record, &detail);
        if (record.kind != LZD_RECORD_PARITY || pair.border_count % 8 > 0)
            pair.borders[pair.border_count++] = at;
    }
    return pair;
}

static void free_pair(struct pair *pair) {
    for (size_t i = 0; i < 2; i++) {
        free(pair->texts[i].data);
        free(pair->archives[i].data);
    }
}

/* Anywhere before `limit`, but often between records, or near either end of the archive. */
static size_t draw_place(const struct pair *pair, size_t limit, struct random *random) {
    size_t size = pair->archives[0].size,
           near = random_below(random, 1U << random_below(random, 16));
    size_t choices[] = {pair->borders[random_below(random, (uint32_t)pair->border_count)], near,
                        size - 1 - near, limit};
    size_t place = choices[random_below(random, LZD_COUNT(choices))];
    return place < limit ? place : random_below(random, (uint32_t)limit);
}

/* The first `cut` bytes of one archive, and then another from `resumed` on. */
static struct bytes splice_of(struct bytes first, struct bytes second, size_t cut, size_t resumed) {
    return join((struct bytes){first.data, cut},
                (struct bytes){second.data + resumed, second.size - resumed});
}

static struct bytes with_sectors_swapped(const struct pair *pair, struct bytes archive,
                                         size_t places[2], struct random *random) {
    for (size_t i = 0; i < 2; i++)
        places[i] = draw_place(pair, archive.size - SECTOR, random) / SECTOR * SECTOR;
    struct bytes result = join(archive, (struct bytes){0});
    memcpy(result.data + places[0], archive.data + places[1], SECTOR);
    memcpy(result.data + places[1], archive.data + places[0], SECTOR);
    return result;
}

/* ---- The readers ---- */

enum reader {
    DECODER,
    REPAIR,
    RECOVERY,
    READER,
    READER_RANGES,
    DECODER_RANGE,
    RECOVERY_RANGE,
    READERS
};

/* Which versions are still possible, as bits, after these bytes have been given for `start`. */
static unsigned versions_with(const struct bytes candidates[2], struct bytes got, size_t start,
                              size_t length) {
    unsigned versions = 0;
    for (unsigned i = 0; i < 2; i++)
        if (candidates[i].data && got.size == LZD_MIN(length, candidates[i].size - start) &&
            memcmp(got.data, candidates[i].data + start, got.size) == 0)
            versions |= 1U << i;
    free(got.data);
    return versions;
}

struct verdict {
    bool has_succeeded;
    unsigned versions;
};

static struct verdict read_ranges(const struct pair *pair, struct bytes damaged,
                                  const size_t *starts, size_t count, size_t length) {
    struct disk disk = {.bytes = damaged};
    struct lzd_reader *reader = open_reader(&disk, 0);
    struct verdict verdict = {true, 3};
    for (size_t i = 0; i < count; i++) {
        struct bytes got = zeroed_bytes(length);
        verdict.has_succeeded &=
            lzd_reader_read(reader, starts[i], got.data, length, &got.size) == LZD_OK;
        verdict.versions &= versions_with(pair->texts, got, starts[i], length);
    }
    lzd_reader_free(reader);
    return verdict;
}

static struct verdict read_by(enum reader reader, const struct pair *pair, struct bytes damaged,
                              struct random *random) {
    size_t size = pair->texts[0].size, start = 0, length = 3 * size;
    const size_t differences[] = {size / 6 / RECORD * RECORD, size / 6 * 5 / RECORD * RECORD,
                                  size / 6 / RECORD * RECORD};
    if (reader == READER_RANGES)
        return read_ranges(pair, damaged, differences + random_below(random, 2), 2, PROBE);
    if (reader == READER)
        return read_ranges(pair, damaged, &start, 1, length);
    if (reader == REPAIR) {
        struct repaired repaired = repair(NULL, damaged, 3 * pair->archives[0].size);
        return (struct verdict){repaired.status == LZD_OK,
                                versions_with(pair->archives, repaired.archive, 0, SIZE_MAX)};
    }
    if (reader == DECODER_RANGE || reader == RECOVERY_RANGE) {
        start = differences[0];
        length = differences[1] + PROBE - start;
    }
    if (reader == RECOVERY || reader == RECOVERY_RANGE) {
        struct lzd_recovery_options range = {
            .has_range = start > 0, .start = start, .length = length};
        struct rescue run = rescue(damaged, 8 * size, random_below(random, 2), range);
        return (struct verdict){run.totals.losses == 0,
                                versions_with(pair->texts, run.text, start, length)};
    }
    struct lzd_decoder_options options = {.threads = 1 + random_below(random, 2)};
    options.flags = LZD_HEAL_ALL;
    struct lzd_decoder *decoder = new_decoder(&options);
    struct bytes got = zeroed_bytes(length);
    struct lzd_buffers buffers = {damaged.data, 0, got.data, length + 1};
    enum lzd_status status = lzd_decoder_set_range(decoder, start, length);
    for (size_t left = damaged.size; status == LZD_OK && buffers.out_size > 0;) {
        size_t step = 1 + random_below(random, 3 * SMALL_BLOCK);
        left -= buffers.in_size = LZD_MIN(left, step);
        status = lzd_decode(decoder, &buffers, left > 0 ? LZD_RUN : LZD_FINISH);
    }
    lzd_decoder_free(decoder);
    got.size = length + 1 - buffers.out_size;
    return (struct verdict){status == LZD_DONE, versions_with(pair->texts, got, start, length)};
}

/* Frees `damaged`. Earlier versions of the format have no check for a part of the text. */
static void check_readers(const struct pair *pair, struct bytes damaged, bool must_heal,
                          const char *harm, const size_t places[2], struct random *random) {
    enum reader end =
        pair->shape.version == LZD_FORMAT_VERSION || must_heal ? READERS : READER_RANGES;
    for (enum reader reader = DECODER; reader < end; reader++) {
        struct verdict verdict = read_by(reader, pair, damaged, random);
        if (verdict.has_succeeded ? verdict.versions == 0 : must_heal)
            ck_abort_msg("%s at %zu and %zu of %zu: reader %d %s", harm, places[0], places[1],
                         pair->archives[0].size, reader,
                         verdict.has_succeeded ? "gave a wrong text" : "failed");
    }
    free(damaged.data);
}

/* ---- The tests ---- */

static const struct shape shapes[] = {{3, 10 * PERCENT, SMALL_BLOCK, false},
                                      {3, 10 * PERCENT, 3 * SMALL_BLOCK, true},
                                      {3, 10 * PERCENT, 0, true},
                                      {2, 10 * PERCENT, SMALL_BLOCK, false},
                                      {3, 0, SMALL_BLOCK, true},
                                      {3, 0, 3 * SMALL_BLOCK, true},
                                      {3, 0, 0, true},
                                      {2, 0, SMALL_BLOCK, false}};
enum { PROTECTED_SHAPES = 4, ROUNDS = 16 };

START_TEST(pieces_of_two_versions_give_one_text_or_fail) {
    struct random random = random_for_case(_i);
    struct pair pair = make_pair(shapes[_i], SIZE, &random);
    size_t size = pair.archives[0].size;
    for (int round = 0; round < ROUNDS; round++) {
        size_t places[2] = {draw_place(&pair, size, &random)},
               other = draw_place(&pair, size, &random);
        /* Had both pieces most of their bytes, they would be two archives, joined and healed. */
        places[1] = round % 4 ? places[0] : LZD_MAX(other, size / 4);
        struct bytes damaged = splice_of(pair.archives[0], pair.archives[1], places[0], places[1]);
        if (round % 4 == 1) { /* and back to the first */
            places[1] = LZD_MAX(places[0], other);
            memcpy(damaged.data + places[1], pair.archives[0].data + places[1], size - places[1]);
        }
        bool is_spoilt = round % 8 == 2;
        if (is_spoilt)
            spoil(damaged, places[1] = draw_place(&pair, size, &random),
                  1 + random_below(&random, 50), &random);
        check_readers(&pair, damaged, false, is_spoilt ? "a splice and a burst" : "a splice",
                      places, &random);
    }
    free_pair(&pair);
}

static void restart_anywhere(const struct pair *pair, int rounds, struct random *random) {
    struct bytes archive = pair->archives[0];
    for (int round = 0; round < rounds; round++) {
        size_t places[2] = {1 + draw_place(pair, archive.size - 1, random)};
        bool is_in_end_record = places[0] + LZD_MAX_END_RECORD > archive.size;
        places[1] = round % 2 && !is_in_end_record ? draw_place(pair, places[0], random) : 0;
        check_readers(pair, splice_of(archive, archive, places[0], places[1]),
                      pair->shape.protection > 0, "a restart", places, random);
    }
}

static void swap_anywhere(const struct pair *pair, int rounds, struct random *random) {
    for (int round = 0; round < rounds; round++) {
        size_t places[2];
        struct bytes damaged = with_sectors_swapped(pair, pair->archives[0], places, random);
        check_readers(pair, damaged, pair->shape.protection > 0, "a swap", places, random);
    }
}

START_TEST(a_restart_gives_the_text_once_and_swapped_sectors_heal) {
    struct random random = random_for_case(_i);
    struct pair pair = make_pair(shapes[_i], SIZE, &random);
    restart_anywhere(&pair, _i < PROTECTED_SHAPES ? ROUNDS : ROUNDS / 2, &random);
    swap_anywhere(&pair, ROUNDS / 4, &random);
    free_pair(&pair);
}

/* At 100% a group has 1.5 MiB, so this frame has three. */
START_TEST(so_it_is_across_groups) {
    struct random random = random_for_case(0);
    struct pair pair = make_pair((struct shape){3, 100 * PERCENT, 0, false}, 2200000, &random);
    struct bytes archive = pair.archives[0];
    const size_t places[2] = {archive.size - 10000, 0};
    check_readers(&pair, splice_of(archive, archive, places[0], 0), true, "a restart", places,
                  &random);
    restart_anywhere(&pair, 2, &random);
    swap_anywhere(&pair, 1, &random);
    free_pair(&pair);
}

/* The first try stops just short of the first group's parity, or of the second's. */
START_TEST(two_tries_that_are_longer_than_a_group_heal) {
    struct random random = random_for_case(_i);
    struct sample sample = make_sample(_i ? 37000000 : 22000000, 3 * PERCENT, &random);
    const struct pair pair = {.texts = {sample.text, sample.text}};
    struct bytes damaged = splice_of(sample.archive, sample.archive, _i ? 37000000 : 20000000, 0);
    expect_repaired(damaged, sample.archive);
    struct verdict end = read_ranges(&pair, damaged, &(size_t){sample.text.size - 1}, 1, PROBE);
    ck_assert(end.has_succeeded && end.versions != 0);
    free(damaged.data);
    free_sample(sample);
}

START_TEST(an_archive_that_is_joined_to_itself_stays_two_texts) {
    struct random random = random_for_case(_i);
    struct pair pair = make_pair(shapes[_i], SIZE, &random);
    struct pair twice = pair;
    for (size_t i = 0; i < 2; i++) {
        twice.texts[i] = join(pair.texts[0], pair.texts[0]);
        twice.archives[i] = join(pair.archives[0], pair.archives[0]);
    }
    size_t border = pair.archives[0].size;
    const size_t spoilt[][2] = {{0, 0}, {border - 1, 1}, {border - 3000, 3000}, {border - 50, 100}};
    for (size_t i = 0; i < (_i < PROTECTED_SHAPES ? LZD_COUNT(spoilt) : 1); i++) {
        struct bytes damaged = join(twice.archives[0], (struct bytes){0});
        spoil(damaged, spoilt[i][0], spoilt[i][1], &random);
        check_readers(&twice, damaged, true, "a join", spoilt[i], &random);
    }
    free_pair(&pair);
    free_pair(&twice);
}

void add_version_tests(TCase *tests) {
    tcase_add_loop_test(tests, pieces_of_two_versions_give_one_text_or_fail, 0, LZD_COUNT(shapes));
    tcase_add_loop_test(tests, a_restart_gives_the_text_once_and_swapped_sectors_heal, 0,
                        LZD_COUNT(shapes));
    tcase_add_test(tests, so_it_is_across_groups);
    tcase_add_loop_test(tests, two_tries_that_are_longer_than_a_group_heal, 0, 2);
    tcase_add_loop_test(tests, an_archive_that_is_joined_to_itself_stays_two_texts,
                        PROTECTED_SHAPES - 2, PROTECTED_SHAPES + 1);
}
