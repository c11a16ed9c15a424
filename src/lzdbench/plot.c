/*
 * plot.c - two panels, compression and decompression, with ratio upwards and speed to the right
 *
 * Speed is on a logarithmic scale. Each program with its flags has a colour, and a line through its
 * levels. Each dot gets its level as a label, in whichever of eight places around it is furthest
 * from other marks.
 */
#include "lzdbench/report.h"

#include <lzd/lzd.h>
#include <string.h>

enum {
    WIDTH = 960,
    HEIGHT = 480,
    LEFT = 56,
    TOP = 72,
    PANEL_WIDTH = 416,
    PANEL_HEIGHT = 352,
    PANEL_STEP = 472,
    LEGEND_Y = 48,
    LEGEND_STEP = 20,
    FONT_SIZE = 13,
    LETTER_WIDTH = 8,
    DOT_RADIUS = 4,
    LABEL_PLACES = 8,
    LABEL_DISTANCE = 14,
    MAX_TICKS = 9
};

/* Okabe and Ito's colours, which people with colour blindness can tell apart, and a grey. */
static const char *const colours[TOOL_OTHER] = {
    [TOOL_LZDC] = "#d55e00",       [TOOL_GZIP] = "#000000", [TOOL_PIGZ] = "#888888",
    [TOOL_LIBDEFLATE] = "#56b4e9", [TOOL_ZSTD] = "#0072b2", [TOOL_LZ4] = "#e69f00",
    [TOOL_BZIP2] = "#009e73",      [TOOL_XZ] = "#cc79a7",
};

/* For other programs, and for flags. */
static const char *const more_colours[] = {"#882255", "#332288", "#999933", "#117733",
                                           "#aa44ff", "#8c510a", "#44aa99", "#ee3377"};

struct range {
    double low, high;
};

struct point {
    double x, y;
};

struct panel {
    struct printer *out;
    const struct lineup *lineup;
    double left;
    struct range ratio, log_speed;
    size_t dot_count, mark_count;
    const struct contender *contenders[MAX_CONTENDERS];
    struct point marks[2 * MAX_CONTENDERS]; /* the dots, then the labels placed so far */
};

static double x_of(const struct panel *panel, double log_speed) {
    struct range range = panel->log_speed;
    return panel->left + PANEL_WIDTH * (log_speed - range.low) / (range.high - range.low);
}

static double y_of(const struct panel *panel, double ratio) {
    struct range range = panel->ratio;
    return TOP + PANEL_HEIGHT * (range.high - ratio) / (range.high - range.low);
}

/* The range of the values, with a margin that is at least `least`. */
static struct range range_of(const double *values, size_t count, double least) {
    const double margin_share = 0.08;
    struct range range = {values[0], values[0]};
    for (size_t i = 1; i < count; i++)
        range = (struct range){fmin(range.low, values[i]), fmax(range.high, values[i])};
    double margin = fmax((range.high - range.low) * margin_share, least);
    return (struct range){range.low - margin, range.high + margin};
}

/* Number `step` of ..., 0.5, 1, 2, 5, 10, 20, ..., where number 0 is 1. */
static double round_number(int step) {
    static const double leading[] = {1, 2, 5};
    int decade = (int)floor(step / 3.0);
    return leading[step - 3 * decade] * pow(10, decade);
}

static void draw_tick(struct printer *out, struct point from, struct point to, struct point label,
                      const char *anchor, double value) {
    print_format(out, "<path d='M%.1f %.1fL%.1f %.1f' stroke='#e4e4e4'/>", from.x, from.y, to.x,
                 to.y);
    print_format(out, "<text x='%.1f' y='%.1f' text-anchor='%s' fill='#555'>%g</text>\n", label.x,
                 label.y, anchor, value);
}

static void draw_ratio_ticks(const struct panel *panel) {
    struct range range = panel->ratio;
    double step = round_number((int)ceil(3 * log10((range.high - range.low) / MAX_TICKS)));
    for (int64_t tick = (int64_t)ceil(range.low / step); (double)tick * step < range.high; tick++) {
        double ratio = (double)tick * step, y = y_of(panel, ratio);
        draw_tick(panel->out, (struct point){panel->left, y},
                  (struct point){panel->left + PANEL_WIDTH, y},
                  (struct point){panel->left - LETTER_WIDTH, y + FONT_SIZE / 3.0}, "end", ratio);
    }
}

static void draw_speed_ticks(const struct panel *panel) {
    struct range range = panel->log_speed;
    int stride = 3 * (range.high - range.low) > MAX_TICKS + 2 ? 3 : 1;
    for (int step = 3 * (int)floor(range.low); log10(round_number(step)) < range.high;
         step += stride) {
        double speed = round_number(step), x = x_of(panel, log10(speed));
        if (x >= panel->left)
            draw_tick(panel->out, (struct point){x, TOP}, (struct point){x, TOP + PANEL_HEIGHT},
                      (struct point){x, TOP + PANEL_HEIGHT + 1.4 * FONT_SIZE}, "middle", speed);
    }
}

static void draw_axes(const struct panel *panel, enum direction direction) {
    draw_ratio_ticks(panel);
    draw_speed_ticks(panel);
    print_format(panel->out,
                 "<rect x='%.0f' y='%d' width='%d' height='%d' fill='none' stroke='#999'/>\n"
                 "<text x='%.0f' y='%d' text-anchor='middle'>%s speed, MB/s</text>\n",
                 panel->left, TOP, PANEL_WIDTH, PANEL_HEIGHT, panel->left + PANEL_WIDTH / 2.0,
                 HEIGHT - FONT_SIZE, direction == COMPRESS ? "Compression" : "Decompression");
}

/* Whether no contender before this one has its name. */
static bool starts_series(const struct lineup *lineup, const struct contender *contender) {
    const struct contender *first = lineup->contenders;
    while (strcmp(first->name, contender->name) != 0)
        first++;
    return first == contender;
}

static bool is_plain_tool(const struct contender *contender) {
    return strcmp(contender->name, tools[contender->tool].name) == 0;
}

static const char *colour_of(const struct lineup *lineup, const struct contender *contender) {
    if (is_plain_tool(contender))
        return colours[contender->tool];
    size_t before = 0;
    for (const struct contender *it = lineup->contenders; strcmp(it->name, contender->name) != 0;
         it++)
        before += !is_plain_tool(it) && starts_series(lineup, it);
    return more_colours[before % (sizeof more_colours / sizeof *more_colours)];
}

static void draw_dot(struct printer *out, struct point at, const struct lineup *lineup,
                     const struct contender *contender) {
    print_format(out, "<circle cx='%.1f' cy='%.1f' r='%d' fill='%s'/>\n", at.x, at.y,
                 DOT_RADIUS + (contender->tool == TOOL_LZDC), colour_of(lineup, contender));
}

static bool share_a_line(const struct contender *a, const struct contender *b) {
    return strcmp(a->name, b->name) == 0 && a->threads == b->threads;
}

static void draw_series(const struct panel *panel) {
    for (size_t i = 0; i < panel->dot_count; i++) {
        const struct contender *contender = panel->contenders[i];
        size_t after = i;
        while (after > 0 && !share_a_line(panel->contenders[after - 1], contender))
            after--;
        if (after > 0)
            print_format(panel->out,
                         "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='%d' "
                         "opacity='0.5'/>",
                         panel->marks[after - 1].x, panel->marks[after - 1].y, panel->marks[i].x,
                         panel->marks[i].y, colour_of(panel->lineup, contender),
                         contender->tool == TOOL_LZDC ? 3 : 1);
        draw_dot(panel->out, panel->marks[i], panel->lineup, contender);
    }
}

static struct point place_label(const struct panel *panel, size_t dot) {
    struct point best = panel->marks[dot];
    double best_room = -1;
    for (int place = 0; place < LABEL_PLACES; place++) {
        double angle = 2 * M_PI * place / LABEL_PLACES, room = HUGE_VAL;
        struct point at = {panel->marks[dot].x + LABEL_DISTANCE * cos(angle),
                           panel->marks[dot].y - LABEL_DISTANCE * sin(angle)};
        for (size_t i = 0; i < panel->mark_count; i++)
            if (i != dot)
                room = fmin(room, hypot(panel->marks[i].x - at.x, panel->marks[i].y - at.y));
        if (room > best_room) {
            best = at;
            best_room = room;
        }
    }
    return best;
}

static void draw_labels(struct panel *panel) {
    for (size_t i = 0; i < panel->dot_count; i++) {
        const struct contender *contender = panel->contenders[i];
        if (contender->level == 0)
            continue;
        struct point at = place_label(panel, i);
        panel->marks[panel->mark_count++] = at;
        print_format(panel->out,
                     "<text x='%.1f' y='%.1f' text-anchor='middle' fill='%s'%s>%u%s</text>\n", at.x,
                     at.y + FONT_SIZE / 3.0, colour_of(panel->lineup, contender),
                     contender->tool == TOOL_LZDC ? " font-weight='bold'" : "", contender->level,
                     contender->tier == SLOW_TIER ? "*" : "");
    }
}

/* What a tier's ratios are multiplied by, to stand to lzdc's default as they do on their own bytes.
 */
static double scale_of(const struct results *results, enum tier tier) {
    const struct lineup *lineup = results->lineup;
    struct score here = score_of(results, lineup_find(lineup, tier, "lzdc", LZD_DEFAULT_LEVEL)),
                 shown =
                     score_of(results, lineup_find(lineup, MAIN_TIER, "lzdc", LZD_DEFAULT_LEVEL));
    return here.valid && shown.valid ? shown.figures[RATIO] / here.figures[RATIO] : 1;
}

static void draw_panel(struct printer *out, const struct results *results,
                       enum direction direction) {
    const double least_ratio_share = 0.02, least_decades = 0.2;
    struct panel panel = {
        .out = out, .lineup = results->lineup, .left = LEFT + PANEL_STEP * (double)direction};
    double ratios[MAX_CONTENDERS], log_speeds[MAX_CONTENDERS];
    size_t count = 0;
    for (size_t i = 0; i < results->lineup->count; i++) {
        struct score score = score_of(results, i);
        if (score.valid && !lineup_repeats(results->lineup, i)) {
            panel.contenders[count] = &results->lineup->contenders[i];
            ratios[count] = score.figures[RATIO] * scale_of(results, panel.contenders[count]->tier);
            log_speeds[count++] = log10(score.figures[SPEED + direction]);
        }
    }
    if (count == 0)
        return;
    panel.ratio = range_of(ratios, count, ratios[0] * least_ratio_share);
    panel.log_speed = range_of(log_speeds, count, least_decades);
    panel.dot_count = panel.mark_count = count;
    for (size_t i = 0; i < count; i++)
        panel.marks[i] = (struct point){x_of(&panel, log_speeds[i]), y_of(&panel, ratios[i])};
    draw_axes(&panel, direction);
    draw_series(&panel);
    draw_labels(&panel);
}

static void draw_name(struct printer *out, struct point at, const char *name) {
    print_format(out, "<text x='%.0f' y='%.1f'>", at.x, at.y);
    for (const char *next = escaped(name); *next; next++)
        print_format(out, strchr("<>&", *next) ? "&#%d;" : "%c", *next);
    print_text(out, "</text>\n");
}

/* Returns how far its last line lies below its first. Without `out` it draws nothing. */
static int draw_legend(struct printer *out, const struct lineup *lineup) {
    struct point at = {LEFT + DOT_RADIUS, LEGEND_Y};
    for (const struct contender *it = lineup->contenders; it < lineup->contenders + lineup->count;
         it++) {
        if (!starts_series(lineup, it))
            continue;
        double width = LETTER_WIDTH * (double)(strlen(escaped(it->name)) + strlen(" () "));
        if (it > lineup->contenders && at.x + width > WIDTH)
            at = (struct point){LEFT + DOT_RADIUS, at.y + LEGEND_STEP};
        if (out) {
            draw_dot(out, at, lineup, it);
            draw_name(out, (struct point){at.x + LETTER_WIDTH + 2, at.y + FONT_SIZE / 3.0},
                      it->name);
        }
        at.x += width;
    }
    return (int)at.y - LEGEND_Y;
}

void plot_draw(struct printer *out, const struct results *results) {
    const struct lineup *lineup = results->lineup;
    struct extent extent = extent_of(results, MAIN_TIER);
    bool has_note = lineup->contenders[lineup->count - 1].tier == SLOW_TIER;
    int lowered = draw_legend(NULL, lineup),
        height = HEIGHT + lowered + (has_note ? LEGEND_STEP : 0);
    print_format(out,
                 PLOT_SIGNATURE "%d' height='%d' "
                                "viewBox='0 0 %d %d' font-family='sans-serif' font-size='%d'>\n"
                                "<rect width='100%%' height='100%%' fill='white'/>\n",
                 WIDTH, height, WIDTH, height, FONT_SIZE);
    print_format(out,
                 "<text x='%d' y='%d'><tspan font-weight='bold'>Ratio against speed.</tspan> "
                 "Geometric means of %s%zu file%s. Numbers are levels; up and right is better."
                 "</text>\n",
                 LEFT, 2 * FONT_SIZE, extent.measured < extent.whole ? "a sample of " : "",
                 results->input_count, results->input_count == 1 ? "" : "s");
    if (has_note)
        draw_name(out, (struct point){LEFT, height - FONT_SIZE},
                  "* From a smaller sample. Its ratio stands to that of lzdc -6 as it did there.");
    draw_legend(out, lineup);
    print_format(out,
                 "<g transform='translate(0 %d)'>\n"
                 "<text transform='translate(%d %d) rotate(-90)' text-anchor='middle'>"
                 "Compression ratio</text>\n",
                 lowered, FONT_SIZE + DOT_RADIUS, TOP + PANEL_HEIGHT / 2);
    draw_panel(out, results, COMPRESS);
    draw_panel(out, results, DECOMPRESS);
    print_text(out, "</g>\n</svg>\n");
}
