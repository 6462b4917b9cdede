/* The settings, the log, the clock, and the table of Vulkan objects. */
#include "layer.h"

#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define TABLE_BITS 16
#define TABLE_SIZE (1U << TABLE_BITS)
#define LONGEST_NAP_MS 500

struct next_layer next;
struct sim_state *sim;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static FILE *log_file;

void state_fail(const char *what)
{
    (void)fprintf(stderr, "simgpu: %s\n", what);
    abort();
}

static double read_number(const char *name, double usual)
{
    const char *text = getenv(name);
    char *end = NULL;
    const double value = text ? strtod(text, &end) : usual;

    if (text && (end == text || *end))
        state_fail("a SIM_ variable is not a number");
    return value;
}

static enum sim_block read_block(void)
{
    static const char *const names[] = {
        [SIM_BLOCK_ACQUIRE] = "acquire", [SIM_BLOCK_PRESENT] = "present", [SIM_BLOCK_GPU] = "gpu"};
    const char *text = getenv("SIM_BLOCK");

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (!text || !strcmp(text, names[i]))
            return (enum sim_block)i;
    }
    state_fail("SIM_BLOCK must be acquire, present or gpu");
}

static struct sim_state *map_state(const char *path)
{
    const int file = path ? open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600) : -1;

    if (path && (file < 0 || ftruncate(file, sizeof(*sim))))
        state_fail("the file of SIM_SHARE cannot be made");

    void *memory = mmap(NULL, sizeof(*sim), PROT_READ | PROT_WRITE,
                        path ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS, file, 0);
    if (memory == MAP_FAILED)
        state_fail("out of memory");
    if (path)
        close(file);
    return memset(memory, 0, sizeof(*sim));
}

static void open_once(void)
{
    const char *log_path = getenv("SIM_LOG");

    sim = map_state(getenv("SIM_SHARE"));
    sim->settings = (struct sim_settings){.hz = read_number("SIM_HZ", 60),
                                          .vrr = read_number("SIM_VRR", 0),
                                          .pass = read_number("SIM_PASS", 0),
                                          .wait = read_number("SIM_WAIT", 1),
                                          .wait_lag = read_number("SIM_WAIT_LAG", 0),
                                          .extra_images = read_number("SIM_EXTRA_IMAGES", 0),
                                          .hide = read_number("SIM_HIDE", SIM_NEVER),
                                          .hide_for = read_number("SIM_HIDE_FOR", 3),
                                          .suboptimal = read_number("SIM_SUBOPTIMAL", SIM_NEVER),
                                          .suboptimal_first = read_number("SIM_SUBOPTIMAL_FIRST", 0),
                                          .force_mode = read_number("SIM_FORCE_MODE", -1),
                                          .limiter = read_number("SIM_LIMITER", SIM_NEVER),
                                          .type_only = read_number("SIM_TYPE_ONLY", 0),
                                          .block = read_block()};
    if (!(sim->settings.hz > 0))
        state_fail("SIM_HZ must be above 0");
    /* Wine's own processes inherit the variable and may load Vulkan too, so the file is never cut short. */
    log_file = log_path ? fopen(log_path, "ae") : NULL;
    if (log_path && !log_file)
        state_fail("the file of SIM_LOG cannot be written");
}

void state_open(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, open_once);
}

void state_lock(void)
{
    pthread_mutex_lock(&lock);
}

void state_unlock(void)
{
    pthread_mutex_unlock(&lock);
}

void state_log(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    if (log_file)
        (void)vfprintf(log_file, format, args);
    va_end(args);
}

void state_flush_log(void)
{
    if (log_file)
        (void)fflush(log_file);
}

/* Entries are never removed: the driver uses a destroyed object's address again. */
double *state_of(const void *handle)
{
    static struct {
        const void *handle;
        double value;
    } table[TABLE_SIZE];
    const uint64_t hash = (uintptr_t)handle * UINT64_C(0x9e3779b97f4a7c15) >> (64 - TABLE_BITS);

    for (uint64_t i = hash; i < hash + TABLE_SIZE; i++) {
        if (!table[i % TABLE_SIZE].handle)
            table[i % TABLE_SIZE].handle = handle;
        if (table[i % TABLE_SIZE].handle == handle)
            return &table[i % TABLE_SIZE].value;
    }
    state_fail("too many Vulkan objects");
}

double time_now(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC_RAW, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

double time_of_setting(double seconds)
{
    return sim->swapchains ? sim->epoch + 1e3 * seconds : SIM_NEVER;
}

double time_after(uint64_t timeout)
{
    return timeout == UINT64_MAX ? SIM_NEVER : time_now() + (double)timeout / 1e6;
}

void time_sleep_until(double time)
{
    for (double left; (left = fmin(time - time_now(), LONGEST_NAP_MS)) > 0;)
        nanosleep(&(struct timespec){.tv_nsec = (long)(left * 1e6) + 1}, NULL);
}

VkResult time_wait(double time, double deadline)
{
    time_sleep_until(fmin(time, deadline));
    return time <= time_now() ? VK_SUCCESS : VK_TIMEOUT;
}

void *find_structure(const void *chain, VkStructureType type)
{
    VkBaseOutStructure *structure = (VkBaseOutStructure *)chain;

    while (structure && structure->sType != type)
        structure = structure->pNext;
    return structure;
}
