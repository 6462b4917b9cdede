/* Where one swap chain shows: its own window, or the places that composition has given it. */
#pragma once

#include "present/presenter.h"
#include "present/queued_frame.h"
#include "present/shared_window.h"

/* A composition chain's last frame, as one visual shows it. */
struct visual_plane {
    struct shared_window *shared;
    struct plane plane; /* under that window's lock */
    struct visual_plane *next;
};

struct placement {
    struct gpu_context *gpu;
    struct layer *layer;
    bool flip;      /* the chain has the flip model */
    int64_t due;    /* when the next frame may show, while the swap chain's mode does not keep the interval */
    struct hud hud; /* under the lock of `shared` */

    SRWLOCK lock;                 /* taken before a window's */
    struct shared_window *shared; /* for a composition chain, the first visual's; NULL without one */
    struct plane plane;           /* a composition chain's holds a reference to its image */
    struct visual_plane *visuals;
    struct visual_plane *removed; /* they keep their windows open until those are repainted */
};

/* After a failure, placement_destroy is still due. */
VkResult placement_init(struct placement *placement, struct gpu_context *gpu, struct layer *layer,
                        const struct presenter_info *info);
void placement_destroy(struct placement *placement);

/* Records, submits and presents the frame. A window that can show nothing is no error. One thread at a time.
 */
VkResult placement_show(struct placement *placement, struct queued_frame *queued);
/* For a window's chain: wsi_wait_shown where the device has it, and else wsi_poll_shown. Any thread. */
int64_t placement_shown_at(struct placement *placement, uint64_t present_id);
/* These two are ICompositionContent's Place and Repaint. Any thread. */
VkResult placement_move(struct placement *placement, const struct composition_place *places, UINT count);
VkResult placement_repaint(struct placement *placement);
