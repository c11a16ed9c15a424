/*
 * tuning.h - the thresholds of the encoder's choices, each with its reason
 *
 * Those that differ by level are in levels.c. A "share" of n is one part in n. None is part of the
 * format, so any may change.
 */
#ifndef LZD_POLICY_TUNING_H
#define LZD_POLICY_TUNING_H

#include "policy/guess.h"

enum { KIB = 1 << 10, MIB = 1 << 20 };

/* ---- The parser and the coding of a block ---- */

enum {
    TINY_TEXT = 2 * KIB, /* A better parse gains a few bytes here, and these come in thousands. */
    LEAST_MODELLED_TEXT = 256, /* Below this, setting up a model takes most of the time. */
    SHORT_FLUSH = 64 * KIB,    /* A block flushed this soon takes a model: that needs no tables. */

    RECORD_SIZE = 4 * KIB,    /* With trained codes, the time for each call counts most. */
    RECORD_PROBES = 32,       /* So a record is spared a trial if, of so many places, */
    SAMPLED_PROBES = 256,     /* or so many where the index is a sample, */
    RECORD_HITS = 5,          /* so many are in the dictionary; */
    RECORD_SHARE = 8,         /* but past this share of that, it gains more from a better parse. */
    MODEL_WARM_UP = 32 * KIB, /* Up to here, trained codes beat a model. */
    SHORT_AND_LIKE = 256 * KIB, /* Up to here, the dictionary's parser may beat the level's. */

    /* Beyond, it does if far matches from the file cover this share: */
    LIKE_OLD_VERSION_SHARE = 16,
    LIKE_DICTIONARY_SHARE = 2
};

/* ---- Pairs or not. Sizes are in thousandths of the other parse's. ---- */

enum {
    PAIRS_FAR_SHARE = 64,          /* Far matches that cover so much are worth more than pairs. */
    PAIRS_LEAST_TEXT = 448 * KIB,  /* A shorter block ends before pairs have caught up. */
    PAIRS_SAMPLE_SHARE = 8,        /* of the block, */
    PAIRS_MOST_SAMPLE = 256 * KIB, /* which keeps the trial to a twentieth of a full one's time */
    PAIRS_PLACES = 16,             /* The sample is from so many places, */
    PAIRS_FIRST_PLACES = 4,        /* and after so many */
    PAIRS_HOPELESS = 80,           /* pairs that are so far over their allowance never come back. */
    PAIRS_TOLERANCE = 42,          /* They are the paper's parse and faster, so may end larger; */
    WARM_TOLERANCE = 15, /* less so with a model or such a vocabulary, to keep levels in order, */
    PAIRS_BINARY_TOLERANCE = 25, /* and on binary data, which has no forecast. */

    /* Bytes that cost less or more than these may spell a small vocabulary. */
    SMALL_ALPHABET = 7 * LZD_COST_ONE / 2,
    LARGE_ALPHABET = 15 * LZD_COST_ONE / 2,
    NOISE_SHARE = 64,              /* If matches save less than this, they do not. */
    EMPTY_TEXT = LZD_COST_ONE / 4, /* A part whose bytes cost less says nothing of the rest. */

    /* The forecast: a fit to about 200 blocks of many kinds, with a mean error of 3.6%. */
    PAIRS_CATCH_UP = 9, /* for each doubling of the text, times each halving by the other parse */
    PAIRS_MOST_CATCH_UP = 200,
    PAIRS_RECENT_LAG = 200, /* if all of the text were copied from recent distances, as in tables */

    /* Both models warm up slowly. They need a longer sample, and then no forecast. */
    MODELLED_SAMPLE_SHARE = 16,
    MODELLED_MOST_SAMPLE = MIB,
    ODD_LINES_SHARE = 16 /* Pairs may gain more than a filter for so few of the segments. */
};

/* ---- A segment's filter. Margins are in 256ths of the size without one. ---- */

enum {
    CODE_ALLOWANCE = 4, /* A filter for code makes more repeats than a sample shows, so may lose; */
    LINES_MARGIN = 14,  /* the others spoil some, */
    RECORDS_MARGIN = 20,      /* so must gain. */
    PRESENT_LEAD = 3,         /* A change of filter loses the matches between the two kinds. */
    CONFIRMING_SAMPLES = 4,   /* A new kind that has not won by far is tried on so much more. */
    LINES_SAMPLE = 4 * KIB,   /* Enough lines to see whether they are sorted, or count. */
    MEDIUM_REPEAT_WEIGHT = 3, /* Probes miss most repeats of that length, which differences hide. */

    /* A filtered chunk has no far matches. Those are worth more where they cover, in 256ths: */
    FAR_OVER_CODE = 32,
    FAR_OVER_OTHERS = 192,

    /* What a trial is charged against the plan's credit, beside its bytes: */
    TRIAL_WORK = 2048,  /* Making its codes takes as long as coding so many more, */
    OWN_PARSER_WORK = 2 /* and the level's parser takes so many times as long. */
};

/* ---- Parsed or not ---- */

enum {
    PLAIN_LEAD_SHARE = 64,              /* Huffman coding must beat a trial's parse by this, */
    FEW_LETTERS = 9 * LZD_COST_ONE / 2, /* unless bytes cost less: there, matches are by chance. */
    HASTY_LOSS_SHARE = 8, /* A careful parse loses no more than this to Huffman coding. */

    POOR_SHARE = 2, /* Huffman codes beat a model only where it leaves so much of a text. */

    /* Taking chunks back: */
    SHORTEST_HUFFMAN = 256,     /* A shorter text cannot pay for a code. */
    SHORT_CHUNK = 4 * KIB,      /* For such a one the estimate is a third of all the time, */
    GOOD_RATIO = 4,             /* so it is spared if the chunk has shrunk so well. */
    HUFFMAN_SAMPLE = 16 * KIB,  /* The estimate is from the chunk's start, */
    HUFFMAN_LOSS_SHARE = 128,   /* is this much below a real code, */
    HUFFMAN_LEAST_SHARE = 32,   /* and takes no less of the text than this. */
    HUFFMAN_MOST_GAIN_SHARE = 8 /* Earlier chunks gain no more, to make up for later losses. */
};

#endif
