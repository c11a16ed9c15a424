/* status.c - the library's words for its status codes, and its version */
#include <lzd/base.h>

const char *lzd_status_message(enum lzd_status status) {
    switch (status) {
    case LZD_OK:
        return "success";
    case LZD_DONE:
        return "done";
    case LZD_ERR_USAGE:
        return "invalid argument or call out of turn";
    case LZD_ERR_MEMORY:
        return "out of memory";
    case LZD_ERR_MEMORY_LIMIT:
        return "memory limit exceeded";
    case LZD_ERR_OUTPUT_LIMIT:
        return "output limit exceeded";
    case LZD_ERR_FOREIGN:
        return "not an lzd archive";
    case LZD_ERR_UNSUPPORTED:
        return "unsupported archive, written by a newer version";
    case LZD_ERR_DAMAGED:
        return "damaged archive";
    case LZD_ERR_TRUNCATED:
        return "truncated archive";
    case LZD_ERR_TRAILING:
        return "trailing garbage after the archive";
    case LZD_ERR_IO:
        return "read or write error";
    case LZD_ERR_TOO_LARGE:
        return "too large to index";
    case LZD_ERR_PREFIX_CLASH:
        return "the code is not prefix-free";
    case LZD_ERR_DICTIONARY:
        return "missing or wrong dictionary";
    case LZD_ERR_UNAVAILABLE:
        return "something that it needs is missing";
    }
    return "unknown status";
}

const char *lzd_version(void) { return PACKAGE_VERSION; }
