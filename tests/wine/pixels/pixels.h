/* What the parts of the pixel test share. Each part is one group of cases. */
#pragma once

#include "rig/rig.h"

int run_effects(void);
int run_formats(void);
int run_picture(void);
int run_partial(void);
int run_flags(void);
int run_windows(void);
int run_indexed(void);
int run_gamma(void);
int run_example(void);

/* Four colours, clockwise from the top left. Unlike one colour, they show a picture's place and direction. */
struct pattern {
    uint32_t colors[4];
};

struct pattern pattern_new(void);
/* Fills a part of the back buffer with it, or the whole if `area` is NULL. */
void pattern_draw(struct rig *rig, struct pattern pattern, const RECT *area);
/* Draws a new one over the whole buffer, and presents it. */
struct pattern pattern_show(struct rig *rig);

/* The screen must come to show it in that part of the client area. Pixels within `blur` of the edges between
 * colours may be filtered. */
#define expect_pattern(window, pattern, area, blur) \
    pattern_expect(window, pattern, area, blur, __FILE__, __LINE__)
/* Over the whole client area, pixel for pixel. */
#define expect_exact(window, pattern) expect_pattern(window, pattern, client_area(window), 0)
void pattern_expect(HWND window, struct pattern pattern, RECT area, int blur, const char *file, int line);
RECT client_area(HWND window);

/* Gives the fixture a new chain in place of its last: use_chain(rig), or use_chain(rig, .BufferCount = 3) */
#define use_chain(rig, ...) use_chain_from(rig, (DXGI_SWAP_CHAIN_DESC1){__VA_ARGS__})
void use_chain_from(struct rig *rig, DXGI_SWAP_CHAIN_DESC1 desc);
void drop_chain(struct rig *rig);
void resize_buffers(struct rig *rig, UINT count, UINT width, UINT height, DXGI_FORMAT format);

#define FLIP_DISCARD DXGI_SWAP_EFFECT_FLIP_DISCARD
#define FLIP_SEQUENTIAL DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL
