/*
 * list.c - reads lists of the form PROGRAM[:LEVEL[-LEVEL]][@THREADS] [FLAG]...,...
 *
 * No shell sees an item. Blanks part its words; quotes and backslashes keep a blank or a comma.
 */
#include "lzdbench/contenders.h"

#include "common/report.h"

#include <ctype.h>
#include <lzd/lzd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char blanks[] = " \t\r\n";

struct item {
    char text[ITEM_SIZE];  /* as typed, without the blanks around it */
    size_t flags_at;       /* where the first word ends in `text` */
    char words[ITEM_SIZE]; /* one after the other, each with its zero byte */
    size_t word_count;
};

/* Read the item at *list, and leave *list at the comma or the end. False after a message. */
static bool split_item(const char **list, struct item *item) {
    const char *start = *list + strspn(*list, blanks), *next = start;
    char *out = item->words, quote = 0;
    for (; *next && *next != ','; next += strspn(next, blanks)) {
        for (; *next && (quote || (*next != ',' && !strchr(blanks, *next))); next++) {
            if (next - start >= ITEM_SIZE - 2)
                return report_error(NULL, "a contender has more than %d bytes", ITEM_SIZE - 2);
            if (quote ? *next == quote : *next == '"' || *next == '\'')
                quote = (char)(quote ^ *next);
            else
                *out++ = *(*next == '\\' && next[1] && !quote ? ++next : next);
        }
        *out++ = '\0';
        memcpy(item->text, start, (size_t)(next - start));
        if (item->word_count++ == 0)
            item->flags_at = (size_t)(next - start);
    }
    *list = next;
    if (quote)
        return report_error(NULL, "bad contender '%s'; a quote is not closed", item->text);
    return item->words[0] || report_error(NULL, "the list of contenders has an empty item");
}

/* If *text starts with `mark`, read a number from 1 to `max` after it. False if none is there. */
static bool read_number(const char **text, char mark, unsigned max, unsigned *number) {
    if (**text != mark)
        return true;
    if (!isdigit((unsigned char)(*text)[1]))
        return false;
    char *end;
    unsigned long value = strtoul(*text + 1, &end, 10);
    *text = end;
    *number = (unsigned)value;
    return value >= 1 && value <= max;
}

static enum tool_id tool_named(const char *name, size_t length) {
    int tool = 0;
    while (tool < TOOL_OTHER &&
           (strlen(tools[tool].name) != length || memcmp(tools[tool].name, name, length) != 0))
        tool++;
    return (enum tool_id)tool;
}

static bool starts_with(const char *text, const char *start) {
    return start && strncmp(text, start, strlen(start)) == 0;
}

/* What its own flags settle is not said again. */
static void heed_flags(struct contender *contender) {
    const struct tool *tool = &tools[contender->tool];
    const char *flag = contender->flags;
    for (size_t i = 0; i < contender->flag_count; i++, flag += strlen(flag) + 1) {
        const char *rest = flag;
        unsigned level = 0;
        if (read_number(&rest, '-', tools[TOOL_OTHER].max_level, &level) && level && !*rest) {
            contender->level = level;
            contender->flags_have_level = true;
        }
        if (starts_with(flag, tool->threads_flag) || starts_with(flag, tool->alone_flag) ||
            starts_with(flag, "--threads") || starts_with(flag, "--processes"))
            contender->threads = 0;
    }
}

static void write_label(struct contender *contender, const char *program, const char *flags) {
    char level[sizeof " -4294967295"] = "", threads[sizeof " -T4294967295"] = "";
    if (contender->level && !contender->flags_have_level)
        snprintf(level, sizeof level, " -%u", contender->level);
    if (contender->threads > 1)
        snprintf(threads, sizeof threads, " %s%u", tools[contender->tool].threads_flag,
                 contender->threads);
    (void)stpcpy(stpcpy(contender->name, program), flags); /* The item was no shorter. */
    (void)stpcpy(stpcpy(stpcpy(stpcpy(contender->label, program), level), threads), flags);
}

static bool add_item(struct lineup *lineup, struct item *item, struct list_rules rules) {
    char *program = item->words, *slash = strrchr(program, '/'),
         *base = slash ? slash + 1 : program;
    size_t base_length = strcspn(base, ":@"), first_size = strlen(program) + 1;
    struct contender added = {.tool = tool_named(base, base_length),
                              .tier = rules.tier,
                              .flag_count = item->word_count - 1};
    memcpy(added.flags, item->words + first_size, ITEM_SIZE - first_size);
    const struct tool *tool = &tools[added.tool];
    const char *rest = base + base_length;
    unsigned first = 0;
    bool valid = read_number(&rest, ':', tool->max_level, &first);
    unsigned last = first;
    if (!valid || !read_number(&rest, '-', tool->max_level, &last) || last < first ||
        !read_number(&rest, '@', LZD_MAX_THREADS, &rules.threads) || *rest || base_length == 0)
        return report_error(NULL,
                            "bad contender '%s'; expected PROGRAM[:LEVEL[-LEVEL]][@THREADS] "
                            "[FLAG]..., with levels 1 to %u",
                            item->text, tool->max_level);
    if (added.tool == TOOL_OTHER && strchr(base, '@'))
        return report_error(NULL, "bad contender '%s'; give it its own flag for threads",
                            item->text);
    added.threads = tool->threads_flag ? rules.threads : added.tool != TOOL_OTHER;
    heed_flags(&added);
    if (first && added.flags_have_level)
        return report_error(NULL, "bad contender '%s'; it names a level twice", item->text);
    if (!first)
        first = last = added.flag_count ? added.level : tool->default_level;
    base[base_length] = '\0';
    if (!lineup_locate(lineup, program, added.path))
        return !rules.is_required ||
               report_error(NULL, "%s is not %s", program,
                            slash ? "a program" : "installed, or not on PATH");
    for (added.level = first; added.level <= last; added.level++) {
        write_label(&added, program, item->text + item->flags_at);
        if (!lineup_insert(lineup, &added))
            return false;
    }
    return true;
}

bool lineup_add(struct lineup *lineup, const char *list, struct list_rules rules) {
    do {
        struct item item = {0};
        if (!split_item(&list, &item) || !add_item(lineup, &item, rules))
            return false;
    } while (*list++);
    return true;
}
