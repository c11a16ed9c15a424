/* options.c - lzdfind's command line */
#include "lzdfind/lzdfind.h"

#include "common/message.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char help[] =
    "Usage: lzdfind [OPTION]... (-e PATTERN | -f FILE)... [FILE]\n"
    "  or:  lzdfind [OPTION]... --save=INDEX [FILE]\n"
    "  or:  lzdfind [OPTION]... (-e PATTERN | -f FILE)... --load=INDEX\n"
    "Index FILE, which may be compressed, and find fixed strings in it.\n"
    "With no FILE, or when FILE is -, read standard input.\n"
    "\n"
    "Each occurrence gives a line: the pattern's number, from 1, a tab, and the\n"
    "byte offset, from 0. Lines are sorted by both.\n"
    "\n"
    "Where an occurrence may start (by default, anywhere):\n"
    "      --words[=DELIMITERS]  at offset 0 and after each of these bytes (default:\n"
    "                            space, tab, CR, newline), among which \\t, \\n, \\r,\n"
    "                            \\\\ and \\xHH are understood\n"
    "      --every=R             at every multiple of R\n"
    "      --utf8                at every UTF-8 character\n"
    "      --code=FILE           at every word of the prefix code in FILE, one a line\n"
    "\n"
    "  -e, --pattern=PATTERN     search for PATTERN\n"
    "  -f, --file=FILE           search for each line of FILE; an empty line is\n"
    "                            skipped but keeps its number\n"
    "  -c, --count               print each pattern's number, a tab and its count\n"
    "      --all                 with --every, find occurrences at any offset;\n"
    "                            patterns must have at least R bytes\n"
    "      --save=INDEX          write the index, which holds the text, to INDEX\n"
    "      --load=INDEX          search a saved index in place of a FILE\n"
    "  -D, --dictionary=FILE     the dictionary that an archive needs\n"
    "      --patch-from=OLD      the old file that an archive is a difference from\n"
    "      --progress            show the progress of indexing at once\n"
    "      --no-progress         never show it\n"
    "  -h, --help                print this help\n"
    "  -V, --version             print the version\n"
    "\n"
    "The exit status is 0 if a pattern occurs, 1 if none does, and 2 after an error.\n";

/* No file is read until the whole command line has been found sound. */
struct command_line {
    struct options *options;
    bool words, every, utf8, code; /* which samplings are asked for */
    struct array sources;          /* of struct pattern_source */
};

struct pattern_source {
    const char *argument;
    bool is_file;
};

static bool refuse(const char *subject, const char *reason) {
    return report_error(subject, "%s; see lzdfind --help", reason);
}

static int samplings(const struct command_line *line) {
    return line->words + line->every + line->utf8 + line->code;
}

/*
 * The byte that *text starts with, or that its escape stands for, and step past it; or -1 for an
 * unknown escape. A backslash before anything but a letter, a digit or itself is just that.
 */
static int take_byte(const char **text) {
    static const char letters[] = "0tnvfr\\", meanings[] = "\0\t\n\v\f\r\\";
    enum { HEXADECIMAL = 16 };
    const unsigned char *at = (const unsigned char *)(*text)++;
    if (at[0] != '\\' || !(isalnum(at[1]) || at[1] == '\\'))
        return at[0];
    if (at[1] == 'x' && isxdigit(at[2]) && isxdigit(at[3])) {
        *text += 3;
        return (int)strtol((const char[]){(char)at[2], (char)at[3], '\0'}, NULL, HEXADECIMAL);
    }
    const char *known = strchr(letters, at[1]);
    ++*text;
    return known && !(at[1] == '0' && isdigit(at[2])) ? meanings[known - letters] : -1;
}

/* Each byte of a longer character would be a delimiter, and so cut other characters apart. */
static bool starts_longer_character(const char *text) {
    enum { LEAST_LEAD = 0xC2, GREATEST_LEAD = 0xF4, CONTINUATION = 2 };
    const uint8_t *byte = (const uint8_t *)text;
    return byte[0] >= LEAST_LEAD && byte[0] <= GREATEST_LEAD && byte[1] >> 6 == CONTINUATION;
}

static bool take_delimiters(void *line, const char *value) {
    struct options *options = ((struct command_line *)line)->options;
    options->delimiter_count = 0;
    for (const char *text = value; *text;) {
        if (starts_longer_character(text))
            return report_error(
                "--words", "delimiters are single bytes, but '%s' has a longer character", value);
        int byte = take_byte(&text);
        if (byte < 0)
            return refuse("--words", "a backslash starts an unknown escape; write two for itself");
        if (!memchr(options->delimiters, byte, options->delimiter_count))
            options->delimiters[options->delimiter_count++] = (uint8_t)byte;
    }
    return true;
}

static bool add_source(struct command_line *line, struct pattern_source source) {
    if (!array_reserve(&line->sources, 1, sizeof(struct pattern_source)))
        return false;
    struct pattern_source *sources = line->sources.items;
    sources[line->sources.count++] = source;
    return true;
}

static bool take_pattern(void *line, const char *pattern) {
    return add_source(line, (struct pattern_source){pattern, false});
}

static bool take_file(void *line, const char *path) {
    return add_source(line, (struct pattern_source){path, true});
}

static bool take_dictionary(void *context, const char *path) {
    const struct command_line *line = context;
    return path[0] && dictionary_name(&line->options->dictionary, path, false);
}

static bool take_old_file(void *context, const char *path) {
    const struct command_line *line = context;
    return path[0] && dictionary_name(&line->options->dictionary, path, true);
}

static enum request read_flags(int argc, char **argv, struct command_line *line, size_t *operands) {
    struct options *options = line->options;
    unsigned *sampling = &options->sampling;
    const struct flag flags[] = {
        {"words", 0, "delimiters", " \t\r\n", &line->words, sampling, LZD_SAMPLE_WORDS,
         .take = take_delimiters},
        {"every", 0, "a number from 1 to 4000000000", NULL, &line->every, sampling,
         LZD_SAMPLE_EVERY, .size = &options->every, .least = 1, LZD_SST_MAX_LENGTH},
        {"utf8", .given = &line->utf8, sampling, LZD_SAMPLE_UTF8},
        {"code", 0, "a file name", NULL, &line->code, sampling, LZD_SAMPLE_CODE,
         .text = &options->code_path},
        {"pattern", 'e', "a pattern", .given = &options->has_patterns, .take = take_pattern},
        {"file", 'f', "a file name", .given = &options->has_patterns, .take = take_file},
        {"count", 'c', .given = &options->count},
        {"all", .given = &options->all},
        {"save", 0, "a file name", .text = &options->save_path},
        {"load", 0, "a file name", .given = &options->load, .text = &options->path},
        {"dictionary", 'D', "a file name", .take = take_dictionary},
        {"patch-from", 0, "a file name", .take = take_old_file},
        {"progress", .choice = &options->progress, PROGRESS_ALWAYS},
        {"no-progress", .choice = &options->progress, PROGRESS_NEVER},
        {"help", 'h', .request = REQUEST_HELP},
        {"version", 'V', .request = REQUEST_VERSION},
        {0}};
    return parse_flags(flags, line, argc, argv, operands);
}

static size_t readers_of_standard_input(const struct command_line *line) {
    const struct options *options = line->options;
    const struct pattern_source *sources = line->sources.items;
    size_t readers = is_standard_input(options->path);
    readers += options->code_path && is_standard_input(options->code_path);
    for (size_t i = 0; i < line->sources.count; i++)
        readers += sources[i].is_file && is_standard_input(sources[i].argument);
    return readers;
}

static bool is_sound(const struct command_line *line) {
    const struct options *options = line->options;
    if (samplings(line) > 1)
        return refuse(NULL, "choose only one of --words, --every, --utf8 and --code");
    if (options->load && samplings(line))
        return refuse("--load", "an index keeps the sampling that it was saved with");
    if (options->load && options->save_path)
        return refuse(NULL, "choose only one of --save and --load");
    if (options->save_path && strcmp(options->save_path, "-") == 0 && options->has_patterns)
        return refuse("standard output", "cannot take both the index and the answers");
    if (!options->has_patterns && !options->save_path)
        return refuse(NULL, "give a pattern with -e, or a file of them with -f");
    return readers_of_standard_input(line) <= 1 ||
           refuse("standard input", "can be read only once");
}

bool suits_all(const struct options *options, enum lzd_sampling sampling, uint64_t every) {
    if (options->all && sampling != LZD_SAMPLE_EVERY)
        return refuse("--all", options->load ? "needs an index that was saved with --every"
                                             : "needs --every");
    for (size_t i = 0; options->all && i < options->patterns.items.count; i++) {
        if (list_letters(&options->patterns, i).length < every)
            return report_error(
                "--all", "pattern %zu, '%s', is shorter than the %" PRIu64 " bytes of --every",
                list_number(&options->patterns, i), list_excerpt(&options->patterns, i).text,
                every);
    }
    return true;
}

static bool add_patterns(struct options *options, struct pattern_source source) {
    struct list *patterns = &options->patterns;
    size_t before = patterns->items.count;
    if (!(source.is_file ? list_add_lines(patterns, source.argument, options->dictionary.prepared)
                         : list_add_string(patterns, source.argument)))
        return false;
    if (patterns->items.count == before)
        message(input_name(source.argument), "has no patterns");
    return true;
}

/*
 * Every occurrence is found if the step is no longer than any pattern, and quickly if it is half of
 * that. An index that is saved must serve any pattern.
 */
static void sample_for_every_occurrence(struct options *options) {
    enum { MAX_STEP = 16 };
    size_t step = options->save_path ? 1 : MAX_STEP;
    for (size_t i = 0; i < options->patterns.items.count; i++)
        if (list_letters(&options->patterns, i).length / 2 < step)
            step = list_letters(&options->patterns, i).length / 2;
    options->sampling = LZD_SAMPLE_EVERY;
    options->every = step ? step : 1;
    options->all = step > 1;
}

static bool read_lists(const struct command_line *line) {
    struct options *options = line->options;
    const struct pattern_source *sources = line->sources.items;
    struct dictionary_use use = {.input_is_standard = readers_of_standard_input(line) > 0};
    if (!dictionary_load(&options->dictionary, use))
        return false;
    for (size_t i = 0; i < line->sources.count; i++)
        if (!add_patterns(options, sources[i]))
            return false;
    if (!options->load && !samplings(line))
        sample_for_every_occurrence(options);
    return (options->load || suits_all(options, options->sampling, options->every)) &&
           (!options->code_path ||
            list_add_lines(&options->code, options->code_path, options->dictionary.prepared));
}

static bool take_operands(struct options *options, size_t count, char **operands) {
    if (options->load)
        return count == 0 || refuse(operands[0], "no file is needed with --load");
    options->path = count ? operands[0] : "-";
    return count <= 1 || !(options->has_patterns || options->save_path) ||
           refuse(operands[1], "only one file can be indexed");
}

enum request parse_options(int argc, char **argv, struct options *options) {
    struct command_line line = {.options = options};
    size_t count;
    enum request request = read_flags(argc, argv, &line, &count);
    if (request == REQUEST_WORK &&
        !(take_operands(options, count, argv + 1) && is_sound(&line) && read_lists(&line)))
        request = REQUEST_INVALID;
    free(line.sources.items);
    return request;
}
