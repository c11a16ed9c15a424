/* Files: random reads and seeks against the text in memory, every mode, pipes, and failures. */
#include "base/word.h"
#include "stream/archives.h"
#include "support/allocator.h"

#include <errno.h>
#include <fcntl.h>
#include <lzd/file.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define OK(call) ck_assert_int_eq(call, LZD_OK)

static const struct lzd_encoder_options quick = {.level = 1, .block_size = SMALL_BLOCK};
static char path[4096];

static void make_path(void) {
    const char *directory = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/lzd-file-XXXXXX", directory ? directory : "/tmp");
    ck_assert_int_eq(close(mkstemp(path)), 0);
}

static void remove_path(void) { unlink(path); }

static struct lzd_file *opened(const char *mode) {
    struct lzd_file *file;
    OK(lzd_fopen(path, mode, &(struct lzd_file_options){.encoder = &quick}, &file));
    return file;
}

/* The bytes stand after others in the file. */
static struct lzd_file *opened_on(struct bytes bytes, const struct lzd_decoder_options *options) {
    int descriptor = open(path, O_RDWR | O_TRUNC);
    ck_assert_int_eq(write(descriptor, "before", 6), 6);
    ck_assert_int_eq(pwrite(descriptor, bytes.data, bytes.size, 6), (ssize_t)bytes.size);
    struct lzd_file *file;
    OK(lzd_fdopen(descriptor, "rb", &(struct lzd_file_options){.decoder = options}, &file));
    return file;
}

static void expect_line(struct lzd_file *file, const char *expected) {
    const char *line;
    size_t size;
    OK(lzd_fgetline(file, &line, &size));
    ck_assert_str_eq(line, expected);
    ck_assert_uint_eq(size, strlen(expected));
}

static void expect_end(struct lzd_file *file) {
    const char *line;
    size_t size;
    ck_assert_int_eq(lzd_fgetline(file, &line, &size), LZD_DONE);
    ck_assert(lzd_feof(file));
    OK(lzd_ferror(file)->status);
    OK(lzd_fclose(file));
}

static size_t line_size(struct bytes text, size_t at, size_t most) {
    size_t size = 0;
    while (size < most && at + size < text.size && text.data[at + size++] != '\n')
        continue;
    return size;
}

/* Do one random thing to a file that stands at `at`, and return where it should stand then. */
static size_t operate(struct lzd_file *file, struct bytes text, size_t at, struct random *random) {
    static char buffer[2 * SMALL_BLOCK];
    const char *got = buffer;
    size_t count = 0, size = 2 + random_below(random, 1U << random_below(random, 17));
    size_t target = random_below(random, 8) ? random_below(random, (uint32_t)text.size + 9999) : 0;
    switch (random_below(random, 9)) {
    case 0:
        OK(lzd_fseek(file, (int64_t)target, SEEK_SET));
        return LZD_MIN(target, text.size);
    case 1:
        OK(lzd_fseek(file, -(int64_t)LZD_MIN(size, at), SEEK_CUR));
        return at - LZD_MIN(size, at);
    case 2:
        OK(lzd_fseek(file, -(int64_t)size, SEEK_END));
        return text.size - size;
    case 3:
        ck_assert_int_eq(lzd_fgetc(file), at < text.size ? text.data[at] : -1);
        return LZD_MIN(at + 1, text.size);
    case 4:
        ck_assert_int_eq(lzd_fgetline(file, &got, &count), at < text.size ? LZD_OK : LZD_DONE);
        ck_assert_uint_eq(count, line_size(text, at, SIZE_MAX));
        break;
    case 5:
        ck_assert_ptr_eq(lzd_fgets(file, buffer, size), at < text.size ? buffer : NULL);
        count = line_size(text, at, size - 1);
        ck_assert_int_eq(buffer[count], 0);
        break;
    default:
        OK(lzd_fread(file, buffer, size, &count));
        ck_assert_uint_eq(count, LZD_MIN(size, text.size - at));
        ck_assert(lzd_feof(file) == (count < size));
    }
    ck_assert(memcmp(got, text.data + at, count) == 0);
    return at + count;
}

START_TEST(reads_and_seeks_agree_with_the_text) {
    struct lzd_decoder_options options = {.threads = _i == 1 ? 3 : 1,
                                          .output_limit = _i == 2 ? 1 << 20 : 0,
                                          .flags = _i == 3 ? LZD_ONE_FRAME : 0,
                                          .pass_through = _i == 4};
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, 5 * SMALL_BLOCK + 77, &random);
    memset(text.data + 1000, 'x', (size_t)2 * SMALL_BLOCK);
    struct bytes archive = archive_of(&quick, text);
    struct lzd_file *file = opened_on(options.pass_through ? text : archive, &options);
    for (size_t step = 0, at = 0; step < 300; step++) {
        at = operate(file, text, at, &random);
        ck_assert_uint_eq(lzd_ftell(file), at);
    }
    ck_assert_int_eq(lzd_fseek(file, -1, SEEK_SET), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_fputs(file, "no"), LZD_ERR_USAGE);
    OK(lzd_fseek(file, 0, SEEK_END));
    expect_end(file);
    free(archive.data);
    free(text.data);
}

START_TEST(writing_gives_the_bytes_of_the_encoder) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_NOISE, (size_t)3 * SMALL_BLOCK, &random);
    memset(text.data + text.size - 9000, 0, 9000);
    struct lzd_file *file = opened("wb3");
    for (size_t at = 0, size; at < text.size - 9000; at += size) {
        size = random_below(&random, 50000);
        size = LZD_MIN(size, text.size - 9000 - at);
        OK(lzd_fwrite(file, text.data + at, size));
    }
    ck_assert_int_eq(lzd_fseek(file, -1, SEEK_CUR), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_fgetc(file), -1);
    OK(lzd_fseek(file, 9000, SEEK_CUR));
    OK(lzd_fclose(file));

    struct bytes written = zeroed_bytes(2 * text.size);
    struct bytes expected =
        archive_of(&(struct lzd_encoder_options){.level = 3, .block_size = SMALL_BLOCK}, text);
    int descriptor = open(path, O_RDONLY);
    written.size = (size_t)read(descriptor, written.data, written.size);
    close(descriptor);
    expect_equal(written, expected);
    free(expected.data);
    free(written.data);
    free(text.data);
}

START_TEST(only_a_valid_w_replaces_a_file) {
    struct lzd_file *file = opened("w");
    OK(lzd_fprintf(file, "%s %03d\n", "line", 1));
    OK(lzd_fclose(file));
    file = opened("a");
    OK(lzd_fputs(file, "line 2"));
    OK(lzd_fclose(file));

    static const char *const bad[] = {"", "w+", "w0", "w10", "rw", "ax", "q"};
    for (size_t i = 0; i < LZD_COUNT(bad); i++)
        ck_assert_int_eq(lzd_fopen(path, bad[i], NULL, &file), LZD_ERR_USAGE);
    struct lzd_file_options options = {.encoder = &(struct lzd_encoder_options){.level = 10}};
    ck_assert_int_eq(lzd_fopen(path, "w", &options, &file), LZD_ERR_USAGE);
    ck_assert(lzd_fopen(path, "x", NULL, &file) == LZD_ERR_IO && errno == EEXIST && !file);
    ck_assert(lzd_fopen(path, "wx", NULL, &file) == LZD_ERR_IO && errno == EEXIST);
    ck_assert(lzd_fdopen(-1, "r", NULL, &file) == LZD_ERR_IO && errno == EBADF);

    file = opened("r");
    expect_line(file, "line 001\n");
    expect_line(file, "line 2");
    expect_end(file);
    OK(lzd_fclose(opened("w")));
    expect_end(opened("r"));
}

START_TEST(a_flush_reaches_the_other_end_of_a_pipe) {
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    struct lzd_file *in, *out;
    struct lzd_file_options options = {.decoder = &(struct lzd_decoder_options){.threads = 2}};
    OK(lzd_fdopen(ends[0], "r", _i ? &options : NULL, &in));
    OK(lzd_fdopen(ends[1], "a", NULL, &out));
    for (int i = 0; i < 3; i++) {
        OK(lzd_fputs(out, "skip this\n"));
        OK(lzd_fflush(out));
        OK(lzd_fseek(in, 5, SEEK_CUR));
        expect_line(in, "this\n");
    }
    ck_assert_int_eq(lzd_fseek(in, 0, SEEK_SET), LZD_ERR_USAGE);
    ck_assert_int_eq(lzd_fseek(in, 0, SEEK_END), LZD_ERR_USAGE);
    OK(lzd_fclose(out));
    expect_end(in);
}

START_TEST(damage_is_an_error_that_a_seek_gets_past) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, (size_t)3 * SMALL_BLOCK, &random);
    struct bytes archive = archive_of(&quick, text), back = zeroed_bytes(text.size);
    archive.data[archive.size / 2] ^= 1;
    struct lzd_file *file = opened_on(archive, NULL);
    size_t count;
    for (size_t start = 0; start < 2; start++) {
        OK(lzd_fseek(file, (int64_t)start, SEEK_SET));
        ck_assert_int_eq(lzd_fread(file, back.data, back.size, &count), LZD_ERR_DAMAGED);
        ck_assert(count >= SMALL_BLOCK - start && memcmp(back.data, text.data + start, count) == 0);
        ck_assert(lzd_fgetc(file) == -1 && !lzd_feof(file) && lzd_ferror(file)->offset > 0);
    }
    OK(lzd_fseek(file, -100, SEEK_END));
    OK(lzd_fread(file, back.data, back.size, &count));
    ck_assert(count == 100 && memcmp(back.data, text.data + text.size - 100, count) == 0);
    expect_end(file);
    free(back.data);
    free(archive.data);
    free(text.data);
}

START_TEST(a_write_error_is_kept_until_the_close) {
    struct lzd_file *file;
    OK(lzd_fdopen(open(path, O_RDONLY), "w", NULL, &file));
    OK(lzd_fputs(file, "text"));
    if (_i)
        ck_assert_int_eq(lzd_fflush(file), LZD_ERR_IO);
    errno = 0;
    ck_assert(lzd_fclose(file) == LZD_ERR_IO && errno == EBADF);
}

static void store(const void *bytes, size_t size, size_t zeros) {
    int descriptor = open(path, O_WRONLY | O_TRUNC);
    ck_assert_int_eq(write(descriptor, bytes, size), (ssize_t)size);
    ck_assert_int_eq(ftruncate(descriptor, (off_t)(size + zeros)), 0);
    ck_assert_int_eq(close(descriptor), 0);
}

static void expect_appending(enum lzd_status expected) {
    struct lzd_file *file;
    ck_assert_int_eq(lzd_fopen(path, "a", NULL, &file), expected);
    OK(lzd_fclose(file));
    int descriptor = open(path, O_WRONLY);
    ck_assert_int_eq(lzd_fdopen(descriptor, "a", NULL, &file), expected);
    ck_assert_int_eq(file ? (int)lzd_fclose(file) : close(descriptor), 0);
}

START_TEST(nothing_is_appended_where_it_could_not_be_read) {
    struct random random = random_for_case(_i);
    struct bytes text = make_text(TEXT_WORDS, _i ? (size_t)3 * SMALL_BLOCK : 99, &random);
    struct bytes archive = archive_of(&quick, text);
    for (size_t cut = 1; cut < archive.size; cut += 1 + cut / 4) {
        store(archive.data, archive.size - cut, 0);
        expect_appending(LZD_ERR_TRUNCATED);
    }
    store(archive.data, archive.size, 512);
    expect_appending(LZD_ERR_TRAILING);
    store(text.data, text.size, 0);
    expect_appending(LZD_ERR_FOREIGN);
    store(archive.data, archive.size, 0);
    expect_appending(LZD_OK);
    struct lzd_file *file = opened("r");
    OK(lzd_fseek(file, 0, SEEK_END));
    ck_assert_uint_eq(lzd_ftell(file), text.size);
    expect_end(file);
    free(archive.data);
    free(text.data);
}

START_TEST(a_read_goes_on_after_a_pipe_has_run_dry) {
    int ends[2];
    ck_assert(pipe(ends) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0);
    struct lzd_file *in;
    OK(lzd_fdopen(ends[0], "r", NULL, &in));
    struct bytes archive = archive_of(&quick, (struct bytes){(uint8_t[]){"line\n"}, 5});
    for (int frame = 0; frame < 2; frame++) {
        for (size_t i = 0; i < archive.size; i++) {
            ck_assert(lzd_fgetc(in) == -1 && !lzd_feof(in));
            ck_assert(lzd_ferror(in)->status == LZD_ERR_IO && errno == EAGAIN);
            ck_assert_int_eq(write(ends[1], archive.data + i, 1), 1);
        }
        expect_line(in, "line\n");
    }
    ck_assert_int_eq(close(ends[1]), 0);
    expect_end(in);
    free(archive.data);
}

START_TEST(healing_is_counted) {
    struct random random = random_for_case(0);
    struct bytes text = make_text(TEXT_WORDS, SMALL_BLOCK, &random), back = zeroed_bytes(text.size);
    struct bytes archive = archive_of(&(struct lzd_encoder_options){.protection = 1000}, text);
    archive.data[archive.size / 2] ^= 1;
    struct lzd_file *file = opened_on(archive, NULL);
    ck_assert_uint_eq(lzd_fhealed(file), 0);
    OK(lzd_fseek(file, _i, SEEK_SET));
    OK(lzd_fread(file, back.data, back.size, &(size_t){0}));
    ck_assert_uint_gt(lzd_fhealed(file), 0);
    expect_end(file);
    free(back.data);
    free(archive.data);
    free(text.data);
}

START_TEST(a_child_lets_go_of_the_threads_of_its_parent) {
    static uint8_t text[4 * SMALL_BLOCK], room[SMALL_BLOCK];
    struct lzd_encoder_options options = {.level = 1, .block_size = SMALL_BLOCK, .threads = 2};
    struct lzd_file *file;
    OK(lzd_fopen(path, "w", &(struct lzd_file_options){.encoder = &options}, &file));
    OK(lzd_fwrite(file, text, sizeof text));
    struct lzd_encoder *encoder;
    OK(lzd_encoder_new(&options, &encoder));
    struct lzd_buffers buffers = {text, sizeof text, room, sizeof room};
    ck_assert_int_eq(lzd_encode(encoder, &buffers, LZD_DRAIN), LZD_DONE);
    pid_t child = fork();
    if (child == 0) {
        alarm(20);
        lzd_encoder_free(encoder);
        _exit(lzd_fputs(file, "child") != LZD_ERR_USAGE || lzd_fclose(file) != LZD_ERR_USAGE);
    }
    int status;
    ck_assert(waitpid(child, &status, 0) == child && status == 0);
    lzd_encoder_free(encoder);
    OK(lzd_fclose(file));
    file = opened("r");
    OK(lzd_fread(file, text, sizeof text, &(size_t){0}));
    expect_end(file);
}

static enum lzd_status write_and_read(struct lzd_allocator allocator) {
    struct lzd_file_options options = {
        &(struct lzd_encoder_options){.level = 1, .allocator = allocator},
        &(struct lzd_decoder_options){.allocator = allocator}};
    struct lzd_file *file;
    enum lzd_status status = lzd_fopen(path, "w", &options, &file);
    if (status == LZD_OK) {
        lzd_fprintf(file, "%2000d\n", 7);
        status = lzd_fclose(file);
    }
    if (status != LZD_OK || (status = lzd_fopen(path, "r", &options, &file)) != LZD_OK)
        return status;
    const char *line;
    size_t size;
    if ((status = lzd_fseek(file, 1000, SEEK_SET)) == LZD_OK &&
        (status = lzd_fgetline(file, &line, &size)) == LZD_OK)
        ck_assert(size == 1001 && line[999] == '7');
    OK(lzd_fclose(file));
    return status;
}

START_TEST(each_allocation_may_fail) {
    for (size_t call = 1;; call++) {
        struct ledger ledger = {.fail_at = call};
        enum lzd_status status = write_and_read(ledger_allocator(&ledger));
        ck_assert_uint_eq(ledger.live_bytes, 0);
        ck_assert_int_eq(status, ledger.calls < call ? LZD_OK : LZD_ERR_MEMORY);
        if (status == LZD_OK)
            break;
    }
}

static void add_tests(TCase *tests) {
    tcase_add_unchecked_fixture(tests, make_path, remove_path);
    tcase_add_loop_test(tests, reads_and_seeks_agree_with_the_text, 0, 5);
    tcase_add_test(tests, writing_gives_the_bytes_of_the_encoder);
    tcase_add_test(tests, only_a_valid_w_replaces_a_file);
    tcase_add_loop_test(tests, a_flush_reaches_the_other_end_of_a_pipe, 0, 2);
    tcase_add_test(tests, damage_is_an_error_that_a_seek_gets_past);
    tcase_add_loop_test(tests, a_write_error_is_kept_until_the_close, 0, 2);
    tcase_add_loop_test(tests, nothing_is_appended_where_it_could_not_be_read, 0, 2);
    tcase_add_test(tests, a_read_goes_on_after_a_pipe_has_run_dry);
    tcase_add_loop_test(tests, healing_is_counted, 0, 2);
    tcase_add_test(tests, a_child_lets_go_of_the_threads_of_its_parent);
    tcase_add_test(tests, each_allocation_may_fail);
}

int main(void) { return run_tests("file", add_tests); }
