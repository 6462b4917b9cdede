#include "present/paint/hud.h"

#include <stdio.h>
#include <string.h>

#include "base/clock.h"

#define MARGIN 8
#define PADDING 4
#define DOT 3           /* pixels in a dot of a letter */
#define GRAPH_HEIGHT 50 /* a pixel a millisecond */
#define BAR_WIDTH 2

static const float black[4] = {0, 0, 0, 1};
static const float white[4] = {1, 1, 1, 1};
static const float green[4] = {0, 1, 0, 1};
static const float red[4] = {1, 0, 0, 1};

/* Letters of 3 by 5 dots: an octal digit for each row, from the top. */
static const char letters[] = "0123456789.FPSM";
static const uint16_t dots[] = {075557, 026227, 071747, 071717, 055711, 074717, 074757, 071111,
                                075757, 075717, 000002, 074644, 075744, 034216, 057755};

void hud_add_frame(struct hud *hud, int64_t now)
{
    if (hud->last)
        hud->times[hud->count++ % HUD_FRAMES] = now - hud->last;
    hud->last = now;
}

static void draw_text(const char *text, LONG x, LONG y, void (*fill)(const RECT *, const float[4], void *),
                      void *context)
{
    for (; *text; text++, x += 4 * DOT) {
        const char *letter = strchr(letters, *text);

        for (LONG i = 0; letter && i < 15; i++) {
            const LONG left = x + i % 3 * DOT;
            const LONG top = y + i / 3 * DOT;

            if (dots[letter - letters] >> (14 - i) & 1)
                fill(&(RECT){left, top, left + DOT, top + DOT}, white, context);
        }
    }
}

void hud_draw(const struct hud *hud, void (*fill)(const RECT *rect, const float color[4], void *context),
              void *context)
{
    const LONG left = MARGIN + PADDING;
    const LONG floor = left + 5 * DOT + PADDING + GRAPH_HEIGHT;
    const LONG frames = (LONG)MIN(hud->count, HUD_FRAMES);
    int64_t total = 0;
    char text[48];

    for (LONG i = 0; i < frames; i++)
        total += hud->times[i];
    const int64_t mean = frames ? total / frames : 0;
    const int rate = mean ? (int)MIN((NS_PER_SECOND + mean / 2) / mean, 99999) : 0;
    const int tenths = (int)MIN(mean * 10 / NS_PER_MS, 99999);

    fill(&(RECT){MARGIN, MARGIN, left + HUD_FRAMES * BAR_WIDTH + PADDING, floor + PADDING}, black, context);
    (void)snprintf(text, sizeof(text), "%d FPS  %d.%d MS", rate, tenths / 10, tenths % 10);
    draw_text(text, left, left, fill, context);
    for (LONG i = 0; i < frames; i++) {
        const int64_t time = hud->times[(hud->count - frames + i) % HUD_FRAMES];
        const LONG height = (LONG)CLAMP(time / NS_PER_MS, 1, GRAPH_HEIGHT);
        const LONG x = left + i * BAR_WIDTH;

        fill(&(RECT){x, floor - height, x + BAR_WIDTH, floor}, time > 2 * mean ? red : green, context);
    }
}
