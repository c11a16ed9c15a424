/* training.c - trained dictionaries, and short records against them */
#include "history/dictionary.h"
#include "history/tests.h"
#include "stream/archives.h"
#include "support/allocator.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 200, RECORD_ROOM = 400, TRIED = 20, SIZE = 4096 };

static size_t write_record(uint8_t *out, struct random *random) {
    static const char *const states[] = {"waiting for a worker", "running", "finished in time"};
    uint32_t id = random_below(random, 1000000), state = random_below(random, 3);
    uint32_t host = random_below(random, 20);
    return (size_t)snprintf(
        (char *)out, RECORD_ROOM,
        "{\"id\":%u,\"kind\":\"nightly export\",\"state\":\"%s\",\"owner\":{\"team\":\"storage\","
        "\"pager\":false},\"host\":\"rack%u.example\",\"limits\":{\"memory\":4096,\"retries\":3}}",
        id, states[state], host);
}

struct samples {
    uint8_t bytes[SAMPLES * RECORD_ROOM];
    size_t sizes[SAMPLES], size;
};

static const struct samples *make_samples(void) {
    static struct samples samples;
    struct random random = random_for_case(0);
    samples.size = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        samples.size += samples.sizes[i] = write_record(samples.bytes + samples.size, &random);
    return &samples;
}

static struct bytes trained(const void *samples, const size_t *sizes, size_t count, size_t room) {
    struct bytes file = zeroed_bytes(room);
    ck_assert_int_eq(lzd_train(NULL, samples, sizes, count, file.data, &file.size), LZD_OK);
    ck_assert(file.size >= LZD_TRAINED_HEAD_SIZE && file.size <= room);
    return file;
}

struct trial {
    const struct lzd_dictionary *dictionary;
    int level;
    size_t size; /* of all archives, or SIZE_MAX if a record did not come back */
};

static void *try_records(void *argument) {
    struct trial *trial = argument;
    struct lzd_encoder_options writing = {.level = trial->level, .dictionary = trial->dictionary};
    struct lzd_decoder_options reading = {.dictionary = trial->dictionary};
    struct random random = {1};
    for (int i = 0; i < TRIED && trial->size < SIZE_MAX; i++) {
        uint8_t record[RECORD_ROOM], archive[2 * RECORD_ROOM], restored[RECORD_ROOM];
        size_t size = write_record(record, &random), packed = sizeof archive, back = size;
        bool is_back = lzd_compress(&writing, record, size, archive, &packed) == LZD_OK &&
                       lzd_decompress(&reading, archive, packed, restored, &back) == LZD_OK &&
                       back == size && memcmp(record, restored, size) == 0;
        trial->size = is_back ? trial->size + packed : SIZE_MAX;
    }
    return NULL;
}

static size_t size_with(struct bytes file, int level) {
    struct lzd_dictionary *dictionary = dictionary_of(file, false);
    struct trial trial = {dictionary, level, 0};
    try_records(&trial);
    lzd_dictionary_free(dictionary);
    ck_assert_uint_lt(trial.size, SIZE_MAX);
    return trial.size;
}

START_TEST(new_records_shrink_to_little_more_than_what_is_new_in_them) {
    const struct samples *samples = make_samples();
    struct bytes file = trained(samples->bytes, samples->sizes, SAMPLES, SIZE);
    struct bytes again = trained(samples->bytes, samples->sizes, SAMPLES, SIZE);
    struct bytes from_one = trained(samples->bytes, &samples->size, 1, SIZE);
    expect_equal(again, file);
    for (int level = LZD_MIN_LEVEL; level <= LZD_MAX_LEVEL; level++)
        ck_assert_uint_lt(size_with(file, level), TRIED * 36);
    ck_assert_uint_lt(size_with(from_one, 0), TRIED * 40);
    struct bytes content = {file.data + LZD_TRAINED_HEAD_SIZE, file.size - LZD_TRAINED_HEAD_SIZE};
    ck_assert_uint_lt(size_with(file, 0), size_with(content, 0));
    free(file.data), free(again.data), free(from_one.data);
}

static size_t packed_size(struct bytes text, const struct lzd_dictionary *dictionary, int level) {
    struct bytes archive =
        archive_of(&(struct lzd_encoder_options){.level = level, .dictionary = dictionary}, text);
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.dictionary = dictionary});
    struct outcome outcome = run_decoder(decoder, archive, text.size, 50000, NULL);
    ck_assert_int_eq(outcome.status, LZD_DONE);
    expect_equal(outcome.text, text);
    free(archive.data), free(outcome.text.data);
    return archive.size;
}

/* Lines that count; in a table, each goes on with random fields. */
static struct bytes make_lines(size_t size, bool is_table) {
    struct random random = random_for_case(0);
    struct bytes text = zeroed_bytes(size + RECORD_ROOM);
    for (size_t at = 0, number = 1; at < size; number++) {
        uint32_t price = random_below(&random, 10000), day = random_below(&random, 28);
        char *line = (char *)text.data + at;
        at += (size_t)(is_table ? sprintf(line, "%zu,%s,%u,2026-10-%02u\n", number,
                                          price % 3 ? "north" : "east", price, day)
                                : sprintf(line, "%zu\n", number));
    }
    text.size = size;
    return text;
}

START_TEST(a_dictionary_costs_an_unlike_text_next_to_nothing) {
    const struct samples *samples = make_samples();
    struct bytes file = trained(samples->bytes, samples->sizes, SAMPLES, SIZE);
    struct lzd_dictionary *dictionary = dictionary_of(file, false);
    for (size_t size = 200000; size > 300; size /= 8)
        for (int is_table = 0; is_table < 2; is_table++) {
            struct bytes text = make_lines(size, is_table);
            ck_assert_uint_le(packed_size(text, dictionary, _i),
                              packed_size(text, NULL, _i) * 103 / 100 + 16);
            free(text.data);
        }
    lzd_dictionary_free(dictionary);
    free(file.data);
}

/* A text that holds all that the dictionary does may gain nothing, and pays for naming it. */
START_TEST(no_size_of_dictionary_makes_a_text_like_its_samples_larger) {
    enum { NAME_SIZE = 9 };
    const struct samples *samples = make_samples();
    struct random random = random_for_case(1);
    struct bytes text = zeroed_bytes(SAMPLES * RECORD_ROOM);
    text.size = 0;
    for (size_t i = 0; i < SAMPLES; i++)
        text.size += write_record(text.data + text.size, &random);
    for (size_t room = LZD_MIN_TRAINED_SIZE; room <= 4 << 20; room *= 64) {
        struct bytes file = trained(samples->bytes, samples->sizes, SAMPLES, room);
        struct lzd_dictionary *dictionary = dictionary_of(file, false);
        for (struct bytes part = text; part.size > 100; part.size /= 5)
            ck_assert_uint_le(packed_size(part, dictionary, _i),
                              packed_size(part, NULL, _i) + (part.size > SIZE ? NAME_SIZE : 0));
        lzd_dictionary_free(dictionary);
        free(file.data);
    }
    free(text.data);
}

static void note_share(void *latest, double share) {
    ck_assert(share > *(double *)latest && share < 1);
    *(double *)latest = share;
}

/* So many samples that only some of their grams are kept. */
START_TEST(a_long_training_tells_its_progress) {
    enum { MANY = 2000 };
    struct random random = random_for_case(0);
    struct bytes samples = zeroed_bytes(MANY * RECORD_ROOM), file = zeroed_bytes(SIZE);
    size_t sizes[MANY];
    for (size_t i = 0, at = 0; i < MANY; i++)
        at += sizes[i] = write_record(samples.data + at, &random);
    double latest = 0;
    ck_assert_int_eq(lzd_train_with_progress(NULL, samples.data, sizes, MANY, file.data, &file.size,
                                             note_share, &latest),
                     LZD_OK);
    ck_assert(latest > 0.4);
    ck_assert_uint_lt(size_with(file, 0), TRIED * 36);
    free(samples.data), free(file.data);
}

START_TEST(threads_share_a_dictionary) {
    const struct samples *samples = make_samples();
    struct bytes file = trained(samples->bytes, samples->sizes, SAMPLES, SIZE);
    struct lzd_dictionary *dictionary = dictionary_of(file, false);
    struct trial trials[3];
    pthread_t threads[LZD_COUNT(trials)];
    for (size_t i = 0; i < LZD_COUNT(trials); i++) {
        trials[i] = (struct trial){.dictionary = dictionary};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, try_records, &trials[i]), 0);
    }
    for (size_t i = 0; i < LZD_COUNT(trials); i++) {
        ck_assert_int_eq(pthread_join(threads[i], NULL), 0);
        ck_assert_uint_eq(trials[i].size, size_with(file, 0));
    }
    lzd_dictionary_free(dictionary);
    free(file.data);
}

/* Such as one byte, noise or a run, with empty samples between. */
START_TEST(any_samples_give_a_dictionary_that_works) {
    struct random random = random_for_case(_i);
    size_t sizes[] = {0, _i == 0 ? 1 : random_below(&random, 9000), 0, (size_t)_i};
    struct bytes text = make_text((enum text_kind)_i, sizes[1] + sizes[3], &random);
    struct bytes file = trained(text.data, sizes, LZD_COUNT(sizes), LZD_MIN_TRAINED_SIZE);
    ck_assert_uint_lt(size_with(file, 0), TRIED * RECORD_ROOM);
    free(text.data), free(file.data);
}

START_TEST(a_file_that_only_resembles_a_trained_one_is_plain) {
    const struct samples *samples = make_samples();
    struct bytes file = trained(samples->bytes, samples->sizes, SAMPLES, SIZE);
    const size_t sizes[] = {file.size, file.size, file.size, LZD_TRAINED_HEAD_SIZE - 1, 0};
    file.data[_i == 1 ? 0 : LZD_TRAINED_MAGIC_SIZE] ^= _i == 1 || _i == 2;
    file.size = sizes[_i];
    struct lzd_dictionary *dictionary = dictionary_of(file, false);
    ck_assert_uint_eq(lzd_dictionary_text(dictionary, LZD_DICTIONARY).size,
                      file.size - (_i == 0 ? LZD_TRAINED_HEAD_SIZE : 0));
    ck_assert_uint_eq(lzd_dictionary_text(dictionary, LZD_OLD_VERSION).size, file.size);
    ck_assert_uint_lt(size_with(file, 0), TRIED * RECORD_ROOM);
    lzd_dictionary_free(dictionary);
    free(file.data);
}

START_TEST(training_refuses_misuse_and_survives_failed_allocations) {
    const struct samples *samples = make_samples();
    const size_t none[] = {0, 0}, too_many[] = {1, SIZE_MAX};
    uint8_t out[SIZE];
    size_t size = LZD_MIN_TRAINED_SIZE - 1;
    ck_assert_int_eq(lzd_train(NULL, samples->bytes, samples->sizes, 1, out, &size), LZD_ERR_USAGE);
    size = SIZE;
    ck_assert_int_eq(lzd_train(NULL, samples->bytes, none, 2, out, &size), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_train(NULL, samples->bytes, too_many, 2, out, &size), LZD_ERR_TOO_LARGE);
    enum lzd_status status = LZD_ERR_MEMORY;
    for (size_t fail_at = 1; status != LZD_OK; fail_at++) {
        struct ledger ledger = {.fail_at = fail_at};
        struct lzd_allocator allocator = ledger_allocator(&ledger);
        status = lzd_train(&allocator, samples->bytes, samples->sizes, 8, out, &size);
        ck_assert_int_eq(status, ledger.calls < fail_at ? LZD_OK : LZD_ERR_MEMORY);
        ck_assert_uint_eq(ledger.live_bytes, 0);
    }
}

void add_tests_of_training(TCase *tests) {
    tcase_add_test(tests, threads_share_a_dictionary);
    if (wants_only_threads())
        return;
    tcase_add_test(tests, new_records_shrink_to_little_more_than_what_is_new_in_them);
    tcase_add_loop_test(tests, a_dictionary_costs_an_unlike_text_next_to_nothing, LZD_MIN_LEVEL,
                        LZD_MAX_LEVEL + 1);
    tcase_add_loop_test(tests, no_size_of_dictionary_makes_a_text_like_its_samples_larger,
                        LZD_MIN_LEVEL, LZD_MAX_LEVEL + 1);
    tcase_add_test(tests, a_long_training_tells_its_progress);
    tcase_add_loop_test(tests, any_samples_give_a_dictionary_that_works, 0, TEXT_KINDS);
    tcase_add_loop_test(tests, a_file_that_only_resembles_a_trained_one_is_plain, 0, 5);
    tcase_add_test(tests, training_refuses_misuse_and_survives_failed_allocations);
}
