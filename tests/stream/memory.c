/* Failed allocations, and the limits on memory and output. */
#include "base/hash.h"
#include "frame/frame.h"
#include "stream/archives.h"
#include "support/allocator.h"
#include "support/media.h"

#include <stdlib.h>

enum task { COMPRESS, FLUSH, DECOMPRESS, READ, RECOVER, TASKS };

struct work {
    struct bytes text, archive;
    struct lzd_encoder_options encoding;
    struct lzd_decoder_options decoding;
};

static enum lzd_status encode(const struct work *work, enum lzd_action first_action) {
    struct bytes out = zeroed_bytes(2 * work->text.size);
    struct lzd_buffers buffers = {work->text.data, 1000, out.data, out.size};
    struct lzd_encoder *encoder;
    enum lzd_status status = lzd_encoder_new(&work->encoding, &encoder);
    if (status == LZD_OK)
        status = lzd_encode(encoder, &buffers, first_action);
    buffers.in_size = work->text.size - 1000;
    if (status <= LZD_DONE)
        status = lzd_encode(encoder, &buffers, LZD_FINISH);
    lzd_encoder_free(encoder);
    if (status == LZD_DONE)
        expect_restored((struct bytes){out.data, out.size - buffers.out_size}, work->text);
    free(out.data);
    return status == LZD_DONE ? LZD_OK : status;
}

static enum lzd_status decode(const struct work *work, enum task task) {
    struct disk disk = {.bytes = work->archive, .room = work->text.size};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct bytes *out = &disk.written;
    struct lzd_reader *reader = NULL;
    enum lzd_status status;
    if (task == RECOVER) {
        status = lzd_recover(&work->decoding, &io, &(struct lzd_recovery_totals){0});
    } else if (task == DECOMPRESS) {
        out->size = disk.room;
        status = lzd_decompress(&work->decoding, disk.bytes.data, disk.bytes.size, out->data,
                                &out->size);
    } else {
        status = lzd_reader_new(&work->decoding, read_disk, &disk, disk.bytes.size, &reader);
        if (status == LZD_OK)
            status = lzd_reader_read(reader, 0, out->data, disk.room, &out->size);
    }
    lzd_reader_free(reader);
    expect_equal(*out, (struct bytes){work->text.data, status == LZD_OK ? disk.room : out->size});
    free(out->data);
    return status;
}

static enum lzd_status run(struct work *work, enum task task, struct ledger *ledger) {
    work->encoding.allocator = work->decoding.allocator = ledger_allocator(ledger);
    return task <= FLUSH ? encode(work, task == FLUSH ? LZD_FLUSH : LZD_RUN) : decode(work, task);
}

/* Words, letters without pairs, and machine code: every part of the codec allocates. */
static struct work make_work(struct lzd_encoder_options options, struct random *random) {
    struct bytes text = make_text(TEXT_PERIODIC, 2 * SMALL_BLOCK + 9000, random);
    struct bytes code = make_media(LZD_FILTER_X86, 9000, random);
    for (size_t i = SMALL_BLOCK; i < 2 * SMALL_BLOCK; i++)
        text.data[i] = (uint8_t)random_below(random, 16);
    memcpy(text.data + 2 * SMALL_BLOCK, code.data, code.size);
    free(code.data);
    return (struct work){text, archive_of(&options, text), options, {.threads = options.threads}};
}

static void free_work(struct work *work) {
    free(work->text.data);
    free(work->archive.data);
}

START_TEST(each_allocation_can_fail) {
    static const struct lzd_encoder_options options[] = {
        {.block_size = SMALL_BLOCK},
        {.block_size = SMALL_BLOCK, .level = 9},
        {.block_size = SMALL_BLOCK, .threads = 2, .rsyncable = true}};
    struct random random = random_for_case(_i);
    struct work work = make_work(options[_i / TASKS], &random);
    for (size_t fail_at = 1;; fail_at++) {
        struct ledger ledger = {.fail_at = fail_at};
        enum lzd_status status = run(&work, (enum task)(_i % TASKS), &ledger);
        ck_assert_uint_eq(ledger.live_bytes, 0);
        ck_assert_int_eq(status, ledger.calls < fail_at ? LZD_OK : LZD_ERR_MEMORY);
        if (status == LZD_OK) {
            ck_assert_uint_gt(fail_at, 5);
            break;
        }
    }
    free_work(&work);
}

START_TEST(the_memory_stated_is_enough) {
    struct random random = random_for_case(_i);
    struct work work = {.encoding = {.level = _i ? 9 : 6, .block_size = 1 << 20},
                        .decoding.memory_limit = 1};
    work.text = make_mixture(2 << 20, &random);
    work.archive = archive_of(&work.encoding, work.text);
    struct outcome refused = run_decoder(new_decoder(&work.decoding), work.archive, 0, 0, NULL);
    ck_assert_int_eq(refused.status, LZD_ERR_MEMORY_LIMIT);
    ck_assert_uint_eq(refused.summary.archive_size, FRAME_HEADER_SIZE);
    work.decoding.threads = 8;
    for (enum task task = COMPRESS; task < TASKS; task++) {
        struct ledger ledger = {0};
        work.encoding.live = task == FLUSH;
        work.decoding.memory_limit = refused.fault.memory_needed;
        ck_assert_int_eq(run(&work, task, &ledger), LZD_OK);
        ck_assert_uint_le(ledger.peak_bytes, task <= FLUSH ? lzd_encoder_memory(&work.encoding)
                                                           : work.decoding.memory_limit);
        work.decoding.memory_limit--;
        if (task > FLUSH)
            ck_assert_int_eq(run(&work, task, &ledger), LZD_ERR_MEMORY_LIMIT);
    }
    free(refused.text.data);
    free_work(&work);
}

START_TEST(output_stops_at_its_limit) {
    struct random random = random_for_case(0);
    struct work work = make_work(small_blocks, &random);
    for (size_t less = 0; less < 2; less++) {
        work.decoding.output_limit = work.text.size - less;
        ck_assert_int_eq(decode(&work, DECOMPRESS), less ? LZD_ERR_OUTPUT_LIMIT : LZD_OK);
        ck_assert_int_eq(decode(&work, RECOVER), less ? LZD_ERR_OUTPUT_LIMIT : LZD_OK);
    }
    free_work(&work);
}

/* The chunk of a short frame, in a frame whose header allows the most that one can. */
static struct bytes under_roomiest_header(struct bytes text) {
    struct bytes given = archive_of(NULL, text), made = zeroed_bytes(given.size + 3 * LZD_MAX_HEAD);
    struct lzd_record chunk = {0};
    size_t at = text.size ? find_record(given, LZD_RECORD_CHUNK, 0, &chunk) : 0;
    struct lzd_frame frame = {0};
    lzd_frame_begin(&frame,
                    (struct lzd_descriptor){.block_log = LZD_MAX_BLOCK_LOG, .modelled = true});
    made.size = lzd_frame_add_header(&frame, (struct lzd_view){given.data + at, chunk.size}, true,
                                     made.data);
    memcpy(made.data + made.size, given.data + at, chunk.size);
    lzd_frame_add_chunks(&frame, chunk.size, chunk.text_size);
    lzd_frame_digest(&frame, (struct lzd_view){given.data + at, chunk.size});
    made.size += chunk.size;
    if (text.size > 0) {
        made.size += lzd_frame_add_seal(&frame, made.data + made.size);
        made.size += lzd_frame_add_hash(
            &frame, lzd_hash((struct lzd_view){text.data, text.size}, 0), made.data + made.size);
    }
    made.size += lzd_frame_add_end(&frame, made.data + made.size);
    free(given.data);
    return made;
}

START_TEST(headers_alone_cost_little) {
    enum { FRAMES = 2000, LITTLE = 1 << 20, LIMIT = 16 << 20 };
    uint8_t line[] = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
    struct bytes text = {line, _i ? sizeof line - 1 : 0}, frame = under_roomiest_header(text);
    struct work work = {.text = zeroed_bytes(FRAMES * text.size),
                        .archive = zeroed_bytes(FRAMES * frame.size),
                        .decoding = {.memory_limit = LIMIT, .flags = LZD_LIMIT_BY_TEXT}};
    memset(work.text.data, 'a', work.text.size);
    for (size_t i = 0; i < FRAMES; i++)
        memcpy(work.archive.data + i * frame.size, frame.data, frame.size);
    for (enum task task = DECOMPRESS; task < TASKS; task++) {
        struct ledger ledger = {0};
        ck_assert_int_eq(run(&work, task, &ledger), LZD_OK);
        ck_assert_uint_lt(ledger.peak_bytes, LITTLE);
    }
    free(frame.data);
    free_work(&work);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_allocation_can_fail, 0, 3 * TASKS);
    tcase_add_loop_test(tests, the_memory_stated_is_enough, 0, 2);
    tcase_add_test(tests, output_stops_at_its_limit);
    tcase_add_loop_test(tests, headers_alone_cost_little, 0, 2);
}

int main(void) { return run_tests("memory", add_tests); }
