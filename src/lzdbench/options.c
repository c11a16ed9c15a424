/* options.c - the command line of lzdbench */
#include "lzdbench/options.h"

#include "common/message.h"
#include "common/report.h"

#include <lzd/lzd.h>

const char usage[] =
    "Usage: lzdbench [OPTION]... FILE...\n"
    "Compare lzdc with the other compressors on this machine, on your own files.\n"
    "\n"
    "  -c, --contenders=LIST  NAME[:LEVEL[-LEVEL]][@THREADS],...; gzip -6 always runs\n"
    "      --full             every level of lzdc, and several of each peer\n"
    "      --sample=SIZE      read at most SIZE in all (16M; no limit with -c or --full)\n"
    "  -T, --threads=N        threads for the tools that have them (1)\n"
    "  -r, --runs=N           keep the best of N runs (5, or fewer when time is up)\n"
    "      --time=SECONDS     stop repeating a contender after this long (1; none with -r)\n"
    "      --cpu              count CPU time instead of elapsed time\n"
    "  -s, --summary          print the means only, not each file\n"
    "      --csv, --markdown  print rows, or Markdown tables\n"
    "      --plot=FILE        draw ratio against speed as SVG\n"
    "  -h, --help             -V, --version\n"
    "\n"
    "Examples:\n"
    "  lzdbench backup.tar\n"
    "  lzdbench -c lzdc:1-7,zstd:3,zstd:12 -r 3 logs/*\n"
    "  lzdbench --full --csv corpus/* > results.csv\n";

static const char quick_set[] = "lzdc:1,lzdc:6,lzdc:9,pigz,libdeflate-gzip,zstd,lz4,bzip2,xz";
static const char full_set[] = "lzdc:1-9,gzip:1,gzip:9,pigz,libdeflate-gzip,"
                               "zstd:1,zstd:3,zstd:6,zstd:12,zstd:19,lz4,bzip2,xz";

enum { DEFAULT_RUNS = 5, DEFAULT_SECONDS = 1, QUICK_SAMPLE = 16 << 20 };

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
        {"sample", 0, "a size such as 64M", .size = &options->sample, .least = 1, UINT64_MAX},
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

static bool is_quick_look(const struct choices *choices) {
    return !choices->full && choices->list_count == 0;
}

static bool choose_contenders(const struct choices *choices, struct lineup *lineup) {
    for (size_t i = 0; i < choices->list_count; i++)
        if (!lineup_add(lineup, choices->lists[i], (unsigned)choices->threads, true))
            return false;
    if (choices->full || is_quick_look(choices)) {
        if (lineup->paths[TOOL_LZDC][0] == '\0')
            return report_error(NULL, "lzdc is neither beside lzdbench nor on PATH");
        if (!lineup_add(lineup, choices->full ? full_set : quick_set, (unsigned)choices->threads,
                        false))
            return false;
    }
    return lineup_add(lineup, "gzip", 1, false);
}

static void choose_effort(const struct choices *choices, struct options *options) {
    options->method.runs = choices->runs ? (unsigned)choices->runs : DEFAULT_RUNS;
    if (choices->seconds)
        options->method.seconds = (double)choices->seconds;
    else
        options->method.seconds = choices->runs ? NO_TIME_LIMIT : DEFAULT_SECONDS;
    if (options->sample == 0)
        options->sample = is_quick_look(choices) ? QUICK_SAMPLE : UINT64_MAX;
}

enum request parse_options(int argc, char **argv, struct options *options) {
    struct choices choices = {.threads = 1};
    *options = (struct options){.style = STYLE_PLAIN, .files = argv + 1};
    enum request request = read_flags(argc, argv, &choices, options);
    if (request != REQUEST_WORK)
        return request;
    if (options->file_count == 0) {
        message(NULL, "name at least one file; see lzdbench --help");
        return REQUEST_INVALID;
    }
    choose_effort(&choices, options);
    lineup_init(&options->lineup, argv[0]);
    return choose_contenders(&choices, &options->lineup) ? REQUEST_WORK : REQUEST_INVALID;
}
