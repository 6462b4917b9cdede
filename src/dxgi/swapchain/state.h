/* What the files of the swap chain share. */
#pragma once

#include "display/window_thread.h"
#include "dxgi/common/global_hdr.h"
#include "dxgi/output/state.h"
#include "dxgi/swapchain/composition.h"
#include "dxgi/swapchain/create.h"
#include "dxgi/swapchain/rules.h"

/* Whether a fullscreen window still has the focus. */
struct focus_watch {
    bool had_focus;
    int64_t held_at;    /* when it was last seen not to be lost */
    int64_t present_at; /* the last real present in fullscreen */
    bool given_up;      /* the watchdog has put the desktop's modes back */
};

/* Neither lock is held across a call that sends messages. `presenting` is taken first. */
struct swapchain {
    IDXGISwapChain4 iface;
    struct object object;
    struct composition composition;

    /* Fixed while it lives */
    struct chain_traits traits;
    HWND window;
    struct object *adapter;
    IDXGIOutput *restrict_to;
    WCHAR restrict_name[CCHDEVICENAME];
    bool device_has_latency;
    bool no_threads;

    /* Held across each use of the presenter. The pointers are NULL after the last Release. */
    CRITICAL_SECTION presenting;
    struct presenter *presenter;
    IUnknown *device;
    struct output_claim claim;
    struct global_hdr global_hdr;
    bool has_frame; /* one was presented from these buffers */

    /* Held only to read or write these, so that getters never wait for a frame. */
    SRWLOCK lock;
    DXGI_SWAP_CHAIN_DESC1 desc; /* written under both locks */
    DXGI_SWAP_CHAIN_FULLSCREEN_DESC mode;
    struct picture picture;
    UINT latency;
    UINT present_count;
    bool disjoint;                       /* the next statistics do not follow from the last */
    UINT occlusions;                     /* counts the changes, so it is odd while the chain is occluded */
    struct window_thread *window_thread; /* NULL for a composition chain */
    bool changing;                       /* a thread is entering or leaving fullscreen, or switching modes */
    IDXGIOutput *output;                 /* NULL unless it is fullscreen */
    struct monitor monitor;
    struct focus_watch focus;
    PTP_TIMER watchdog;

    LONG64 logged_at; /* the start of the last present in the frame log; interlocked */
};

#define refuse_released() refuse(DXGI_ERROR_INVALID_CALL, "the swap chain has been released")

/* swapchain_create.c */
extern const struct object_class swapchain_class;

/* swapchain.c */
extern const IDXGISwapChain4Vtbl swapchain_vtable;

/* swapchain_buffers.c */
/* Takes `presenting`, unless the chain has been released. */
bool swapchain_enter(struct swapchain *chain);
void swapchain_leave(struct swapchain *chain);
/* Puts the window's size in place of a zero one. */
void swapchain_infer_size(HWND window, DXGI_SWAP_CHAIN_DESC1 *desc);
/* A presenter's result as the program is to see it. Call it between swapchain_enter and swapchain_leave. */
HRESULT swapchain_result(const struct swapchain *chain, HRESULT hr);
HRESULT swapchain_get_buffer(struct swapchain *chain, UINT index, REFIID iid, void **out);

struct resize_call {
    UINT count, width, height;
    DXGI_FORMAT format;
    UINT flags;
    const UINT *node_masks; /* both or neither */
    IUnknown *const *queues;
};
HRESULT swapchain_resize(struct swapchain *chain, const struct resize_call *call);
HRESULT swapchain_check_color_space(struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space,
                                    UINT *support);
HRESULT swapchain_set_color_space(struct swapchain *chain, DXGI_COLOR_SPACE_TYPE color_space);
/* Takes on what the program has set through NVAPI. Call it between swapchain_enter and swapchain_leave. */
void swapchain_follow_global_hdr(struct swapchain *chain);

/* swapchain_present.c */
HRESULT swapchain_present(struct swapchain *chain, const struct present_call *call);
HRESULT swapchain_statistics(struct swapchain *chain, DXGI_FRAME_STATISTICS *statistics);
/* The monitor that it is fullscreen on, or else the one that holds most of its window. */
bool swapchain_monitor(struct swapchain *chain, struct monitor *monitor);

/* fullscreen.c */
/* Puts back the mode of every monitor. It sends messages. */
void fullscreen_restore_modes(void);
bool fullscreen_is_on(struct swapchain *chain);
HRESULT fullscreen_set(struct swapchain *chain, bool fullscreen, IDXGIOutput *output);
HRESULT fullscreen_resize_target(struct swapchain *chain, const DXGI_MODE_DESC *mode);
/* The size for the buffers of a chain that is made fullscreen with none. */
void fullscreen_infer_size(HWND window, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                           DXGI_SWAP_CHAIN_DESC1 *desc);
/* Leaves fullscreen though the program did not ask, without waiting for the window's thread. */
void fullscreen_give_up(struct swapchain *chain);
/* Before each real present: follows the monitor, and gives up if that or its ownership has gone. */
void fullscreen_keep_up(struct swapchain *chain);
/* The first step of destroying the chain. */
void fullscreen_end(struct swapchain *chain);

/* fullscreen_watch.c */
extern const struct window_thread_listener fullscreen_listener;
void fullscreen_watch_start(struct swapchain *chain);
void fullscreen_watch_stop(struct swapchain *chain);
void fullscreen_watch_end(struct swapchain *chain);
bool fullscreen_focus_lost(struct swapchain *chain);
/* Direct3D 10 and 11 chains leave fullscreen as soon as they are seen to have lost the focus. */
void fullscreen_check_focus(struct swapchain *chain);
