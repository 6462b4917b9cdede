#include "layers/common/marker.h"

#include "base/com.h"

const GUID marker_guid = {0x9a43e0c7, 0x6b12, 0x4f85, {0xbe, 0x79, 0x04, 0xd6, 0xa1, 0x5c, 0x83, 0x2e}};

void marker_pool_release(struct marker_pool *pool)
{
    if (!InterlockedDecrement(&pool->refs))
        pool->destroy(pool);
}

static ULONG STDMETHODCALLTYPE marker_AddRef(IUnknown *iface)
{
    struct marker *marker = CONTAINER_OF(iface, struct marker, iface);

    InterlockedIncrement(&marker->pool->refs);
    return InterlockedIncrement(&marker->refs);
}

static ULONG STDMETHODCALLTYPE marker_Release(IUnknown *iface)
{
    struct marker *marker = CONTAINER_OF(iface, struct marker, iface);
    struct marker_pool *pool = marker->pool;
    const UINT64 serial = marker->serial; /* at a count of zero, the marker may be prepared again */
    const LONG refs = InterlockedDecrement(&marker->refs);

    if (!refs)
        pool->passed(pool, serial);
    marker_pool_release(pool);
    return refs;
}

IUnknown *marker_prepare(struct marker_pool *pool, UINT64 serial)
{
    static const IUnknownVtbl vtbl = {com_query_unknown, marker_AddRef, marker_Release};

    for (struct marker *marker = pool->markers; marker < pool->markers + COUNT_OF(pool->markers); marker++) {
        if (!InterlockedCompareExchange(&marker->refs, 0, 0)) {
            *marker = (struct marker){.iface = {&vtbl}, .pool = pool, .serial = serial};
            return &marker->iface;
        }
    }
    return NULL;
}

bool marker_send_d3d11(struct marker_pool *pool, ID3D11Device *device, ID3D11DeviceContext *context,
                       UINT64 serial)
{
    const D3D11_QUERY_DESC desc = {D3D11_QUERY_OCCLUSION, 0};
    IUnknown *marker = marker_prepare(pool, serial);
    ID3D11Query *query;

    if (!marker || FAILED(ID3D11Device_CreateQuery(device, &desc, &query)))
        return false;
    const bool marked = SUCCEEDED(ID3D11Query_SetPrivateDataInterface(query, &marker_guid, marker));
    ID3D11DeviceContext_End(context, (ID3D11Asynchronous *)query);
    com_release(query);
    return marked;
}
