#include "frame/readers.h"

#include "base/word.h"

static bool read_on(void *context, void *buffer, size_t *size) {
    struct rescue *run = context;
    *size = LZD_MIN(LZD_MIN(*size, 1 + run->read % 9973), run->archive.size - run->read);
    memcpy(buffer, run->archive.data + run->read, *size);
    run->read += *size;
    return true;
}

static bool write_at(void *context, uint64_t offset, const void *buffer, size_t size) {
    struct rescue *run = context;
    if (offset + size > run->text.size)
        ck_abort_msg("a write past the end");
    memcpy(run->text.data + offset, buffer, size);
    return true;
}

static bool write_on(void *context, const void *buffer, size_t size) {
    struct rescue *run = context;
    if (size > run->room - run->text.size)
        return false;
    run->text.size += size;
    return write_at(context, run->text.size - size, buffer, size);
}

static void note_loss(void *context, const struct lzd_loss *loss) {
    struct rescue *run = context;
    if (run->loss_count == MOST_LOSSES)
        ck_abort_msg("too many losses");
    if (loss->kind != LZD_LOSS_NONE)
        run->losses[run->loss_count++] = *loss;
}

struct rescue rescue(struct bytes archive, size_t room, bool can_seek,
                     struct lzd_recovery_options choices) {
    struct rescue run = {.archive = archive, .text.data = zeroed_bytes(room).data, .room = room};
    struct lzd_recovery_io io = {read_on, write_on, note_loss, &run};
    choices.write_at = can_seek ? write_at : NULL;
    ck_assert_int_eq(lzd_recover_with(NULL, &choices, &io, &run.totals), LZD_OK);
    ck_assert_uint_eq(run.totals.saved + run.totals.filled, run.text.size);
    ck_assert_uint_eq(run.totals.losses, run.loss_count);
    return run;
}

struct outcome go_on(struct bytes archive, size_t start, size_t length, unsigned threads,
                     struct random *random) {
    struct lzd_decoder *decoder =
        new_decoder(&(struct lzd_decoder_options){.threads = threads, .flags = LZD_GO_ON});
    ck_assert_int_eq(lzd_decoder_set_range(decoder, start == SIZE_MAX ? UINT64_MAX : start, length),
                     LZD_OK);
    return run_decoder(decoder, archive, length, 2 * SMALL_BLOCK, random);
}

struct lzd_reader *open_reader(struct disk *disk, uint64_t flags) {
    struct lzd_reader *reader;
    struct lzd_decoder_options options = {.flags = flags};
    ck_assert_int_eq(lzd_reader_new(&options, read_disk, disk, disk->bytes.size, &reader), LZD_OK);
    return reader;
}

struct bytes repeat(struct bytes bytes, size_t from, size_t to) {
    return replace(bytes, to, 0, (struct bytes){bytes.data + from, to - from});
}

struct bytes swap(struct bytes bytes, const size_t ends[4]) {
    struct bytes result = join(bytes, (struct bytes){0});
    uint8_t *out = result.data + ends[0];
    for (size_t part = 3; part-- > 0; out += ends[part + 1] - ends[part])
        memcpy(out, bytes.data + ends[part], ends[part + 1] - ends[part]);
    return result;
}
