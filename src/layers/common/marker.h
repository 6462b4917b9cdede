/* Markers tell us when a layer has processed a command, without waiting for it.
 *
 * A queued command holds a reference to the object that it names, and an object that is destroyed releases
 * its private data. So a marker that is the private data of an object which only one command holds is
 * released when that command has run, on the thread that ran it. */
#pragma once

#include <windows.h>

#include <d3d11.h>

#include "base/util.h"

struct marker_pool;

struct marker {
    IUnknown iface;
    LONG refs;
    struct marker_pool *pool;
    UINT64 serial;
};

/* It is reference counted, since a layer may release a marker after the swap chain has gone. */
struct marker_pool {
    LONG refs;
    void (*passed)(struct marker_pool *pool, UINT64 serial); /* a marker was released; any thread */
    void (*destroy)(struct marker_pool *pool);
    struct marker markers[DXGI_MAX_SWAP_CHAIN_BUFFERS + 2]; /* one for each frame in flight, and spares */
};

/* The name to store a marker under. */
extern const GUID marker_guid;

/* The caller has set `refs` to 1, and the two functions. */
void marker_pool_release(struct marker_pool *pool);

/* A marker with no reference, to pass to SetPrivateDataInterface. NULL if the layer holds them all. One
 * thread at a time may call this. */
IUnknown *marker_prepare(struct marker_pool *pool, UINT64 serial);
/* Records a command that holds a query with a marker, until DXVK's command thread has run it. */
bool marker_send_d3d11(struct marker_pool *pool, ID3D11Device *device, ID3D11DeviceContext *context,
                       UINT64 serial);
