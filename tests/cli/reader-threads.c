/* reader-threads.c - several threads, each reading files of its own through the commands' reader */
#include "common/reader/source.h"
#include "support/runner.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { THREADS = 4, ROUNDS = 200, TEXT_SIZE = 2000 };

struct work {
    uint8_t text[TEXT_SIZE];
    FILE *archive;
    pthread_t thread;
    unsigned right_rounds;
};

static bool gives_text(const struct work *work) {
    struct source source = {.fd = fileno(work->archive), .name = "a.lzd"};
    bool is_right = lseek(source.fd, 0, SEEK_SET) == 0 && source_open(&source);
    const uint8_t *text;
    size_t at = 0;
    for (size_t size; is_right && (size = source_view(&source, &text)) > 0; at += size)
        is_right = size <= TEXT_SIZE - at && memcmp(text, work->text + at, size) == 0;
    source_close(&source);
    return is_right && at == TEXT_SIZE && !source.has_failed;
}

static void *read_often(void *context) {
    struct work *work = context;
    for (unsigned round = 0; round < ROUNDS; round++)
        work->right_rounds += gives_text(work);
    release_spare_decoder();
    return NULL;
}

static void prepare(struct work *work, struct random *random) {
    for (size_t i = 0; i < TEXT_SIZE; i++)
        work->text[i] = (uint8_t)('a' + random_below(random, 4));
    uint8_t archive[2 * TEXT_SIZE];
    struct lzd_buffers buffers = {
        .in = work->text, .in_size = TEXT_SIZE, .out = archive, .out_size = sizeof archive};
    struct lzd_encoder *encoder;
    ck_assert_int_eq(lzd_encoder_new(NULL, &encoder), LZD_OK);
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_FINISH), LZD_DONE);
    lzd_encoder_free(encoder);
    ck_assert_ptr_nonnull(work->archive = tmpfile());
    size_t size = sizeof archive - buffers.out_size;
    ck_assert_int_eq(write(fileno(work->archive), archive, size), (ssize_t)size);
}

START_TEST(each_thread_gets_its_own_text) {
    struct random random = random_for_case(0);
    struct work works[THREADS] = {0};
    for (size_t i = 0; i < THREADS; i++)
        prepare(&works[i], &random);
    for (size_t i = 0; i < THREADS; i++)
        ck_assert_int_eq(pthread_create(&works[i].thread, NULL, read_often, &works[i]), 0);
    for (size_t i = 0; i < THREADS; i++) {
        ck_assert_int_eq(pthread_join(works[i].thread, NULL), 0);
        ck_assert_uint_eq(works[i].right_rounds, ROUNDS);
        ck_assert_int_eq(fclose(works[i].archive), 0);
    }
}
END_TEST

static void add_tests(TCase *tests) { tcase_add_test(tests, each_thread_gets_its_own_text); }

int main(void) { return run_tests("reader-threads", add_tests); }
