/* flags.c - the flags' names, and what to say about one that is mistyped */
#include "flags.h"

#include "common/report.h"

#include <ctype.h>
#include <getopt.h>
#include <stdio.h>
#include <string.h>

enum { MAX_NAME = 24, MAX_TYPING_ERRORS = 2, MAX_LIST = 512 };

/* "-" keeps operands in order whatever the environment says; ":" leaves the messages to us. */
static const char letters[] = "-:123456789B:cdD:fhklLnNo:qrS:tT:vVz";

static const struct option names[] = {
    {"all-layers", no_argument, NULL, FLAG_ALL_LAYERS},
    {"best", no_argument, NULL, '9'},
    {"block-size", required_argument, NULL, 'B'},
    {"compress", no_argument, NULL, 'z'},
    {"convert", no_argument, NULL, FLAG_CONVERT},
    {"decompress", no_argument, NULL, 'd'},
    {"dictionary", required_argument, NULL, 'D'},
    {"factors", no_argument, NULL, FLAG_FACTORS},
    {"fast", no_argument, NULL, '1'},
    {"flush", required_argument, NULL, FLAG_FLUSH},
    {"follow", no_argument, NULL, FLAG_FOLLOW},
    {"force", no_argument, NULL, 'f'},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"license", no_argument, NULL, 'L'},
    {"list", no_argument, NULL, 'l'},
    {"long", optional_argument, NULL, FLAG_LONG},
    {"memlimit", required_argument, NULL, FLAG_MEMLIMIT},
    {"name", no_argument, NULL, 'N'},
    {"no-name", no_argument, NULL, 'n'},
    {"no-progress", no_argument, NULL, FLAG_NO_PROGRESS},
    {"no-sparse", no_argument, NULL, FLAG_NO_SPARSE},
    {"no-sync", no_argument, NULL, FLAG_NO_SYNC},
    {"output", required_argument, NULL, 'o'},
    {"parse", required_argument, NULL, FLAG_PARSE},
    {"patch-from", required_argument, NULL, FLAG_PATCH_FROM},
    {"progress", no_argument, NULL, FLAG_PROGRESS},
    {"protect", optional_argument, NULL, FLAG_PROTECT},
    {"quiet", no_argument, NULL, 'q'},
    {"range", required_argument, NULL, FLAG_RANGE},
    {"recover", no_argument, NULL, FLAG_RECOVER},
    {"recursive", no_argument, NULL, 'r'},
    {"repair", no_argument, NULL, FLAG_REPAIR},
    {"rm", no_argument, NULL, FLAG_RM},
    {"rsyncable", no_argument, NULL, FLAG_RSYNCABLE},
    {"silent", no_argument, NULL, 'q'},
    {"stdout", no_argument, NULL, 'c'},
    {"suffix", required_argument, NULL, 'S'},
    {"synchronous", no_argument, NULL, FLAG_SYNCHRONOUS},
    {"test", no_argument, NULL, 't'},
    {"threads", required_argument, NULL, 'T'},
    {"to-stdout", no_argument, NULL, 'c'},
    {"train", optional_argument, NULL, FLAG_TRAIN},
    {"trie", required_argument, NULL, FLAG_TRIE},
    {"uncompress", no_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static const char *expected_value(int flag) {
    switch (flag) {
    case 'B':
        return "a size from 64K to 256M";
    case 'D':
    case 'o':
    case FLAG_PATCH_FROM:
        return "a file name";
    case 'S':
        return "a suffix such as .lz, not empty and without a slash";
    case 'T':
        return "a number of threads, or 0 for one per core";
    case FLAG_FLUSH:
        return "a number of milliseconds, or 'line'";
    case FLAG_MEMLIMIT:
        return "a size above 0, such as 512M or 2G";
    case FLAG_LONG:
        return "a size from 64K to 2G";
    case FLAG_PARSE:
        return "'auto', 'greedy' or 'free'";
    case FLAG_PROTECT:
        return "a percentage from 0.1 to 100";
    case FLAG_TRAIN:
        return "the size of the dictionary, from 1K to 16M";
    case FLAG_RANGE:
        return "START:LENGTH or START, such as 1G:4K or -100K";
    case FLAG_TRIE:
        return "'tuned', 'general' or 'hashed'";
    default:
        return "no value";
    }
}

struct spelling {
    char text[MAX_NAME];
};

/* "-B/--block-size" or "--range", for a flag that has a long name. */
static struct spelling spell(int flag) {
    const struct option *entry = names;
    while (entry[1].name && entry->val != flag)
        entry++;
    struct spelling spelling;
    if (flag < FLAG_WITHOUT_LETTER)
        (void)snprintf(spelling.text, sizeof spelling.text, "-%c/--%s", flag, entry->name);
    else
        (void)snprintf(spelling.text, sizeof spelling.text, "--%s", entry->name);
    return spelling;
}

void report_bad_value(int flag, const char *value) {
    report_error(spell(flag).text, "invalid value '%s': expected %s", value, expected_value(flag));
}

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

/* The abbreviations start with one of a single letter. */
static void report_unknown_name(const char *argument) {
    const char *typed = argument + strlen("--"), *closest = NULL;
    size_t size = strcspn(typed, "="), least = MAX_TYPING_ERRORS + 1, listed = 0;
    char completions[MAX_LIST];
    for (const struct option *entry = names; entry->name; entry++) {
        if (size && strncmp(entry->name, typed, size) == 0)
            listed += (size_t)snprintf(completions + listed, sizeof completions - listed, "%s--%s",
                                       listed ? " or " : "", entry->name);
        size_t distance = edit_distance(typed, size, entry->name);
        if (distance < least && distance < strlen(entry->name)) {
            least = distance;
            closest = entry->name;
        }
    }
    if (listed)
        report_error(NULL, "ambiguous option '%s': expected %s", argument, completions);
    else if (closest)
        report_error(NULL, "unknown option '%s': did you mean --%s?", argument, closest);
    else
        report_error(NULL, "unknown option '%s'", argument);
}

static void report_mistake(const char *argument) {
    if (strncmp(argument, "--", 2) != 0)
        report_error(NULL, "unknown option '-%c'", optopt);
    else if (optopt)
        report_error(NULL, "option '%s': expected no value", argument);
    else
        report_unknown_name(argument);
}

/* Other compressors have levels such as -12, which getopt would take for -1 -2. */
static bool is_unknown_level(int flag, const char *argument) {
    int letter = flag == FLAG_INVALID ? optopt : flag;
    if (letter < '0' || letter > '9' || argument[1] == '-')
        return false;
    const char *digit = strchr(argument, letter);
    return letter == '0' || isdigit((unsigned char)digit[1]);
}

int next_flag(int argc, char **argv, char **value) {
    static bool only_operands_left;
    if (!only_operands_left) {
        const char *argument = argv[optind];
        int flag = getopt_long(argc, argv, letters, names, NULL);
        *value = optarg;
        if (flag == ':') {
            report_error(spell(optopt).text, "missing value: expected %s", expected_value(optopt));
            return FLAG_INVALID;
        }
        if (is_unknown_level(flag, argument)) {
            report_error(NULL, "unknown option '%s': expected a level from -1 to -9", argument);
            return FLAG_INVALID;
        }
        if (flag == FLAG_INVALID)
            report_mistake(argument);
        if (flag != FLAG_END)
            return flag;
        only_operands_left = true;
    }
    if (optind >= argc)
        return FLAG_END;
    *value = argv[optind++];
    return FLAG_OPERAND;
}
