/*
 * rules.c - --include, --exclude and --exclude-dir: which names are searched
 *
 * As in grep, the last glob that matches decides; if none does, the opposite of the first one's
 * verdict holds. A file goes by two names, its own and the one that restoring would give it.
 */
#include "rules.h"

#include <ctype.h>
#include <errno.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *suffix, *restored;
} endings[] = {{".lzd", ""}, {".gz", ""},  {".tgz", ".tar"}, {".xz", ""}, {".zst", ""},
               {".bz2", ""}, {".lz4", ""}, {".lz", ""},      {".Z", ""}};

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

static bool admit(const struct rules *rules, const char *name, const char *other_name) {
    const struct words *words = &rules->words;
    for (size_t i = words->count; i-- > 0;)
        if (matches(words->items[i] + 1, name) || matches(words->items[i] + 1, other_name))
            return words->items[i][0] == INCLUDE;
    return words->count == 0 || words->items[0][0] == EXCLUDE;
}

bool rules_admit_file(const struct rules *rules, const char *name) {
    char restored[PATH_MAX] = "";
    const char *suffix = strrchr(name, '.');
    for (size_t i = 0; suffix && i < sizeof endings / sizeof *endings; i++)
        if (strcasecmp(suffix, endings[i].suffix) == 0)
            (void)snprintf(restored, sizeof restored, "%.*s%s", (int)(suffix - name), name,
                           endings[i].restored);
    return admit(rules, name, restored);
}

bool rules_admit_directory(const struct rules *rules, const char *name) {
    return admit(rules, name, "");
}

void rules_free(struct rules *rules) { words_free(&rules->words); }
