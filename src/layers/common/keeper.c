#include "layers/common/keeper.h"

#include <stdlib.h>

#include "base/com.h"

struct keeper {
    IUnknown iface;
    LONG refs;
    IUnknown *object, *companion, *parent;
};

static ULONG STDMETHODCALLTYPE keeper_AddRef(IUnknown *iface)
{
    return InterlockedIncrement(&CONTAINER_OF(iface, struct keeper, iface)->refs);
}

static ULONG STDMETHODCALLTYPE keeper_Release(IUnknown *iface)
{
    struct keeper *keeper = CONTAINER_OF(iface, struct keeper, iface);
    const LONG refs = InterlockedDecrement(&keeper->refs);

    if (refs)
        return refs;
    if (keeper->parent)
        IUnknown_AddRef(keeper->parent);
    com_release(keeper->object);
    com_release(keeper->companion);
    free(keeper);
    return 0;
}

IUnknown *keeper_create(void *object, void *companion, void *parent)
{
    static const IUnknownVtbl vtbl = {com_query_unknown, keeper_AddRef, keeper_Release};
    struct keeper *keeper = malloc(sizeof(*keeper));

    if (!keeper) {
        com_release(object);
        com_release(companion);
        return NULL;
    }
    *keeper = (struct keeper){{&vtbl}, 1, object, companion, parent};
    com_release(parent);
    return &keeper->iface;
}
