/*
 * plot.c - two panels, compression and decompression, with ratio upwards and speed to the right
 *
 * Speed is on a logarithmic scale. Each tool has a colour, and a line through its levels. Each dot
 * gets its level as a label, in whichever of eight places around it is furthest from other marks.
 */
#include "lzdbench/report.h"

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
    FONT_SIZE = 13,
    LETTER_WIDTH = 8,
    DOT_RADIUS = 4,
    LABEL_PLACES = 8,
    LABEL_DISTANCE = 14,
    MAX_TICKS = 9
};

/* Okabe and Ito's colours, which people with colour blindness can tell apart, and a grey. */
static const char *const colours[TOOL_COUNT] = {
    [TOOL_LZDC] = "#d55e00",       [TOOL_GZIP] = "#000000", [TOOL_PIGZ] = "#888888",
    [TOOL_LIBDEFLATE] = "#56b4e9", [TOOL_ZSTD] = "#0072b2", [TOOL_LZ4] = "#e69f00",
    [TOOL_BZIP2] = "#009e73",      [TOOL_XZ] = "#cc79a7",
};

struct range {
    double low, high;
};

struct point {
    double x, y;
};

struct panel {
    struct printer *out;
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

static void draw_dot(struct printer *out, struct point at, enum tool_id tool) {
    print_format(out, "<circle cx='%.1f' cy='%.1f' r='%d' fill='%s'/>\n", at.x, at.y,
                 DOT_RADIUS + (tool == TOOL_LZDC), colours[tool]);
}

static void draw_series(const struct panel *panel) {
    for (size_t i = 0; i < panel->dot_count; i++) {
        const struct contender *contender = panel->contenders[i];
        const struct point *dot = &panel->marks[i];
        if (i > 0 && panel->contenders[i - 1]->tool == contender->tool &&
            panel->contenders[i - 1]->threads == contender->threads)
            print_format(panel->out,
                         "<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='%d' "
                         "opacity='0.5'/>",
                         dot[-1].x, dot[-1].y, dot->x, dot->y, colours[contender->tool],
                         contender->tool == TOOL_LZDC ? 3 : 1);
        draw_dot(panel->out, *dot, contender->tool);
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
        struct point at = place_label(panel, i);
        panel->marks[panel->mark_count++] = at;
        print_format(panel->out,
                     "<text x='%.1f' y='%.1f' text-anchor='middle' fill='%s'%s>%u</text>\n", at.x,
                     at.y + FONT_SIZE / 3.0, colours[contender->tool],
                     contender->tool == TOOL_LZDC ? " font-weight='bold'" : "", contender->level);
    }
}

static void draw_panel(struct printer *out, const struct results *results,
                       enum direction direction) {
    const double least_ratio_share = 0.02, least_decades = 0.2;
    struct panel panel = {.out = out, .left = LEFT + PANEL_STEP * (double)direction};
    double ratios[MAX_CONTENDERS], log_speeds[MAX_CONTENDERS];
    size_t count = 0;
    for (size_t i = 0; i < results->lineup->count; i++) {
        struct score score = score_of(results, i);
        if (score.valid) {
            panel.contenders[count] = &results->lineup->contenders[i];
            ratios[count] = score.figures[RATIO];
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

static void draw_legend(struct printer *out, const struct lineup *lineup) {
    double x = LEFT + DOT_RADIUS;
    for (size_t i = 0; i < lineup->count; i++) {
        enum tool_id tool = lineup->contenders[i].tool;
        if (i > 0 && lineup->contenders[i - 1].tool == tool)
            continue;
        draw_dot(out, (struct point){x, LEGEND_Y}, tool);
        print_format(out, "<text x='%.0f' y='%.1f'>%s</text>\n", x + LETTER_WIDTH + 2,
                     LEGEND_Y + FONT_SIZE / 3.0, tools[tool].name);
        x += LETTER_WIDTH * (double)(strlen(tools[tool].name) + strlen(" () "));
    }
}

void plot_draw(struct printer *out, const struct results *results) {
    print_format(out,
                 PLOT_SIGNATURE "%d' height='%d' "
                                "viewBox='0 0 %d %d' font-family='sans-serif' font-size='%d'>\n"
                                "<rect width='100%%' height='100%%' fill='white'/>\n",
                 WIDTH, HEIGHT, WIDTH, HEIGHT, FONT_SIZE);
    print_format(out,
                 "<text x='%d' y='%d'><tspan font-weight='bold'>Ratio against speed.</tspan> "
                 "Geometric means of %zu file%s. Numbers are levels; up and right is better."
                 "</text>\n",
                 LEFT, 2 * FONT_SIZE, results->input_count, results->input_count == 1 ? "" : "s");
    print_format(out,
                 "<text transform='translate(%d %d) rotate(-90)' text-anchor='middle'>"
                 "Compression ratio</text>\n",
                 FONT_SIZE + DOT_RADIUS, TOP + PANEL_HEIGHT / 2);
    draw_legend(out, results->lineup);
    draw_panel(out, results, COMPRESS);
    draw_panel(out, results, DECOMPRESS);
    print_text(out, "</svg>\n");
}
