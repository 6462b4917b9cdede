/* The callbacks of ID3DDestructionNotifier. All zeros is an empty list. Thread-safe. */
#pragma once

#include <windows.h>

#include <d3dcommon.h>

struct destruction_callbacks {
    struct destruction_callback *first;
};

HRESULT destruction_register(struct destruction_callbacks *list, PFN_DESTRUCTION_CALLBACK function,
                             void *data, UINT *id);
HRESULT destruction_unregister(struct destruction_callbacks *list, UINT id);
/* Calls each once, in the order of registration, and empties the list. */
void destruction_notify(struct destruction_callbacks *list);
