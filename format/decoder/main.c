/* main.c - the small decoder as a command: small-decoder [DICTIONARY | OLD] < ARCHIVE > TEXT */
#include "basics.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const verdict_names[] = {
    [FOREIGN] = "foreign",     [UNSUPPORTED] = "unsupported",   [DAMAGED] = "damaged",
    [TRUNCATED] = "truncated", [TRAILING] = "trailing garbage", [NEEDS_FILE] = "needs a file",
    [TOO_LARGE] = "too large"};

struct inputs {
    FILE *named;
    struct string archive, file;
};

static void read_inputs(void *context) {
    struct inputs *inputs = context;
    for (int byte; (byte = getchar()) != EOF;)
        add_byte(&inputs->archive, (uint8_t)byte);
    for (int byte; inputs->named && (byte = getc(inputs->named)) != EOF;)
        add_byte(&inputs->file, (uint8_t)byte);
    if (inputs->named)
        add_byte(&inputs->file, 0), inputs->file.count--; /* An empty file is still a file. */
}

int main(int argc, char **argv) {
    struct inputs inputs = {0};
    if (argc > 1 && !(inputs.named = fopen(argv[1], "rb"))) {
        perror(argv[1]);
        return EXIT_FAILURE;
    }
    struct result result = attempt(read_inputs, &inputs);
    if (result.verdict == SOUND)
        result = decode(inputs.archive.at, inputs.archive.count, inputs.file.at, inputs.file.count,
                        SIZE_MAX);
    if (result.text_size > 0)
        fwrite(result.text, 1, result.text_size, stdout);
    bool transferred = !ferror(stdin) && fflush(stdout) == 0 && !ferror(stdout);
    if (!transferred)
        perror("small-decoder");
    else if (result.verdict != SOUND)
        fprintf(stderr, "small-decoder: %s: %s\n", verdict_names[result.verdict], result.reason);
    if (inputs.named)
        fclose(inputs.named);
    free(inputs.archive.at);
    free(inputs.file.at);
    free(result.text);
    return transferred && result.verdict == SOUND ? EXIT_SUCCESS : EXIT_FAILURE;
}
