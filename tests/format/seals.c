/* seals.c - each rule that version 3 adds is applied, by the library and by the small decoder */
#include "base/hash.h"
#include "format/both.h"
#include "frame/frame.h"
#include "frame/readers.h"
#include "protect/protector.h"

#include <lzd/protect.h>
#include <stdlib.h>

#define FLAWS(X)                                                                                   \
    X(ODD_DESCRIPTOR, "the descriptor has the wrong parity")                                       \
    X(NO_SEAL, "a seal or the hash is missing")                                                    \
    X(WRONG_DIGEST, "a seal is wrong")                                                             \
    X(WRONG_SEAL_CHECK, "a record fails its check")                                                \
    X(CHUNK_AFTER_SEAL, "a seal or the hash is missing")                                           \
    X(WRONG_LINK, "a link is wrong")                                                               \
    X(HEADER_WITH_CRC, "a record fails its check")                                                 \
    X(NO_HASH, "a seal or the hash is missing")                                                    \
    X(WRONG_HASH, "the frame's text fails its check")                                              \
    X(WRONG_LAST_LINK, "a link is wrong")                                                          \
    X(WRONG_ENTRY_LINK, "an entry is wrong")                                                       \
    X(END_OF_VERSION_2, "a record is out of order")                                                \
    X(LONG_NOTE, "a note is too long")                                                             \
    X(WRONG_NOTE_HEAD, "a record fails its check")                                                 \
    X(WRONG_NOTE_BODY, "a record fails its check")

#define FLAW_NAME(name, reason) name,
#define FLAW_REASON(name, reason) reason,
enum flaw { FLAWS(FLAW_NAME) NO_FLAW };
static const char *const reasons[] = {FLAWS(FLAW_REASON)};

enum { BLOCKS = 3, CHUNKS = 2 * BLOCKS, CHUNK_SIZE = 8, NOTE_BODY = 300, ROOM = 10000 };
static uint8_t letters[] = "abcdef";
static const struct bytes text = {letters, CHUNKS};

struct forge {
    enum flaw flaw;
    bool has_notes;
    struct lzd_frame frame;
    uint8_t *bytes;
};

static uint8_t *next_byte(const struct forge *forge) {
    return forge->bytes + forge->frame.next.position;
}

static size_t put_note(uint8_t *out, enum flaw flaw) {
    memcpy(out, (uint8_t[]){0x80, 'L', 'Z', 'D', 't', 'e', 's', 't'}, 8);
    size_t size = 8 + lzd_put_varint(out + 8, flaw == LONG_NOTE ? LZD_MAX_BODY + 1 : NOTE_BODY);
    size = lzd_record_append_check(out, size);
    out[size - 1] ^= flaw == WRONG_NOTE_HEAD;
    size = lzd_record_append_check(out, size + NOTE_BODY);
    out[size - NOTE_BODY] ^= flaw == WRONG_NOTE_BODY;
    return size;
}

/* Where the next record goes: after a note, if the frame is to have them. */
static uint8_t *after_note(struct forge *forge) {
    if (forge->has_notes)
        lzd_frame_add_aside(&forge->frame, put_note(next_byte(forge), forge->flaw));
    return next_byte(forge);
}

/* Each letter is a stored chunk. */
static struct lzd_view make_chunk(size_t number, uint8_t out[CHUNK_SIZE]) {
    memcpy(out, (uint8_t[]){0x10, 1, 1, (uint8_t)(letters[number] + 0x55)}, 4);
    lzd_seal(out, 4, lzd_crc(0, letters + number / 2 * 2, 1 + number % 2));
    return (struct lzd_view){out, CHUNK_SIZE};
}

static void put_chunk(struct forge *forge, size_t number) {
    lzd_frame_digest(&forge->frame, make_chunk(number, after_note(forge)));
    lzd_frame_add_chunks(&forge->frame, CHUNK_SIZE, 1);
}

static void put_header(struct forge *forge, size_t block, const struct lzd_allocator *allocator) {
    uint8_t first[CHUNK_SIZE];
    struct lzd_view chunk = make_chunk(2 * block, first);
    if (block == 0) {
        lzd_frame_add_header(&forge->frame, chunk, false, forge->bytes);
        forge->bytes[LZD_MAGIC_SIZE + 1] ^= forge->flaw == ODD_DESCRIPTOR ? 0x80 : 0;
        return;
    }
    uint8_t *out = after_note(forge);
    forge->frame.link ^= forge->flaw == WRONG_LINK;
    size_t size = lzd_frame_add_block(&forge->frame, allocator, chunk, out);
    if (forge->flaw == HEADER_WITH_CRC)
        lzd_seal(out, size - LZD_CHECK_SIZE, 0);
}

static void put_block(struct forge *forge, size_t block, const struct lzd_allocator *allocator) {
    put_header(forge, block, allocator);
    put_chunk(forge, 2 * block);
    if (forge->flaw == CHUNK_AFTER_SEAL)
        lzd_frame_add_seal(&forge->frame, after_note(forge));
    put_chunk(forge, 2 * block + 1);
    forge->frame.digest ^= forge->flaw == WRONG_DIGEST;
    if (forge->flaw != NO_SEAL)
        lzd_frame_add_seal(&forge->frame, after_note(forge));
    next_byte(forge)[-1] ^= forge->flaw == WRONG_SEAL_CHECK;
}

static struct bytes forge_frame(enum flaw flaw, bool has_notes) {
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct forge forge = {flaw, has_notes, .bytes = zeroed_bytes(ROOM).data};
    struct lzd_frame *frame = &forge.frame;
    lzd_frame_begin(frame, (struct lzd_descriptor){.block_log = LZD_MIN_BLOCK_LOG});
    for (size_t block = 0; block < BLOCKS; block++)
        put_block(&forge, block, &allocator);
    uint64_t hash = lzd_hash((struct lzd_view){text.data, text.size}, 0);
    if (flaw != NO_HASH)
        lzd_frame_add_hash(frame, hash ^ (flaw == WRONG_HASH), after_note(&forge));
    frame->link ^= flaw == WRONG_LAST_LINK;
    ((struct lzd_index_entry *)frame->index.data)->link ^= flaw == WRONG_ENTRY_LINK;
    lzd_frame_add_index(frame, after_note(&forge));
    frame->version -= flaw == END_OF_VERSION_2;
    lzd_frame_add_end(frame, after_note(&forge));
    lzd_frame_release(frame, &allocator);
    return (struct bytes){forge.bytes, (size_t)frame->next.position};
}

START_TEST(each_flaw_is_refused_for_what_it_is) {
    struct bytes archive = forge_frame((enum flaw)_i, _i >= LONG_NOTE);
    expect_refusal(archive, DAMAGED, reasons[_i]);
    free(archive.data);
}

static void expect_ranges(struct bytes archive) {
    struct disk disk = {.bytes = archive};
    struct lzd_reader *reader = open_reader(&disk, 0);
    for (size_t start = CHUNKS; start-- > 0;) {
        uint8_t bytes[CHUNKS];
        struct bytes got = {bytes, 0};
        ck_assert_int_eq(lzd_reader_read(reader, start, bytes, sizeof bytes, &got.size), LZD_OK);
        expect_equal(got, (struct bytes){letters + start, CHUNKS - start});
    }
    ck_assert(!lzd_reader_rebuilt_index(reader));
    lzd_reader_free(reader);
}

START_TEST(every_reader_skips_notes_between_any_two_records) {
    struct random random = random_for_case(_i);
    struct bytes archive = forge_frame(NO_FLAW, _i);
    expect_text(archive, text);
    expect_ranges(archive);
    for (unsigned threads = 1; threads <= 2; threads++) {
        struct outcome part = go_on(archive, 1, 3, threads, &random);
        ck_assert(part.status == LZD_DONE && part.summary.passed_faults == 0);
        expect_equal(part.text, (struct bytes){letters + 1, 3});
        free(part.text.data);
    }
    free(archive.data);
}

START_TEST(a_broken_note_costs_no_text) {
    struct bytes archive = forge_frame(WRONG_NOTE_BODY, true);
    expect_ranges(archive);
    struct rescue run = rescue(archive, CHUNKS, false, (struct lzd_recovery_options){0});
    expect_equal(run.text, text);
    ck_assert(run.totals.losses == 0 && run.totals.first_fault.status == LZD_ERR_DAMAGED);
    free(run.text.data);
    free(archive.data);
}

/* Write the records that are accounted for from `start` on, with any parity that falls due. */
static void protect(struct forge *forge, struct lzd_protector *protector, size_t start,
                    struct bytes *archive) {
    struct lzd_view out = {forge->bytes + start, (size_t)forge->frame.next.position - start};
    lzd_protector_add(protector, out, (struct lzd_view){0});
    while (lzd_protector_is_busy(protector)) {
        ck_assert(lzd_protector_next(protector, &forge->frame, &out));
        memcpy(archive->data + archive->size, out.data, out.size);
        archive->size += out.size;
    }
}

/* So many follow the index that the parity of a whole group stands among them. */
START_TEST(parity_heals_notes_too) {
    enum { NOTES = 6500, SIZE = 8 << 20 };
    struct lzd_allocator allocator = lzd_allocator_or_default(NULL);
    struct lzd_protector protector = {.allocator = &allocator, .protection = LZD_MAX_PROTECTION};
    struct forge forge = {NO_FLAW, true, .bytes = zeroed_bytes(SIZE).data};
    struct bytes archive = {zeroed_bytes(SIZE).data, 0};
    struct lzd_frame *frame = &forge.frame;
    lzd_frame_begin(frame,
                    (struct lzd_descriptor){.block_log = LZD_MIN_BLOCK_LOG, .is_protected = true});
    for (size_t block = 0; block < BLOCKS; block++)
        put_block(&forge, block, &allocator);
    lzd_frame_add_hash(frame, lzd_hash((struct lzd_view){text.data, text.size}, 0),
                       next_byte(&forge));
    lzd_frame_add_index(frame, next_byte(&forge));
    for (size_t note = 0, start = 0; note < NOTES; note++, start = (size_t)frame->next.position) {
        after_note(&forge);
        protect(&forge, &protector, start, &archive);
    }
    struct lzd_view ending;
    ck_assert(protector.position > 0 && lzd_protector_finish(&protector, frame, &ending));
    memcpy(archive.data + archive.size, ending.data, ending.size);
    archive.size += ending.size;
    expect_text(archive, text);
    expect_ranges(archive);
    memset(archive.data + ROOM, 0, ROOM);
    ck_assert_uint_gt(expect_restored(archive, text).healed, 0);
    expect_ranges(archive);
    lzd_protector_release(&protector);
    lzd_frame_release(frame, &allocator);
    free(forge.bytes), free(archive.data);
}

START_TEST(a_wrong_hash_fails_every_reader_of_the_whole_text) {
    struct disk disk = {.bytes = forge_frame(WRONG_HASH, _i)};
    struct lzd_reader *reader = open_reader(&disk, 0);
    uint8_t bytes[CHUNKS];
    ck_assert_int_eq(lzd_reader_read(reader, 0, bytes, CHUNKS, &(size_t){0}), LZD_ERR_DAMAGED);
    lzd_reader_free(reader);
    struct outcome all = go_on(disk.bytes, 0, CHUNKS, 1 + (unsigned)_i, NULL);
    ck_assert_int_eq(all.status, LZD_ERR_DAMAGED);
    struct rescue run = rescue(disk.bytes, CHUNKS, false, (struct lzd_recovery_options){0});
    ck_assert(run.loss_count == 1 && run.losses[0].kind == LZD_LOSS_MIXED);
    ck_assert_uint_eq(run.losses[0].text_size, CHUNKS);
    free(all.text.data), free(run.text.data), free(disk.bytes.data);
}

START_TEST(short_frames_and_earlier_versions_have_no_notes) {
    struct lzd_encoder_options options = {.block_size = SMALL_BLOCK};
    struct bytes zeros = zeroed_bytes(_i ? SMALL_BLOCK + 1 : 1), note = zeroed_bytes(ROOM);
    struct bytes archive = _i ? archive_in_version(2, &options, zeros) : archive_of(NULL, zeros);
    note.size = put_note(note.data, NO_FLAW);
    struct lzd_record chunk;
    struct bytes noted =
        replace(archive, find_record(archive, LZD_RECORD_CHUNK, 0, &chunk), 0, note);
    expect_refusal(noted, DAMAGED, "a block has no chunk");
    free(zeros.data), free(note.data), free(archive.data), free(noted.data);
}

static void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_flaw_is_refused_for_what_it_is, 0, NO_FLAW);
    tcase_add_loop_test(tests, every_reader_skips_notes_between_any_two_records, 0, 2);
    tcase_add_test(tests, a_broken_note_costs_no_text);
    tcase_add_test(tests, parity_heals_notes_too);
    tcase_add_loop_test(tests, a_wrong_hash_fails_every_reader_of_the_whole_text, 0, 2);
    tcase_add_loop_test(tests, short_frames_and_earlier_versions_have_no_notes, 0, 2);
}

int main(void) { return run_tests("seals", add_tests); }
