#include "format/both.h"

#include <lzd/dictionary.h>
#include <lzd/lzd.h>
#include <stdlib.h>
#include <string.h>

static const enum lzd_status status_of[] = {[SOUND] = LZD_OK,
                                            [FOREIGN] = LZD_ERR_FOREIGN,
                                            [UNSUPPORTED] = LZD_ERR_UNSUPPORTED,
                                            [DAMAGED] = LZD_ERR_DAMAGED,
                                            [TRUNCATED] = LZD_ERR_TRUNCATED,
                                            [TRAILING] = LZD_ERR_TRAILING,
                                            [NEEDS_FILE] = LZD_ERR_DICTIONARY};

static bool holds(const struct result *result, struct bytes text) {
    return result->text_size == text.size &&
           (text.size == 0 || memcmp(result->text, text.data, text.size) == 0);
}

static struct result decode_by_both(struct bytes archive, struct bytes file, enum verdict verdict,
                                    const char *reason) {
    struct result result = decode(archive.data, archive.size, file.data, file.size, SIZE_MAX);
    ck_assert_str_eq(result.reason, reason);
    ck_assert_int_eq(result.verdict, verdict);
    struct bytes text = zeroed_bytes(result.text_size + 1);
    struct lzd_dictionary *dictionary = NULL;
    ck_assert(!file.data || lzd_dictionary_new(NULL, file.data, file.size, &dictionary) == LZD_OK);
    struct lzd_decoder_options options = {.dictionary = dictionary,
                                          .flags = LZD_NO_HEALING | LZD_CHECK_NOTES};
    enum lzd_status status =
        lzd_decompress(&options, archive.data, archive.size, text.data, &text.size);
    lzd_dictionary_free(dictionary);
    ck_assert_msg(status == status_of[verdict], "the library says '%s' where '%s'",
                  lzd_status_message(status), reason);
    ck_assert(holds(&result, text));
    free(text.data);
    return result;
}

void expect_text(struct bytes archive, struct bytes text) {
    expect_text_with(archive, (struct bytes){0}, text);
}

void expect_text_with(struct bytes archive, struct bytes file, struct bytes text) {
    struct result result = decode_by_both(archive, file, SOUND, "");
    ck_assert(holds(&result, text));
    free(result.text);
}

void expect_refusal(struct bytes archive, enum verdict verdict, const char *reason) {
    free(decode_by_both(archive, (struct bytes){0}, verdict, reason).text);
}
