#version 450

// The whole HUD in one draw: a rounded translucent ground, a grid of character cells, and the frame time graph.
// The result has premultiplied alpha.

const int MAX_COLUMNS = 40, MAX_ROWS = 16, GRAPH_FRAMES = 120; // as in hud.h
const int GROUND = 0, VALUE = 1, LABEL = 2, GRAPH = 3, SPIKE = 4;
const float SPIKE_HEIGHT = 0.8;

// A byte of coverage for each pixel. Each glyph starts on a whole word.
layout(set = 0, binding = 1) readonly buffer Glyphs { uint words[]; } glyphs;

// struct hud_panel
layout(set = 1, binding = 1) readonly buffer Panel {
    vec4 colors[5];
    ivec2 cell, grid;
    int padding, graph_row, graph_rows, graph_first;
    float graph[GRAPH_FRAMES];
    uint text[MAX_ROWS * MAX_COLUMNS / 4];
} panel;

layout(location = 0) in vec2 position; // in pixels, from the panel's top left corner
layout(location = 0) out vec4 result;

void paint(int color, float coverage)
{
    result = mix(result, panel.colors[color], clamp(coverage, 0, 1));
}

void draw_text(ivec2 at)
{
    const ivec2 cell = at / panel.cell, within = at - cell * panel.cell;
    const int index = cell.y * MAX_COLUMNS + cell.x;
    const int code = int(bitfieldExtract(panel.text[index >> 2], (index & 3) * 8, 8));
    const int pixel = (code & 127) * ((panel.cell.x * panel.cell.y + 3) & ~3) + within.y * panel.cell.x + within.x;

    paint(code > 127 ? LABEL : VALUE, bitfieldExtract(glyphs.words[pixel >> 2], (pixel & 3) * 8, 8) / 255.0);
}

// `at` counts up from the bottom left corner of an area of that size.
void draw_graph(vec2 at, vec2 size)
{
    const vec2 scale = vec2(size.x / (GRAPH_FRAMES - 1), size.y);
    const int here = int(at.x / scale.x);
    float nearest = size.y, below = 0;
    int color = GRAPH;

    for (int i = max(here - 1, panel.graph_first); i < min(here + 2, GRAPH_FRAMES - 1); i++) {
        const vec2 heights = vec2(panel.graph[i], panel.graph[i + 1]);
        const vec2 along = vec2(1, heights.y - heights.x) * scale, from = at - vec2(i, heights.x) * scale;
        const float away = distance(from, along * clamp(dot(from, along) / dot(along, along), 0, 1));

        if (i == here)
            below = float(from.y < along.y * from.x / along.x && at.y > 0);
        if (away < nearest)
            color = max(heights.x, heights.y) > SPIKE_HEIGHT ? SPIKE : GRAPH;
        nearest = min(nearest, away);
    }
    paint(VALUE, 0.04);
    paint(color, max(0.22 * below, max(panel.cell.y / 24.0, 0.7) + 0.5 - nearest));
}

void main()
{
    const vec2 size = panel.cell * panel.grid, at = position - panel.padding;
    const vec2 beyond = max(max(-at, at - size), 0);
    const float graph_height = panel.graph_rows * panel.cell.y, inset = panel.cell.y / 8.0;
    const float graph_y = at.y - panel.graph_row * panel.cell.y;

    result = vec4(0);
    paint(GROUND, panel.padding + 0.5 - length(beyond));
    if (beyond != vec2(0))
        return;
    if (graph_y > 0 && graph_y < graph_height)
        draw_graph(vec2(at.x, graph_height - graph_y - inset), vec2(size.x, graph_height - 2 * inset));
    else
        draw_text(ivec2(at));
}
