/* One window as one Vulkan queue draws to it. A window has room for only one VkSwapchainKHR, so all the swap
 * chains that show there share this. It also keeps the last frame, and shows it again when the window needs
 * that. Each swap chain has a `struct layer` of its own, which here stands for the swap chain. */
#pragma once

#include "present/paint/painter.h"
#include "present/wsi/window_watch.h"

struct window_user {
    struct layer *layer;
    struct window_user *next;
};

/* What is needed to paint the window again. */
struct last_frame {
    struct layer *owner;
    struct plane plane; /* a window's own chain's, whose image is referenced; else all zeros */
    struct painting painting;
    struct wsi_request request;
    struct gamma_curve gamma;
};

struct shared_window {
    struct shared_window *next;
    UINT refs;
    struct window_watch watch;

    SRWLOCK lock; /* for all below */
    struct window_user *users;
    struct wsi_swapchain wsi;
    struct painter painter;
    struct submission submission; /* for painting without a new frame */
    struct last_frame last;
    struct plane *planes; /* those of composition chains, back to front */
    bool stale;           /* those have changed since the window was painted */
};

/* NULL if memory runs out. */
struct shared_window *shared_window_open(struct gpu_context *gpu, struct layer *layer, HWND window);
void shared_window_close(struct shared_window *shared, struct layer *layer);

/* The rest need the lock. */
void shared_window_add_plane(struct shared_window *shared, struct plane *plane);
void shared_window_remove_plane(struct shared_window *shared, struct plane *plane);

/* Sets what the window shows from now on: the painting's one plane, or without that the composed ones. Of the
 * request it takes the mode and the metadata. `flip` says that the frame outlasts changes to the window. */
void shared_window_set_frame(struct shared_window *shared, struct layer *layer,
                             const struct painting *painting, const struct wsi_request *request, bool flip);
/* Paints and presents that, after any commands that are being recorded. It submits those in any case. The
 * result is positive if the window can show nothing now. */
VkResult shared_window_show(struct shared_window *shared, struct submission *submission);
/* Shows the composed planes if they are stale, and waits for the GPU. */
VkResult shared_window_repaint(struct shared_window *shared, struct layer *layer);
