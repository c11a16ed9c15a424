/*
 * relay.c - passing on what grep prints, with the real names of files in place of their aliases
 *
 * One run of grep can search many restored texts only if each has a path. That is /dev/fd/N, with
 * a row of "/" and "/." in the middle that spells a random number. So it is found by a plain search
 * in whatever form of output grep was asked for, and the texts' own lines stay as they are.
 */
#include "relay.h"

#include "common/io.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

enum { RANDOM_BITS = 36, MAX_DIGITS = 9 };

static const char *stem(void) {
    static char text[sizeof "/dev/fd/" + RANDOM_BITS * sizeof "/"];
    if (!text[0]) {
        uint64_t bits = (uint64_t)getpid() << 16 ^ monotonic_milliseconds();
        (void)getrandom(&bits, sizeof bits, GRND_NONBLOCK); /* or else those will do */
        char *end = stpcpy(text, "/dev");
        for (unsigned i = 0; i < RANDOM_BITS; i++)
            end = stpcpy(end, bits >> i & 1 ? "/." : "/");
        (void)stpcpy(end, "/fd/");
    }
    return text;
}

struct alias alias_of(int fd) {
    struct alias alias;
    (void)snprintf(alias.text, sizeof alias.text, "%s%d", stem(), fd);
    return alias;
}

/* Most lines are of the same file as the last. */
static void print_name(struct relay *relay, int fd) {
    for (size_t i = 0; i < relay->count && relay->operands[relay->latest].fd != fd; i++)
        relay->latest = (relay->latest + 1) % relay->count;
    print_text(&relay->out, relay->operands[relay->latest].path);
}

/* Returns where the bytes start that have to wait for more. */
static const char *print_with_names(struct relay *relay, const char *at, const char *end) {
    size_t stem_size = strlen(stem());
    for (const char *alias; (alias = memmem(at, (size_t)(end - at), stem(), stem_size));) {
        print_bytes(&relay->out, at, (size_t)(alias - at));
        int fd = 0;
        const char *digits = alias + stem_size;
        for (at = digits; at < end && at - digits < MAX_DIGITS && isdigit((unsigned char)*at); at++)
            fd = 10 * fd + (*at - '0');
        if (at == end)
            return alias;
        print_name(relay, fd);
    }
    const char *rest = end;
    while (rest > at && (size_t)(end - rest) < stem_size && rest[-1] && strchr("/.devf", rest[-1]))
        rest--;
    print_bytes(&relay->out, at, (size_t)(rest - at));
    return rest;
}

void relay_some(struct relay *relay) {
    ssize_t size = read_some(relay->from, relay->buffer + relay->held, RELAY_SIZE - relay->held);
    if (size < 0 && !relay->out.error)
        relay->out.error = errno;
    for (size_t i = 0; size > 0 && i < 3 && relay->heading[i]; i++)
        print_text(&relay->out, relay->heading[i]);
    relay->heading[0] = NULL;
    const char *rest = relay->buffer, *end = rest + relay->held + (size > 0 ? size : 0);
    if (size > 0 && relay->count > 0) {
        rest = print_with_names(relay, rest, end);
    } else {
        print_bytes(&relay->out, rest, (size_t)(end - rest));
        rest = end;
    }
    memmove(relay->buffer, rest, relay->held = (size_t)(end - rest));
    if (!printer_flush(&relay->out) || size <= 0) {
        (void)close(relay->from);
        relay->from = -1;
    }
}
