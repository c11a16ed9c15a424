/* both.h - one archive through the library and through the small decoder */
#ifndef TESTS_FORMAT_BOTH_H
#define TESTS_FORMAT_BOTH_H

#include "format/decoder/decoder.h"
#include "support/texts.h"

/* Both accept the archive and give exactly this text. */
void expect_text(struct bytes archive, struct bytes text);
void expect_text_with(struct bytes archive, struct bytes file, struct bytes text);

/* Both come to this verdict, the small decoder for this reason, having given the same text. */
void expect_refusal(struct bytes archive, enum verdict verdict, const char *reason);

#endif
