/*
 * arguments.c - sorting the command line into what grep gets and what is done here
 *
 * The options are grep's. Those that choose files are taken out, and the others passed on. The
 * tables have those whose effect is known here. Any other goes to grep as it was typed, and then so
 * does every line of the text.
 */
#include "arguments.h"

#include "common/io.h"
#include "common/message.h"

#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_PIPED_PATTERNS = 256 << 20, COPY_SIZE = 64 << 10 };

enum {
    OPERAND = 1,
    OTHER = UCHAR_MAX + 1,
    HELP,
    STATS,
    BINARY_FILES,
    COLOR,
    SEPARATOR,
    NO_SEPARATOR,
    DEVICES,
    INCLUDE_FILES,
    EXCLUDE_FILES,
    EXCLUDE_FROM,
    EXCLUDE_DIRECTORIES,
    DICTIONARY,
    OLD_VERSION
};

/* "-" keeps operands in order whatever the environment says; ":" leaves the messages to us. */
static const char letters[] = "-:0123456789A:B:C:D:EFGHILPRUVX:Zabcd:e:f:hilm:noqrsvwxy";

static const struct option names[] = {{"after-context", required_argument, NULL, 'A'},
                                      {"basic-regexp", no_argument, NULL, 'G'},
                                      {"before-context", required_argument, NULL, 'B'},
                                      {"binary", no_argument, NULL, 'U'},
                                      {"binary-files", required_argument, NULL, BINARY_FILES},
                                      {"byte-offset", no_argument, NULL, 'b'},
                                      {"color", optional_argument, NULL, COLOR},
                                      {"colour", optional_argument, NULL, COLOR},
                                      {"context", required_argument, NULL, 'C'},
                                      {"count", no_argument, NULL, 'c'},
                                      {"dereference-recursive", no_argument, NULL, 'R'},
                                      {"devices", required_argument, NULL, DEVICES},
                                      {"dictionary", required_argument, NULL, DICTIONARY},
                                      {"directories", required_argument, NULL, 'd'},
                                      {"exclude", required_argument, NULL, EXCLUDE_FILES},
                                      {"exclude-dir", required_argument, NULL, EXCLUDE_DIRECTORIES},
                                      {"exclude-from", required_argument, NULL, EXCLUDE_FROM},
                                      {"extended-regexp", no_argument, NULL, 'E'},
                                      {"file", required_argument, NULL, 'f'},
                                      {"files-with-matches", no_argument, NULL, 'l'},
                                      {"files-without-match", no_argument, NULL, 'L'},
                                      {"fixed-strings", no_argument, NULL, 'F'},
                                      {"group-separator", required_argument, NULL, SEPARATOR},
                                      {"help", no_argument, NULL, HELP},
                                      {"ignore-case", no_argument, NULL, 'i'},
                                      {"include", required_argument, NULL, INCLUDE_FILES},
                                      {"invert-match", no_argument, NULL, 'v'},
                                      {"label", required_argument, NULL, OTHER},
                                      {"line-buffered", no_argument, NULL, OTHER},
                                      {"line-number", no_argument, NULL, 'n'},
                                      {"line-regexp", no_argument, NULL, 'x'},
                                      {"max-count", required_argument, NULL, 'm'},
                                      {"no-filename", no_argument, NULL, 'h'},
                                      {"no-group-separator", no_argument, NULL, NO_SEPARATOR},
                                      {"no-messages", no_argument, NULL, 's'},
                                      {"null", no_argument, NULL, 'Z'},
                                      {"null-data", no_argument, NULL, 'z'},
                                      {"only-matching", no_argument, NULL, 'o'},
                                      {"patch-from", required_argument, NULL, OLD_VERSION},
                                      {"perl-regexp", no_argument, NULL, 'P'},
                                      {"quiet", no_argument, NULL, 'q'},
                                      {"recursive", no_argument, NULL, 'r'},
                                      {"regexp", required_argument, NULL, 'e'},
                                      {"silent", no_argument, NULL, 'q'},
                                      {"stats", no_argument, NULL, STATS},
                                      {"text", no_argument, NULL, 'a'},
                                      {"version", no_argument, NULL, 'V'},
                                      {"with-filename", no_argument, NULL, 'H'},
                                      {"word-regexp", no_argument, NULL, 'w'},
                                      {0}};

/* ---- Lists ---- */

bool add_bytes(struct byte_list *list, const void *bytes, size_t size) {
    if (size >= list->capacity - list->size) {
        uint8_t *data = realloc(list->data, 2 * (list->size + size) + 1);
        if (!data)
            return false;
        list->data = data;
        list->capacity = 2 * (list->size + size) + 1;
    }
    memcpy(list->data + list->size, bytes, size);
    list->size += size;
    return true;
}

bool add_joined(struct words *words, const char *front, size_t front_size, const char *back) {
    bool added = words_add(words, front, front_size, back);
    if (!added)
        message_errno(NULL, NULL);
    return added;
}

bool add_word(struct words *words, const char *word) { return add_joined(words, "", 0, word); }

static bool pass_letter(struct arguments *arguments, int letter, const char *value) {
    return add_word(&arguments->options, (const char[]){'-', (char)letter, '\0'}) &&
           (!value || add_word(&arguments->options, value));
}

static bool pass_name(struct arguments *arguments, const char *name, const char *value) {
    char front[sizeof "--no-group-separator="];
    (void)snprintf(front, sizeof front, "--%s%s", name, value ? "=" : "");
    return add_joined(&arguments->options, front, strlen(front), value ? value : "");
}

/* ---- Patterns ---- */

static void note_patterns(struct arguments *arguments, const char *text, size_t size) {
    arguments->needs_all_lines = arguments->needs_all_lines ||
                                 arguments->patterns.size + size > MAX_READ_PATTERNS ||
                                 !add_bytes(&arguments->patterns, text, size);
}

static void note_pattern_file(struct arguments *arguments, int fd) {
    char buffer[COPY_SIZE], last = '\n';
    ssize_t size = 0;
    for (off_t at = 0;
         !arguments->needs_all_lines && (size = pread(fd, buffer, sizeof buffer, at)) > 0;
         at += size) {
        note_patterns(arguments, buffer, (size_t)size);
        last = buffer[size - 1];
    }
    note_patterns(arguments, "\n", last != '\n');
    arguments->needs_all_lines |= size < 0;
}

static bool add_pattern(struct arguments *arguments, const char *pattern) {
    note_patterns(arguments, pattern, strlen(pattern));
    note_patterns(arguments, "\n", 1);
    arguments->has_pattern = true;
    arguments->pattern_size += strlen(pattern);
    return pass_letter(arguments, 'e', pattern);
}

/* Returns a file in memory, or -1 with errno. */
static int copy_patterns(int from) {
    char buffer[COPY_SIZE];
    int copy = memfd_create("patterns", 0);
    ssize_t size = 0;
    for (size_t total = 0; copy >= 0 && (size = read_some(from, buffer, sizeof buffer)) > 0;) {
        errno = EFBIG;
        if ((total += (size_t)size) > MAX_PIPED_PATTERNS || !write_all(copy, buffer, (size_t)size))
            return -1;
    }
    return size == 0 ? copy : -1;
}

/* Grep may run many times, but a pipe can be read only once. It inherits the descriptor. */
static bool add_pattern_file(struct arguments *arguments, const char *path) {
    bool is_standard = strcmp(path, "-") == 0;
    int fd = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_NOCTTY);
    struct stat status;
    if (fd >= 0 && (is_standard || (fstat(fd, &status) == 0 && !S_ISREG(status.st_mode))))
        fd = copy_patterns(fd);
    if (fd < 0 || fstat(fd, &status) != 0) {
        message_errno(path, errno == EFBIG ? "cannot keep the patterns (a pipe may give 256 MiB)"
                                           : "cannot read the patterns");
        return false;
    }
    arguments->has_pattern = true;
    arguments->pattern_size += (uint64_t)status.st_size;
    note_pattern_file(arguments, fd);
    char name[sizeof "/dev/fd/-2147483648"];
    (void)snprintf(name, sizeof name, "/dev/fd/%d", fd);
    return pass_letter(arguments, 'f', name);
}

/* With neither -e nor -f, the first operand is the pattern. */
static bool take_pattern_operand(struct arguments *arguments) {
    struct words *files = &arguments->files;
    if (files->count == 0) {
        message(NULL, "missing pattern; try 'lzdgrep --help'");
        return false;
    }
    if (!add_pattern(arguments, files->items[0]))
        return false;
    free(files->items[0]);
    memmove(files->items, files->items + 1, files->count-- * sizeof *files->items);
    return true;
}

/* ---- Options ---- */

static bool take_directories(struct arguments *arguments, const char *value) {
    static const char *const ways[] = {
        [DIRECTORIES_READ] = "read", [DIRECTORIES_SKIP] = "skip", [DIRECTORIES_WALK] = "recurse"};
    unsigned fitting = 0;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++)
        if (strncmp(ways[i], value, strlen(value)) == 0) {
            arguments->directories = (enum directories)i;
            fitting++;
        }
    if (fitting != 1)
        message("-d", "invalid value '%s': expected 'read', 'recurse' or 'skip'", value);
    return fitting == 1;
}

/* -D is grep's flag for devices and lzdc's for a dictionary. */
static bool take_devices_or_dictionary(struct arguments *arguments, int flag, const char *value) {
    bool reads = strcmp(value, "read") == 0;
    if ((flag == 'D' || flag == DEVICES) && (reads || strcmp(value, "skip") == 0)) {
        arguments->devices = reads ? DEVICES_READ : DEVICES_SKIP;
    } else if (flag == DEVICES) {
        message("--devices", "invalid value '%s': expected 'read' or 'skip'", value);
        return false;
    } else {
        return dictionary_name(&arguments->dictionary, value, flag == OLD_VERSION);
    }
    return true;
}

static bool take_rule(struct arguments *arguments, int flag, const char *value) {
    struct rules *rules =
        flag == EXCLUDE_DIRECTORIES ? &arguments->directory_rules : &arguments->file_rules;
    bool added = flag == EXCLUDE_FROM
                     ? rules_add_file(rules, value)
                     : rules_add(rules, flag == INCLUDE_FILES ? INCLUDE : EXCLUDE, value);
    if (!added)
        message_errno(value, NULL);
    return added;
}

static enum color parse_color(const char *when) {
    if (!when || strcmp(when, "auto") == 0 || strstr(when, "tty"))
        return COLOR_AUTO;
    return when[0] == 'n' ? COLOR_NEVER : COLOR_ALWAYS;
}

static bool is_one_of(int flag, const char *flags) { return flag < OTHER && strchr(flags, flag); }

/* `name` is that of the last long option. */
static bool pass_on(struct arguments *arguments, int flag, const char *name, const char *value) {
    if (is_one_of(flag, "ABC")) {
        uint64_t lines = strtoull(value, NULL, 10);
        lines = lines < INT64_MAX ? lines : INT64_MAX;
        arguments->context = lines > arguments->context ? lines : arguments->context;
        arguments->has_context = true;
    }
    arguments->may_be_refused |=
        value || flag == 'P' || (is_one_of(flag, "EFG") && arguments->syntax.dialect);
    if (is_one_of(flag, "EFGP"))
        arguments->syntax.dialect = (char)flag;
    if (is_one_of(flag, "aI") || flag == BINARY_FILES)
        arguments->takes_all_as_text = value ? strcmp(value, "text") == 0 : flag == 'a';
    arguments->syntax.ignores_case |= is_one_of(flag, "iy");
    arguments->needs_all_lines |= is_one_of(flag, "vzX");
    arguments->stops_early |= is_one_of(flag, "qlLm");
    arguments->shows_every_file |= is_one_of(flag, "cL");
    arguments->shows_numbers |= flag == 'n';
    arguments->shows_offsets |= flag == 'b';
    arguments->is_quiet |= flag == 'q';
    arguments->hides_lines |= is_one_of(flag, "qclL");
    arguments->hides_messages |= flag == 's';
    if (flag == COLOR)
        arguments->color = parse_color(value);
    if (flag == SEPARATOR || flag == NO_SEPARATOR)
        arguments->separator = value;
    return flag < OTHER ? pass_letter(arguments, flag, value) : pass_name(arguments, name, value);
}

/* `word` is the argument that the flag came from. */
static bool take_flag(struct arguments *arguments, int flag, const char *name, const char *word) {
    switch (flag) {
    case OPERAND:
        return add_word(&arguments->files, optarg);
    case ':':
        message(word, "missing value");
        return false;
    case STATS:
        return arguments->wants_stats = true;
    case '?':
        arguments->needs_all_lines = true;
        return word[1] == '-' ? add_word(&arguments->options, word)
                              : pass_letter(arguments, optopt, NULL);
    case 'e':
        return add_pattern(arguments, optarg);
    case 'f':
        return add_pattern_file(arguments, optarg);
    case 'r':
    case 'R':
        arguments->follows_links |= flag == 'R';
        return take_directories(arguments, "recurse");
    case 'd':
        return take_directories(arguments, optarg);
    case 'D':
    case DEVICES:
    case DICTIONARY:
    case OLD_VERSION:
        return take_devices_or_dictionary(arguments, flag, optarg);
    case INCLUDE_FILES:
    case EXCLUDE_FILES:
    case EXCLUDE_FROM:
    case EXCLUDE_DIRECTORIES:
        return take_rule(arguments, flag, optarg);
    default:
        return pass_on(arguments, flag, name, optarg);
    }
}

bool parse_arguments(int argc, char **argv, struct arguments *arguments) {
    *arguments = (struct arguments){.separator = "--"};
    char number[sizeof "18446744073709551615"]; /* of lines of context, as in -12 */
    size_t digits = 0;
    for (int flag, index = 0, at = optind;
         (flag = getopt_long(argc, argv, letters, names, &index)) != -1; at = optind) {
        arguments->wants_help = flag == HELP;
        arguments->wants_version = flag == 'V';
        if (arguments->wants_help || arguments->wants_version)
            return true;
        bool is_digit = flag >= '0' && flag <= '9';
        if (is_digit && digits + 1 < sizeof number)
            (void)stpcpy(number + digits++, (const char[]){(char)flag, '\0'});
        if (!(is_digit ? pass_on(arguments, 'C', NULL, number)
                       : take_flag(arguments, flag, names[index].name, argv[at])))
            return false;
        digits = is_digit && optind == at ? digits : 0;
    }
    while (optind < argc)
        if (!add_word(&arguments->files, argv[optind++]))
            return false;
    arguments->context = arguments->hides_lines ? 0 : arguments->context;
    if (!arguments->has_pattern && !take_pattern_operand(arguments))
        return false;
    if (!arguments->syntax.dialect)
        arguments->syntax.dialect = 'G';
    for (size_t i = 0; arguments->syntax.dialect != 'F' && i < arguments->patterns.size; i++)
        arguments->may_be_refused |= is_one_of(arguments->patterns.data[i], "\\[({");
    return true;
}

void free_arguments(struct arguments *arguments) {
    (void)dictionary_unload(&arguments->dictionary); /* A search has had its verdict. */
    words_free(&arguments->options);
    words_free(&arguments->files);
    free(arguments->patterns.data);
    rules_free(&arguments->file_rules);
    rules_free(&arguments->directory_rules);
}
