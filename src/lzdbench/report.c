/* report.c - results as plain tables, Markdown or CSV */
#include "lzdbench/report.h"

#include "common/message.h"
#include "common/size.h"

#include <inttypes.h>
#include <lzd/lzd.h>
#include <stdio.h>
#include <string.h>

enum { CELL_SIZE = 64, VALUE_WIDTH = 6, RELATIVE_WIDTH = 5, GZIP_BEST_LEVEL = 9 };

static const struct column {
    const char *title, *unit, *csv_name;
} columns[FIGURES] = {
    [RATIO] = {"ratio", "", "ratio"},
    [SPEED + COMPRESS] = {"compress", "MB/s", "compress_mb_s"},
    [SPEED + DECOMPRESS] = {"decompress", "MB/s", "decompress_mb_s"},
    [MEMORY + COMPRESS] = {"compress", "MiB", "compress_mib"},
    [MEMORY + DECOMPRESS] = {"decompress", "MiB", "decompress_mib"},
};

/* ---- Names ---- */

/* A path has been opened and a label is short, so either fits. */
const char *escaped(const char *name) {
    static struct printer text;
    printer_init(&text, -1);
    print_escaped(&text, name);
    print_bytes(&text, "", 1);
    return text.buffer;
}

/* A spreadsheet takes a cell for text if it starts with an apostrophe. Some split at semicolons. */
static void print_csv_name(struct printer *out, const char *name) {
    const char *quote = strpbrk(name, ",;\"") ? "\"" : "";
    char first = name[strspn(name, " ")];
    print_text(out, quote);
    if (first && strchr("=+-@'", first))
        print_text(out, "'");
    for (const char *next = escaped(name); *next; next++)
        print_format(out, *next == '"' ? "\"%c" : "%c", *next);
    print_text(out, quote);
}

/* A name may start a line, where a dash, a number with a dot, or spaces mean something too. */
static void print_markdown_name(struct printer *out, const char *name) {
    const char *text = escaped(name), *after_digits = text + strspn(text, "0123456789");
    for (const char *next = text; *next; next++) {
        if (*next == '<' || *next == '>' || *next == '&')
            print_text(out, *next == '<' ? "&lt;" : *next == '>' ? "&gt;" : "&amp;");
        else if (*next == ' ' && next == text)
            print_text(out, "&#32;");
        else if (strchr("\\`*_~[]{}()|#!$+:@", *next) || (*next == '-' && next == text) ||
                 (*next == '.' && next == after_digits && next[1] == ' '))
            print_format(out, "\\%c", *next);
        else
            print_bytes(out, next, 1);
    }
}

static void print_name(struct printer *out, enum style style, const char *name) {
    if (style == STYLE_MARKDOWN)
        print_markdown_name(out, name);
    else
        print_escaped(out, name);
}

/* ---- Rows ---- */

static void print_csv_header(struct printer *out) {
    print_text(out, "file,tool,level,threads,bytes,compressed_bytes");
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, ",%s", columns[figure].csv_name);
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, ",%s_vs_gzip", columns[figure].csv_name);
    print_text(out, ",files_larger_than_gzip,worst_size_vs_gzip,text_bytes\n");
}

static void print_csv_setting(struct printer *out, unsigned setting) {
    print_text(out, ",");
    if (setting)
        print_format(out, "%u", setting);
}

static void print_csv_row(struct printer *out, const struct results *results, size_t place) {
    const struct contender *contender = &results->lineup->contenders[place];
    struct score score = score_of(results, place),
                 gzip = score_of_gzip(results, place, BASELINE_LEVEL);
    if (!score.valid || lineup_repeats(results->lineup, place))
        return;
    struct extent extent = extent_of(results, contender->tier);
    uint64_t archive_size = 0;
    for (size_t i = 0; i < results->input_count; i++)
        archive_size += results_for_input(results, i).rows[place].archive_size;
    print_csv_name(out, results->input_count == 1 ? results->inputs->name : "");
    print_text(out, ",");
    print_csv_name(out, contender->name);
    print_csv_setting(out, contender->level);
    print_csv_setting(out, contender->threads);
    print_format(out, ",%" PRIu64 ",%" PRIu64, extent.measured, archive_size);
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, ",%.4f", score.figures[figure]);
    for (int figure = 0; figure < FIGURES; figure++) {
        print_text(out, ",");
        if (gzip.valid)
            print_format(out, "%.4f", score.figures[figure] / gzip.figures[figure]);
    }
    struct losses losses = losses_of(results, place, RATIO, BASELINE_LEVEL);
    if (gzip.valid)
        print_format(out, ",%zu,%.4f", losses.count, losses.worst);
    else
        print_text(out, ",,");
    print_format(out, ",%" PRIu64 "\n", extent.whole);
}

/* ---- Tables ---- */

/* Enough decimals for three significant digits, up to two. */
static int decimals_for(double value) { return value < 9.995 ? 2 : value < 99.95 ? 1 : 0; }

static int label_width(const struct lineup *lineup) {
    size_t width = 0;
    for (size_t i = 0; i < lineup->count; i++)
        if (strlen(escaped(lineup->contenders[i].label)) > width)
            width = strlen(escaped(lineup->contenders[i].label));
    return (int)width;
}

static void print_title(struct printer *out, enum style style, const struct results *results) {
    struct extent extent = extent_of(results, MAIN_TIER);
    bool is_one = results->input_count == 1;
    print_text(out, "\n");
    if (is_one)
        print_name(out, style, results->inputs->name);
    else
        print_format(out, "Geometric means of %zu files, and the highest memory",
                     results->input_count);
    if (extent.measured < extent.whole)
        print_format(out, ": a sample of %s, spread over %s", format_size(extent.measured).text,
                     format_size(extent.whole).text);
    else if (is_one)
        print_format(out, ": %s", format_size(extent.whole).text);
    print_text(out, is_one && results->inputs->is_unpacked ? " once decompressed\n\n" : "\n\n");
}

static void print_slow_title(struct printer *out, const struct results *results) {
    struct extent extent = extent_of(results, SLOW_TIER);
    print_format(out, "\nThe slow ones, with two others on the same bytes: %s%s\n\n",
                 extent.measured < extent.whole ? "a sample of " : "",
                 format_size(extent.measured).text);
}

static void print_lost_file(struct printer *out, enum style style, const struct input *input,
                            double times) {
    const char *slash = strrchr(input->name, '/');
    print_text(out, " ");
    print_name(out, style, slash ? slash + 1 : input->name);
    print_format(out, " (+%.1f%%)", 100 * (times - 1));
}

/* A mean hides the files that are lost, so a table of means has a column for them. */
static bool shows_losses(const struct results *results) {
    return results->input_count > 1 && score_of_gzip(results, 0, BASELINE_LEVEL).valid;
}

static void print_losses_cell(struct printer *out, enum style style, const struct results *results,
                              size_t place) {
    struct losses losses = losses_of(results, place, RATIO, BASELINE_LEVEL);
    print_format(out, " %zu%s", losses.count,
                 losses.count > 1 ? ", worst"
                 : losses.count   ? ","
                                  : "");
    if (losses.count > 0)
        print_lost_file(out, style, &results->inputs[losses.worst_input], losses.worst);
}

static void print_markdown_heading(struct printer *out, bool with_losses) {
    print_text(out, "| |");
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, " %s%s%s |", columns[figure].title, figure == RATIO ? "" : ", ",
                     columns[figure].unit);
    print_text(out, with_losses ? " files larger than gzip -6 |\n|---|" : "\n|---|");
    for (int figure = 0; figure < FIGURES; figure++)
        print_text(out, "--:|");
    print_text(out, with_losses ? "---|\n" : "\n");
}

static void print_plain_heading(struct printer *out, int indent, bool with_losses) {
    const int width = VALUE_WIDTH + RELATIVE_WIDTH + (int)strlen(" x");
    print_format(out, "%*s", indent, "");
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, " %*s", width, columns[figure].title);
    print_format(out, "%s\n%*s", with_losses ? "  files larger" : "", indent, "");
    for (int figure = 0; figure < FIGURES; figure++)
        print_format(out, " %*s", width, columns[figure].unit);
    print_text(out, with_losses ? "  than gzip -6\n" : "\n");
}

static void print_table_row(struct printer *out, enum style style, const struct results *results,
                            size_t place) {
    bool plain = style == STYLE_PLAIN;
    struct score score = score_of(results, place),
                 gzip = score_of_gzip(results, place, BASELINE_LEVEL);
    const char *label = results->lineup->contenders[place].label;
    if (plain) {
        int width = label_width(results->lineup);
        print_format(out, "%-*s", width, escaped(label));
    } else {
        print_text(out, "| ");
        print_markdown_name(out, label);
        print_text(out, " |");
    }
    for (int figure = 0; score.valid && figure < FIGURES; figure++) {
        double value = score.figures[figure];
        char relative[CELL_SIZE] = "";
        if (gzip.valid) {
            double times = value / gzip.figures[figure];
            snprintf(relative, sizeof relative, plain ? "%.*fx" : "(%.*fx)", decimals_for(times),
                     times);
        }
        print_format(out, plain ? " %*.*f %*s" : " %*.*f %*s |", plain ? VALUE_WIDTH + 1 : 0,
                     decimals_for(value), value, plain ? RELATIVE_WIDTH : 0, relative);
    }
    if (score.valid && shows_losses(results)) {
        print_text(out, plain ? " " : "");
        print_losses_cell(out, style, results, place);
        print_text(out, plain ? "" : " |");
    }
    print_text(out, score.valid ? "\n" : plain ? "  failed\n" : " failed |\n");
}

#define PASSED_OVER "A quick look at %zu of %zu files; -c, --full and --sample take all."

void report_start(struct printer *out, enum style style, const struct method *method, size_t files,
                  size_t passed_over) {
    if (style == STYLE_CSV)
        print_csv_header(out);
    else
        print_format(out,
                     "Best of up to %u runs, by %s time. Figures with x are relative to gzip -6.\n",
                     method->runs, method->cpu_time ? "CPU" : "elapsed");
    if (passed_over && style == STYLE_CSV)
        message(NULL, PASSED_OVER, files, files + passed_over);
    else if (passed_over)
        print_format(out, PASSED_OVER "\n", files, files + passed_over);
}

void report_scores(struct printer *out, enum style style, const struct results *results) {
    const struct contender *contenders = results->lineup->contenders;
    for (size_t place = 0; place < results->lineup->count; place++) {
        if (style == STYLE_CSV) {
            print_csv_row(out, results, place);
            continue;
        }
        bool starts_tier = place == 0 || contenders[place].tier != contenders[place - 1].tier;
        if (place == 0)
            print_title(out, style, results);
        else if (starts_tier)
            print_slow_title(out, results);
        if (style == STYLE_MARKDOWN && starts_tier)
            print_markdown_heading(out, shows_losses(results));
        if (style == STYLE_PLAIN && place == 0)
            print_plain_heading(out, label_width(results->lineup), shows_losses(results));
        print_table_row(out, style, results, place);
    }
}

/* ---- Losses ---- */

static size_t print_loss(struct printer *out, enum style style, const struct results *results,
                         size_t place, int figure, unsigned gzip_level) {
    static const char *const verdicts[] = {[RATIO] = "is larger",
                                           [SPEED + COMPRESS] = "compresses more slowly",
                                           [SPEED + DECOMPRESS] = "decompresses more slowly"};
    size_t losses = losses_of(results, place, figure, gzip_level).count;
    if (losses == 0)
        return 0;
    print_text(out, "- ");
    print_name(out, style, results->lineup->contenders[place].label);
    print_format(out, " %s than gzip -%u on", verdicts[figure], gzip_level);
    if (losses > 1 && losses == results->input_count) {
        print_text(out, " every file\n");
        return losses;
    }
    for (size_t i = 0, left = losses; i < results->input_count; i++) {
        double times = shortfall(results, i, place, figure, gzip_level);
        if (times <= 1)
            continue;
        print_lost_file(out, style, &results->inputs[i], times);
        print_text(out, --left ? "," : "\n");
    }
    return losses;
}

void report_losses(struct printer *out, enum style style, const struct results *results) {
    const struct lineup *lineup = results->lineup;
    if (lineup->contenders[0].tool != TOOL_LZDC || !score_of_gzip(results, 0, BASELINE_LEVEL).valid)
        return;
    print_text(out, "\nWhere lzdc loses to gzip, in size or time:\n\n");
    size_t losses = 0;
    bool has_failed = false;
    for (size_t place = 0; place < lineup->count; place++) {
        const struct contender *contender = &lineup->contenders[place];
        if (contender->tool != TOOL_LZDC || lineup_repeats(lineup, place))
            continue;
        has_failed = has_failed || !score_of(results, place).valid;
        losses += print_loss(out, style, results, place, RATIO, BASELINE_LEVEL);
        if (contender->level > LZD_DEFAULT_LEVEL)
            losses += print_loss(out, style, results, place, RATIO, GZIP_BEST_LEVEL);
        for (int direction = 0; direction < DIRECTIONS; direction++)
            losses += print_loss(out, style, results, place, SPEED + direction, BASELINE_LEVEL);
    }
    if (losses == 0)
        print_text(out, has_failed ? "- not known, as it failed\n" : "- nowhere\n");
}
