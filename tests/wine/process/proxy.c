/* A mod that takes the name dxgi.dll and loads vkdxgi as behind.dll. It wraps factories, adapters and
 * outputs, and never unwraps what the program passes back. */
#include <windows.h>

#include <d3dcommon.h>
#include <dxgi1_6.h>

#include "layers/wrapper.h"

/* With no export marked, the linker exports every global function. */
HRESULT WINAPI DXGID3D10RegisterLayers(const void *layers, UINT count);
HRESULT WINAPI DXGID3D10CreateDevice(HMODULE d3d11, IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                     const D3D_FEATURE_LEVEL *levels, UINT level_count, void **out);
LONG proxy_calls(void);

#define BEHIND(name) ((__typeof__(&(name)))(void *)GetProcAddress(LoadLibraryW(L"behind.dll"), #name))

static LONG calls;

/* How often one of its exports was called. */
LONG proxy_calls(void)
{
    return calls;
}

/* Like ReShade, it answers the public interfaces with itself, and passes on any other ID. */
static INT_PTR pass(const struct call *call)
{
    static const IID *const known[] = {
        &IID_IUnknown,      &IID_IDXGIObject,   &IID_IDXGIFactory, &IID_IDXGIFactory1, &IID_IDXGIFactory2,
        &IID_IDXGIFactory4, &IID_IDXGIFactory7, &IID_IDXGIAdapter, &IID_IDXGIAdapter1, &IID_IDXGIAdapter2,
        &IID_IDXGIAdapter3, &IID_IDXGIAdapter4, &IID_IDXGIOutput,  &IID_IDXGIOutput1,  &IID_IDXGIOutput6,
    };

    for (size_t i = 0; i < ARRAYSIZE(known); i++) {
        if (wrapper_asks_for(call, known[i]))
            return wrapper_pass_and_wrap(call, 1, call->wrapper->handler);
    }
    return wrapper_pass(call);
}

static INT_PTR on_adapter(const struct call *call)
{
    return call->slot == SLOT(IDXGIAdapter, EnumOutputs) ? wrapper_pass_and_wrap(call, 1, pass) : pass(call);
}

static INT_PTR on_factory(const struct call *call)
{
    if (call->slot == SLOT(IDXGIFactory1, EnumAdapters) || call->slot == SLOT(IDXGIFactory1, EnumAdapters1))
        return wrapper_pass_and_wrap(call, 1, on_adapter);
    return pass(call);
}

static HRESULT wrap_factory(HRESULT hr, void **out)
{
    InterlockedIncrement(&calls);
    if (SUCCEEDED(hr))
        *out = wrapper_of(*out, on_factory);
    return hr;
}

HRESULT WINAPI CreateDXGIFactory(REFIID riid, void **factory)
{
    return wrap_factory(BEHIND(CreateDXGIFactory)(riid, factory), factory);
}

HRESULT WINAPI CreateDXGIFactory1(REFIID riid, void **factory)
{
    return wrap_factory(BEHIND(CreateDXGIFactory1)(riid, factory), factory);
}

HRESULT WINAPI CreateDXGIFactory2(UINT flags, REFIID riid, void **factory)
{
    return wrap_factory(BEHIND(CreateDXGIFactory2)(flags, riid, factory), factory);
}

HRESULT WINAPI DXGID3D10RegisterLayers(const void *layers, UINT count)
{
    InterlockedIncrement(&calls);
    return BEHIND(DXGID3D10RegisterLayers)(layers, count);
}

HRESULT WINAPI DXGID3D10CreateDevice(HMODULE d3d11, IDXGIFactory *factory, IDXGIAdapter *adapter, UINT flags,
                                     const D3D_FEATURE_LEVEL *levels, UINT level_count, void **out)
{
    InterlockedIncrement(&calls);
    return BEHIND(DXGID3D10CreateDevice)(d3d11, factory, adapter, flags, levels, level_count, out);
}
