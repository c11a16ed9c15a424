/* options.h - what the command line asks for */
#ifndef LZDC_OPTIONS_H
#define LZDC_OPTIONS_H

#include "common/dictionary.h"
#include "common/flags.h"
#include "common/output/output.h"
#include "common/progress.h"

#include <lzd/lzd.h>

#define DEFAULT_SUFFIX ".lzd"

enum operation {
    OPERATION_COMPRESS,
    OPERATION_DECOMPRESS,
    OPERATION_LIST,
    OPERATION_CONVERT,
    OPERATION_REPAIR,
    OPERATION_TRAIN
};

enum destination {
    TO_SIBLING, /* in place: FILE becomes FILE.lzd, or back */
    TO_STANDARD_OUTPUT,
    TO_NAMED_FILE,
    TO_NOWHERE /* -t, -l and --factors */
};

enum role { ROLE_COMPRESS, ROLE_DECOMPRESS, ROLE_CAT };
enum verbosity { VERBOSITY_NORMAL, VERBOSITY_QUIET, VERBOSITY_VERBOSE };

enum flush_mode { FLUSH_NEVER, FLUSH_TIMED, FLUSH_LINES };

enum following { FOLLOW_DESCRIPTOR, FOLLOW_NAME };

/* A bare --long covers a text of known size, within these limits. */
enum { LEAST_BARE_WINDOW = 128 << 20, MOST_BARE_WINDOW = 1 << 30 };

enum { THREADS_DEFAULT = -1, THREADS_PER_CORE = 0 };

enum { MOST_MEMBERS = 256 };

/* In bytes, or in lines that count from 1. */
struct range {
    bool from_end; /* `start` counts back from the end. */
    uint64_t start, length;
};

struct options {
    enum operation operation;
    enum destination destination;
    const char *output_path, *suffix;
    bool force, recursive, factors;
    bool keep; /* No input is deleted, whether for -k or by the nature of the job. */
    enum syncing syncing;
    enum verbosity verbosity;
    bool shows_blocks; /* -vv */
    enum progress_mode progress;
    int threads;
    uint64_t memory_limit;             /* 0 if none was given */
    struct dictionary_file dictionary; /* of -D or --patch-from; the caller loads and unloads it */
    bool patch;

    /* Compressing */
    int level;
    bool has_level;      /* It was given. */
    uint32_t block_size; /* 0 if none was given */
    enum lzd_engine engine;
    enum lzd_parse parse;
    uint32_t protection;   /* in hundredths of a percent; 0 for none */
    uint64_t long_window;  /* 0 for none */
    bool window_fits_text; /* --long was bare. */
    bool rsyncable, index;
    enum flush_mode flush;
    int flush_milliseconds;

    /* Decompressing */
    bool recover, follow, no_sparse, all_layers;
    enum following following;
    bool wants_end; /* The range was given from the end, whatever it has been turned into. */
    bool has_range; /* Only a part is wanted: bytes, unless the next fields say otherwise. */
    bool has_lines, lists_members;
    struct range range;
    const char *members[MOST_MEMBERS];
    size_t member_count;

    /* Training */
    size_t dictionary_size; /* 0 if none was given */

    char **operands;
    size_t operand_count;
};

/* Reports what is invalid. The operands are gathered in `argv`, which must outlive the options. */
enum request parse_options(enum role role, int argc, char **argv, struct options *options);

/* Whether the output is a new archive. */
bool compresses(const struct options *options);

/* Whether a flag says how the archive is to be made. */
bool shapes_archive(const struct options *options);

bool repairs_in_place(const struct options *options);

bool writes_files(const struct options *options);

bool has_many_inputs(const struct options *options);

#endif
