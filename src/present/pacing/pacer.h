/* One swap chain's pacing. It hears how far each frame has got, and lets the game start the next when the
 * controller says: by returning from Present, or by signalling the latency object. It also keeps the frame
 * limiter, the statistics and the rows of the frame log.
 *
 * All zeros is a new pacer. Any thread may call these, but one at a time presents. */
#pragma once

#include <windows.h>

#include <dxgi.h>

#include "present/frame/frame.h"
#include "present/pacing/control/controller.h"
#include "present/pacing/control/limiter.h"
#include "present/pacing/frame_rows.h"
#include "present/pacing/latency_object.h"
#include "present/pacing/statistics.h"

/* For pacer_shown, beside a count of refreshes. */
#define SHOWN_UNSYNCED 0    /* at once, without waiting for a vertical blank */
#define SHOWN_UNKNOWN (~0U) /* never, or no one can tell when */

/* What the presenter can do for pacing. */
struct pacer_abilities {
    bool no_vblank;   /* presenting never waits for a display, so our clock keeps the sync interval */
    bool may_hold;    /* it reports each milestone as it happens, on a GPU, and nothing else paces the game */
    bool hidden_work; /* FRAME_SUBMITTED is only a guess */
};

struct pacer {
    SRWLOCK lock;
    CONDITION_VARIABLE on_change;
    struct controller controller;
    struct limiter limiter;
    struct statistics statistics;
    struct frame_rows rows;
    int64_t refresh_period;
    UINT interval;
    UINT frames_alone; /* since another swap chain presented */

    struct latency_object object;
    /* Where the game's next frame stands, while we pace it through the latency object. */
    enum { TURN_UNPACED, TURN_WAITING, TURN_GIVEN } turn;
    int64_t turn_time; /* waiting: the frame limiter's deadline. Given: when we stop expecting a Present */
    LONG lapsed_turns; /* given because no Present came, though the program had taken all its turns */
    uint64_t starved_frame; /* the last one for which it needed such a turn */
    bool takes_turns_ahead; /* it does so regularly, so we withhold none */
    HANDLE timer;           /* the thread that gives turns */
    bool timer_running, stopping;
};

/* Ends the pacer's thread. The presenter's last frames may still complete after it. */
void pacer_stop(struct pacer *pacer);

/* Before the presenter is given the frame. False: the frame limiter would make it wait, and it may not. */
bool pacer_begin(struct pacer *pacer, const struct frame *frame);
/* The presenter refused that frame. */
void pacer_retract(struct pacer *pacer);
/* The presenter took it. This waits, if the game is to wait in Present. Then, holding no lock, the caller
 * sleeps until the time returned: that is the frame limiter. */
int64_t pacer_end(struct pacer *pacer, const struct frame *frame, struct pacer_abilities abilities);
/* In place of those, for a Present that no presenter is given. It returns the same. */
int64_t pacer_skip(struct pacer *pacer, const struct frame *frame);

/* The presenter reports how far its frames have got, which are numbered from 1. Any earlier frame or
 * milestone that it has not reported counts as passed, at a time that is not known. */
void pacer_reach(struct pacer *pacer, enum milestone submitted_or_rendered, uint64_t number, int64_t time);
void pacer_shown(struct pacer *pacer, uint64_t number, UINT refreshes, int64_t time);
/* In their place: nothing more will be known of any frame that has been presented. */
void pacer_lose_sight(struct pacer *pacer);
/* A frame no longer counts against the latency. It may come before pacer_shown. */
void pacer_complete(struct pacer *pacer);

/* `theirs` is from a presenter that counts completed frames itself; else NULL. */
void pacer_statistics(struct pacer *pacer, const struct present_statistics *theirs, int64_t refresh_period,
                      DXGI_FRAME_STATISTICS *out);
/* The last shown frame's GPU time and lag. */
struct frame_figures pacer_figures(struct pacer *pacer);

/* For the latency object: a Present that came to nothing, SetMaximumFrameLatency, and a lost device. */
void pacer_return_turn(struct pacer *pacer);
void pacer_set_latency(struct pacer *pacer, UINT latency);
void pacer_open(struct pacer *pacer);
