/*
 * arguments.c - sorting the command line into what grep gets and what is done here
 *
 * The options are grep's. Those that choose files are taken out, as grep sees the files one by one;
 * the others pass through as they are. Of those, the table has the few that matter here, and all
 * that take a value, so that a value is never taken for a pattern or a file.
 */
#include "arguments.h"

#include "common/io.h"
#include "common/message.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum kind {
    /* Passed on, without a value */
    PLAIN,
    SHOW_HELP,
    SHOW_VERSION,
    QUIET,
    NO_MESSAGES,
    NO_LINES,
    NO_SEPARATOR,
    COLOR,
    /* Passed on, with a value */
    VALUE,
    CONTEXT,
    SEPARATOR,
    PATTERN,
    PATTERN_FILE,
    /* Taken out, with a value */
    DIRECTORIES,
    DEVICES,
    INCLUDE_FILES,
    EXCLUDE_FILES,
    EXCLUDE_FROM,
    EXCLUDE_DIRECTORIES,
    DICTIONARY,
    OLD_VERSION,
    /* Taken out, without a value */
    WALK,
    WALK_THROUGH_LINKS
};

/* `shortest` is the abbreviation that tells a name from grep's other options. */
static const struct grep_option {
    char letter;
    enum kind kind;
    const char *name, *shortest;
} grep_options[] = {
    {0, SHOW_HELP, "help", "h"},
    {'V', SHOW_VERSION, "version", "v"},
    {'q', QUIET, "quiet", "q"},
    {0, QUIET, "silent", "si"},
    {'s', NO_MESSAGES, "no-messages", "no-m"},
    {'c', NO_LINES, "count", "cou"},
    {'l', NO_LINES, "files-with-matches", "files-with-"},
    {'L', NO_LINES, "files-without-match", "files-witho"},
    {0, NO_SEPARATOR, "no-group-separator", "no-g"},
    {0, COLOR, "color", "col"},
    {0, COLOR, "colour", "col"},
    {'m', VALUE, "max-count", "m"},
    {0, VALUE, "binary-files", "binary-"},
    {0, VALUE, "label", "la"},
    {'A', CONTEXT, "after-context", "a"},
    {'B', CONTEXT, "before-context", "be"},
    {'C', CONTEXT, "context", "con"},
    {0, SEPARATOR, "group-separator", "g"},
    {'e', PATTERN, "regexp", "reg"},
    {'f', PATTERN_FILE, "file", "file"},
    {'d', DIRECTORIES, "directories", "di"},
    {'D', DEVICES, "devices", "dev"},
    {0, INCLUDE_FILES, "include", "inc"},
    {0, EXCLUDE_FILES, "exclude", "exclude"},
    {0, EXCLUDE_FROM, "exclude-from", "exclude-f"},
    {0, EXCLUDE_DIRECTORIES, "exclude-dir", "exclude-d"},
    {0, DICTIONARY, "dictionary", "dic"},
    {0, OLD_VERSION, "patch-from", "pa"},
    {'r', WALK, "recursive", "rec"},
    {'R', WALK_THROUGH_LINKS, "dereference-recursive", "der"},
};
enum { GREP_OPTIONS = sizeof grep_options / sizeof *grep_options };

static bool takes_value(enum kind kind) { return kind >= VALUE && kind < WALK; }
static bool is_passed_on(enum kind kind) { return kind < DIRECTORIES; }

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

/* Grep runs many times, but a pipe can be read only once. The copy has no name. */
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

/* ---- What an option means here ---- */

static bool take_directories(struct arguments *arguments, const char *value) {
    static const char *const names[] = {
        [DIRECTORIES_READ] = "read", [DIRECTORIES_SKIP] = "skip", [DIRECTORIES_WALK] = "recurse"};
    unsigned fitting = 0;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strncmp(names[i], value, strlen(value)) == 0) {
            arguments->directories = (enum directories)i;
            fitting++;
        }
    if (fitting != 1)
        message("-d", "invalid value '%s': expected 'read', 'recurse' or 'skip'", value);
    return fitting == 1;
}

/* -D is grep's flag for devices and lzdc's for a dictionary. */
static void take_devices_or_dictionary(struct arguments *arguments, const char *value) {
    if (strcmp(value, "read") == 0)
        arguments->devices = DEVICES_READ;
    else if (strcmp(value, "skip") == 0)
        arguments->devices = DEVICES_SKIP;
    else
        arguments->dictionary_path = value;
}

static bool take_rule(struct arguments *arguments, enum kind kind, const char *value) {
    struct rules *rules =
        kind == EXCLUDE_DIRECTORIES ? &arguments->directory_rules : &arguments->file_rules;
    bool added = kind == EXCLUDE_FROM
                     ? rules_add_file(rules, value)
                     : rules_add(rules, kind == INCLUDE_FILES ? INCLUDE : EXCLUDE, value);
    if (!added)
        message_errno(value, NULL);
    return added;
}

static bool take_value(struct parser *parser, enum kind kind, const char *value) {
    struct arguments *arguments = parser->arguments;
    parser->has_pattern |= kind == PATTERN || kind == PATTERN_FILE;
    arguments->has_context |= kind == CONTEXT;
    switch (kind) {
    case SEPARATOR:
        arguments->separator = value;
        return add_word(&arguments->options, value);
    case PATTERN_FILE:
        return add_pattern_file(&arguments->options, value);
    case DIRECTORIES:
        return take_directories(arguments, value);
    case DEVICES:
        take_devices_or_dictionary(arguments, value);
        return true;
    case DICTIONARY:
    case OLD_VERSION:
        arguments->dictionary_path = value;
        arguments->is_old_version = kind == OLD_VERSION;
        return true;
    default:
        return is_passed_on(kind) ? add_word(&arguments->options, value)
                                  : take_rule(arguments, kind, value);
    }
}

static enum color parse_color(const char *when) {
    if (!when || strcmp(when, "auto") == 0)
        return COLOR_AUTO;
    return strcmp(when, "always") == 0 ? COLOR_ALWAYS : COLOR_NEVER;
}

static void take_switch(struct arguments *arguments, enum kind kind) {
    arguments->wants_help |= kind == SHOW_HELP;
    arguments->wants_version |= kind == SHOW_VERSION;
    arguments->is_quiet |= kind == QUIET;
    arguments->hides_lines |= kind == QUIET || kind == NO_LINES;
    arguments->hides_messages |= kind == NO_MESSAGES;
    arguments->follows_links |= kind == WALK_THROUGH_LINKS;
    if (kind == WALK || kind == WALK_THROUGH_LINKS)
        arguments->directories = DIRECTORIES_WALK;
    if (kind == NO_SEPARATOR)
        arguments->separator = NULL;
}

/* ---- How options are spelled ---- */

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

/* The option's name is the first `size` bytes at `name`. `value` was attached to it, or is NULL. */
static bool take_option(struct parser *parser, enum kind kind, const char *name, size_t size,
                        const char *value) {
    struct words *options = &parser->arguments->options;
    if (!takes_value(kind)) {
        take_switch(parser->arguments, kind);
        return !is_passed_on(kind) || add_word(options, name);
    }
    if (!value && !(value = *parser->next++)) {
        message(name, "missing value");
        return false;
    }
    return (!is_passed_on(kind) || add_joined(options, name, size, "")) &&
           take_value(parser, kind, value);
}

static bool take_long_option(struct parser *parser, const char *word) {
    size_t size = strcspn(word, "=");
    enum kind kind = kind_of_name(word + 2, size - 2);
    const char *value = word[size] ? word + size + 1 : NULL;
    if (kind == COLOR)
        parser->arguments->color = parse_color(value);
    return take_option(parser, kind, word, size, value);
}

/* Each letter becomes a word of its own, and so does a number of lines of context. */
static bool take_letters(struct parser *parser, const char *letters) {
    bool valid = true;
    while (valid && *letters) {
        if (isdigit((unsigned char)*letters)) {
            struct words *options = &parser->arguments->options;
            size_t digits = strspn(letters, "0123456789");
            parser->arguments->has_context = true;
            valid = add_word(options, "-C") && add_joined(options, letters, digits, "");
            letters += digits;
            continue;
        }
        const char name[] = {'-', *letters++, '\0'};
        enum kind kind = kind_of_letter(name[1]);
        if (takes_value(kind))
            return take_option(parser, kind, name, strlen(name), *letters ? letters : NULL);
        valid = take_option(parser, kind, name, strlen(name), NULL);
    }
    return valid;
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
    *arguments = (struct arguments){.separator = "--"};
    struct parser parser = {.next = argv[0] ? argv + 1 : argv, .arguments = arguments};
    bool valid = true, options_ended = false;
    for (const char *word; valid && (word = *parser.next++);) {
        if (options_ended || word[0] != '-' || !word[1])
            valid = add_word(&arguments->files, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else
            valid =
                word[1] == '-' ? take_long_option(&parser, word) : take_letters(&parser, word + 1);
        if (arguments->wants_help || arguments->wants_version)
            return valid;
    }
    return valid && (parser.has_pattern || take_pattern_operand(arguments));
}

void free_arguments(struct arguments *arguments) {
    words_free(&arguments->options);
    words_free(&arguments->files);
    rules_free(&arguments->file_rules);
    rules_free(&arguments->directory_rules);
}
