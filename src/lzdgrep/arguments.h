/* arguments.h - sorting the command line into what grep gets and what is done here */
#ifndef LZDGREP_ARGUMENTS_H
#define LZDGREP_ARGUMENTS_H

#include "common/dictionary.h"
#include "patterns.h"
#include "rules.h"

#include <stdint.h>

/* Like words_add, but these report a lack of memory. */
bool add_joined(struct words *words, const char *front, size_t front_size, const char *back);
bool add_word(struct words *words, const char *word);

/* Start from {0}, and free `data`. */
struct byte_list {
    uint8_t *data;
    size_t size, capacity;
};

/* False, with errno, if memory ran out. */
bool add_bytes(struct byte_list *list, const void *bytes, size_t size);

enum directories { DIRECTORIES_READ, DIRECTORIES_SKIP, DIRECTORIES_WALK };
enum devices { DEVICES_IF_NAMED, DEVICES_READ, DEVICES_SKIP };
enum color { COLOR_NEVER, COLOR_ALWAYS, COLOR_AUTO };

struct arguments {
    struct words options; /* for grep, the patterns among them; fit to be used many times */
    struct words files;
    bool wants_help, wants_version, wants_stats, has_pattern;
    bool may_be_refused;   /* by grep, for a value or a pattern; if not, it need not be asked */
    uint64_t pattern_size; /* of all together */

    /* Which lines grep needs to see */
    struct byte_list patterns; /* each with a newline; all of them, unless `needs_all_lines` */
    struct syntax syntax;
    bool needs_all_lines, takes_all_as_text, stops_early;
    uint64_t context; /* the most that is shown, on either side */

    /* Which files are searched */
    enum directories directories;
    enum devices devices;
    bool follows_links;
    struct rules file_rules, directory_rules;
    struct dictionary_file dictionary; /* The caller loads it. */

    /* What grep will print */
    bool is_quiet, hides_messages, hides_lines, has_context, shows_numbers, shows_offsets;
    bool shows_every_file; /* even one without a match */
    const char *separator; /* between groups of lines, or NULL */
    enum color color;
};

/* Reports what is invalid. Whatever the result, call free_arguments afterwards. */
bool parse_arguments(int argc, char **argv, struct arguments *arguments);
void free_arguments(struct arguments *arguments);

#endif
