#include "vulkan/instance_cache.h"

/* Wine's Vulkan lists the devices once for each instance, so only a new instance is sure to see a change.
 * Making one takes as long as a frame or two. So that happens only when the monitors have changed, a device
 * was lost, or no factory has used the old instance for a while. */
#define CHECK_INTERVAL_MS 100
#define IDLE_LIFETIME_MS 10000

static SRWLOCK lock;
static volatile DWORD locking_thread;
static volatile LONG invalid;
static struct instance *current;
static uint64_t current_displays;
static ULONGLONG last_check;

static bool is_usable(uint64_t displays)
{
    const ULONGLONG age = GetTickCount64() - last_check;

    if (InterlockedExchange(&invalid, 0) || !current || displays != current_displays)
        return false;
    if (age < CHECK_INTERVAL_MS)
        return true;
    last_check += age;
    return (current->refs > 1 || age < IDLE_LIFETIME_MS) && !instance_is_stale(current);
}

struct instance *instance_cache_get(uint64_t displays)
{
    /* Windows' Vulkan loader, and some drivers, make a factory while we are starting them. */
    static struct instance none = {.refs = 1};
    struct instance *old = NULL;

    if (locking_thread == GetCurrentThreadId()) {
        InterlockedIncrement(&none.refs);
        return &none;
    }

    AcquireSRWLockExclusive(&lock);
    locking_thread = GetCurrentThreadId();
    if (!is_usable(displays)) {
        old = current; /* kept a little longer, so that the drivers stay loaded */
        current = instance_create();
        current_displays = displays;
        last_check = GetTickCount64();
    }
    struct instance *instance = current;
    if (instance)
        InterlockedIncrement(&instance->refs);
    locking_thread = 0;
    ReleaseSRWLockExclusive(&lock);

    instance_release(old);
    return instance;
}

void instance_cache_invalidate(void)
{
    InterlockedExchange(&invalid, 1);
}

void instance_cache_clear(void)
{
    instance_release(current);
    current = NULL;
}
