/* What is timed. Every measure that presents ends only when its last frame is on the screen. */
#include "bench.h"

#include <stdio.h>

#include "base/clock.h"

#define MAX_FRAMES 100000
#define WARM_UP_FRAMES 10
#define WARM_UP_TIME (500 * NS_PER_MS)
#define USAGE_SAMPLES 10
#define LAYER_FRAMES 1000

/* No other frame has these colours, which are the same in every encoding. */
static const float warm_color[4] = {0, 1, 1, 1};
static const float last_color[4] = {1, 0, 1, 1};

static struct target targets[MAX_CHAINS];

static struct {
    double total[MAX_FRAMES], present[MAX_FRAMES], interval[MAX_FRAMES];
} series;

static double in_ms(int64_t time)
{
    return (double)time / NS_PER_MS;
}

static void print_series(const char *name, const double *values, int count)
{
    printf("%s", name);
    for (int i = 0; i < count; i++)
        printf(" %.4f", values[i]);
    printf("\n");
}

static void create_windows(void)
{
    for (int i = 0; i < options.chains; i++)
        targets[i].window = window_create(i);
}

static void set_up(const struct api *api, HMODULE dll)
{
    api->open(dll);
    for (int i = 0; i < options.chains; i++)
        api->attach(&targets[i]);
}

static UINT interval_of(int frame)
{
    return options.vary ? frame / options.vary % (options.interval + 1) : options.interval;
}

/* A fixed time, not a fixed sum of work, so that it costs both sides the same. */
static void keep_busy(void)
{
    const int64_t end = clock_now() + options.busy * INT64_C(1000);

    while (options.busy && clock_now() < end)
        continue;
}

/* Gives the time inside Present. Without a colour, the frame's number picks a grey. */
static int64_t show_frame(const struct api *api, int frame, const float *color)
{
    const float level = (float)(frame % 64) / 128;
    const float grey[4] = {level, level, level, 1};
    int64_t inside = 0;

    window_pump();
    keep_busy();
    for (int i = 0; i < options.chains; i++) {
        api->draw(&targets[i], color ? color : grey);
        inside -= clock_now();
        api->present(&targets[i], interval_of(frame));
        inside += clock_now();
    }
    return inside;
}

static void await_frame(const float color[4])
{
    for (int i = 0; i < options.chains; i++)
        window_await(targets[i].window, color);
}

/* It leaves no frame in flight, so that a deep queue gains nothing at the start of the timing. */
static void warm_up(const struct api *api)
{
    show_frame(api, 0, NULL);

    const int64_t end = clock_now() + WARM_UP_TIME;
    for (int i = 0; i < WARM_UP_FRAMES || clock_now() < end; i++)
        show_frame(api, i, NULL);
    show_frame(api, 0, warm_color);
    await_frame(warm_color);
}

void measure_frames(const struct api *api, HMODULE dll)
{
    DEVMODEW mode = {.dmSize = sizeof(mode)};
    int count = 0;

    EnumDisplaySettingsW(NULL, ENUM_CURRENT_SETTINGS, &mode);
    create_windows();
    set_up(api, dll);
    warm_up(api);

    const double cpu = usage_cpu_ms();
    const int64_t start = clock_now();
    int64_t previous = start;
    for (bool last = false; !last; count++) {
        last = count == MAX_FRAMES - 1 ||
               (count >= WARM_UP_FRAMES && previous - start >= options.milliseconds * NS_PER_MS);
        series.present[count] = in_ms(show_frame(api, count, last ? last_color : NULL));

        const int64_t now = clock_now();
        series.total[count] = in_ms(now - previous);
        series.interval[count] = interval_of(count);
        previous = now;
    }
    await_frame(last_color);

    const double elapsed = in_ms(clock_now() - start);
    printf("time %.6f\ncpu %.4f\nrefresh %lu\n", elapsed / count, (usage_cpu_ms() - cpu) / elapsed,
           mode.dmDisplayFrequency);
    print_series("frames", series.total, count);
    print_series("presents", series.present, count);
    print_series("intervals", series.interval, count);
}

void measure_start(const struct api *api, HMODULE dll)
{
    create_windows();

    const int64_t start = clock_now();
    set_up(api, dll);
    show_frame(api, 0, last_color);
    await_frame(last_color);
    printf("time %.3f\n", in_ms(clock_now() - start));
}

static void sample_usage(int step)
{
    if ((step + 1) % MAX(options.count / USAGE_SAMPLES, 1) == 0)
        usage_print();
}

void measure_soak(const struct api *api, HMODULE dll)
{
    create_windows();
    set_up(api, dll);
    warm_up(api);
    usage_watch_allocations("dxgi.dll");
    for (int i = 0; i < options.count; i++) {
        show_frame(api, i, i == options.count - 1 ? last_color : NULL);
        sample_usage(i);
    }
    await_frame(last_color);
    printf("allocations %ld\n", usage_allocations());

    usage_watch_allocations(api->dll);
    for (int i = 0; i < LAYER_FRAMES; i++)
        show_frame(api, i, i == LAYER_FRAMES - 1 ? warm_color : NULL);
    await_frame(warm_color);
    printf("layer %.2f\n", (double)usage_allocations() / LAYER_FRAMES);
}

void measure_cycles(const struct api *api, HMODULE dll)
{
    if (!api->resize || options.chains > 1)
        die("cycles need d3d11, and one chain");
    create_windows();
    api->open(dll);
    for (int i = 0; i < options.count; i++) {
        const bool last = i == options.count - 1;

        api->attach(targets);
        show_frame(api, i, NULL);
        api->resize(targets, options.width + 1 + i % 32, options.height + 1 + i % 16);
        show_frame(api, i, last ? last_color : NULL);
        if (last)
            await_frame(last_color);
        api->detach(targets);
        sample_usage(i);
    }
}

/* The first walk starts Vulkan, and belongs to measure_start. */
void measure_walk(const struct api *api, HMODULE dll)
{
    const unsigned modes = dxgi_walk();
    const int64_t start = clock_now();
    int count = 0;

    for (; count < WARM_UP_FRAMES || clock_now() - start < options.milliseconds * NS_PER_MS; count++) {
        if (!modes || dxgi_walk() != modes)
            die("the walk found no modes, or not the same ones each time");
    }
    printf("time %.6f\nmodes %u\n", in_ms(clock_now() - start) / count, modes);
}
