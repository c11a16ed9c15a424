/*
 * arguments.c - sorting the command line into what grep gets and the files to search
 *
 * The options are grep's and pass through as they are. All that must be known here is which of
 * them take a value, so that a value is never taken for a pattern or a file.
 */
#include "arguments.h"

#include "common/io.h"
#include "common/message.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COPY_BUFFER_SIZE = 16 << 10 };

enum kind { PLAIN, VALUE, PATTERN, PATTERN_FILE, SHOW_HELP, SHOW_VERSION, UNSUPPORTED };

/* `shortest` is the abbreviation that tells a name from grep's other options. */
static const struct grep_option {
    char letter;
    enum kind kind;
    const char *name, *shortest;
} grep_options[] = {
    {'A', VALUE, "after-context", "a"},
    {'B', VALUE, "before-context", "be"},
    {'C', VALUE, "context", "con"},
    {'D', VALUE, "devices", "dev"},
    {'m', VALUE, "max-count", "m"},
    {0, VALUE, "binary-files", "binary-"},
    {0, VALUE, "group-separator", "g"},
    {0, VALUE, "label", "la"},
    {'e', PATTERN, "regexp", "reg"},
    {'f', PATTERN_FILE, "file", "file"},
    {0, SHOW_HELP, "help", "h"},
    {'V', SHOW_VERSION, "version", "v"},
    {'d', UNSUPPORTED, "directories", "di"},
    {'r', UNSUPPORTED, "recursive", "rec"},
    {'R', UNSUPPORTED, "dereference-recursive", "der"},
    {0, UNSUPPORTED, "exclude-dir", "exc"},
    {0, UNSUPPORTED, "exclude-from", "exc"},
    {0, UNSUPPORTED, "include", "inc"},
};
enum { GREP_OPTIONS = sizeof grep_options / sizeof *grep_options };

struct parser {
    char **next;
    struct arguments *arguments;
    bool has_pattern;
};

/* ---- Words ---- */

bool add_joined(struct words *words, const char *front, size_t front_size, const char *back) {
    bool added = words_add(words, front, front_size, back);
    if (!added)
        message_errno(NULL, NULL);
    return added;
}

bool add_word(struct words *words, const char *word) { return add_joined(words, "", 0, word); }

/* ---- Pattern files ---- */

static bool copy_to_end(int from, int to) {
    char buffer[COPY_BUFFER_SIZE];
    ssize_t size;
    while ((size = read_some(from, buffer, sizeof buffer)) > 0)
        if (!write_all(to, buffer, (size_t)size))
            return false;
    return size == 0;
}

/* Grep runs once for each file, but a pipe can be read only once. The copy has no name. */
static bool add_pattern_file(struct words *options, const char *path) {
    int from = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_NOCTTY);
    FILE *copy = from >= 0 ? tmpfile() : NULL;
    int kept = copy && copy_to_end(from, fileno(copy)) ? dup(fileno(copy)) : -1;
    if (kept < 0)
        message_errno(path, "cannot read the patterns");
    if (copy)
        (void)fclose(copy);
    if (from >= 0)
        (void)close(from);
    char name[sizeof "/dev/fd/-2147483648"];
    (void)snprintf(name, sizeof name, "/dev/fd/%d", kept);
    return kept >= 0 && add_word(options, name);
}

/* ---- Options ---- */

static enum kind kind_of_letter(char letter) {
    for (size_t i = 0; i < GREP_OPTIONS; i++)
        if (grep_options[i].letter == letter)
            return grep_options[i].kind;
    return PLAIN;
}

static enum kind kind_of_name(const char *typed, size_t size) {
    for (size_t i = 0; i < GREP_OPTIONS; i++)
        if (size >= strlen(grep_options[i].shortest) &&
            strncmp(grep_options[i].name, typed, size) == 0)
            return grep_options[i].kind;
    return PLAIN;
}

/* The option is the first `size` bytes of `word`; `value` is what was attached to it, or NULL. */
static bool take_option(struct parser *parser, enum kind kind, const char *word, size_t size,
                        const char *value) {
    struct words *options = &parser->arguments->options;
    parser->arguments->wants_help |= kind == SHOW_HELP;
    parser->arguments->wants_version |= kind == SHOW_VERSION;
    if (kind == PLAIN || kind == SHOW_HELP || kind == SHOW_VERSION)
        return add_word(options, word);
    if (kind == UNSUPPORTED) {
        message(word, "not supported; use find DIRECTORY -exec lzdgrep PATTERN {} +");
        return false;
    }
    if (!value && !(value = *parser->next++)) {
        message(word, "missing value");
        return false;
    }
    parser->has_pattern |= kind != VALUE;
    return add_joined(options, word, size, "") &&
           (kind == PATTERN_FILE ? add_pattern_file(options, value) : add_word(options, value));
}

static bool take_long_option(struct parser *parser, const char *word) {
    size_t size = strcspn(word, "=");
    return take_option(parser, kind_of_name(word + 2, size - 2), word, size,
                       word[size] ? word + size + 1 : NULL);
}

static bool take_letters(struct parser *parser, const char *word) {
    size_t last = 1;
    while (word[last + 1] && kind_of_letter(word[last]) == PLAIN)
        last++;
    return take_option(parser, kind_of_letter(word[last]), word, last + 1,
                       word[last + 1] ? word + last + 1 : NULL);
}

/* With neither -e nor -f, the first operand is the pattern. */
static bool take_pattern_operand(struct arguments *arguments) {
    struct words *files = &arguments->files;
    if (files->count == 0) {
        message(NULL, "missing pattern; try 'lzdgrep --help'");
        return false;
    }
    if (!add_word(&arguments->options, "-e") || !add_word(&arguments->options, files->items[0]))
        return false;
    free(files->items[0]);
    memmove(files->items, files->items + 1, files->count-- * sizeof *files->items);
    return true;
}

bool parse_arguments(char **argv, struct arguments *arguments) {
    struct parser parser = {.next = argv[0] ? argv + 1 : argv, .arguments = arguments};
    bool valid = true, options_ended = false;
    for (const char *word; valid && (word = *parser.next++);) {
        if (options_ended || word[0] != '-' || !word[1])
            valid = add_word(&arguments->files, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            valid = word[1] == '-' ? take_long_option(&parser, word) : take_letters(&parser, word);
        if (arguments->wants_help || arguments->wants_version)
            return valid;
    }
    return valid && (parser.has_pattern || take_pattern_operand(arguments));
}
