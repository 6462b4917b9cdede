#include "dxgi/common/release_watch.h"

#include <stdlib.h>

#include "base/module_file.h"
#include "base/process.h"

typedef ULONG(STDMETHODCALLTYPE *release_function)(IUnknown *iface);

/* One vtable's Release. `entry` and `original` never change once set, as a thread may still be in the hook.
 */
struct patch {
    void **entry;
    release_function original;
    UINT users;
    bool installed;
};

struct watch {
    const IUnknown *watched;
    struct object *owner;
    struct patch *patch;
    struct watch *next;
};

#define EACH_PATCH(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11) X(12) X(13) X(14) X(15)
#define MAX_PATCHES 16

static SRWLOCK lock;
static struct patch patches[MAX_PATCHES];
static struct watch *watches;

static __attribute__((noinline)) ULONG release_and_tell(IUnknown *iface, const struct patch *patch)
{
    const ULONG references = patch->original(iface);

    if (process_is_exiting()) /* a thread that was killed may hold the lock */
        return references;
    AcquireSRWLockShared(&lock);
    const struct watch *watch = watches;
    while (watch && watch->watched != iface)
        watch = watch->next;
    struct object *owner = watch && object_try_add_ref(watch->owner) ? watch->owner : NULL;
    ReleaseSRWLockShared(&lock);
    if (owner)
        object_release(owner);
    return references;
}

/* Each patch has a hook of its own, which still finds the original if an overlay copies the vtable. */
/* clang-format off */
#define HOOK(index) \
    static ULONG STDMETHODCALLTYPE hook_##index(IUnknown *iface) { return release_and_tell(iface, &patches[index]); }
#define HOOK_ENTRY(index) hook_##index,

EACH_PATCH(HOOK)

static const release_function hooks[MAX_PATCHES] = {EACH_PATCH(HOOK_ENTRY)};
/* clang-format on */

static bool exchange(void **entry, release_function expected, release_function replacement)
{
    MEMORY_BASIC_INFORMATION region;
    DWORD protection;

    /* The page may hold code too. */
    if (!VirtualQuery((void *)entry, &region, sizeof(region)) ||
        !VirtualProtect((void *)entry, sizeof(*entry),
                        region.Protect >= PAGE_EXECUTE ? PAGE_EXECUTE_READWRITE : PAGE_READWRITE,
                        &protection))
        return false;

    const bool done =
        InterlockedCompareExchangePointer(entry, (void *)replacement, (void *)expected) == (void *)expected;
    VirtualProtect((void *)entry, sizeof(*entry), protection, &protection);
    return done;
}

static struct patch *install(const IUnknown *watched)
{
    void **entry = (void **)&watched->lpVtbl->Release;
    const release_function current = watched->lpVtbl->Release;

    for (struct patch *patch = patches; patch < patches + MAX_PATCHES; patch++) {
        if (!patch->entry)
            *patch = (struct patch){.entry = entry, .original = current};
        if (patch->entry != entry || (!patch->installed && patch->original != current))
            continue;
        if (!patch->installed)
            patch->installed = exchange(entry, current, hooks[patch - patches]);
        return patch->installed ? patch : NULL;
    }
    return NULL;
}

static void uninstall(struct patch *patch)
{
    patch->installed = !exchange(patch->entry, hooks[patch - patches], patch->original);
    if (patch->installed) /* An overlay has hooked it since, and will go on calling ours. */
        module_pin_ours();
}

bool release_watch_add(struct object *owner, IUnknown *watched)
{
    struct watch *watch = malloc(sizeof(*watch));

    AcquireSRWLockExclusive(&lock);
    struct patch *patch = watch ? install(watched) : NULL;
    if (patch) {
        patch->users++;
        *watch = (struct watch){watched, owner, patch, watches};
        watches = watch;
    }
    ReleaseSRWLockExclusive(&lock);
    if (!patch)
        free(watch);
    return patch;
}

void release_watch_forget(const struct object *owner)
{
    AcquireSRWLockExclusive(&lock);
    for (struct watch **link = &watches; *link;) {
        struct watch *watch = *link;

        if (watch->owner != owner) {
            link = &watch->next;
            continue;
        }
        if (!--watch->patch->users)
            uninstall(watch->patch);
        *link = watch->next;
        free(watch);
    }
    ReleaseSRWLockExclusive(&lock);
}
