/* bench.exe MEASURE API [name=number]... */
#include "bench.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct options options = {.width = 1920,
                          .height = 1080,
                          .format = DXGI_FORMAT_B8G8R8A8_UNORM,
                          .effect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
                          .buffers = 2,
                          .samples = 1,
                          .chains = 1,
                          .milliseconds = 2000,
                          .count = 1000};

#define OPTION(name) {#name "=", &options.name}

static const struct {
    const char *prefix;
    int *value;
} option_table[] = {
    OPTION(width),  OPTION(height),       OPTION(window_width), OPTION(window_height),
    OPTION(format), OPTION(effect),       OPTION(buffers),      OPTION(samples),
    OPTION(chains), OPTION(draws),        OPTION(busy),         OPTION(interval),
    OPTION(vary),   OPTION(milliseconds), OPTION(count),        OPTION(no_vertices),
};

static const struct {
    const char *name;
    void (*run)(const struct api *api, HMODULE dll);
} measures[] = {
    {"frames", measure_frames}, {"start", measure_start}, {"soak", measure_soak},
    {"cycles", measure_cycles}, {"walk", measure_walk},   {"duplicate", measure_duplication},
};

static const struct api *const apis[] = {&d3d11_api, &d3d12_api, &vulkan_api};

/* The peers' ways of shutting down are not on trial. */
static __attribute__((noreturn)) void stop(UINT code)
{
    (void)fflush(stdout);
    TerminateProcess(GetCurrentProcess(), code);
    abort();
}

void die(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    printf("\nerror ");
    vprintf(format, args);
    printf("\n");
    va_end(args);
    stop(1);
}

void check_result(long result, const char *call)
{
    if (result < 0)
        die("%.*s gave %#lx", (int)strcspn(call, "("), call, result);
}

static void set_option(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(option_table); i++) {
        const size_t length = strlen(option_table[i].prefix);

        if (!strncmp(text, option_table[i].prefix, length)) {
            *option_table[i].value = (int)strtol(text + length, NULL, 0);
            return;
        }
    }
    die("there is no option %s", text);
}

int main(int count, char **words)
{
    const struct api *api = NULL;

    for (size_t i = 0; count > 2 && i < COUNT_OF(apis); i++)
        api = strcmp(words[2], apis[i]->name) ? api : apis[i];
    for (int i = 3; i < count; i++)
        set_option(words[i]);
    if (!api || options.chains < 1 || options.chains > MAX_CHAINS || options.count < 1)
        die("usage: bench.exe frames|start|soak|cycles|walk|duplicate d3d11|d3d12|vulkan [name=number]...");
    options.window_width = options.window_width ? options.window_width : options.width;
    options.window_height = options.window_height ? options.window_height : options.height;

    HMODULE dll = LoadLibraryA(api->dll);
    if (!dll)
        die("%s cannot be loaded", api->dll);
    for (size_t i = 0; i < COUNT_OF(measures); i++) {
        if (!strcmp(words[1], measures[i].name)) {
            measures[i].run(api, dll);
            printf("done 1\n");
            stop(0);
        }
    }
    die("there is no measure %s", words[1]);
}
