#include "present/pacing/latency_object.h"

#include <limits.h>

#include "base/log.h"

struct semaphore_counts {
    ULONG current, maximum;
};

NTSYSAPI LONG NTAPI NtQuerySemaphore(HANDLE semaphore, int information_class, struct semaphore_counts *counts,
                                     ULONG size, ULONG *written);

static void release(struct latency_object *object, LONG turns)
{
    if (object->semaphore && turns > 0)
        ReleaseSemaphore(object->semaphore, turns, NULL);
}

static void pay(struct latency_object *object)
{
    const LONG turns = object->withholding ? MIN(object->earned, object->promised) : object->earned;

    release(object, turns);
    object->earned -= turns;
    object->promised = object->withholding ? object->promised - turns : 0;
}

HRESULT latency_object_create(struct latency_object *object)
{
    *object = (struct latency_object){.semaphore = CreateSemaphoreW(NULL, 1, LONG_MAX, NULL), .latency = 1};
    return object->semaphore ? S_OK : refuse(E_OUTOFMEMORY, "no semaphore for the latency object");
}

HANDLE latency_object_duplicate(const struct latency_object *object)
{
    HANDLE process = GetCurrentProcess();
    HANDLE copy = NULL;

    if (!DuplicateHandle(process, object->semaphore, process, &copy, 0, FALSE, DUPLICATE_SAME_ACCESS))
        log_warn("the latency object cannot be duplicated: error %lu", GetLastError());
    return copy;
}

void latency_object_set_latency(struct latency_object *object, UINT latency)
{
    release(object, (LONG)latency - (LONG)object->latency);
    object->latency = latency;
}

void latency_object_earn(struct latency_object *object)
{
    object->earned++;
    pay(object);
}

void latency_object_give(struct latency_object *object)
{
    object->promised++;
    pay(object);
}

void latency_object_withhold(struct latency_object *object, bool withholding)
{
    object->withholding = withholding;
    pay(object);
}

LONG latency_object_turns(const struct latency_object *object)
{
    struct semaphore_counts counts = {0};

    return NtQuerySemaphore(object->semaphore, 0, &counts, sizeof(counts), NULL) ? LONG_MAX
                                                                                 : (LONG)counts.current;
}

void latency_object_open(struct latency_object *object)
{
    release(object, LONG_MAX / 2);
}
