/*
 * decoder.c - any archive, through the library and through the small decoder in format/
 *
 * Both must accept it or both refuse it, having handed out the same text. The library gets it in
 * pieces of random sizes, now and then on two threads.
 */
#include "format/decoder/decoder.h"
#include "fuzz/streams.h"

#include <stdlib.h>

enum { THREAD_ODDS = 8 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static struct sink text;
    uint64_t seed = seed_from(data, size);
    unsigned threads = draw_below(&seed, THREAD_ODDS) == 0 ? 2 : 1;
    enum lzd_status status = decode_archive(data, size, threads, &text, &seed);
    if (is_limit(status))
        return 0;
    struct result result = decode(data, size, NULL, 0, MAX_TEXT);
    REQUIRE((status == LZD_DONE) == (result.verdict == SOUND));
    REQUIRE(sink_holds(&text, result.text, result.text_size));
    REQUIRE((status == LZD_ERR_FOREIGN) == (result.verdict == FOREIGN));
    REQUIRE((status == LZD_ERR_UNSUPPORTED) == (result.verdict == UNSUPPORTED));
    REQUIRE((status == LZD_ERR_DICTIONARY) == (result.verdict == NEEDS_FILE));
    REQUIRE((status == LZD_ERR_TRAILING) == (result.verdict == TRAILING));
    free(result.text);
    return 0;
}
