#include "present/pacing/frame_rows.h"

void frame_rows_add(struct frame_rows *rows, const struct timeline *timeline, const struct frame *frame,
                    int64_t end)
{
    struct frame_row alone = {0};
    struct frame_row *row = &alone;

    if (timeline) {
        rows->returned = timeline->reached[FRAME_PRESENTED];
        row = &rows->ring[rows->returned % TIMELINE_LENGTH];
    }
    row->call = frame->call;
    row->dropped = frame->hidden;
    row->end = end;
    row->previous = rows->last_call;
    rows->last_call = frame->call.time;
    if (!timeline || rows->shown >= rows->returned)
        frame_log_add(row);
}

void frame_rows_shown(struct frame_rows *rows, const struct timeline *timeline, bool timed)
{
    const uint64_t number = timeline->reached[FRAME_SHOWN];
    const int64_t *at = TIMELINE_FRAME(timeline, number)->at;
    const int64_t gpu_free = TIMELINE_FRAME(timeline, number - 1)->at[FRAME_RENDERED];
    struct frame_row *row = &rows->ring[number % TIMELINE_LENGTH];

    rows->shown = number;
    row->figures = (struct frame_figures){0};
    /* A milestone that no one saw has the time of the one before. */
    if (at[FRAME_RENDERED] > at[FRAME_SUBMITTED]) {
        row->figures.until_rendered = at[FRAME_RENDERED] - at[FRAME_PRESENTED];
        row->figures.gpu_time = at[FRAME_RENDERED] - MAX(gpu_free, at[FRAME_STARTED]);
    }
    if (timed) {
        row->figures.until_displayed = at[FRAME_SHOWN] - at[FRAME_PRESENTED];
        row->figures.between_displays = rows->last_display ? at[FRAME_SHOWN] - rows->last_display : 0;
        row->figures.lag = at[FRAME_SHOWN] - at[FRAME_STARTED];
        rows->last_display = at[FRAME_SHOWN];
    }
    rows->latest = row->figures;
    if (rows->returned >= number)
        frame_log_add(row);
}
