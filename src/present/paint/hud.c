#include "present/paint/hud.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "present/paint/font.h"

#define PERIOD (NS_PER_SECOND / 2)
#define LOWS_SPAN_MS 10000 /* so that a loading screen soon leaves the 1% low */
#define MIN_COLUMNS 22
#define GRAPH_ROWS 3
#define GRAPH_TOP \
    2.5F /* in mean frame times. The shader marks a frame above 0.8 of it, which is twice the mean */
#define ROWS_IN_WINDOW 48
#define READABLE_CELL_HEIGHT 16
#define MIN_CELL_HEIGHT 8

static unsigned frames_kept(const struct hud *hud)
{
    return (unsigned)MIN(hud->count, HUD_HISTORY);
}

/* The newest frame has age 0. */
static float frame_time(const struct hud *hud, unsigned age)
{
    return hud->frame_ms[(hud->count - 1 - age) % HUD_HISTORY];
}

static float mean_of_slowest(const struct hud *hud)
{
    float slowest[HUD_HISTORY / 100] = {0}; /* in descending order */
    float span = 0;
    unsigned frames = 0;

    for (; frames < frames_kept(hud) && span < LOWS_SPAN_MS; frames++) {
        float time = frame_time(hud, frames);

        span += time;
        for (size_t i = 0; i < COUNT_OF(slowest); i++) {
            const float lesser = MIN(time, slowest[i]);

            slowest[i] = MAX(time, slowest[i]);
            time = lesser;
        }
    }

    const unsigned count = MAX((frames + 99) / 100, 1);
    float sum = 0;
    for (unsigned i = 0; i < count; i++)
        sum += slowest[i];
    return sum / (float)count;
}

static void add_sample(struct hud_mean *mean, float value, bool ends_period)
{
    if (value > 0) {
        mean->sum += value;
        mean->count++;
    }
    if (ends_period)
        *mean = (struct hud_mean){.shown = mean->count ? mean->sum / (float)mean->count : 0};
}

void hud_add_frame(struct hud *hud, int64_t now)
{
    const int64_t previous = hud->last_present;

    hud->last_present = now;
    if (!previous)
        return;

    const float time = (float)(now - previous) / NS_PER_MS;
    const bool ends_period = !hud->count || now - hud->period_start >= PERIOD;

    hud->frame_ms[hud->count++ % HUD_HISTORY] = time;
    add_sample(&hud->frame, time, ends_period);
    add_sample(&hud->gpu, hud->gpu_ms, ends_period);
    add_sample(&hud->lag, hud->lag_ms, ends_period);
    if (ends_period) {
        hud->period_start = now;
        hud->slowest_ms = mean_of_slowest(hud);
    }
}

static void put_text(uint8_t *cells, const char *text, size_t length, uint8_t label_bit)
{
    for (size_t i = 0; i < length; i++) {
        const unsigned glyph = (uint8_t)text[i] - (unsigned)FONT_FIRST;

        cells[i] = (uint8_t)(glyph < FONT_GLYPHS ? glyph : '?' - FONT_FIRST) | label_bit;
    }
}

/* A row with the label on the left and the value on the right. */
__attribute__((format(printf, 3, 4))) static void add_row(struct hud_panel *panel, const char *label,
                                                          const char *format, ...)
{
    uint8_t *cells = panel->text[panel->rows++];
    char value[MIN_COLUMNS + 1];
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(value, sizeof(value), format, arguments);
    va_end(arguments);
    put_text(cells, label, strlen(label), HUD_LABEL_BIT);
    put_text(cells + panel->columns - strlen(value), value, strlen(value), 0);
}

static void add_figure(struct hud_panel *panel, const char *label, float value, const char *unit)
{
    const int tenths = (int)MIN(value * 10 + 0.5F, 999999);

    if (value > 0)
        add_row(panel, label, "%d.%d%s", tenths / 10, tenths % 10, unit);
    else
        add_row(panel, label, "-");
}

static float rate_of(float milliseconds)
{
    return milliseconds > 0 ? 1000 / milliseconds : 0;
}

/* Drivers append their own name in brackets, which would double the panel's width. */
static int name_length(const char *name)
{
    const char *bracket = strstr(name, " (");

    return (int)MIN(bracket ? (size_t)(bracket - name) : strlen(name), HUD_MAX_COLUMNS);
}

static void add_name(struct hud_panel *panel, const char *name)
{
    put_text(panel->text[panel->rows++], name, (size_t)name_length(name), 0);
}

static void add_graph(struct hud_panel *panel, const struct hud *hud)
{
    const unsigned frames = MIN(frames_kept(hud), HUD_GRAPH_FRAMES);
    float sum = 0;

    for (unsigned age = 0; age < frames; age++)
        sum += frame_time(hud, age);
    for (unsigned age = 0; age < frames && sum > 0; age++)
        panel->graph[HUD_GRAPH_FRAMES - 1 - age] =
            MIN(frame_time(hud, age) * (float)frames / sum / GRAPH_TOP, 1);
    panel->graph_first = (int32_t)(HUD_GRAPH_FRAMES - frames);
    panel->graph_row = panel->rows;
    panel->graph_rows = GRAPH_ROWS;
    panel->rows += GRAPH_ROWS;
}

static void add_resolution(struct hud_panel *panel, const struct hud_facts *facts)
{
    add_row(panel, "Resolution", "%dx%d", (int)facts->buffer.cx, (int)facts->buffer.cy);
    if (!facts->filter)
        return;
    add_row(panel, "Shown at", "%dx%d", (int)facts->picture.cx, (int)facts->picture.cy);
    add_row(panel, "Scale", "%s, %s", facts->scaling, facts->filter);
}

void hud_lay_out(const struct hud *hud, const struct hud_facts *facts, unsigned items,
                 struct hud_panel *panel)
{
    const int gpu_columns = items & HUD_ITEM_GPU ? name_length(facts->gpu) : 0;
    const int presenter_columns = items & HUD_ITEM_API ? name_length(facts->presenter) : 0;

    *panel = (struct hud_panel){.columns = MAX(MIN_COLUMNS, MAX(gpu_columns, presenter_columns))};
    if (items & HUD_ITEM_VERSION)
        add_row(panel, "vkdxgi", VKDXGI_VERSION);
    if (items & HUD_ITEM_GPU)
        add_name(panel, facts->gpu);
    if (items & HUD_ITEM_API)
        add_name(panel, facts->presenter);
    if (items & HUD_ITEM_RESOLUTION)
        add_resolution(panel, facts);
    if (items & HUD_ITEM_PRESENT_MODE)
        add_row(panel, "Present", "%s", facts->present_mode);
    if (items & HUD_ITEM_FPS) {
        add_figure(panel, "FPS", rate_of(hud->frame.shown), "");
        add_figure(panel, "1% low", rate_of(hud->slowest_ms), "");
    }
    if (items & HUD_ITEM_GRAPH) {
        add_figure(panel, "Frame time", hud->frame.shown, " ms");
        add_graph(panel, hud);
    }
    if (items & HUD_ITEM_GPU_TIME)
        add_figure(panel, "GPU time", hud->gpu.shown, " ms");
    if (items & HUD_ITEM_LATENCY)
        add_figure(panel, "Lag", hud->lag.shown, " ms");
}

RECT hud_place(struct hud_panel *panel, SIZE window, enum hud_position corner, double scale)
{
    /* At scale 1 the text stays readable in a small window; only the user can make it smaller. */
    const LONG natural = MAX(MIN(window.cx, window.cy) / ROWS_IN_WINDOW, READABLE_CELL_HEIGHT);

    panel->cell_height = CLAMP((int)(natural * scale), MIN_CELL_HEIGHT, FONT_MAX_HEIGHT);
    panel->cell_width = font_width(panel->cell_height);
    panel->padding = panel->cell_height / 2;

    const LONG margin = panel->padding;
    const LONG width = panel->columns * panel->cell_width + 2 * panel->padding;
    const LONG height = panel->rows * panel->cell_height + 2 * panel->padding;
    const bool right = corner == HUD_TOP_RIGHT || corner == HUD_BOTTOM_RIGHT;
    const bool bottom = corner == HUD_BOTTOM_LEFT || corner == HUD_BOTTOM_RIGHT;
    const LONG x = right ? MAX(window.cx - margin - width, 0) : margin;
    const LONG y = bottom ? MAX(window.cy - margin - height, 0) : margin;

    return (RECT){x, y, x + width, y + height};
}
