/* What the files of the swap chain share. */
#pragma once

#include "window/window_thread.h"
#include "dxgi/common/buffer_refs.h"
#include "dxgi/common/global_hdr.h"
#include "dxgi/output/state.h"
#include "dxgi/swapchain/composition.h"
#include "dxgi/swapchain/create.h"
#include "dxgi/swapchain/rules.h"
#include "dxgi/swapchain/transitions.h"

/* What has been seen since the swap chain entered fullscreen. */
struct fullscreen_watch {
    bool had_focus;
    int64_t held_at;    /* when the focus was last seen not to be lost */
    int64_t present_at; /* the last Present that was not a test */
    int64_t monitor_checked_at;
};

/* Neither lock is held across a call that sends messages. `presenting` is taken first. */
struct swapchain {
    IDXGISwapChain4 iface;
    struct object object;
    struct composition composition;
    struct buffer_refs buffer_refs;

    /* Fixed while it lives */
    struct chain_traits traits;
    HWND window;
    struct object *adapter;
    IDXGIOutput *restrict_to;
    WCHAR restrict_name[CCHDEVICENAME];
    bool device_has_latency;
    bool no_threads;
    enum display_mode_choice display_mode; /* the setting, if the window can follow it */
    bool obeys_scaling;                    /* the presenter applies the `scaling` setting */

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
    enum fullscreen_state state;
    IDXGIOutput *output; /* NULL unless it is fullscreen */
    struct monitor monitor;
    SIZE believed_mode; /* under displayMode, the mode that the program thinks the monitor is in */
    struct fullscreen_watch watch;
    PTP_TIMER watchdog;

    _Atomic bool restoring;    /* the watchdog is restoring the desktop's modes */
    _Atomic bool made_virtual; /* display_mode_update last asked for a virtual window */
};

#define refuse_released() refuse(DXGI_ERROR_INVALID_CALL, "the swap chain has been released")

/* state.c */
/* Takes `presenting`, unless the swap chain has been released. */
bool swapchain_enter(struct swapchain *chain);
void swapchain_leave(struct swapchain *chain);
bool fullscreen_is_on(struct swapchain *chain);
/* The monitor that it is really fullscreen on, or else the one that holds most of its window. */
bool swapchain_monitor(struct swapchain *chain, struct monitor *monitor);
/* Gives how often it has become occluded or visible. */
UINT swapchain_note_occlusion(struct swapchain *chain, bool occluded);

/* create.c */
extern const struct object_class swapchain_class;

/* swapchain.c */
extern const IDXGISwapChain4Vtbl swapchain_vtable;

/* resize.c */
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

/* present.c */
HRESULT swapchain_present(struct swapchain *chain, const struct present_call *call);
HRESULT swapchain_statistics(struct swapchain *chain, DXGI_FRAME_STATISTICS *statistics);

/* fullscreen.c */
extern const struct window_thread_listener fullscreen_listener;
/* The last step of creation. DXGI_STATUS_OCCLUDED if it was to be fullscreen, and has to stay windowed. */
HRESULT fullscreen_begin(struct swapchain *chain, bool fullscreen);
/* The first step of destruction. */
void fullscreen_end(struct swapchain *chain);
HRESULT fullscreen_set(struct swapchain *chain, bool fullscreen, IDXGIOutput *output);
HRESULT fullscreen_resize_target(struct swapchain *chain, const DXGI_MODE_DESC *mode);
/* The size for the buffers of a swap chain that is created fullscreen with none. */
void fullscreen_infer_size(HWND window, const DXGI_SWAP_CHAIN_FULLSCREEN_DESC *mode,
                           DXGI_SWAP_CHAIN_DESC1 *desc);
/* Leaves fullscreen though the program did not ask, without waiting for the window's thread. */
void fullscreen_give_up(struct swapchain *chain);
/* Direct3D 10 and 11 swap chains leave fullscreen as soon as they are seen to have lost the focus. */
void fullscreen_check_focus(struct swapchain *chain);
/* Before each Present that is not a test: follows the monitor, and gives up if that or its ownership has
 * gone. */
void fullscreen_keep_up(struct swapchain *chain);

/* display_mode.c */
/* Once the window and the presenter are known. */
void display_mode_init(struct swapchain *chain);
/* Makes the window virtual, or real again, as the settings and the window's own state call for, and tells it
 * where the picture is. Hold no lock: it may send messages. */
void display_mode_update(struct swapchain *chain, bool wait);
/* What the window is while the swap chain is fullscreen: VIRTUAL_OFF for real fullscreen. */
enum virtual_mode display_mode_in_fullscreen(struct swapchain *chain);

/* watchdog.c */
void watchdog_start(struct swapchain *chain);
void watchdog_stop(struct swapchain *chain);
void watchdog_destroy(struct swapchain *chain);
/* Before setting a mode, which a watchdog that has just fired would undo. It handles sent messages. */
void watchdog_await_restore(struct swapchain *chain);
/* False unless it is really fullscreen. */
bool fullscreen_focus_lost(struct swapchain *chain);
