#include "base/destruction.h"

#include <stdlib.h>

#include <dxgi.h>

#include "base/log.h"

struct destruction_callback {
    PFN_DESTRUCTION_CALLBACK function;
    void *data;
    UINT id;
    struct destruction_callback *next;
};

static SRWLOCK lock;
static UINT last_id;

HRESULT destruction_register(struct destruction_callbacks *list, PFN_DESTRUCTION_CALLBACK function,
                             void *data, UINT *id)
{
    if (id)
        *id = 0;
    if (!function)
        return refuse(DXGI_ERROR_INVALID_CALL, "the callback is NULL");

    struct destruction_callback *callback = malloc(sizeof(*callback));
    if (!callback)
        return refuse(E_OUTOFMEMORY, "no memory for a destruction callback");

    AcquireSRWLockExclusive(&lock);
    struct destruction_callback **link = &list->first;
    while (*link)
        link = &(*link)->next;
    last_id = last_id % MAXLONG + 1;
    *callback = (struct destruction_callback){function, data, last_id, NULL};
    *link = callback;
    if (id)
        *id = last_id;
    ReleaseSRWLockExclusive(&lock);
    return S_OK;
}

HRESULT destruction_unregister(struct destruction_callbacks *list, UINT id)
{
    AcquireSRWLockExclusive(&lock);
    struct destruction_callback **link = &list->first;
    while (*link && (*link)->id != id)
        link = &(*link)->next;
    struct destruction_callback *callback = *link;
    if (callback)
        *link = callback->next;
    ReleaseSRWLockExclusive(&lock);

    if (!callback)
        return refuse(DXGI_ERROR_NOT_FOUND, "no destruction callback has the ID %u", id);
    free(callback);
    return S_OK;
}

/* The object has no reference left, so no other thread may use the list. */
void destruction_notify(struct destruction_callbacks *list)
{
    while (list->first) {
        const struct destruction_callback callback = *list->first;

        free(list->first);
        list->first = callback.next;
        callback.function(callback.data);
    }
}
