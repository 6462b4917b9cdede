#include "dxgi/swapchain/device_query.h"

#include <d3d11.h>
#include <d3d12.h>

#include "base/log.h"
#include "dxgi/adapter/adapter.h"

static void *query(IUnknown *object, REFIID iid)
{
    void *out = NULL;

    return object && SUCCEEDED(IUnknown_QueryInterface(object, iid, &out)) ? out : NULL;
}

/* The device of a direct queue, referenced; NULL for anything else. */
static ID3D12Device *device_of_queue(IUnknown *object)
{
    ID3D12CommandQueue *queue = query(object, &IID_ID3D12CommandQueue);
    D3D12_COMMAND_QUEUE_DESC desc;
    void *device = NULL;

    if (queue && queue->lpVtbl->GetDesc(queue, &desc)->Type == D3D12_COMMAND_LIST_TYPE_DIRECT)
        ID3D12CommandQueue_GetDevice(queue, &IID_ID3D12Device, &device);
    com_release(queue);
    return device;
}

static LUID luid_of(IDXGIAdapter *adapter)
{
    const struct object *ours = object_unwrap(adapter, &adapter_class);
    DXGI_ADAPTER_DESC desc;

    if (ours) /* GetDesc would fire an overlay's hook. */
        return adapter_get_info(ours)->luid;
    return SUCCEEDED(IDXGIAdapter_GetDesc(adapter, &desc)) ? desc.AdapterLuid : (LUID){0};
}

static void describe_d3d11(IUnknown *device, IDXGIDevice1 *dxgi, struct device_facts *facts)
{
    ID3D11Device *d3d11 = query(device, &IID_ID3D11Device);
    IDXGIAdapter *adapter = NULL;

    facts->has_latency = true;
    if (d3d11)
        facts->feature_level = ID3D11Device_GetFeatureLevel(d3d11);
    if (SUCCEEDED(IDXGIDevice1_GetAdapter(dxgi, &adapter)))
        facts->luid = luid_of(adapter);
    com_release(adapter);
    com_release(d3d11);
}

static HRESULT describe_d3d12(IUnknown *object, struct device_facts *facts)
{
    ID3D12Device *device = device_of_queue(object);

    if (device) {
        facts->d3d12 = true;
        device->lpVtbl->GetAdapterLuid(device, &facts->luid);
        com_release(device);
        return S_OK;
    }

    void *other = query(object, &IID_ID3D12Object);
    com_release(other);
    return other ? refuse(DXGI_ERROR_INVALID_CALL, "Direct3D 12 presents only on a direct command queue")
                 : S_OK;
}

HRESULT device_describe(IUnknown *device, struct device_facts *facts)
{
    IDXGIDevice1 *dxgi = query(device, &IID_IDXGIDevice1);

    *facts = (struct device_facts){.feature_level = D3D_FEATURE_LEVEL_11_0};
    if (!dxgi)
        return describe_d3d12(device, facts);
    describe_d3d11(device, dxgi, facts);
    com_release(dxgi);
    return S_OK;
}

UINT device_frame_latency(IUnknown *device)
{
    /* Asked anew each time: a swap chain may hold only one reference to its device. */
    IDXGIDevice1 *dxgi = query(device, &IID_IDXGIDevice1);
    UINT latency = 0;

    if (dxgi)
        IDXGIDevice1_GetMaximumFrameLatency(dxgi, &latency);
    com_release(dxgi);
    return latency ? latency : DEFAULT_FRAME_LATENCY;
}

HRESULT device_query(IUnknown *device, REFIID iid, void **out)
{
    HRESULT hr = IUnknown_QueryInterface(device, iid, out);
    ID3D12Device *parent = FAILED(hr) ? device_of_queue(device) : NULL;

    if (parent)
        hr = ID3D12Device_QueryInterface(parent, iid, out);
    com_release(parent);
    return hr;
}

bool device_can_take_over(IUnknown *device, IUnknown *queue)
{
    ID3D12Device *ours = device_of_queue(device);
    ID3D12Device *theirs = device_of_queue(queue);

    com_release(ours);
    com_release(theirs);
    return queue == device || (ours && ours == theirs);
}
