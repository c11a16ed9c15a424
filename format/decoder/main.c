/* main.c - the small decoder as a filter: small-decoder < ARCHIVE > TEXT */
#include "basics.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const verdict_names[] = {
    [FOREIGN] = "foreign",     [UNSUPPORTED] = "unsupported",   [DAMAGED] = "damaged",
    [TRUNCATED] = "truncated", [TRAILING] = "trailing garbage", [TOO_LARGE] = "too large"};

static void read_input(void *archive) {
    for (int byte; (byte = getchar()) != EOF;)
        add_byte(archive, (uint8_t)byte);
}

int main(void) {
    struct bytes archive = {0};
    struct outcome outcome = attempt(read_input, &archive);
    if (outcome.verdict == SOUND)
        outcome = decode(archive.at, archive.count, SIZE_MAX);
    if (outcome.text_size > 0)
        fwrite(outcome.text, 1, outcome.text_size, stdout);
    bool transferred = !ferror(stdin) && fflush(stdout) == 0 && !ferror(stdout);
    if (!transferred)
        perror("small-decoder");
    else if (outcome.verdict != SOUND)
        fprintf(stderr, "small-decoder: %s: %s\n", verdict_names[outcome.verdict], outcome.reason);
    free(archive.at);
    free(outcome.text);
    return transferred && outcome.verdict == SOUND ? EXIT_SUCCESS : EXIT_FAILURE;
}
