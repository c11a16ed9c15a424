/* flags.c - getopt_long on a table of flags */
#include "flags.h"

#include "report.h"
#include "size.h"

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>

enum { MAX_FLAGS = 128, MAX_NAME = 24, MAX_TYPING_ERRORS = 2 };
enum { OPERAND = 1, FIRST_NAME = 256 }; /* from getopt_long */

/* ---- Mistakes ---- */

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

/* How many letters must be added, dropped or changed to turn `typed` into `name`. */
static size_t edit_distance(const char *typed, size_t typed_size, const char *name) {
    size_t row[MAX_NAME], name_size = strlen(name);
    for (size_t j = 0; j <= name_size; j++)
        row[j] = j;
    for (size_t i = 0; i < typed_size; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= name_size; j++) {
            size_t changed = diagonal + (typed[i] != name[j - 1]);
            diagonal = row[j];
            row[j] = smaller(changed, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[name_size];
}

static bool report_unknown_name(const struct option *names, const char *argument) {
    const char *typed = argument + strlen("--"), *closest = NULL;
    size_t size = strcspn(typed, "="), least = MAX_TYPING_ERRORS + 1;
    char completions[MAX_FLAGS * (MAX_NAME + sizeof " or --")], *end = completions;
    for (const struct option *entry = names; entry->name; entry++) {
        if (size && strncmp(entry->name, typed, size) == 0)
            end = stpcpy(stpcpy(end, end > completions ? " or --" : "--"), entry->name);
        size_t distance = edit_distance(typed, size, entry->name);
        if (distance < least && distance < strlen(entry->name)) {
            least = distance;
            closest = entry->name;
        }
    }
    if (end > completions)
        return report_error(NULL, "ambiguous option '%s': expected %s", argument, completions);
    if (closest)
        return report_error(NULL, "unknown option '%s': did you mean --%s?", argument, closest);
    return report_error(NULL, "unknown option '%s'", argument);
}

static bool report_mistake(const struct option *names, const char *argument) {
    if (strncmp(argument, "--", 2) != 0)
        return report_error(NULL, "unknown option '-%c'", optopt);
    if (optopt)
        return report_error(NULL, "option '%s': expected no value", argument);
    return report_unknown_name(names, argument);
}

static bool report_value(const struct flag *flag, const char *value) {
    char spelling[MAX_NAME + sizeof "-x/--"];
    (void)snprintf(spelling, sizeof spelling, "%s--%s",
                   flag->letter ? (char[]){'-', flag->letter, '/', '\0'} : "", flag->name);
    return value ? report_error(spelling, "invalid value '%s': expected %s", value, flag->expected)
                 : report_error(spelling, "missing value: expected %s", flag->expected);
}

/* Other compressors have levels such as -12, which getopt would take for -1 -2. */
static bool is_unknown_level(int letter, const char *argument) {
    if (letter < '0' || letter > '9' || argument[1] == '-')
        return false;
    return letter == '0' || isdigit((unsigned char)strchr(argument, letter)[1]);
}

/* ---- Effects ---- */

static bool take_value(const struct flag *flag, const char *value) {
    if (flag->text)
        return **flag->text;
    if (flag->size)
        return parse_size(value, flag->size) && *flag->size >= flag->least &&
               *flag->size <= flag->most;
    if (flag->number)
        return parse_number(value, flag->number) && *flag->number >= flag->least &&
               *flag->number <= flag->most;
    for (; flag->choice && flag->names && flag->names[*flag->choice]; ++*flag->choice)
        if (strcmp(value, flag->names[*flag->choice]) == 0)
            return true;
    return !flag->names;
}

static bool take_flag(const struct flag *flag, void *context, const char *value) {
    uint64_t errors = report_error_count();
    if (!value && flag->implied && flag->implied[0])
        value = flag->implied;
    if (flag->given)
        *flag->given = true;
    if (flag->choice)
        *flag->choice = flag->chosen;
    if (flag->text)
        *flag->text = value;
    if ((!value || take_value(flag, value)) && (!flag->take || flag->take(context, value)))
        return true;
    return report_error_count() == errors && report_value(flag, value);
}

/* ---- The line ---- */

/* "-" keeps operands in order whatever the environment says; ":" leaves the messages to us. */
static void describe(const struct flag *flags, char *letters, struct option *names) {
    letters = stpcpy(letters, "-:");
    for (const struct flag *flag = flags; flag->name || flag->letter; flag++) {
        int value = flag->implied    ? optional_argument
                    : flag->expected ? required_argument
                                     : no_argument;
        if (flag->name)
            *names++ = (struct option){flag->name, value, NULL, FIRST_NAME + (int)(flag - flags)};
        if (flag->letter)
            letters = stpcpy(letters, (char[]){flag->letter, flag->expected ? ':' : '\0', '\0'});
    }
    *names = (struct option){0};
}

static const struct flag *flag_of(const struct flag *flags, int code) {
    if (code >= FIRST_NAME)
        return flags + code - FIRST_NAME;
    while (flags->letter != code)
        flags++;
    return flags;
}

enum request parse_flags(const struct flag *flags, void *context, int argc, char **argv,
                         size_t *operand_count) {
    char letters[2 * MAX_FLAGS + sizeof "-:"];
    struct option names[MAX_FLAGS + 1];
    describe(flags, letters, names);
    *operand_count = 0;
    for (bool is_valid = true; is_valid;) {
        const char *argument = argv[optind];
        int code = getopt_long(argc, argv, letters, names, NULL);
        if (code == -1) {
            while (optind < argc)
                argv[++*operand_count] = argv[optind++];
            return REQUEST_WORK;
        }
        if (code == OPERAND)
            argv[++*operand_count] = optarg;
        else if (code == ':')
            is_valid = report_value(flag_of(flags, optopt), NULL);
        else if (strchr(letters, '1') && is_unknown_level(code == '?' ? optopt : code, argument))
            is_valid =
                report_error(NULL, "unknown option '%s': expected a level from -1 to -9", argument);
        else if (code == '?')
            is_valid = report_mistake(names, argument);
        else if (flag_of(flags, code)->request != REQUEST_WORK)
            return flag_of(flags, code)->request;
        else
            is_valid = take_flag(flag_of(flags, code), context, optarg);
    }
    return REQUEST_INVALID;
}
