#include "standin/control.h"

#include <stdlib.h>
#include <string.h>

#include <tlhelp32.h>

#include "base/util.h"
#include "support/imports.h"
#include "support/test.h"

static struct heap_watch heap;
static void *volatile blocks[1024];

struct standin *standin_attach(HMODULE watched)
{
    HMODULE module = LoadLibraryA("winevulkan.dll");
    standin_get_function *get =
        IMPORT(standin_get_function *, module ? module : LoadLibraryA("vulkan-1.dll"), "standin_get");

    if (!get) {
        fail_msg("the stand-in Vulkan loader is not staged");
        abort();
    }
    get()->watched = watched;
    return get();
}

void patch_import(HMODULE module, const char *name, void (*replacement)(void))
{
    assert_non_null(import_exchange(import_find(module, name), (void *)replacement));
}

static bool allocation_fails(void)
{
    InterlockedIncrement(&heap.made);
    return heap.fail_in > 0 && !InterlockedDecrement(&heap.fail_in);
}

/* Replaces one of the blocks, and says whether it was there. Those from before the watch began are not. */
static bool replace_block(const void *from, void *to)
{
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        if (blocks[i] == from && InterlockedCompareExchangePointer(&blocks[i], to, (void *)from) == from)
            return true;
    }
    return false;
}

static void *counted(void *memory)
{
    if (memory && !replace_block(NULL, memory))
        abort();
    InterlockedAdd(&heap.live, memory != NULL);
    return memory;
}

static void forget(const void *memory)
{
    InterlockedAdd(&heap.live, -(memory && replace_block(memory, NULL)));
}

/* What it gives is not zeros, so that code which relies on that is found out. */
static void *watched_malloc(size_t size)
{
    void *memory = allocation_fails() ? NULL : counted(malloc(size));

    return memory ? memset(memory, 0xcd, size) : NULL;
}

static void *watched_calloc(size_t count, size_t size)
{
    return allocation_fails() ? NULL : counted(calloc(count, size));
}

static void *watched_realloc(void *memory, size_t size)
{
    if (allocation_fails())
        return NULL;
    forget(memory);
    return counted(realloc(memory, size));
}

static void watched_free(void *memory)
{
    forget(memory);
    free(memory);
}

struct heap_watch *heap_attach(HMODULE module)
{
    heap = (struct heap_watch){0};
    memset((void *)blocks, 0, sizeof(blocks));
    patch_import(module, "malloc", (void (*)(void))watched_malloc);
    patch_import(module, "calloc", (void (*)(void))watched_calloc);
    patch_import(module, "free", (void (*)(void))watched_free);
    if (import_find(module, "realloc"))
        patch_import(module, "realloc", (void (*)(void))watched_realloc);
    return &heap;
}

unsigned count_threads(void)
{
    HANDLE snapshot = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 thread = {.dwSize = sizeof(thread)};
    unsigned count = 0;

    for (BOOL more = Thread32First(snapshot, &thread); more; more = Thread32Next(snapshot, &thread))
        count += thread.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(snapshot);
    return count;
}

/* Wine's GetProcessHandleCount is a stub. Handles are small multiples of four, and the lowest free one is
 * used. */
unsigned count_handles(void)
{
    unsigned count = 0;
    DWORD flags = 0;

    for (ULONG value = 4, gap = 0; gap < 32; value += 4) {
        gap = GetHandleInformation(ULongToHandle(value), &flags) ? 0 : gap + 1;
        count += !gap;
    }
    return count;
}
