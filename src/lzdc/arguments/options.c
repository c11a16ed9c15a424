/* options.c - what the flags mean, alone and together */
#include "options.h"

#include "common/report.h"
#include "common/size.h"

#include <limits.h>
#include <string.h>

enum { PERCENT = 100 /* in the library's unit of protection */, MIN_PROTECTION = PERCENT / 10 };

/* Flags whose meaning depends on the others. */
struct wishes {
    enum { DIRECTION_UNSAID, DIRECTION_COMPRESS, DIRECTION_DECOMPRESS } direction;
    enum { INPUT_UNSAID, INPUT_KEEP, INPUT_REMOVE } input;
    bool to_standard_output, test, list, convert, repair, train, dictionary, range;
    unsigned level;
    uint64_t block_size, dictionary_size;
};

/* ---- Values ---- */

static bool take_protection(void *options, const char *text) {
    uint64_t share = 0;
    const char *rest = parse_decimal_prefix(text, PERCENT, &share);
    ((struct options *)options)->protection = (uint32_t)share;
    return rest && (!*rest || strcmp(rest, "%") == 0) && share >= MIN_PROTECTION &&
           share <= LZD_MAX_PROTECTION;
}

/* No window is as short as these numbers, which zstd takes for powers of two. */
static bool take_window(void *context, const char *text) {
    enum { LEAST_POWER = 10, MOST_POWER = 31 };
    struct options *options = context;
    uint64_t size = LEAST_BARE_WINDOW;
    if (text && parse_number(text, &size) && size >= LEAST_POWER && size <= MOST_POWER)
        size =
            (uint64_t)1 << size < LZD_MIN_LONG_WINDOW ? LZD_MIN_LONG_WINDOW : (uint64_t)1 << size;
    else if (text && !parse_size(text, &size))
        return false;
    options->long_window = size;
    options->window_fits_text = !text;
    return size >= LZD_MIN_LONG_WINDOW && size <= LZD_MAX_LONG_WINDOW;
}

static bool take_threads(void *options, const char *text) {
    uint64_t count = 0;
    bool is_number = parse_number(text, &count);
    ((struct options *)options)->threads = count < LZD_MAX_THREADS ? (int)count : LZD_MAX_THREADS;
    return is_number;
}

static bool take_flush(void *context, const char *text) {
    struct options *options = context;
    uint64_t milliseconds = 0;
    options->flush = strcmp(text, "line") == 0 ? FLUSH_LINES : FLUSH_TIMED;
    bool is_valid = options->flush == FLUSH_LINES || parse_number(text, &milliseconds);
    options->flush_milliseconds = (int)milliseconds;
    return is_valid && milliseconds <= INT_MAX;
}

static bool take_range(void *options, const char *text) {
    struct range *range = &((struct options *)options)->range;
    *range = (struct range){.from_end = text[0] == '-', .length = UINT64_MAX};
    const char *rest = parse_size_prefix(text + range->from_end, &range->start);
    if (!rest || (*rest && *rest != ':'))
        return false;
    return !*rest || !rest[1] || parse_size(rest + 1, &range->length);
}

static bool take_lines(void *options, const char *text) {
    const struct range *range = &((struct options *)options)->range;
    return take_range(options, text) && (range->from_end || range->start > 0);
}

static bool take_member(void *context, const char *text) {
    struct options *options = context;
    if (!text[0] || options->member_count == MOST_MEMBERS)
        return false;
    options->members[options->member_count++] = text;
    return true;
}

static bool take_dictionary(void *options, const char *path) {
    return path[0] && dictionary_name(&((struct options *)options)->dictionary, path, false);
}

static bool take_old_file(void *options, const char *path) {
    return path[0] && dictionary_name(&((struct options *)options)->dictionary, path, true);
}

static bool take_suffix(void *options, const char *text) {
    ((struct options *)options)->suffix = text;
    return text[0] && !strchr(text, '/');
}

static bool take_verbose(void *context, const char *none) {
    (void)none;
    struct options *options = context;
    options->shows_blocks = options->verbosity == VERBOSITY_VERBOSE;
    options->verbosity = VERBOSITY_VERBOSE;
    return true;
}

static const char *const parse_names[] = {
    [LZD_PARSE_AUTO] = "auto", [LZD_PARSE_GREEDY] = "greedy", [LZD_PARSE_FREE] = "free", NULL};
static const char *const following_names[] = {
    [FOLLOW_DESCRIPTOR] = "descriptor", [FOLLOW_NAME] = "name", NULL};
static const char *const engine_names[] = {[LZD_ENGINE_TUNED] = "tuned",
                                           [LZD_ENGINE_GENERAL] = "general",
                                           [LZD_ENGINE_HASHED] = "hashed",
                                           NULL};

static enum request read_flags(int argc, char **argv, struct options *options,
                               struct wishes *wishes) {
    const struct flag flags[] = {
        {"fast", '1', .choice = &wishes->level, 1},
        {NULL, '2', .choice = &wishes->level, 2},
        {NULL, '3', .choice = &wishes->level, 3},
        {NULL, '4', .choice = &wishes->level, 4},
        {NULL, '5', .choice = &wishes->level, 5},
        {NULL, '6', .choice = &wishes->level, 6},
        {NULL, '7', .choice = &wishes->level, 7},
        {NULL, '8', .choice = &wishes->level, 8},
        {"best", '9', .choice = &wishes->level, 9},
        {"all-layers", .given = &options->all_layers},
        {"block-size", 'B', "a size from 64K to 256M", .size = &wishes->block_size,
         .least = LZD_MIN_BLOCK_SIZE, LZD_MAX_BLOCK_SIZE},
        {"compress", 'z', .choice = &wishes->direction, DIRECTION_COMPRESS},
        {"convert", .given = &wishes->convert},
        {"decompress", 'd', .choice = &wishes->direction, DIRECTION_DECOMPRESS},
        {"dictionary", 'D', "a file name", .given = &wishes->dictionary, .take = take_dictionary},
        {"factors", .given = &options->factors},
        {"flush", 0, "a number of milliseconds, or 'line'", .take = take_flush},
        {"follow", 0, "'name' or 'descriptor'", "descriptor", &options->follow,
         .choice = &options->following, .names = following_names},
        {"force", 'f', .given = &options->force},
        {"help", 'h', .request = REQUEST_HELP},
        {"index", .given = &options->index},
        {"keep", 'k', .choice = &wishes->input, INPUT_KEEP},
        {"license", 'L', .request = REQUEST_LICENSE},
        {"lines", 0, "FIRST:COUNT or FIRST, counted from 1, such as 100:3 or -20",
         .given = &options->has_lines, .take = take_lines},
        {"list", 'l', .given = &wishes->list},
        {"long", 0, "a size from 64K to 2G, or its power of two, such as 27", "",
         .take = take_window},
        {"member", 0, "the name of a file or folder, for at most 256 of them", .take = take_member},
        {"members", .given = &options->lists_members},
        {"memlimit", 0, "a size above 0, such as 512M or 2G", .size = &options->memory_limit,
         .least = 1, UINT64_MAX},
        {"name", .letter = 'N'}, /* An archive holds no name or time. */
        {"no-name", .letter = 'n'},
        {"no-progress", .choice = &options->progress, PROGRESS_NEVER},
        {"no-sparse", .given = &options->no_sparse},
        {"no-sync", .choice = &options->syncing, SYNC_NEVER},
        {"output", 'o', "a file name", .text = &options->output_path},
        {"parse", 0, "'auto', 'greedy' or 'free'", .choice = &options->parse, .names = parse_names},
        {"patch-from", 0, "a file name", .given = &options->patch, .take = take_old_file},
        {"progress", .choice = &options->progress, PROGRESS_ALWAYS},
        {"protect", 0, "a percentage from 0.1 to 100", "3", .take = take_protection},
        {"quiet", 'q', .choice = &options->verbosity, VERBOSITY_QUIET},
        {"range", 0, "START:LENGTH or START, such as 1G:4K or -100K", .given = &wishes->range,
         .take = take_range},
        {"recover", .given = &options->recover},
        {"recursive", 'r', .given = &options->recursive},
        {"repair", .given = &wishes->repair},
        {"rm", .choice = &wishes->input, INPUT_REMOVE},
        {"rsyncable", .given = &options->rsyncable},
        {"silent", .choice = &options->verbosity, VERBOSITY_QUIET},
        {"stdout", 'c', .given = &wishes->to_standard_output},
        {"suffix", 'S', "a suffix such as .lz, not empty and without a slash", .take = take_suffix},
        {"synchronous", .choice = &options->syncing, SYNC_ALWAYS},
        {"test", 't', .given = &wishes->test},
        {"threads", 'T', "a number of threads, or 0 for one per core", .take = take_threads},
        {"to-stdout", .given = &wishes->to_standard_output},
        {"train", 0, "the size of the dictionary, from 1K to 16M", "", &wishes->train,
         .size = &wishes->dictionary_size, .least = LZD_MIN_TRAINED_SIZE, LZD_MAX_TRAINED_SIZE},
        {"trie", 0, "'tuned', 'general' or 'hashed'", .choice = &options->engine,
         .names = engine_names},
        {"uncompress", .choice = &wishes->direction, DIRECTION_DECOMPRESS},
        {"verbose", 'v', .take = take_verbose},
        {"version", 'V', .request = REQUEST_VERSION},
        {0}};
    return parse_flags(flags, options, argc, argv, &options->operand_count);
}

/* ---- Flags together ---- */

#define PARTS " --follow --range --lines --member --members --recover "
#define READING " -d -l -t --factors" PARTS

static bool is_listed(const char *name, const char *list) {
    for (const char *found = list; (found = strstr(found, name)); found++)
        if (found[-1] == ' ' && found[strlen(name)] == ' ')
            return true;
    return false;
}

static bool check_conflicts(const struct options *options, const struct wishes *wishes) {
    const struct {
        const char *name;
        bool given;
        const char *excludes; /* names, each between spaces */
    } flags[] = {
        {"-c", wishes->to_standard_output, ""},
        {"-d", wishes->direction == DIRECTION_DECOMPRESS, ""},
        {"-l", wishes->list, " --factors" PARTS},
        {"-o", options->output_path, " -c -l -t --factors "},
        {"-r", options->recursive, wishes->train ? "" : " -o "},
        {"-t", wishes->test, ""},
        {"-z", wishes->direction == DIRECTION_COMPRESS, PARTS},
        {"-D", wishes->dictionary, " --patch-from "},
        {"--patch-from", options->patch, ""},
        {"--factors", options->factors, " --range --recover --parse=free "},
        {"--follow", options->follow, ""},
        {"--follow=name", options->following == FOLLOW_NAME, " -o -r --factors "},
        {"--range", wishes->range, ""},
        {"--lines", options->has_lines, " --range --recover --factors "},
        {"--member", options->member_count,
         " --members --lines --range --recover --follow --factors "},
        {"--members", options->lists_members, " --lines --range --recover --follow --factors "},
        {"--recover", options->recover, " --follow "},
        {"--all-layers", options->all_layers, PARTS "-l -z --factors --convert --repair --train "},
        {"--convert", wishes->convert, READING "--flush --repair --train "},
        {"--repair", wishes->repair, READING "-z --protect --index --train "},
        {"--train", wishes->train, READING "-D --patch-from --flush --index --long --protect "},
        {"--flush", options->flush != FLUSH_NEVER, ""},
        {"--index", options->index, ""},
        {"--long", options->long_window, ""},
        {"--protect", options->protection, ""},
        {"--parse=free", options->parse == LZD_PARSE_FREE, ""},
    };
    for (size_t a = 0; a < sizeof flags / sizeof *flags; a++)
        for (size_t b = 0; flags[a].given && b < sizeof flags / sizeof *flags; b++)
            if (flags[b].given && is_listed(flags[b].name, flags[a].excludes))
                return report_error(NULL, "%s cannot be used with %s", flags[a].name,
                                    flags[b].name);
    if (wishes->train && !options->output_path && !wishes->to_standard_output)
        return report_error(NULL, "--train needs -o FILE, or -c");
    if (options->following == FOLLOW_NAME &&
        (options->operand_count != 1 || strcmp(options->operands[0], "-") == 0))
        return report_error(NULL, "--follow=name takes the name of one file");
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
           options->protection || options->long_window || options->rsyncable || options->index ||
           options->dictionary.paths.count;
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
    options->has_level = wishes->level;
    options->has_range =
        wishes->range || options->has_lines || options->lists_members || options->member_count;
    options->wants_end = options->range.from_end;
    options->level = wishes->level ? (int)wishes->level : LZD_DEFAULT_LEVEL;
    options->block_size = (uint32_t)wishes->block_size;
    options->dictionary_size = (size_t)wishes->dictionary_size;
    options->shows_blocks &= options->verbosity == VERBOSITY_VERBOSE;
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
        (options->long_window || options->dictionary.paths.count))
        return report_error(NULL, "the greedy parse copies only from its own block, so it cannot "
                                  "be used with --long, -D or --patch-from");
    return check_conflicts(options, wishes);
}

enum request parse_options(enum role role, int argc, char **argv, struct options *options) {
    *options = (struct options){
        .suffix = DEFAULT_SUFFIX, .threads = THREADS_DEFAULT, .operands = argv + 1};
    struct wishes wishes = {0};
    enum request request = read_flags(argc, argv, options, &wishes);
    return request != REQUEST_WORK || settle(role, options, &wishes) ? request : REQUEST_INVALID;
}
