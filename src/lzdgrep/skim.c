/*
 * skim.c - reading only those blocks of an archive that its index cannot rule out
 *
 * Blocks are taken in stretches that end where a line does. A stretch is read if the summaries of
 * its blocks together may meet the formula, or if the sieve would have had another use for it: as
 * context, or for the text's first zero byte. So grep gets every line that it could print.
 *
 * All questions are asked before any text is read, so a damaged index costs only time.
 */
#include "skim.h"

#include "common/io.h"
#include "common/machine.h"
#include "common/message.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { VIEW_SIZE = 128 << 10, TINY_BLOCK = 4 << 10, WORTH_THREADS = 64 << 20 };

struct stretch {
    size_t first_block, blocks;
    uint64_t offset, size, newlines;
    bool has_zero, may_match, is_wanted;
};

struct question {
    struct lzd_index *index;
    const struct stretch *stretch;
    bool has_odd_cases;
};

static bool may_hold(const struct question *question, const uint8_t *bytes, size_t size) {
    bool may = false;
    for (size_t i = 0; i < question->stretch->blocks && !may; i++) /* An error sets it. */
        (void)lzd_index_may_hold(question->index, question->stretch->first_block + i, bytes, size,
                                 &may);
    return may;
}

/* Where a letter may be there in an odd case, only the parts between such letters count. */
static size_t weigh_absence(const void *context, const struct term *string) {
    const struct question *question = context;
    for (size_t start = 0, end = 0; start < string->size; start = ++end) {
        while (end < string->size &&
               !(question->has_odd_cases && strchr(ODDLY_CASED, string->bytes[end])))
            end++;
        if (end > start && !may_hold(question, string->bytes + start, end - start))
            return 1;
    }
    return 0;
}

static void find_stretches(struct skim *skim, const struct clues *clues) {
    const struct lzd_index_block *block;
    struct stretch *stretch = NULL;
    for (size_t i = 0; (block = lzd_index_block(skim->index, i)); i++) {
        if (!stretch) {
            stretch = &skim->stretches[skim->count++];
            *stretch = (struct stretch){.first_block = i, .offset = block->offset};
        }
        stretch->blocks++;
        stretch->size += block->size;
        stretch->newlines += block->newlines;
        stretch->has_zero |= block->has_zero;
        stretch = block->ends_line ? NULL : stretch;
    }
    for (size_t i = 0; i < skim->count; i++) {
        stretch = &skim->stretches[i];
        struct question question = {skim->index, stretch, clues->has_odd_cases};
        stretch->may_match = weigh_formula(clues->formula, weigh_absence, &question) == 0;
    }
}

/* Returns whether any stretch may match. */
static bool want_context(struct skim *skim, uint64_t context, bool is_before) {
    uint64_t lines = 0; /* since one that may */
    bool any = false;
    for (size_t i = 0; i < skim->count; i++) {
        struct stretch *stretch = &skim->stretches[is_before ? skim->count - 1 - i : i];
        stretch->is_wanted |= stretch->may_match || (any && lines < context);
        any |= stretch->may_match;
        lines = stretch->may_match ? 0 : lines + stretch->newlines;
    }
    return any;
}

static void want_first_zero(struct skim *skim) {
    size_t zero = 0;
    while (zero < skim->count && !skim->stretches[zero].has_zero)
        zero++;
    for (size_t i = 0; zero < skim->count && i <= zero; i++)
        skim->stretches[i].is_wanted |=
            skim->stretches[i].offset + SIEVE_WINDOW > skim->stretches[zero].offset;
}

/* The summaries would then be of another archive's bytes. One of any length has a zero byte. */
static bool may_have_inner_layer(struct skim *skim, const char *name) {
    char inner[NAME_MAX + 1] = "";
    const char *last = strrchr(name, '/') ? strrchr(name, '/') + 1 : name;
    size_t size = strnlen(last, NAME_MAX) - ending_of(last).size;
    if (ending_of(memcpy(inner, last, size)).format)
        return true;
    const struct lzd_index_block *first = lzd_index_block(skim->index, 0);
    return (first->has_zero || !first->has_summary || first->size < TINY_BLOCK) &&
           (lzd_reader_read(lzd_index_reader(skim->index), 0, skim->buffer, MAGIC_SIZE, &size) !=
                LZD_OK ||
            format_of_head(skim->buffer, size));
}

static bool read_archive(void *context, uint64_t offset, void *buffer, size_t size) {
    return read_exactly_at(((const struct source *)context)->fd, buffer, size, offset);
}

bool skim_open(struct skim *skim, struct source *source, const struct sieve *sieve,
               struct tally *tally) {
    const struct arguments *arguments = sieve->arguments;
    struct lzd_decoder_options options = {.memory_limit = machine_capacity(this_machine()),
                                          .dictionary = source->dictionary,
                                          .flags = LZD_LIMIT_BY_TEXT | LZD_NO_HEALING};
    if (!source->is_regular || lseek(source->fd, 0, SEEK_CUR) != 0 ||
        lzd_index_new(&options, read_archive, source, source->size, &skim->index) != LZD_OK)
        return false;
    size_t blocks = lzd_index_block_count(skim->index);
    if (!(skim->stretches = calloc(blocks + 1, sizeof *skim->stretches)) ||
        !(skim->buffer = malloc(VIEW_SIZE)))
        return false;
    if (blocks > 0 && !may_have_inner_layer(skim, source->name))
        find_stretches(skim, sieve->clues);
    if (lzd_index_is_damaged(skim->index)) {
        if (source->admits_message(source->context))
            message(source->name, "warning: its index is damaged; searching all of the text");
        return false;
    }
    uint64_t context = arguments->context, all = 0, wanted = 0;
    (void)want_context(skim, context, true);
    if (want_context(skim, context, false) && !arguments->takes_all_as_text)
        want_first_zero(skim);
    for (size_t i = 0; i < skim->count; i++) {
        all += skim->stretches[i].size;
        wanted += skim->stretches[i].is_wanted ? skim->stretches[i].size : 0;
    }
    tally->indexed_files = skim->count > 0;
    tally->blocks = skim->count > 0 ? blocks : 0;
    /* The source has threads, which may be through with all of it sooner. */
    unsigned cores = this_machine().cores;
    return wanted < all &&
           (wanted < WORTH_THREADS ||
            wanted < all / (cores < MAX_DEFAULT_THREADS ? cores : MAX_DEFAULT_THREADS));
}

size_t skim_view(struct skim *skim, struct sieve *sieve, struct tally *tally,
                 const uint8_t **text) {
    for (; skim->next < skim->count; skim->next++) {
        const struct stretch *stretch = &skim->stretches[skim->next];
        uint64_t left = stretch->offset + stretch->size - sieve->offset;
        size_t size = 0;
        if (!stretch->is_wanted) {
            sieve_skip(sieve, stretch->newlines, stretch->size);
            tally->skipped += stretch->size;
            tally->skipped_blocks += stretch->blocks;
        } else if (left > 0) {
            *text = skim->buffer;
            return lzd_reader_read(lzd_index_reader(skim->index), sieve->offset, skim->buffer,
                                   left < VIEW_SIZE ? (size_t)left : VIEW_SIZE, &size) == LZD_OK
                       ? size
                       : 0;
        }
    }
    return 0;
}

void skim_close(struct skim *skim) {
    lzd_index_free(skim->index);
    free(skim->stretches);
    free(skim->buffer);
}
