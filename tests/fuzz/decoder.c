/*
 * decoder.c - any archive, through the library and through the small decoder in format/
 *
 * Both must accept it or both refuse it, having handed out the same text. The library gets it in
 * pieces of random sizes, now and then on two threads.
 */
#include "format/decoder/decoder.h"
#include "fuzz/streams.h"

#include <stdio.h>
#include <stdlib.h>

enum { THREAD_ODDS = 8 };

static bool verdicts_agree(enum lzd_status status, enum verdict verdict) {
    return (status == LZD_DONE) == (verdict == SOUND) &&
           (status == LZD_ERR_FOREIGN) == (verdict == FOREIGN) &&
           (status == LZD_ERR_UNSUPPORTED) == (verdict == UNSUPPORTED) &&
           (status == LZD_ERR_DICTIONARY) == (verdict == NEEDS_FILE) &&
           (status == LZD_ERR_TRAILING) == (verdict == TRAILING);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text;
    uint64_t seed = seed_from(data, size);
    unsigned threads = draw_below(&seed, THREAD_ODDS) == 0 ? 2 : 1;
    enum lzd_status status = decode_archive(data, size, threads, &text, &seed);
    if (is_limit(status))
        return 0;
    struct result result = decode(data, size, NULL, 0, MAX_TEXT);
    bool agree =
        verdicts_agree(status, result.verdict) && sink_holds(&text, result.text, result.text_size);
    if (!agree)
        fprintf(stderr, "library: %s, after %zu bytes\nsmall decoder: %s, after %zu bytes\n",
                lzd_status_message(status), text.size,
                result.verdict == SOUND ? "sound" : result.reason, result.text_size);
    REQUIRE(agree);
    free(result.text);
    return 0;
}
