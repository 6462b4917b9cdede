/* Plays the game of sleeps on the simulated GPU, and learns from that GPU what became of each frame.
 *
 * A busy host can delay any thread for any time. So a test asserts only what no delay can break, such as an
 * upper bound on the frames in flight. For everything else it plays until a run of frames is as it should be.
 */
#pragma once

#include "rig/rig.h"
#include "simgpu/game/game.h"
#include "simgpu/simgpu.h"

#define MOST_FRAMES 16000 /* in one test, on one swap chain */
#define DISPLAY_HZ 40     /* unless a test changes it; slow, and not what Wine reports */
#define BUFFERS 3         /* the same as the default frame latency */
/* The pacer leaves a swap chain's first frames alone. After this many it has made up its mind. */
#define LEARNING_FRAMES 40

/* Times are in milliseconds. */
struct played {
    double start;        /* after any waits */
    double waited;       /* for the latency object */
    double called, left; /* Present */
    /* From the frame's first Vulkan present. All zeros until it is known */
    struct sim_present shown;
};

struct player {
    HWND window;
    IDXGISwapChain3 *chain;
    HANDLE turn; /* the latency object */
    UINT buffers;

    /* A test may change these between frames. */
    struct load load;
    UINT interval;
    bool waits;                                  /* for `turn`, before each frame */
    void (*before_frame)(struct player *player); /* optional, as is the next */
    void (*after_frame)(struct player *player);

    UINT count; /* of frames played */
    UINT known; /* frames before this have been to the simulated GPU, or never will */
    struct played frames[MOST_FRAMES];

    UINT first_name, next_present; /* private */
};

struct player_options {
    UINT buffers;   /* 0: BUFFERS */
    UINT waitable;  /* the swap chain's latency */
    bool gpu_bound; /* without vsync; else a light game with it */
};

extern struct sim_state *sim;
extern IUnknown *game_device; /* for Direct3D 12, the queue */

#define player_test(name) cmocka_unit_test_setup_teardown(name, player_setup, player_teardown)
int player_setup(void **state);
int player_teardown(void **state);

/* player_open(), or player_open(.buffers = 2). It lasts until player_close, or the end of the test. */
#define player_open(...) player_open_from((struct player_options){__VA_ARGS__})
struct player *player_open_from(struct player_options options);
void player_close(struct player *player);
/* Replaces the settings file, and waits until it is in force. A swap chain must be open. */
void player_configure(const char *text);

void play(struct player *player, UINT frames);
void take_turn(struct player *player);

/* Something about a known frame, which is not the first. */
typedef bool frame_check(const struct player *player, UINT frame);

/* Plays until that holds for `run` new frames in a row. */
#define play_until(player, holds, run) play_until_named(player, holds, run, #holds)
void play_until_named(struct player *player, frame_check *holds, UINT run, const char *name);

/* How many earlier frames had not reached the screen when this one started. */
UINT frames_in_flight(const struct player *player, UINT frame);
double refresh_period(void);
/* It appeared one refresh after the frame before. */
bool kept_its_refresh(const struct player *player, UINT frame);
/* That, and it had fewer frames ahead of it than the game's own latency allows; or no fewer. */
bool is_paced(const struct player *player, UINT frame);
bool is_queued(const struct player *player, UINT frame);
/* Every known frame reached the screen, in order. */
void assert_all_shown(const struct player *player);
