/* options.c - the command line of lzdbench */
#include "lzdbench/options.h"

#include "common/report.h"
#include "lzdbench/quick.h"

#include <lzd/lzd.h>
#include <sys/stat.h>
#include <unistd.h>

const char usage[] =
    "Usage: lzdbench [OPTION]... [FILE|FOLDER|-]...\n"
    "Compare lzdc with the other compressors on this machine, on your own files.\n"
    "Without -c or --full, take a look of about ten seconds at a sample of them.\n"
    "\n"
    "  -c, --contenders=LIST  PROGRAM[:LEVEL[-LEVEL]][@THREADS] [FLAG]...,...\n"
    "                         any filter that takes -d; gzip -6 always runs\n"
    "      --full             every level of lzdc, and several of each peer\n"
    "      --sample=SIZE      measure SIZE in all, spread over the texts\n"
    "      --raw              measure a compressed file's bytes, not its text\n"
    "  -T, --threads=N        threads for the tools that have them (1)\n"
    "  -r, --runs=N           keep the best of N runs (5, or fewer when time is up)\n"
    "      --time=SECONDS     stop repeating a contender after this long\n"
    "      --cpu              count CPU time instead of elapsed time\n"
    "  -s, --summary          print the means only, not each file\n"
    "      --csv, --markdown  print rows, or Markdown tables\n"
    "      --plot=FILE        draw ratio against speed as SVG\n"
    "  -h, --help             -V, --version\n"
    "\n"
    "Examples:\n"
    "  lzdbench backup.tar\n"
    "  lzdbench -c lzdc:1-7,zstd:3,zstd:12 -r 3 logs/*\n"
    "  pg_dump shop | lzdbench -c 'lzdc --long,zstd --long -9,brotli -q 5'\n"
    "  lzdbench --full --csv corpus > results.csv\n";

#define IN_EVERY_SET "lzdc --parse=greedy,pigz,libdeflate-gzip,lz4"

static const char quick_set[] = "lzdc:1,lzdc,zstd," IN_EVERY_SET;
static const char slow_set[] = "lzdc,lzdc:9,gzip,bzip2,xz"; /* with two to compare them with */
static const char full_set[] =
    "lzdc:1-9,gzip:1,gzip:9,zstd:1,zstd:3,zstd:6,zstd:12,zstd:19,bzip2,xz," IN_EVERY_SET;

enum { DEFAULT_RUNS = 5 };
static const double default_seconds = 1, quick_seconds = 0.1;

/* What the flags said, where the meaning of one depends on others. Zero is "not given". */
struct choices {
    const char *lists[MAX_CONTENDERS];
    size_t list_count;
    uint64_t threads, runs, seconds;
    bool full;
};

static bool keep_list(void *context, const char *list) {
    struct choices *choices = context;
    if (choices->list_count == MAX_CONTENDERS)
        return report_error("--contenders", "given more than %d times", MAX_CONTENDERS);
    choices->lists[choices->list_count++] = list;
    return true;
}

static enum request read_flags(int argc, char **argv, struct choices *choices,
                               struct options *options) {
    const struct flag flags[] = {
        {"contenders", 'c', "a list such as lzdc:1-9,zstd", .take = keep_list},
        {"full", .given = &choices->full},
        {"sample", 0, "a size such as 64M", .size = &options->reading.sample, .least = 1,
         UINT64_MAX},
        {"raw", .given = &options->reading.is_raw},
        {"threads", 'T', "a number from 1 to 256", .number = &choices->threads, 1, LZD_MAX_THREADS},
        {"runs", 'r', "a number from 1 to 1000", .number = &choices->runs, 1, 1000},
        {"time", 0, "seconds, from 1 to 86400", .number = &choices->seconds, 1, 86400},
        {"cpu", .given = &options->method.cpu_time},
        {"summary", 's', .given = &options->summary_only},
        {"csv", .choice = &options->style, STYLE_CSV},
        {"markdown", .choice = &options->style, STYLE_MARKDOWN},
        {"plot", 0, "a file name", .text = &options->plot},
        {"help", 'h', .request = REQUEST_HELP},
        {"version", 'V', .request = REQUEST_VERSION},
        {0}};
    return parse_flags(flags, choices, argc, argv, &options->file_count);
}

static bool choose_contenders(const struct choices *choices, struct lineup *lineup) {
    struct list_rules rules = {(unsigned)choices->threads, MAIN_TIER, .is_required = true};
    for (size_t i = 0; i < choices->list_count; i++)
        if (!lineup_add(lineup, choices->lists[i], rules))
            return false;
    rules.is_required = false;
    if (!lineup_add(lineup, "gzip", rules))
        return false;
    if (choices->list_count > 0 && !choices->full)
        return true;
    if (lineup->lzdc[0] == '\0')
        return report_error(NULL, "lzdc is neither beside lzdbench nor on PATH");
    if (choices->full)
        return lineup_add(lineup, full_set, rules);
    return lineup_add(lineup, quick_set, rules) &&
           lineup_add(lineup, slow_set, (struct list_rules){rules.threads, SLOW_TIER, false});
}

static void choose_effort(const struct choices *choices, struct options *options) {
    options->is_quick = !choices->full && choices->list_count == 0 && options->reading.sample == 0;
    options->method.runs = choices->runs ? (unsigned)choices->runs : DEFAULT_RUNS;
    options->method.seconds = choices->seconds    ? (double)choices->seconds
                              : choices->runs     ? NO_TIME_LIMIT
                              : options->is_quick ? quick_seconds
                                                  : default_seconds;
    if (options->reading.sample == 0)
        options->reading.sample = options->is_quick ? QUICK_SAMPLE : NO_SAMPLE;
    if (!options->is_quick)
        lineup_join_tiers(&options->lineup);
}

/* Without operands it is standard input, unless that is a terminal or /dev/null. */
static bool choose_files(struct options *options) {
    static char *const standard_input[] = {(char *)"-"};
    struct stat status;
    if (options->file_count > 0)
        return true;
    options->files = standard_input;
    options->file_count = 1;
    return (fstat(STDIN_FILENO, &status) == 0 && !S_ISCHR(status.st_mode)) ||
           report_error(NULL, "name at least one file or folder; see lzdbench --help");
}

enum request parse_options(int argc, char **argv, struct options *options) {
    struct choices choices = {.threads = 1};
    options->style = STYLE_PLAIN;
    options->files = argv + 1;
    enum request request = read_flags(argc, argv, &choices, options);
    if (request != REQUEST_WORK)
        return request;
    lineup_init(&options->lineup, argv[0]);
    if (!choose_files(options) || !choose_contenders(&choices, &options->lineup))
        return REQUEST_INVALID;
    choose_effort(&choices, options);
    return REQUEST_WORK;
}
