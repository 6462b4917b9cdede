/* What the process uses: CPU time, memory, handles, and a DLL's allocations. */
#include "bench.h"

#include <malloc.h>
#include <psapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/imports.h"

/* Handles are small multiples of four, and the lowest free one is given first. */
#define MAX_HANDLE 0x4000

double usage_cpu_ms(void)
{
    ULARGE_INTEGER kernel;
    ULARGE_INTEGER user;
    FILETIME times[4];

    GetProcessTimes(GetCurrentProcess(), &times[0], &times[1], &times[2], &times[3]);
    memcpy(&kernel, &times[2], sizeof(kernel));
    memcpy(&user, &times[3], sizeof(user));
    return (double)(kernel.QuadPart + user.QuadPart) / 10000;
}

/* Wine's GetProcessHandleCount always gives zero. */
static unsigned count_handles(void)
{
    unsigned count = 0;
    DWORD flags;

    for (ULONG value = 4; value < MAX_HANDLE; value += 4)
        count += GetHandleInformation(ULongToHandle(value), &flags) != 0;
    return count;
}

void usage_print(void)
{
    PROCESS_MEMORY_COUNTERS memory = {0};

    if (!GetProcessMemoryInfo(GetCurrentProcess(), &memory, sizeof(memory)) || !memory.WorkingSetSize)
        die("the size of the process is not known");
    printf("memory %lu\nhandles %u\n", (unsigned long)(memory.WorkingSetSize >> 10), count_handles());
}

static LONG allocations;

/* This program and the DLLs import the same C library. */
static void *counted_malloc(size_t size)
{
    InterlockedIncrement(&allocations);
    return malloc(size);
}

static void *counted_calloc(size_t count, size_t size)
{
    InterlockedIncrement(&allocations);
    return calloc(count, size);
}

static void *counted_realloc(void *block, size_t size)
{
    InterlockedIncrement(&allocations);
    return realloc(block, size);
}

static void *counted_aligned_malloc(size_t size, size_t alignment)
{
    InterlockedIncrement(&allocations);
    return _aligned_malloc(size, alignment);
}

static void *WINAPI counted_heap_alloc(HANDLE heap, DWORD flags, SIZE_T size)
{
    InterlockedIncrement(&allocations);
    return HeapAlloc(heap, flags, size);
}

void usage_watch_allocations(const char *dll)
{
    static const struct {
        const char *name;
        void *function;
    } counters[] = {{"malloc", (void *)counted_malloc},
                    {"calloc", (void *)counted_calloc},
                    {"realloc", (void *)counted_realloc},
                    {"_aligned_malloc", (void *)counted_aligned_malloc},
                    {"HeapAlloc", (void *)counted_heap_alloc}};
    bool any = false;

    for (size_t i = 0; i < COUNT_OF(counters); i++)
        any |= import_exchange(import_find(GetModuleHandleA(dll), counters[i].name), counters[i].function) !=
               NULL;
    if (!any)
        die("%s imports no allocator to watch", dll);
}

long usage_allocations(void)
{
    return InterlockedExchange(&allocations, 0);
}
