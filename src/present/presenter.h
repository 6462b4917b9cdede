/* The seam under the swap chain: a presenter gives buffers and shows them.
 *
 * The swap chain has validated all that it passes, and makes one call at a time, except where a function says
 * otherwise. A presenter sends no window message and knows nothing of fullscreen. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>

#include "present/frame/frame.h"
#include "present/pacing/pacer.h"

struct presenter_info {
    IUnknown *device;           /* the program's device or queue; the swap chain holds the reference */
    HWND window;                /* NULL for a composition chain */
    DXGI_SWAP_CHAIN_DESC1 desc; /* no size is zero */
    IUnknown *video;            /* a decode chain's texture array, which `desc` describes; else NULL */
};

struct presenter;

struct presenter_ops {
    void (*destroy)(struct presenter *presenter);
    HRESULT (*get_buffer)(struct presenter *presenter, UINT index, REFIID iid, void **out);
    bool (*buffers_held)(struct presenter *presenter);
    /* A failure leaves the old buffers. `queues` is NULL, or has one for each buffer (ResizeBuffers1). */
    HRESULT(*resize)
    (struct presenter *presenter, const DXGI_SWAP_CHAIN_DESC1 *desc, IUnknown *const *queues);
    /* For each S_OK the presenter calls presenter_complete once, then or later, unless it has `statistics`.
     */
    HRESULT (*present)(struct presenter *presenter, const struct frame *frame);
    bool (*supports_color_space)(struct presenter *presenter, DXGI_COLOR_SPACE_TYPE color_space);

    /* The rest are optional. */
    UINT (*buffer_index)(struct presenter *presenter);
    /* S_OK, or DXGI_ERROR_DEVICE_REMOVED once the device is lost. */
    HRESULT (*status)(struct presenter *presenter);
    void (*set_hdr_metadata)(struct presenter *presenter, const DXGI_HDR_METADATA_HDR10 *metadata_or_null);
    /* ICompositionContent's methods. Only a presenter with these three is given a NULL window. `place` and
     * `repaint` may come from any thread. */
    HRESULT (*place)(struct presenter *presenter, const struct composition_place *places, UINT count);
    HRESULT (*update)(struct presenter *presenter);
    HRESULT (*repaint)(struct presenter *presenter);
    void (*poll)(struct presenter *presenter); /* calls presenter_complete for what is due; any thread */
    /* These three are for a presenter that counts finished frames, and has a latency object, of its own. */
    void (*statistics)(struct presenter *presenter, struct present_statistics *statistics);
    HANDLE (*latency_handle)(struct presenter *presenter);
    void (*set_latency)(struct presenter *presenter, UINT latency);
};

struct presenter {
    const struct presenter_ops *ops;
    const char *name; /* for the log: "Vulkan presenter on DXVK" */
    bool indexed;     /* Direct3D 12's way: buffers keep their places and the current index moves */
    bool no_threads;  /* the program asked that no thread be started for this device */
    bool no_vblank;   /* it is known that presenting never waits for the display */
    bool layer_paces; /* as of the last present, Reflex, anti-lag or DXVK's latencySleep paces the game */

    bool reports;     /* it tells the pacer of each frame's milestones, as they happen */
    bool hidden_work; /* but for FRAME_SUBMITTED, which is a guess */
    LONG lost;
    struct pacer pacer;
};

/* For presenters. Call presenter_init first; there is nothing to undo if creation then fails. */
void presenter_init(struct presenter *presenter, const struct presenter_ops *ops, const char *name);
void presenter_complete(struct presenter *presenter); /* any thread */
/* The device is lost: from now on, no wait on the latency object blocks. Any thread. */
void presenter_lose(struct presenter *presenter);

/* For the swap chain, which calls the other ops itself. */
void presenter_destroy(struct presenter *presenter);
/* Applies the settings, hands the frame over, and waits until the next should start. Then, holding no lock,
 * the caller passes `*resume` to clock_sleep_until: that wait is the frame limiter, and the interval where
 * the driver does not keep it. */
HRESULT presenter_present(struct presenter *presenter, struct frame *frame, int64_t *resume);
/* In its place for a Present that has no frame to show. A program waits on the latency object once for each
 * Present, so this gives its turn back. It returns `resume`. */
int64_t presenter_skip(struct presenter *presenter, const struct frame *frame, bool waitable);
/* `refresh_period` is that of the swap chain's monitor. Any thread. */
void presenter_statistics(struct presenter *presenter, int64_t refresh_period, DXGI_FRAME_STATISTICS *out);
/* Makes the latency object, with a count of 1: once, for a waitable chain, before its first frame. */
HRESULT presenter_make_waitable(struct presenter *presenter);
HANDLE presenter_latency_handle(struct presenter *presenter); /* a new handle each time; any thread */
void presenter_set_latency(struct presenter *presenter, UINT latency); /* any thread */
