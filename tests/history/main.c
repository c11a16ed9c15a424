/* main.c - the tests of windows, dictionaries and patches, as one program */
#include "base/word.h"
#include "history/tests.h"

struct lzd_dictionary *dictionary_of(struct bytes bytes, bool is_old_version) {
    struct lzd_dictionary_options options = {.is_old_version = is_old_version};
    struct lzd_dictionary *dictionary;
    ck_assert_int_eq(lzd_dictionary_new(&options, bytes.data, bytes.size, &dictionary), LZD_OK);
    return dictionary;
}

struct bytes edited(struct bytes text, uint32_t spacing, struct random *random) {
    enum { MOST_EDITED = 4 };
    struct bytes result = zeroed_bytes(2 * text.size + MOST_EDITED);
    result.size = 0;
    for (size_t at = 0; at < text.size; at += random_below(random, MOST_EDITED)) {
        size_t kept = spacing / 2 + random_below(random, spacing);
        kept = LZD_MIN(kept, text.size - at);
        memcpy(result.data + result.size, text.data + at, kept);
        result.size += kept;
        at += kept;
        for (uint32_t added = random_below(random, MOST_EDITED); added > 0; added--)
            result.data[result.size++] = (uint8_t)random_word(random);
    }
    return result;
}

static void add_tests(TCase *tests) {
    if (!wants_only_threads())
        add_tests_of_parts(tests);
    add_tests_of_archives(tests);
    add_tests_of_training(tests);
}

int main(void) { return run_tests("history", add_tests); }
