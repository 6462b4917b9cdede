/* A Vulkan layer that makes lavapipe look like a GPU with a display, for tests and benchmarks of pacing.
 *
 * The real work runs at once, and must be tiny. Each submission also gets a place on a simulated timeline,
 * and no fence or semaphore is reported before that. Swap chains are wholly simulated, and reach no window.
 * Every time is worked out when the call is made, so the layer has no thread.
 *
 * It models one device with one ordered queue; FIFO, MAILBOX and IMMEDIATE; variable refresh; present_wait;
 * the three places where drivers block on a full FIFO; and gamescope's frame limiter. It leaves out a
 * compositor's delay, scan-out, barriers, video memory, clock speeds, work that overlaps on the GPU, several
 * queues, present_wait2 and present_timing.
 *
 *   vkCmdDispatch(gpu, cpu, 7777)  costs the GPU gpu * 10 us, and the recording thread (cpu - 1) * 10 us
 *   a copy, blit or draw           costs the GPU SIM_PASS ms: it stands for one pass over the frame
 *   a frame's first pixel          names it: red + 256 * green
 *
 *   SIM_HZ=n, SIM_VRR=1            the display (60 Hz), and variable refresh up to that rate
 *   SIM_BLOCK=acquire|present|gpu  where a full FIFO holds its caller: in vkAcquireNextImageKHR, in
 *                                  vkQueuePresentKHR until the frame before is shown, or on the GPU, at the
 *                                  acquire's semaphore or fence
 *   SIM_WAIT=0, SIM_WAIT_LAG=ms    no present_wait; or one that reports late
 *   SIM_EXTRA_IMAGES=n             a swap chain gets that many more images than it asks for
 *   SIM_HIDE=s, SIM_HIDE_FOR=s     the display takes no FIFO frame for a while (3 s)
 *   SIM_SUBOPTIMAL=s               swap chains made before then are suboptimal from then on
 *   SIM_SUBOPTIMAL_FIRST=1         the first swap chain is suboptimal from the start
 *   SIM_FORCE_MODE=n               the driver overrides the VkPresentModeKHR, like MESA_VK_WSI_PRESENT_MODE
 *   SIM_LIMITER=s                  gamescope's limiter comes on: older swap chains are out of date, and only
 *                                  FIFO is listed
 *   SIM_TYPE_ONLY=1                only the device's type changes, so the real window system serves
 *   SIM_LOG=file                   gets "P frame mode called ready glass" for each present (glass is 0 if it
 *                                  was dropped), "G start end" for GPU work, and "C time images mode" for
 *                                  each swap chain
 *   SIM_SHARE=file                 holds struct sim_state, for a program under Wine to map
 *
 * Seconds count from the first swap chain. All other times are in milliseconds on CLOCK_MONOTONIC_RAW, which
 * is the clock of QueryPerformanceCounter in Wine 8 to 10. */
#pragma once

#include <stdint.h>

#define SIM_DISPATCH_MARK 7777
#define SIM_DISPATCH_UNITS_PER_MS 100
#define SIM_NEVER 1e18
#define SIM_PRESENTS 4096

enum sim_block { SIM_BLOCK_ACQUIRE, SIM_BLOCK_PRESENT, SIM_BLOCK_GPU };

/* The variables above. A test may change them while it runs, except `wait` and `type_only`. */
struct sim_settings {
    double hz, vrr, pass, wait, wait_lag, extra_images, hide, hide_for, suboptimal, suboptimal_first;
    double force_mode; /* negative: none */
    double limiter, type_only;
    int64_t block; /* enum sim_block */
};

struct sim_present {
    double called; /* vkQueuePresentKHR */
    double ready;  /* the GPU finishes the frame */
    double glass;  /* it appears; or the frame that replaces it does */
    uint64_t id;   /* from VkPresentIdKHR */
    uint32_t swapchain, image;
    int32_t mode;
    uint32_t dropped;
    uint32_t named; /* `frame` has been read. That happens at a later present, or the swap chain's end */
    uint32_t frame;
};

/* Its layout is the same for Linux and for 32-bit and 64-bit Windows. */
struct sim_state {
    struct sim_settings settings;
    double epoch;                              /* when the first swap chain was made */
    _Atomic uint32_t swapchains;               /* made so far; they are numbered from 1 */
    _Atomic uint32_t present_count;            /* of all of them */
    struct sim_present presents[SIM_PRESENTS]; /* a ring */
};

#define SIM_PRESENT(state, number) (&(state)->presents[(number) % SIM_PRESENTS])
