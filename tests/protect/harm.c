#include "protect/harm.h"

#include <stdlib.h>

struct sample make_sample(size_t size, uint32_t protection, struct random *random) {
    struct sample sample = {.text = zeroed_bytes(size)};
    for (size_t at = 0; at < size; at += LZD_WORD) {
        uint64_t word = random_word(random);
        memcpy(sample.text.data + at, &word, LZD_MIN(sizeof word, size - at));
    }
    struct lzd_encoder_options options = {
        .level = 1, .block_size = 4 * SMALL_BLOCK, .protection = protection};
    sample.archive = zeroed_bytes(lzd_compress_bound_for(&options, size));
    ck_assert_int_eq(
        lzd_compress(&options, sample.text.data, size, sample.archive.data, &sample.archive.size),
        LZD_OK);
    sample.damaged = join(sample.archive, (struct bytes){0});
    struct lzd_record record;
    const char *detail;
    for (size_t at = 0; at < sample.archive.size; at += record.size) {
        lzd_record_read(sample.archive.data + at, sample.archive.size - at, &record, &detail);
        sample.parity_size += record.kind == LZD_RECORD_PARITY ? record.size : 0;
    }
    return sample;
}

void undo_damage(struct sample *sample) {
    if (sample->damaged.size == sample->archive.size)
        memcpy(sample->damaged.data, sample->archive.data, sample->archive.size);
    else
        splice_in(sample, 0, sample->damaged.size, sample->archive);
}

void free_sample(struct sample sample) {
    free(sample.text.data);
    free(sample.archive.data);
    free(sample.damaged.data);
}

void spoil(struct bytes bytes, size_t at, size_t size, struct random *random) {
    for (size_t i = at; i < LZD_MIN(at + size, bytes.size); i++)
        bytes.data[i] ^= (uint8_t)(1 + random_below(random, UINT8_MAX));
}

void splice_in(struct sample *sample, size_t at, size_t removed, struct bytes inserted) {
    struct bytes spliced = replace(sample->damaged, at, removed, inserted);
    free(sample->damaged.data);
    sample->damaged = spliced;
}

struct repaired repair(const struct lzd_decoder_options *options, struct bytes damaged,
                       size_t room) {
    struct disk disk = {.bytes = damaged, .room = room};
    struct lzd_recovery_io io = recovery_io(&disk);
    struct repaired repaired;
    repaired.status = lzd_repair(options, &io, &repaired.totals);
    repaired.archive = disk.written;
    return repaired;
}

uint64_t expect_repaired(struct bytes damaged, struct bytes archive) {
    struct repaired repaired = repair(NULL, damaged, archive.size);
    ck_assert_msg(repaired.status == LZD_OK, "%s at %llu: %s", lzd_status_message(repaired.status),
                  (unsigned long long)repaired.totals.fault.offset, repaired.totals.fault.detail);
    expect_equal(repaired.archive, archive);
    bool was_sound =
        damaged.size == archive.size && memcmp(damaged.data, archive.data, archive.size) == 0;
    ck_assert_int_eq(repaired.totals.healed == 0, was_sound);
    free(repaired.archive.data);
    return repaired.totals.healed;
}
