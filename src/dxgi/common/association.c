#include "dxgi/common/association.h"

#include <stdlib.h>

#include <dxgi.h>

#include "base/log.h"

struct association {
    struct association *next;
    const struct object *factory;
    HWND window;
    UINT flags;
};

static SRWLOCK lock;
static struct association *associations;

/* Drops the factory's entry for `window`, or all of its entries if that is NULL. Those of destroyed windows
 * go too, so that the list does not grow without end. */
static void drop(const struct object *factory, HWND window)
{
    for (struct association **link = &associations; *link;) {
        struct association *entry = *link;

        if (entry->factory == factory && (!window || entry->window == window || !IsWindow(entry->window))) {
            *link = entry->next;
            free(entry);
        } else {
            link = &entry->next;
        }
    }
}

HRESULT association_set(struct object *factory, HWND window, UINT flags)
{
    if (flags & ~DXGI_MWA_VALID)
        return refuse(DXGI_ERROR_INVALID_CALL, "the flags %#x are not all DXGI_MWA_ flags", flags);

    struct association *entry = NULL;
    if (window && flags && !(entry = malloc(sizeof(*entry))))
        return refuse(E_OUTOFMEMORY, "no memory for a window association");

    AcquireSRWLockExclusive(&lock);
    drop(factory, window);
    if (entry) {
        *entry = (struct association){associations, factory, window, flags};
        associations = entry;
    }
    ReleaseSRWLockExclusive(&lock);
    return S_OK;
}

HRESULT association_get(struct object *factory, HWND *window)
{
    if (!window)
        return refuse(DXGI_ERROR_INVALID_CALL, "the out pointer is NULL");
    *window = NULL; /* Whatever its documentation says, Windows never gives the window back. */
    return S_OK;
}

void association_forget(struct object *factory)
{
    AcquireSRWLockExclusive(&lock);
    drop(factory, NULL);
    ReleaseSRWLockExclusive(&lock);
}

UINT association_flags(const struct object *factory, HWND window)
{
    UINT flags = 0;

    AcquireSRWLockShared(&lock);
    for (const struct association *entry = associations; entry; entry = entry->next) {
        if (entry->factory == factory && entry->window == window)
            flags = entry->flags;
    }
    ReleaseSRWLockShared(&lock);
    return flags;
}
