/* Pack records one after another with one encoder, and take them out again with one decoder. */
#include <lzd/lzd.h>
#include <stdio.h>
#include <string.h>

static bool pack(struct lzd_encoder *encoder, const char *record, struct lzd_buffers *store) {
    store->in = (const uint8_t *)record;
    store->in_size = strlen(record);
    return lzd_encoder_reset(encoder) == LZD_OK &&
           lzd_encode(encoder, store, LZD_FINISH) == LZD_DONE;
}

static bool print_next(struct lzd_decoder *decoder, struct lzd_buffers *store) {
    static uint8_t record[100];
    store->out = record;
    store->out_size = sizeof record;
    return lzd_decoder_reset(decoder) == LZD_OK &&
           lzd_decode(decoder, store, LZD_FINISH) == LZD_DONE &&
           printf("%.*s\n", (int)(sizeof record - store->out_size), (const char *)record) > 0;
}

int main(void) {
    const char *records[] = {"first record", "second record", "third"};
    uint8_t bytes[1000];
    struct lzd_decoder_options options = {0};
    options.flags = LZD_ONE_FRAME;
    struct lzd_encoder *encoder = NULL;
    struct lzd_decoder *decoder = NULL;
    bool ok =
        lzd_encoder_new(NULL, &encoder) == LZD_OK && lzd_decoder_new(&options, &decoder) == LZD_OK;

    struct lzd_buffers store = {NULL, 0, bytes, sizeof bytes};
    for (size_t i = 0; ok && i < sizeof records / sizeof *records; i++)
        ok = pack(encoder, records[i], &store);

    store.in = bytes;
    store.in_size = sizeof bytes - store.out_size;
    while (ok && store.in_size > 0)
        ok = print_next(decoder, &store);

    lzd_encoder_free(encoder);
    lzd_decoder_free(decoder);
    return !ok;
}
