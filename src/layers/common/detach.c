#include "layers/common/detach.h"

#include "base/log.h"

/* How far to look, in pointers. Wine's two objects are at least this large. */
#define DXVK_BUFFER_WORDS 2048
#define WINE_BUFFER_WORDS 8
#define WINE_CHAIN_WORDS 8

static _Atomic bool failed;

/* The object that a buffer may point at, and how to read its reference count. */
struct owner {
    void *object;
    ULONG (*references)(void *object);
};

static bool follows_buffer(IUnknown *buffer, struct owner owner)
{
    const ULONG before = owner.references(owner.object);

    IUnknown_AddRef(buffer);
    const ULONG during = owner.references(owner.object);
    IUnknown_Release(buffer);
    return during > before;
}

/* How many pointers can be read from there on. */
static size_t readable_words(const void *address)
{
    MEMORY_BASIC_INFORMATION region;

    if (!VirtualQuery(address, &region, sizeof(region)) || region.State != MEM_COMMIT ||
        (region.Protect != PAGE_READWRITE && region.Protect != PAGE_EXECUTE_READWRITE))
        return 0;
    return (size_t)((const char *)region.BaseAddress + region.RegionSize - (const char *)address) /
           sizeof(void *);
}

/* A word is the right one only if clearing it stops the buffer from referencing the owner. */
static bool detach(IUnknown *buffer, size_t limit, struct owner owner)
{
    void **words = (void **)buffer;

    if (!follows_buffer(buffer, owner))
        return true;
    limit = MIN(limit, readable_words(buffer));
    for (size_t i = 1; i < limit; i++) {
        if (words[i] != owner.object)
            continue;
        words[i] = NULL;
        if (!follows_buffer(buffer, owner))
            return true;
        words[i] = owner.object;
    }
    return false;
}

/* The search starts only if the buffer is seen to have the pointer, so it ends inside the buffer. */
void detach_from_dxvk(IUnknown *buffer, void *chain)
{
    if (detach(buffer, DXVK_BUFFER_WORDS, (struct owner){chain, com_references}))
        return;
    failed = true;
    log_warn("a back buffer cannot be detached from DXVK's swap chain, so presents will not unbind it");
}

typedef void *(__cdecl *parent_function)(const void *swapchain);
typedef ULONG(__cdecl *count_function)(void *swapchain);

#define WINED3D(type, name) IMPORT(type, GetModuleHandleW(L"wined3d.dll"), "wined3d_swapchain_" name)

static ULONG wined3d_references(void *swapchain)
{
    WINED3D(count_function, "incref")(swapchain);
    return WINED3D(count_function, "decref")(swapchain);
}

/* Wine's buffer points at the wined3d swap chain, whose parent is the DXGI one. Wine 8's has no such pointer,
 * and needs nothing: there a view keeps the chain alive. */
void detach_from_wine(IUnknown *buffer, void *chain)
{
    const parent_function get_parent = WINED3D(parent_function, "get_parent");
    void *const *words = (void *const *)chain;

    if (!get_parent || !WINED3D(count_function, "incref") || !WINED3D(count_function, "decref"))
        return;
    for (size_t i = 1; i < WINE_CHAIN_WORDS; i++) {
        if (readable_words(words[i]) >= WINE_CHAIN_WORDS && get_parent(words[i]) == chain) {
            detach(buffer, WINE_BUFFER_WORDS, (struct owner){words[i], wined3d_references});
            return;
        }
    }
}

bool detach_has_always_worked(void)
{
    return !failed;
}
