#include "lzdbench/options.h"

#include "common/message.h"
#include "common/size.h"

#include <getopt.h>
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

enum {
    DEFAULT_RUNS = 5,
    DEFAULT_SECONDS = 1,
    QUICK_SAMPLE = 16 << 20,
    MAX_RUNS = 1000,
    MAX_SECONDS = 24 * 60 * 60
};

enum { FULL = UCHAR_MAX + 1, SAMPLE, TIME, CPU, CSV, MARKDOWN, PLOT };

static const struct option long_options[] = {
    {"contenders", required_argument, NULL, 'c'},
    {"full", no_argument, NULL, FULL},
    {"sample", required_argument, NULL, SAMPLE},
    {"threads", required_argument, NULL, 'T'},
    {"runs", required_argument, NULL, 'r'},
    {"time", required_argument, NULL, TIME},
    {"cpu", no_argument, NULL, CPU},
    {"summary", no_argument, NULL, 's'},
    {"csv", no_argument, NULL, CSV},
    {"markdown", no_argument, NULL, MARKDOWN},
    {"plot", required_argument, NULL, PLOT},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

/* What the flags said, where the meaning of one depends on others. Zero is "not given". */
struct choices {
    const char *lists[MAX_CONTENDERS];
    size_t list_count;
    unsigned threads, runs, seconds;
    bool full;
};

static bool read_count(const char *flag, unsigned max, unsigned *count) {
    uint64_t number;
    if (!parse_number(optarg, &number) || number < 1 || number > max) {
        message(flag, "expected a number from 1 to %u, not '%s'", max, optarg);
        return false;
    }
    *count = (unsigned)number;
    return true;
}

static bool read_sample(uint64_t *size) {
    if (parse_size(optarg, size) && *size > 0)
        return true;
    message("--sample", "expected a size such as 64M, not '%s'", optarg);
    return false;
}

static bool keep_list(struct choices *choices) {
    if (choices->list_count == MAX_CONTENDERS) {
        message("--contenders", "given more than %d times", MAX_CONTENDERS);
        return false;
    }
    choices->lists[choices->list_count++] = optarg;
    return true;
}

static void refuse_flag(int flag, const char *word) {
    char letter[] = {'-', (char)optopt, '\0'};
    if (flag == ':')
        message(word, "needs a value; see lzdbench --help");
    else
        message(optopt > 0 && optopt <= UCHAR_MAX ? letter : word,
                "unknown option; see lzdbench --help");
}

static bool take_flag(int flag, const char *word, struct choices *choices,
                      struct options *options) {
    switch (flag) {
    case 'c':
        return keep_list(choices);
    case 'T':
        return read_count("--threads", LZD_MAX_THREADS, &choices->threads);
    case 'r':
        return read_count("--runs", MAX_RUNS, &choices->runs);
    case TIME:
        return read_count("--time", MAX_SECONDS, &choices->seconds);
    case SAMPLE:
        return read_sample(&options->sample);
    case FULL:
        choices->full = true;
        return true;
    case CPU:
        options->method.cpu_time = true;
        return true;
    case 's':
        options->summary_only = true;
        return true;
    case CSV:
    case MARKDOWN:
        options->style = flag == CSV ? STYLE_CSV : STYLE_MARKDOWN;
        return true;
    case PLOT:
        options->plot = optarg;
        return true;
    default:
        refuse_flag(flag, word);
        return false;
    }
}

static bool is_quick_look(const struct choices *choices) {
    return !choices->full && choices->list_count == 0;
}

static bool choose_contenders(const struct choices *choices, struct lineup *lineup) {
    for (size_t i = 0; i < choices->list_count; i++)
        if (!lineup_add(lineup, choices->lists[i], choices->threads, true))
            return false;
    if (choices->full || is_quick_look(choices)) {
        if (lineup->paths[TOOL_LZDC][0] == '\0') {
            message(NULL, "lzdc is neither beside lzdbench nor on PATH");
            return false;
        }
        if (!lineup_add(lineup, choices->full ? full_set : quick_set, choices->threads, false))
            return false;
    }
    return lineup_add(lineup, "gzip", 1, false);
}

static void choose_effort(const struct choices *choices, struct options *options) {
    options->method.runs = choices->runs ? choices->runs : DEFAULT_RUNS;
    if (choices->seconds)
        options->method.seconds = choices->seconds;
    else
        options->method.seconds = choices->runs ? NO_TIME_LIMIT : DEFAULT_SECONDS;
    if (options->sample == 0)
        options->sample = is_quick_look(choices) ? QUICK_SAMPLE : UINT64_MAX;
}

enum request parse_options(int argc, char **argv, struct options *options) {
    struct choices choices = {.threads = 1};
    *options = (struct options){.style = STYLE_PLAIN};
    for (int flag; (flag = getopt_long(argc, argv, ":c:T:r:shV", long_options, NULL)) != -1;) {
        if (flag == 'h' || flag == 'V')
            return flag == 'h' ? REQUEST_HELP : REQUEST_VERSION;
        if (!take_flag(flag, argv[optind - 1], &choices, options))
            return REQUEST_INVALID;
    }
    if (optind >= argc) {
        message(NULL, "name at least one file; see lzdbench --help");
        return REQUEST_INVALID;
    }
    options->files = argv + optind;
    options->file_count = (size_t)(argc - optind);
    choose_effort(&choices, options);
    lineup_init(&options->lineup, argv[0]);
    return choose_contenders(&choices, &options->lineup) ? REQUEST_RUN : REQUEST_INVALID;
}
