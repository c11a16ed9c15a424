/*
 * lzd/base.h - what every part of liblzd shares: status codes and the allocator
 *
 * The library never prints or exits and has no mutable global state. Different objects may be used
 * from different threads at once; one object may not, unless its header says so.
 *
 * Threads do not survive a fork. So the child must not use an object whose `threads` is above 1. It
 * may exit, close such a file, and free such an encoder or decoder if its last call gave LZD_DONE.
 */
#ifndef LZD_BASE_H
#define LZD_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#define LZD_API __attribute__((visibility("default")))
#else
#define LZD_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* The numbers are fixed; later releases only add to them. */
enum lzd_status {
    LZD_OK = 0,
    LZD_DONE = 1,              /* A stream has completed the action that was asked for. */
    LZD_ERR_USAGE = 2,         /* An argument is out of range, or a call is out of turn. */
    LZD_ERR_MEMORY = 3,        /* The allocator failed. */
    LZD_ERR_MEMORY_LIMIT = 4,  /* The archive needs more memory than the caller allows. */
    LZD_ERR_OUTPUT_LIMIT = 5,  /* The output is larger than the caller's buffer or limit. */
    LZD_ERR_FOREIGN = 6,       /* The input is not an lzd archive. */
    LZD_ERR_UNSUPPORTED = 7,   /* The archive has a version or coding newer than this library. */
    LZD_ERR_DAMAGED = 8,       /* The archive breaks a rule of the format or fails a check. */
    LZD_ERR_TRUNCATED = 9,     /* The archive ends inside a frame. */
    LZD_ERR_TRAILING = 10,     /* Sound frames are followed by something else. */
    LZD_ERR_IO = 11,           /* One of the caller's read or write functions failed. */
    LZD_ERR_TOO_LARGE = 12,    /* A trie or suffix tree would pass its stated size limit. */
    LZD_ERR_PREFIX_CLASH = 13, /* One word of a code is a prefix of another. */
    LZD_ERR_DICTIONARY = 14,   /* The archive needs a dictionary that is missing or wrong. */
    LZD_ERR_UNAVAILABLE = 15   /* Something that the call needs is missing. */
};

/* A short English description of `status`. The string is static. */
LZD_API const char *lzd_status_message(enum lzd_status status);

/* The library's release, such as "2.0.0". The string is static. */
LZD_API const char *lzd_version(void);

/*
 * Where an object gets its memory. Wherever one is asked for, NULL or a zeroed struct means the C
 * library's. `allocate` returns memory aligned as by malloc, or NULL; `release` never gets NULL.
 * The struct is copied. With more than one thread, both functions are called concurrently.
 *
 * Set both functions or neither. If only one is set, it is never called: the C library's pair is
 * used, since memory from one allocator cannot go back to another.
 */
struct lzd_allocator {
    void *(*allocate)(void *context, size_t size);
    void (*release)(void *context, void *memory);
    void *context;
};

#ifdef __cplusplus
}
#endif
#endif
