/*
 * text.c - from an open file of any format to a descriptor that gives its text
 *
 *     file --> [feeder] --> [decoder] --> grep
 *
 * The feeder is there for a stream: it puts back the first bytes, which told the format. The
 * decoder is lzdcat -f for our format and gzip's, and another format's own program for the rest.
 */
#include "text.h"

#include "common/gzip.h"
#include "common/io.h"
#include "common/message.h"
#include "lzdc/command.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* ---- The format ---- */

static bool take_head(struct text *text) {
    text->head_is_taken = true;
    ssize_t count = 1;
    while (count > 0 && could_start_magic(text->head, text->head_size)) {
        count = read_some(text->file, text->head + text->head_size, MAGIC_SIZE - text->head_size);
        text->head_size += count > 0 ? (size_t)count : 0;
    }
    return count >= 0;
}

bool text_examine(struct text *text) {
    off_t start = text->is_regular ? lseek(text->file, 0, SEEK_CUR) : -1;
    ssize_t count = start >= 0 ? pread(text->file, text->head, MAGIC_SIZE, start) : -1;
    if (count < 0)
        return take_head(text);
    text->head_size = (size_t)count;
    return true;
}

/* An archive that has lost its first bytes may yet heal. If it is none, it is copied. */
static bool is_named_like_archive(const struct text *text) {
    const char *suffix = strrchr(text->name, '.');
    return text->is_regular && suffix && strcmp(suffix, ".lzd") == 0;
}

static bool is_ours_to_decode(const struct text *text) {
    return is_named_like_archive(text) || starts_like_lzd(text->head, text->head_size) ||
           starts_like_gzip(text->head, text->head_size);
}

/* The format, if another program has to restore it. */
static const struct foreign_format *foreign_format(const struct text *text) {
    const struct foreign_format *format = identify_foreign_format(text->head, text->head_size);
    return format && format->filter ? format : NULL;
}

static bool is_compressed(const struct text *text) {
    return is_ours_to_decode(text) || foreign_format(text);
}

bool text_is_plain_file(const struct text *text) {
    return !text->head_is_taken && !is_compressed(text);
}

/* ---- In the children ---- */

static int feed(const void *context) {
    const struct text *text = context;
    bool has_ended = could_start_magic(text->head, text->head_size);
    if (write_all(STDOUT_FILENO, text->head, text->head_size) &&
        (has_ended || copy_to_end(STDIN_FILENO, STDOUT_FILENO)))
        return EXIT_SUCCESS;
    if (!text->hides_messages)
        message_errno(text->name, NULL);
    return TROUBLE;
}

static int decode(const void *context) {
    const struct text *text = context;
    if (text->hides_messages)
        (void)dup2(open("/dev/null", O_WRONLY), STDERR_FILENO); /* or else they show */
    const struct foreign_format *format = foreign_format(text);
    if (!format)
        return run_filter(text->name, text->dictionary);
    (void)execlp(format->filter, format->filter, "-dc", (char *)NULL);
    message(text->name, "not searched: it is %s data, and %s %s%s", format->name, format->filter,
            errno == ENOENT ? "is not installed" : "cannot be run: ",
            errno == ENOENT ? "" : strerror(errno));
    return CANNOT_RUN;
}

/* ---- In the parent ---- */

/* A child that waits for a stream would not notice that its reader has gone. */
static int stop(const struct text *text, struct child *child) {
    if (!child->id)
        return EXIT_SUCCESS;
    if (text->head_is_taken && !child_has_no_more(child, 0))
        (void)kill(child->id, SIGPIPE);
    int status = child_finish(child);
    return status == KILLED_BY + SIGPIPE ? EXIT_SUCCESS : status;
}

/* Another program's message does not name the file, and a signal leaves none. */
static bool stop_decoder(struct text *text) {
    int status = stop(text, &text->decoder);
    bool is_explained = status == CANNOT_RUN || (status < KILLED_BY && is_ours_to_decode(text));
    if (status != EXIT_SUCCESS && !is_explained && !text->hides_messages)
        message(text->name, "not searched to its end: restoring it failed with status %d", status);
    return status == EXIT_SUCCESS;
}

int text_open(struct text *text) {
    if (text->head_is_taken && !child_start(&text->feeder, text->file, feed, text))
        return -1;
    int input = text->head_is_taken ? text->feeder.output : text->file;
    if (!is_compressed(text))
        return input;
    if (!child_start(&text->decoder, input, decode, text))
        return -1;
    bool is_empty = child_has_no_more(&text->decoder, WAIT_FOREVER);
    return is_empty && child_fails(&text->decoder) ? -1 : text->decoder.output;
}

bool text_close(struct text *text) {
    bool is_decoded = stop_decoder(text);
    return stop(text, &text->feeder) == EXIT_SUCCESS && is_decoded;
}
