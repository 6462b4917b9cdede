/* What the HUD says: the figures of a swap chain's recent frames, laid out as text and a graph. No Vulkan
 * here. */
#pragma once

#include <windows.h>

#include "base/util.h"
#include "settings/settings.h"

#define HUD_HISTORY 1000
#define HUD_GRAPH_FRAMES 120
#define HUD_MAX_COLUMNS 40
#define HUD_MAX_ROWS 16
#define HUD_LABEL_BIT 0x80

struct hud_mean {
    float sum;
    unsigned count;
    float shown; /* the mean of the last whole period; 0 if it had no sample */
};

/* One swap chain's recent frames. All zeros is an empty history. */
struct hud {
    /* The latest measurements, in milliseconds; 0 when unknown. hud_add_frame samples them. */
    float gpu_ms, lag_ms;

    int64_t last_present, period_start;
    uint64_t count;
    float frame_ms[HUD_HISTORY]; /* from each Present to the next; a ring */
    struct hud_mean frame, gpu, lag;
    float slowest_ms; /* the mean of the slowest 1% of the frames */
};

/* Call it with the time of each Present. The figures change twice a second, so that they can be read. */
void hud_add_frame(struct hud *hud, int64_t now);
/* In its place while the HUD is off, so that the time without a HUD does not count as one long frame. */
static inline void hud_skip_frame(struct hud *hud)
{
    hud->last_present = 0;
}

/* The rest of what the HUD can show. */
struct hud_facts {
    const char *gpu, *presenter, *present_mode;
    SIZE buffer, picture;         /* the size of the frame, and its size on the screen */
    const char *scaling, *filter; /* the filter is NULL if the two sizes are equal */
};

enum hud_color {
    HUD_COLOR_GROUND,
    HUD_COLOR_VALUE,
    HUD_COLOR_LABEL,
    HUD_COLOR_GRAPH,
    HUD_COLOR_SPIKE,
    HUD_COLORS
};

/* The layout of the buffer that shaders/hud.frag reads. */
struct hud_panel {
    float colors[HUD_COLORS][4]; /* premultiplied, and encoded for the swap chain image */
    int32_t cell_width, cell_height, columns, rows, padding;
    int32_t graph_row, graph_rows;
    int32_t graph_first;                         /* the points before this one have no frame yet */
    float graph[HUD_GRAPH_FRAMES];               /* heights from 0 to 1, the newest last */
    uint8_t text[HUD_MAX_ROWS][HUD_MAX_COLUMNS]; /* glyph numbers, with HUD_LABEL_BIT for a label's colour */
};

/* Fills all but the colours. `items` has bits of enum hud_item. */
void hud_lay_out(const struct hud *hud, const struct hud_facts *facts, unsigned items,
                 struct hud_panel *panel);

/* Sizes the panel's text for the window, and gives the panel's place. In a window that is too small for it,
 * the panel runs past the right and the bottom edge. */
RECT hud_place(struct hud_panel *panel, SIZE window, enum hud_position corner, double scale);
