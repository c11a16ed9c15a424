/* ledger.c - the files that this run reads or has written, and so must not overwrite */
#include "ledger.h"

#include "common/report.h"

#include <search.h>
#include <stdlib.h>

struct record {
    dev_t device;
    ino_t inode;
    enum use use;
};

static void *records;

static int compare(const void *first, const void *second) {
    const struct record *a = first, *b = second;
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static struct record *find(const struct stat *file) {
    struct record key = {file->st_dev, file->st_ino, USE_NONE};
    struct record **node = tfind(&key, &records, compare);
    return node ? *node : NULL;
}

bool ledger_add(const struct stat *file, enum use use) {
    if (find(file))
        return true;
    struct record *record = malloc(sizeof *record);
    if (record)
        *record = (struct record){file->st_dev, file->st_ino, use};
    if (record && tsearch(record, &records, compare))
        return true;
    free(record);
    return report_status(NULL, LZD_ERR_MEMORY);
}

void ledger_drop(const struct stat *file) {
    struct record *record = find(file);
    if (record)
        (void)tdelete(record, &records, compare);
    free(record);
}

bool ledger_allows(const struct stat *file, const char *name) {
    const struct record *record = find(file);
    switch (record ? record->use : USE_NONE) {
    case USE_INPUT:
        return report_error(name, "is the same file as one of the inputs; not overwritten");
    case USE_DICTIONARY:
        return report_error(name, "is needed to restore the archives; not overwritten");
    case USE_OUTPUT:
        return report_warning(name, "already exists, as this run wrote it; not overwritten");
    default:
        return true;
    }
}
