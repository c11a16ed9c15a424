/* ahead.h - threads that rehearse the files to come. Only the main thread calls these. */
#ifndef LZDC_AHEAD_H
#define LZDC_AHEAD_H

#include "lzdc/work/rehearsal.h"

enum { AGENDA_WINDOW = 32 };

/* The operands, or the names in a directory. The caller sets the first four, and zeroes the rest.
 */
struct agenda {
    int directory;
    char *const *names;
    size_t count;
    enum origin origin;

    struct agenda *outer;
    size_t current, claimed; /* Nobody has begun on the names from `claimed` on. */
    struct agenda_slot {
        bool is_busy;
        struct rehearsal *rehearsal;
    } slots[AGENDA_WINDOW];
};

/* Agendas nest. Once one is closed, no thread uses its directory or names. */
void agenda_open(struct agenda *agenda, const struct options *options);
void agenda_close(struct agenda *agenda);

/* Go on to the next name, whose number is `index`. */
void agenda_reach(struct agenda *agenda, size_t index);

/* For the name that was reached last, or NULL. */
const struct rehearsal *current_rehearsal(void);

void stop_rehearsing(void);

#endif
