/*
 * recovery.c - recovers any archive, read in pieces of random sizes
 *
 * The totals must match what was written and reported. The output must start with all that the
 * decoder hands out, and a sound archive must come back whole, with no loss reported.
 */
#include "fuzz/streams.h"

#include <string.h>

struct session {
    struct tape archive;   /* what has not been read yet */
    uint64_t archive_size; /* Healing may put lost bytes back, and then this is no bound. */
    uint64_t seed, filled, losses, reports;
    struct sink *output;
};

static bool read_some(void *context, void *buffer, size_t *size) {
    struct session *session = context;
    struct tape *archive = &session->archive;
    REQUIRE(*size > 0);
    *size = archive->size ? draw_size(&session->seed, smaller(*size, archive->size)) : 0;
    if (*size > 0)
        memcpy(buffer, archive->data, *size);
    archive->data += *size;
    archive->size -= *size;
    return true;
}

static bool write_some(void *context, const void *buffer, size_t size) {
    struct sink *output = ((struct session *)context)->output;
    REQUIRE(size <= MAX_TEXT - output->size);
    memcpy(output->bytes + output->size, buffer, size);
    output->size += size;
    return true;
}

static void note_loss(void *context, const struct lzd_loss *loss) {
    struct session *session = context;
    REQUIRE(loss->archive_offset <= session->archive_size);
    REQUIRE(loss->archive_size <= session->archive_size - loss->archive_offset);
    session->reports++;
    session->losses += loss->kind != LZD_LOSS_NONE;
    session->filled += loss->kind == LZD_LOSS_FILLED ? loss->text_size : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text, output;
    enum lzd_status decoded = decode_archive(data, size, 1, &text, NULL);

    struct session session = {{data, size}, size, seed_from(data, size), .output = &output};
    struct lzd_decoder_options options = limited_options();
    if (draw_below(&session.seed, 2))
        options.flags = LZD_NO_HEALING;
    else
        session.archive_size = UINT64_MAX;
    const struct lzd_recovery_io io = {read_some, write_some, note_loss, &session};
    struct lzd_recovery_totals totals;
    output.size = 0;
    enum lzd_status status = lzd_recover(&options, &io, &totals);
    REQUIRE(status == LZD_OK ||
            ((is_limit(status) || status == LZD_ERR_DICTIONARY) && decoded != LZD_DONE));
    if (status != LZD_OK)
        return 0;
    REQUIRE(session.archive.size == 0 && totals.saved + totals.filled == output.size);
    REQUIRE(totals.filled == session.filled && totals.losses == session.losses);
    if (options.flags != LZD_NO_HEALING && session.reports > 0)
        return 0; /* Parity may have mended what the decoder, ignoring checks, took for sound. */
    REQUIRE(output.size >= text.size && sink_holds(&text, output.bytes, text.size));
    if (decoded == LZD_DONE)
        REQUIRE(output.size == text.size && session.reports == 0 &&
                totals.first_fault.status == LZD_OK);
    return 0;
}
