/* options.c - what the flags mean, alone and together */
#include "options.h"

#include "common/report.h"
#include "common/size.h"
#include "flags.h"

#include <limits.h>
#include <string.h>

enum {
    PERCENT = 100, /* in the library's unit of protection */
    MIN_PROTECTION = PERCENT / 10,
    DEFAULT_PROTECTION = 3 * PERCENT,
    DEFAULT_WINDOW = 128 << 20
};

/* Flags whose meaning depends on the others. */
struct wishes {
    enum { DIRECTION_UNSAID, DIRECTION_COMPRESS, DIRECTION_DECOMPRESS } direction;
    enum { INPUT_UNSAID, INPUT_KEEP, INPUT_REMOVE } input;
    bool to_standard_output, test, list, convert, repair, train, dictionary;
};

/* ---- Values ---- */

static bool parse_size_within(const char *text, uint64_t least, uint64_t most, uint64_t *size) {
    return parse_size(text, size) && *size >= least && *size <= most;
}

static bool parse_dictionary_size(const char *text, struct options *options) {
    uint64_t size;
    if (!parse_size_within(text, LZD_MIN_TRAINED_SIZE, LZD_MAX_TRAINED_SIZE, &size))
        return false;
    options->dictionary_size = (size_t)size;
    return true;
}

static bool parse_protection(const char *text, struct options *options) {
    uint64_t share;
    const char *rest = parse_decimal_prefix(text, PERCENT, &share);
    if (!rest || (*rest && strcmp(rest, "%") != 0) || share < MIN_PROTECTION ||
        share > LZD_MAX_PROTECTION)
        return false;
    options->protection = (uint32_t)share;
    return true;
}

/* `names` ends with NULL. */
static bool parse_name(const char *text, const char *const *names, unsigned *index) {
    for (*index = 0; names[*index]; ++*index)
        if (strcmp(text, names[*index]) == 0)
            return true;
    return false;
}

static bool parse_parse(const char *text, enum lzd_parse *parse) {
    static const char *const names[] = {
        [LZD_PARSE_AUTO] = "auto", [LZD_PARSE_GREEDY] = "greedy", [LZD_PARSE_FREE] = "free", NULL};
    unsigned index;
    bool is_known = parse_name(text, names, &index);
    *parse = (enum lzd_parse)index;
    return is_known;
}

static bool parse_block_size(const char *text, struct options *options) {
    uint64_t size;
    if (!parse_size_within(text, LZD_MIN_BLOCK_SIZE, LZD_MAX_BLOCK_SIZE, &size))
        return false;
    options->block_size = (uint32_t)size;
    return true;
}

static bool parse_threads(const char *text, struct options *options) {
    uint64_t count;
    if (!parse_number(text, &count))
        return false;
    options->threads = count < LZD_MAX_THREADS ? (int)count : LZD_MAX_THREADS;
    return true;
}

static bool parse_flush(const char *text, struct options *options) {
    uint64_t milliseconds;
    if (strcmp(text, "line") == 0) {
        options->flush = FLUSH_LINES;
        return true;
    }
    if (!parse_number(text, &milliseconds) || milliseconds > INT_MAX)
        return false;
    options->flush = FLUSH_TIMED;
    options->flush_milliseconds = (int)milliseconds;
    return true;
}

static bool parse_range(const char *text, struct range *range) {
    *range = (struct range){.from_end = text[0] == '-', .length = UINT64_MAX};
    const char *rest = parse_size_prefix(text + range->from_end, &range->start);
    if (!rest || (*rest && *rest != ':'))
        return false;
    return !*rest || !rest[1] || parse_size(rest + 1, &range->length);
}

static const char *const engine_names[] = {[LZD_ENGINE_TUNED] = "tuned",
                                           [LZD_ENGINE_GENERAL] = "general",
                                           [LZD_ENGINE_HASHED] = "hashed",
                                           NULL};

static bool parse_engine(const char *text, enum lzd_engine *engine) {
    unsigned index;
    bool is_known = parse_name(text, engine_names, &index);
    *engine = (enum lzd_engine)index;
    return is_known;
}

/* False if the value is not valid. */
static bool take_value(int flag, const char *value, struct options *options,
                       struct wishes *wishes) {
    switch (flag) {
    case 'B':
        return parse_block_size(value, options);
    case 'D':
    case FLAG_PATCH_FROM:
        *(flag == 'D' ? &wishes->dictionary : &options->patch) = true;
        options->dictionary_path = value;
        return value[0];
    case 'o':
        options->output_path = value;
        return value[0];
    case 'S':
        options->suffix = value;
        return value[0] && !strchr(value, '/');
    case 'T':
        return parse_threads(value, options);
    case FLAG_FLUSH:
        return parse_flush(value, options);
    case FLAG_MEMLIMIT:
        return parse_size(value, &options->memory_limit) && options->memory_limit > 0;
    case FLAG_LONG:
        return parse_size_within(value, LZD_MIN_LONG_WINDOW, LZD_MAX_LONG_WINDOW,
                                 &options->long_window);
    case FLAG_PARSE:
        return parse_parse(value, &options->parse);
    case FLAG_PROTECT:
        return parse_protection(value, options);
    case FLAG_TRAIN:
        wishes->train = true;
        return parse_dictionary_size(value, options);
    case FLAG_RANGE:
        options->has_range = true;
        return parse_range(value, &options->range);
    case FLAG_TRIE:
        return parse_engine(value, &options->engine);
    default:
        return false;
    }
}

static void take_switch(int flag, struct options *options, struct wishes *wishes) {
    switch (flag) {
    case 'c':
        wishes->to_standard_output = true;
        break;
    case 'd':
    case 'z':
        wishes->direction = flag == 'd' ? DIRECTION_DECOMPRESS : DIRECTION_COMPRESS;
        break;
    case 'f':
        options->force = true;
        break;
    case 'k':
    case FLAG_RM:
        wishes->input = flag == 'k' ? INPUT_KEEP : INPUT_REMOVE;
        break;
    case 'l':
        wishes->list = true;
        break;
    case 'n':
    case 'N':
        break; /* An archive holds no name or time. */
    case 'q':
    case 'v':
        options->shows_blocks = flag == 'v' && options->verbosity == VERBOSITY_VERBOSE;
        options->verbosity = flag == 'q' ? VERBOSITY_QUIET : VERBOSITY_VERBOSE;
        break;
    case 'r':
        options->recursive = true;
        break;
    case 't':
        wishes->test = true;
        break;
    case FLAG_ALL_LAYERS:
        options->all_layers = true;
        break;
    case FLAG_CONVERT:
        wishes->convert = true;
        break;
    case FLAG_LONG:
        options->long_window = DEFAULT_WINDOW;
        break;
    case FLAG_NO_SPARSE:
        options->no_sparse = true;
        break;
    case FLAG_PROTECT:
        options->protection = DEFAULT_PROTECTION;
        break;
    case FLAG_REPAIR:
        wishes->repair = true;
        break;
    case FLAG_TRAIN:
        wishes->train = true;
        break;
    case FLAG_FACTORS:
        options->factors = true;
        break;
    case FLAG_FOLLOW:
        options->follow = true;
        break;
    case FLAG_NO_PROGRESS:
    case FLAG_PROGRESS:
        options->progress = flag == FLAG_PROGRESS ? PROGRESS_ALWAYS : PROGRESS_NEVER;
        break;
    case FLAG_RECOVER:
        options->recover = true;
        break;
    case FLAG_RSYNCABLE:
        options->rsyncable = true;
        break;
    case FLAG_NO_SYNC:
    case FLAG_SYNCHRONOUS:
        options->syncing = flag == FLAG_NO_SYNC ? SYNC_NEVER : SYNC_ALWAYS;
        break;
    default:
        options->level = flag - '0';
        options->has_level = true;
    }
}

/* ---- Flags together ---- */

static bool check_conflicts(const struct options *options, const struct wishes *wishes) {
    enum {
        C,
        D,
        L,
        O,
        R,
        T,
        Z,
        DICTIONARY,
        PATCH,
        FACTORS,
        FOLLOW,
        RANGE,
        RECOVER,
        ALL_LAYERS,
        CONVERT,
        REPAIR,
        TRAIN,
        FLUSH,
        LONG,
        PROTECT,
        FREE,
        COUNT
    };
    enum {
        PARTS = 1 << FOLLOW | 1 << RANGE | 1 << RECOVER,
        READING = 1 << D | 1 << L | 1 << T | 1 << FACTORS | PARTS
    };
    const struct {
        const char *name;
        bool given;
        unsigned excludes;
    } flags[COUNT] = {
        [C] = {"-c", wishes->to_standard_output, 0},
        [D] = {"-d", wishes->direction == DIRECTION_DECOMPRESS, 0},
        [L] = {"-l", wishes->list, 1 << FACTORS | PARTS},
        [O] = {"-o", options->output_path, 1 << C | 1 << L | 1 << T | 1 << FACTORS},
        [R] = {"-r", options->recursive, wishes->train ? 0 : 1 << O},
        [T] = {"-t", wishes->test, 0},
        [Z] = {"-z", wishes->direction == DIRECTION_COMPRESS, PARTS},
        [DICTIONARY] = {"-D", wishes->dictionary, 1 << PATCH},
        [PATCH] = {"--patch-from", options->patch, 0},
        [FACTORS] = {"--factors", options->factors, 1 << RANGE | 1 << RECOVER | 1 << FREE},
        [FOLLOW] = {"--follow", options->follow, 0},
        [RANGE] = {"--range", options->has_range, 0},
        [RECOVER] = {"--recover", options->recover, 1 << FOLLOW},
        [ALL_LAYERS] = {"--all-layers", options->all_layers,
                        PARTS | 1 << L | 1 << Z | 1 << FACTORS | 1 << CONVERT | 1 << REPAIR |
                            1 << TRAIN},
        [CONVERT] = {"--convert", wishes->convert, READING | 1 << FLUSH | 1 << REPAIR | 1 << TRAIN},
        [REPAIR] = {"--repair", wishes->repair, READING | 1 << Z | 1 << PROTECT | 1 << TRAIN},
        [TRAIN] = {"--train", wishes->train,
                   READING | 1 << DICTIONARY | 1 << PATCH | 1 << FLUSH | 1 << LONG | 1 << PROTECT},
        [FLUSH] = {"--flush", options->flush != FLUSH_NEVER, 0},
        [LONG] = {"--long", options->long_window, 0},
        [PROTECT] = {"--protect", options->protection, 0},
        [FREE] = {"--parse=free", options->parse == LZD_PARSE_FREE, 0},
    };
    for (unsigned a = 0; a < COUNT; a++)
        for (unsigned b = 0; b < COUNT; b++)
            if (flags[a].given && flags[b].given && flags[a].excludes >> b & 1)
                return report_error(NULL, "%s cannot be used with %s", flags[a].name,
                                    flags[b].name);
    if (wishes->train && !options->output_path && !wishes->to_standard_output)
        return report_error(NULL, "--train needs -o FILE, or -c");
    if (!wishes->train && options->output_path && options->operand_count > 1)
        return report_error(NULL, "-o takes one input, not %zu", options->operand_count);
    return true;
}

static enum operation choose_operation(enum role role, const struct options *options,
                                       const struct wishes *wishes) {
    if (wishes->convert)
        return OPERATION_CONVERT;
    if (wishes->repair)
        return OPERATION_REPAIR;
    if (wishes->train)
        return OPERATION_TRAIN;
    if (wishes->list)
        return OPERATION_LIST;
    if (wishes->test || options->has_range || options->follow || options->recover ||
        options->all_layers)
        return OPERATION_DECOMPRESS;
    if (wishes->direction == DIRECTION_UNSAID)
        return role == ROLE_COMPRESS ? OPERATION_COMPRESS : OPERATION_DECOMPRESS;
    return wishes->direction == DIRECTION_COMPRESS ? OPERATION_COMPRESS : OPERATION_DECOMPRESS;
}

/* Part of a text never takes the name of the whole, so --range and the like imply -c. */
static enum destination choose_destination(enum role role, const struct options *options,
                                           const struct wishes *wishes) {
    if (wishes->list || wishes->test || options->factors)
        return TO_NOWHERE;
    if (options->output_path)
        return strcmp(options->output_path, "-") == 0 ? TO_STANDARD_OUTPUT : TO_NAMED_FILE;
    if (wishes->to_standard_output || role == ROLE_CAT || options->has_range || options->follow ||
        options->all_layers)
        return TO_STANDARD_OUTPUT;
    return TO_SIBLING;
}

bool compresses(const struct options *options) {
    return options->operation == OPERATION_COMPRESS || options->operation == OPERATION_CONVERT;
}

bool shapes_archive(const struct options *options) {
    return options->has_level || options->block_size || options->parse != LZD_PARSE_AUTO ||
           options->protection || options->long_window || options->rsyncable ||
           options->dictionary_path;
}

bool repairs_in_place(const struct options *options) {
    return options->operation == OPERATION_REPAIR && options->destination == TO_SIBLING;
}

bool writes_files(const struct options *options) {
    return options->destination == TO_SIBLING || options->destination == TO_NAMED_FILE;
}

bool has_many_inputs(const struct options *options) {
    return options->operand_count > 1 || options->recursive;
}

/* A patch is of no use without its old file, which nobody has promised to leave as it is. */
static bool keeps_input(const struct options *options, const struct wishes *wishes) {
    if (!writes_files(options) || repairs_in_place(options) || wishes->train || options->recover ||
        options->has_range || options->follow)
        return true;
    if (wishes->input != INPUT_UNSAID)
        return wishes->input == INPUT_KEEP;
    return options->destination == TO_NAMED_FILE || (options->patch && compresses(options));
}

static bool settle(enum role role, struct options *options, const struct wishes *wishes) {
    options->operation = choose_operation(role, options, wishes);
    options->destination = choose_destination(role, options, wishes);
    options->keep = keeps_input(options, wishes);
    if (repairs_in_place(options) && wishes->input == INPUT_KEEP)
        return report_error(NULL, "--repair replaces its input; to keep that, use -o or -c");
    if (options->verbosity == VERBOSITY_QUIET && options->progress == PROGRESS_AUTO)
        options->progress = PROGRESS_NEVER;
    if (options->engine != LZD_ENGINE_TUNED && options->parse == LZD_PARSE_FREE)
        return report_error(
            NULL, "--trie=%s makes the greedy parse, so it cannot be used with --parse=free",
            engine_names[options->engine]);
    if (options->engine != LZD_ENGINE_TUNED)
        options->parse = LZD_PARSE_GREEDY;
    if (compresses(options) && (options->parse == LZD_PARSE_GREEDY || options->factors) &&
        (options->long_window || options->dictionary_path))
        return report_error(NULL, "the greedy parse copies only from its own block, so it cannot "
                                  "be used with --long, -D or --patch-from");
    return check_conflicts(options, wishes);
}

enum request parse_options(enum role role, int argc, char **argv, struct options *options) {
    *options = (struct options){
        .suffix = DEFAULT_SUFFIX, .threads = THREADS_DEFAULT, .level = LZD_DEFAULT_LEVEL};
    options->operands = argv + 1;
    struct wishes wishes = {0};
    char *value;
    for (int flag; (flag = next_flag(argc, argv, &value)) != FLAG_END;) {
        if (flag == 'h')
            return REQUEST_HELP;
        if (flag == 'V')
            return REQUEST_VERSION;
        if (flag == 'L')
            return REQUEST_LICENSE;
        if (flag == FLAG_INVALID)
            return REQUEST_INVALID;
        if (flag == FLAG_OPERAND) {
            options->operands[options->operand_count++] = value;
        } else if (!value) {
            take_switch(flag, options, &wishes);
        } else if (!take_value(flag, value, options, &wishes)) {
            report_bad_value(flag, value);
            return REQUEST_INVALID;
        }
    }
    return settle(role, options, &wishes) ? REQUEST_WORK : REQUEST_INVALID;
}
