#include "format/both.h"

#include <lzd/lzd.h>
#include <stdlib.h>
#include <string.h>

static const enum lzd_status status_of[] = {[SOUND] = LZD_OK,
                                            [FOREIGN] = LZD_ERR_FOREIGN,
                                            [UNSUPPORTED] = LZD_ERR_UNSUPPORTED,
                                            [DAMAGED] = LZD_ERR_DAMAGED,
                                            [TRUNCATED] = LZD_ERR_TRUNCATED,
                                            [TRAILING] = LZD_ERR_TRAILING};

static bool holds(const struct outcome *outcome, struct bytes text) {
    return outcome->text_size == text.size &&
           (text.size == 0 || memcmp(outcome->text, text.data, text.size) == 0);
}

static struct outcome decode_by_both(struct bytes archive, enum verdict verdict,
                                     const char *reason) {
    struct outcome outcome = decode(archive.data, archive.size, SIZE_MAX);
    ck_assert_str_eq(outcome.reason, reason);
    ck_assert_int_eq(outcome.verdict, verdict);
    struct bytes text = zeroed_bytes(outcome.text_size + 1);
    enum lzd_status status =
        lzd_decompress(NULL, archive.data, archive.size, text.data, &text.size);
    ck_assert_msg(status == status_of[verdict], "the library says '%s' where '%s'",
                  lzd_status_message(status), reason);
    ck_assert(holds(&outcome, text));
    free(text.data);
    return outcome;
}

void expect_text(struct bytes archive, struct bytes text) {
    struct outcome outcome = decode_by_both(archive, SOUND, "");
    ck_assert(holds(&outcome, text));
    free(outcome.text);
}

void expect_refusal(struct bytes archive, enum verdict verdict, const char *reason) {
    free(decode_by_both(archive, verdict, reason).text);
}
