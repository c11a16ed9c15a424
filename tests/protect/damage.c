/* damage.c - what docs/protection.md promises to repair, and that no repair is ever wrong */
#include "protect/harm.h"
#include "protect/tests.h"

#include <stdlib.h>

enum { BURST = 64 << 10, FOUR_MEGABYTES = 3868000 }; /* of text, for an archive of that size */

static size_t place_below(struct random *random, size_t limit) {
    return random_below(random, (uint32_t)limit);
}

START_TEST(a_burst_of_64_kib_heals_anywhere_in_4_mb) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(FOUR_MEGABYTES, 3 * PERCENT, &random);
    size_t size = sample.archive.size, parity = size - sample.parity_size;
    const size_t places[] = {0,
                             5,
                             place_below(&random, size - BURST),
                             parity - BURST,
                             parity - 3000,
                             parity - BURST / 2,
                             parity + 1000,
                             size - BURST};
    for (size_t i = 0; i < LZD_COUNT(places); i++) {
        undo_damage(&sample);
        spoil(sample.damaged, places[i], BURST, &random);
        ck_assert_uint_eq(expect_repaired(sample.damaged, sample.archive), BURST);
    }
    free_sample(sample);
}

START_TEST(scattered_sectors_heal_up_to_half_the_parity) {
    enum { ALIGNED, UNALIGNED, AT_A_STRIDE, KINDS };
    struct random random = random_for_case(0);
    struct sample sample = make_sample(FOUR_MEGABYTES, 3 * PERCENT, &random);
    size_t count = sample.parity_size / 2 / SECTOR, sectors = sample.archive.size / SECTOR;
    for (int round = 0; round < 2 * KINDS; round++) {
        undo_damage(&sample);
        for (size_t i = 0; i < count; i++) {
            size_t sector = round % KINDS == AT_A_STRIDE ? i * (round < KINDS ? 4 : 64)
                                                         : place_below(&random, sectors);
            size_t skew = round % KINDS == UNALIGNED ? place_below(&random, SECTOR) : 0;
            spoil(sample.damaged, sector * SECTOR + skew, SECTOR, &random);
        }
        expect_repaired(sample.damaged, sample.archive);
    }
    free_sample(sample);
}

START_TEST(a_byte_or_a_burst_of_64_heals_anywhere_in_a_small_archive) {
    static const size_t sizes[] = {0, 1, 500};
    struct random random = random_for_case(_i);
    struct sample sample = make_sample(sizes[_i], 3 * PERCENT, &random);
    for (size_t at = 0; at < sample.archive.size; at++) {
        undo_damage(&sample);
        size_t size = at % 2 ? 1 : LZD_MIN(64, sample.archive.size - at);
        spoil(sample.damaged, at, size, &random);
        ck_assert_uint_eq(expect_repaired(sample.damaged, sample.archive), size);
    }
    free_sample(sample);
}

START_TEST(a_burst_of_a_third_of_the_parity_heals_from_200_kb) {
    struct random random = random_for_case(_i);
    struct sample sample =
        make_sample((200000 + place_below(&random, 200000)) << _i, 3 * PERCENT, &random);
    size_t size = sample.parity_size / 3, parity = sample.archive.size - sample.parity_size;
    for (size_t at = parity - size; at < sample.archive.size; at += size / 4) {
        undo_damage(&sample);
        spoil(sample.damaged, at, size, &random);
        expect_repaired(sample.damaged, sample.archive);
    }
    free_sample(sample);
}

START_TEST(a_cut_end_heals_while_one_parity_record_is_left) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(30000, 5 * PERCENT, &random);
    struct lzd_record record;
    size_t least = find_record(sample.archive, LZD_RECORD_PARITY, 1, &record);
    for (size_t size = least; size < sample.archive.size; size += 1 + place_below(&random, 20))
        ck_assert_uint_eq(
            expect_repaired((struct bytes){sample.archive.data, size}, sample.archive),
            sample.archive.size - size);
    struct repaired repaired = repair(NULL, (struct bytes){sample.archive.data, least - 1}, least);
    ck_assert_int_eq(repaired.status, LZD_ERR_TRUNCATED);
    free(repaired.archive.data);
    free_sample(sample);
}

enum harm { SPOIL, REMOVE, INSERT, REPEAT, SWAP, HARMS };

static void do_harm(struct sample *sample, enum harm harm, size_t at, size_t size,
                    struct random *random) {
    size = LZD_MIN(size, (sample->damaged.size - at) / 2);
    struct bytes stretch = join((struct bytes){sample->damaged.data + at, size}, (struct bytes){0});
    if (harm == SPOIL || harm == INSERT)
        spoil(stretch, 0, size, random);
    if (harm == SPOIL || harm == REMOVE || harm == SWAP)
        splice_in(sample, at, size, harm == SPOIL ? stretch : (struct bytes){0});
    if (harm == INSERT || harm == REPEAT || harm == SWAP)
        splice_in(sample, harm == SWAP ? at + size : at, 0, stretch);
    free(stretch.data);
}

START_TEST(moved_bytes_are_put_back) {
    struct random random = random_for_case(_i);
    struct sample sample = make_sample(200000, 10 * PERCENT, &random);
    for (int round = 0; round < 8; round++) {
        undo_damage(&sample);
        size_t most = _i <= REMOVE ? 10000 : 40000, size = 1 + place_below(&random, most);
        size_t at = SECTOR + place_below(&random, sample.text.size - 2 * most - SECTOR);
        do_harm(&sample, (enum harm)_i, at, round ? size : 1, &random);
        expect_repaired(sample.damaged, sample.archive);
    }
    for (size_t at = 1; _i <= INSERT && at < sample.archive.size - LZD_MAX_HEAD; at += at / 2 + 1) {
        undo_damage(&sample);
        do_harm(&sample, (enum harm)_i, at, 1, &random);
        expect_repaired(sample.damaged, sample.archive);
        undo_damage(&sample);
        do_harm(&sample, (enum harm)_i, sample.archive.size - LZD_MAX_HEAD - at, 1, &random);
        expect_repaired(sample.damaged, sample.archive);
    }
    free_sample(sample);
}

START_TEST(every_group_of_a_long_frame_heals) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(4000000, 100 * PERCENT, &random);
    struct lzd_record record;
    spoil(sample.damaged, find_record(sample.archive, LZD_RECORD_PARITY, 0, &record), BURST,
          &random);
    for (size_t at = sample.archive.size; at > 600000; at -= 500000)
        do_harm(&sample, (enum harm)random_below(&random, HARMS), at - 100000, 20000, &random);
    expect_repaired(sample.damaged, sample.archive);
    free_sample(sample);
}

/* The same frame twice, and one without parity that has the same text, are the hardest to tell. */
START_TEST(joined_frames_heal_and_none_is_lost) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(40000, 20 * PERCENT, &random);
    struct bytes plain = archive_of(&(struct lzd_encoder_options){.level = 1}, sample.text);
    struct bytes twice = join(sample.archive, sample.archive), three = join(plain, twice);
    struct bytes all = join(three, plain);
    size_t border = plain.size + sample.archive.size;
    const size_t places[] = {plain.size, border - 3000, border - 1500, border, three.size - 3000};
    for (size_t i = 0; i < LZD_COUNT(places); i++) {
        splice_in(&sample, 0, sample.damaged.size, all);
        spoil(sample.damaged, places[i], 3000, &random);
        expect_repaired(sample.damaged, all);
    }
    splice_in(&sample, 0, sample.damaged.size, all);
    splice_in(&sample, three.size - 3000, 3000, (struct bytes){0});
    splice_in(&sample, border - 5000, 3000, (struct bytes){0}); /* Its end record is left. */
    expect_repaired(sample.damaged, all);
    free(plain.data);
    free(twice.data);
    free(three.data);
    free(all.data);
    free_sample(sample);
}

START_TEST(a_repair_is_exact_or_fails) {
    struct random random = random_for_case(0);
    struct sample sample = make_sample(30000, 30 * PERCENT, &random);
    int repairs = 0;
    enum { ROUNDS = 300 };
    for (int round = 0; round < ROUNDS; round++) {
        undo_damage(&sample);
        for (uint32_t count = 1 + random_below(&random, 4); count > 0; count--)
            do_harm(&sample, (enum harm)random_below(&random, HARMS),
                    place_below(&random, sample.damaged.size), place_below(&random, 8000), &random);
        struct repaired repaired = repair(NULL, sample.damaged, 4 * sample.archive.size);
        if (repaired.status == LZD_OK)
            expect_equal(repaired.archive, sample.archive);
        repairs += repaired.status == LZD_OK;
        free(repaired.archive.data);
    }
    ck_assert(repairs > ROUNDS / 3 && repairs < ROUNDS);
    free_sample(sample);
}

void add_damage_tests(TCase *tests) {
    tcase_add_test(tests, a_burst_of_64_kib_heals_anywhere_in_4_mb);
    tcase_add_test(tests, scattered_sectors_heal_up_to_half_the_parity);
    tcase_add_loop_test(tests, a_byte_or_a_burst_of_64_heals_anywhere_in_a_small_archive, 0, 3);
    tcase_add_loop_test(tests, a_burst_of_a_third_of_the_parity_heals_from_200_kb, 0, 3);
    tcase_add_test(tests, a_cut_end_heals_while_one_parity_record_is_left);
    tcase_add_loop_test(tests, moved_bytes_are_put_back, 0, HARMS);
    tcase_add_test(tests, every_group_of_a_long_frame_heals);
    tcase_add_test(tests, joined_frames_heal_and_none_is_lost);
    tcase_add_test(tests, a_repair_is_exact_or_fails);
}
