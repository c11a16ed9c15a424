/* place.h - where a file is, and the names that follow from its own */
#ifndef COMMON_PLACE_H
#define COMMON_PLACE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/*
 * System calls get `name`, relative to `directory`, so a walk cannot be led out of its tree by a
 * directory that is swapped for a link. People see `path`, of which `name` is the end.
 */
struct place {
    int directory;
    char *path;
    const char *name;
};

/* Each of these makes a place for place_free, or reports that memory ran out. */
bool place_of_path(struct place *place, const char *path);
bool place_inside(struct place *place, const struct place *parent, int directory, const char *name);
bool place_with_suffix(struct place *place, const struct place *other, const char *suffix);
bool place_with_other_suffix(struct place *place, const struct place *other, size_t old_size,
                             const char *suffix);
bool place_beside(struct place *place, const struct place *other, const char *name);

void place_free(struct place *place);

/* What lstat says of it; or false, with errno. */
bool place_look(const struct place *place, struct stat *entry);

/* Change it to where its symbolic links lead, whether or not a file is there. Reports a failure. */
bool place_follow_links(struct place *place);

/* The size of `suffix`, in either case, if the path ends in it and has a name before it; else 0. */
size_t suffix_size(const char *path, const char *suffix);

#endif
