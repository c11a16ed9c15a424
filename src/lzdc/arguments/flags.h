/* flags.h - the flags' names, and what to say about one that is mistyped */
#ifndef LZDC_FLAGS_H
#define LZDC_FLAGS_H

/* A flag that has a letter is known by that letter. */
enum flag {
    FLAG_END = -1,
    FLAG_OPERAND = 1,
    FLAG_INVALID = '?',
    FLAG_WITHOUT_LETTER = 256,
    FLAG_ALL_LAYERS,
    FLAG_CONVERT,
    FLAG_FACTORS,
    FLAG_FLUSH,
    FLAG_FOLLOW,
    FLAG_LONG,
    FLAG_MEMLIMIT,
    FLAG_NO_PROGRESS,
    FLAG_NO_SPARSE,
    FLAG_NO_SYNC,
    FLAG_PARSE,
    FLAG_PATCH_FROM,
    FLAG_PROGRESS,
    FLAG_PROTECT,
    FLAG_RANGE,
    FLAG_RECOVER,
    FLAG_REPAIR,
    FLAG_RM,
    FLAG_RSYNCABLE,
    FLAG_SYNCHRONOUS,
    FLAG_TRAIN,
    FLAG_TRIE
};

/* The next flag or operand, in the order given, and its value. FLAG_INVALID has been reported. */
int next_flag(int argc, char **argv, char **value);

/* Report that `flag` cannot take this value, and what it does take. */
void report_bad_value(int flag, const char *value);

#endif
