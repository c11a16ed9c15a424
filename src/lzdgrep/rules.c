/*
 * rules.c - --include, --exclude and --exclude-dir: which names are searched
 *
 * As in grep, the last glob that matches decides; if none does, the opposite of the first one's
 * verdict holds. A file goes by its own name, and by each that is left as its layers come off.
 */
#include "rules.h"

#include "common/reader/formats.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool rules_add(struct rules *rules, enum verdict verdict, const char *glob) {
    char mark = (char)verdict;
    if (!words_add(&rules->words, &mark, 1, glob))
        return false;
    char *word = rules->words.items[rules->words.count - 1];
    for (size_t size = strlen(glob); size > 1 && word[size] == '/'; size--)
        word[size] = '\0';
    return true;
}

bool rules_add_file(struct rules *rules, const char *path) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "r");
    if (!file)
        return false;
    char *line = NULL;
    size_t room = 0;
    bool added = true;
    for (ssize_t size; added && (size = getline(&line, &room, file)) > 0;) {
        while (size > 0 && isspace((unsigned char)line[size - 1]))
            line[--size] = '\0';
        added = size == 0 || rules_add(rules, EXCLUDE, line);
    }
    bool complete = added && feof(file);
    int cause = errno;
    free(line);
    if (file != stdin)
        (void)fclose(file); /* It was only read. */
    errno = cause;
    return complete;
}

/* The whole name may match, or what follows any slash in it. */
static bool matches(const char *glob, const char *name) {
    for (const char *part = name; *part; part++)
        if ((part == name || (part[-1] == '/' && *part != '/')) && fnmatch(glob, part, 0) == 0)
            return true;
    return false;
}

static bool matches_restored(const char *glob, const char *name) {
    char restored[PATH_MAX];
    for (struct ending ending; (ending = ending_of(name)).size > 0; name = restored) {
        size_t kept = strlen(name) - ending.size;
        if (kept + strlen(ending.restored) >= sizeof restored)
            return false;
        memmove(restored, name, kept + 1);
        (void)stpcpy(restored + kept, ending.restored);
        if (matches(glob, restored))
            return true;
    }
    return false;
}

bool rules_admit(const struct rules *rules, const char *name, bool is_file) {
    const struct words *words = &rules->words;
    for (size_t i = words->count; i-- > 0;)
        if (matches(words->items[i] + 1, name) ||
            (is_file && matches_restored(words->items[i] + 1, name)))
            return words->items[i][0] == INCLUDE;
    return words->count == 0 || words->items[0][0] == EXCLUDE;
}

void rules_free(struct rules *rules) { words_free(&rules->words); }
