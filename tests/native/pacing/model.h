/* A game, a layer, a GPU and a display as arithmetic, to try the controller on. Times are in milliseconds. */
#pragma once

#include "present/pacing/control/controller.h"

/* Where the driver holds its caller when all the swap chain's images are in use. */
enum block { BLOCK_ACQUIRE, BLOCK_PRESENT, BLOCK_GPU };

struct load {
    double cpu, command_thread, gpu; /* for each frame */
    double hertz;                    /* the display's */
};

struct scene {
    struct load load;
    struct load other; /* takes turns with `load`, each for `turn` frames */
    int turn;
    int parts;     /* in which the game flushes a frame; 0: 4 */
    double jitter; /* of each time, as a share */
    int spike_every;
    double spike;   /* added to the game's thread */
    int interval;   /* -1: no vsync; 0: 1 */
    int buffers;    /* the most frames in flight; 0: 2 */
    bool variable;  /* refresh */
    double latch;   /* a frame must be ready this long before its blank */
    double stall;   /* and, in one of the first, by this much more */
    double late;    /* reports of a shown frame come this late, */
    double scatter; /* and later by up to this much */
    double hiccup;  /* and one in 150 by this much */
    enum block block;
    bool hidden_work; /* the layer does not tell when it has submitted */
    bool stalls;      /* a frame's last GPU work waits until the game has started the next */
    int in_flight;    /* the game waits for the GPU to finish the frame this many back; 0: it does not */
    double limit;     /* the frame limiter's period */
    int frames;       /* 0: 3000 */
};

struct outcome {
    double lag;    /* the median, from a frame's start to the screen */
    double rate;   /* frames a second */
    double uneven; /* the percentage of frames that stay over 40% longer or shorter than the median */
};

/* The first 100 frames are not counted. AIM_NONE is how DXVK behaves. */
struct outcome model_run(const struct scene *scene, enum aim aim);
