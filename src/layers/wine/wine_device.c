/* Wine's objects abort the process when they are passed an adapter or output of ours, and the program must
 * never get one of Wine's. So Wine makes the device on an adapter of its own, and we answer GetAdapter.
 *
 * A wrapper could not do that: the DXGI device is the outer object of the Direct3D device, and every resource
 * leads back to it. Instead it gets a vtable of ours that differs in that one method. */
#include "layers/wine/wine_device.h"

#include <string.h>

#include "base/com.h"
#include "base/log.h"
#include "base/module_file.h"
#include "layers/wine/wine_dll.h"

typedef HRESULT(WINAPI *create_factory_function)(REFIID iid, void **out);
typedef HRESULT(WINAPI *create_device_function)(HMODULE d3d11, IDXGIFactory *factory, IDXGIAdapter *adapter,
                                                UINT flags, const D3D_FEATURE_LEVEL *levels, UINT level_count,
                                                void **device);
typedef HRESULT(WINAPI *register_layers_function)(const void *layers, UINT count);

static const GUID IID_IWineDXGIDevice = {
    0x3e1ff30b, 0xc951, 0x48c3, {0xb0, 0x10, 0x0f, 0xb4, 0x9f, 0x3d, 0xca, 0x71}};

/* Our adapter is kept in the device's private data, so the device releases it when it is destroyed. */
static const GUID adapter_key = {
    0x6c2b9e54, 0x0d7a, 0x4c83, {0x9b, 0x16, 0xe4, 0x5f, 0x38, 0xa1, 0xc7, 0x02}};

/* So are its creation flags, which Wine does not store. */
static const GUID flags_key = {0x6c2b9e55, 0x0d7a, 0x4c83, {0x9b, 0x16, 0xe4, 0x5f, 0x38, 0xa1, 0xc7, 0x02}};

static SRWLOCK lock;
static const IDXGIDeviceVtbl *wine_vtable;
static union {
    IDXGIDeviceVtbl methods;
    void *slots[32]; /* Wine 10 has 19; the private ones at the end vary between versions */
} our_vtable;

METHOD(HRESULT, device_GetAdapter, (IDXGIDevice *, device), (IDXGIAdapter **, out))
{
    UINT size = sizeof(void *);

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;
    return wine_vtable->GetPrivateData(device, &adapter_key, &size, out);
}

METHOD(HRESULT, device_GetParent, (IDXGIDevice *, device), (REFIID, iid), (void **, out))
{
    IDXGIAdapter *adapter = NULL;
    UINT size = sizeof(void *);

    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    HRESULT hr = wine_vtable->GetPrivateData(device, &adapter_key, &size, &adapter);
    if (SUCCEEDED(hr))
        hr = IDXGIAdapter_QueryInterface(adapter, iid, out);
    com_release(adapter);
    return hr;
}

static void copy_vtable(const IDXGIDeviceVtbl *vtable)
{
    MEMORY_BASIC_INFORMATION region;
    size_t size = sizeof(our_vtable);

    if (VirtualQuery(vtable, &region, sizeof(region)))
        size = MIN(size, (size_t)((char *)region.BaseAddress + region.RegionSize - (const char *)vtable));
    memcpy(&our_vtable, vtable, size);
    our_vtable.methods.GetAdapter = device_GetAdapter;
    our_vtable.methods.GetParent = device_GetParent;
    wine_vtable = vtable;
}

static HRESULT adopt(IDXGIDevice *device, IDXGIAdapter *adapter)
{
    const HRESULT hr = IDXGIDevice_SetPrivateDataInterface(device, &adapter_key, (IUnknown *)adapter);

    if (FAILED(hr))
        return hr;

    module_pin_ours(); /* the device may outlive the program's handle to us */
    AcquireSRWLockExclusive(&lock);
    if (!wine_vtable)
        copy_vtable(device->lpVtbl);
    ReleaseSRWLockExclusive(&lock);
    device->lpVtbl = &our_vtable.methods;
    return S_OK;
}

static int likeness(const DXGI_ADAPTER_DESC *a, const DXGI_ADAPTER_DESC *b)
{
    if (!memcmp(&a->AdapterLuid, &b->AdapterLuid, sizeof(LUID)))
        return 2;
    return a->VendorId == b->VendorId && a->DeviceId == b->DeviceId;
}

/* Wine's adapter for the same GPU, or else its first: it has none for Basic Render. */
static IDXGIAdapter *find_adapter(IDXGIFactory *factory, const DXGI_ADAPTER_DESC *wanted)
{
    IDXGIAdapter *best = NULL;
    IDXGIAdapter *adapter;
    int best_score = -1;

    for (UINT i = 0; SUCCEEDED(IDXGIFactory_EnumAdapters(factory, i, &adapter)); i++) {
        DXGI_ADAPTER_DESC desc;
        const int score = SUCCEEDED(IDXGIAdapter_GetDesc(adapter, &desc)) ? likeness(&desc, wanted) : 0;

        com_release(score > best_score ? best : adapter);
        if (score > best_score) {
            best = adapter;
            best_score = score;
        }
    }
    return best;
}

/* Wine's DLLs look for their d3d11.dll by name, and so pass us DXVK's, or a mod, if that was loaded first. */
static HMODULE find_d3d11(HMODULE named)
{
    static const char mark[] = "D3D11CoreRegisterLayers";
    WCHAR path[MODULE_PATH_SIZE];

    if (GetProcAddress(named, mark))
        return named;

    /* It is never freed, as in Wine's dxgi.dll. */
    HMODULE module = module_system_path(path, L"d3d11.dll") && module_maker(path) == MAKER_WINE
                         ? LoadLibraryW(path)
                         : NULL;
    if (module && GetProcAddress(module, mark))
        return module;
    log_error("Wine's Direct3D needs Wine's d3d11.dll, and this one is not. Take d3d10core.dll and d3d11.dll "
              "both from DXVK, or both from Wine");
    return NULL;
}

HRESULT wine_device_create(HMODULE named, IDXGIAdapter *adapter, const DXGI_ADAPTER_DESC *gpu, UINT flags,
                           const D3D_FEATURE_LEVEL *levels, UINT level_count, void **out)
{
    HMODULE d3d11 = find_d3d11(named);
    HMODULE wine = wine_dll();
    const create_factory_function create_factory =
        wine ? IMPORT(create_factory_function, wine, "CreateDXGIFactory1") : NULL;
    const create_device_function create_device =
        wine ? IMPORT(create_device_function, wine, "DXGID3D10CreateDevice") : NULL;
    IDXGIFactory *factory;
    IDXGIDevice *device = NULL;

    if (!d3d11 || !create_factory || !create_device)
        return refuse(DXGI_ERROR_UNSUPPORTED, "Wine's own d3d11.dll or dxgi.dll cannot be had");
    if (FAILED(create_factory(&IID_IDXGIFactory, (void **)&factory))) {
        log_error("wined3d did not start. Install your GPU's OpenGL driver, or use DXVK's d3d11.dll");
        return refuse(DXGI_ERROR_UNSUPPORTED, "wined3d did not start");
    }

    IDXGIAdapter *theirs = find_adapter(factory, gpu);
    HRESULT hr = theirs ? create_device(d3d11, factory, theirs, flags, levels, level_count, (void **)&device)
                        : DXGI_ERROR_UNSUPPORTED;
    com_release(theirs);
    com_release(factory);
    if (FAILED(hr))
        return refuse(hr, "wined3d made no device");

    hr = IDXGIDevice_SetPrivateData(device, &flags_key, sizeof(flags), &flags);
    if (SUCCEEDED(hr))
        hr = adopt(device, adapter);
    if (FAILED(hr)) {
        com_release(device);
        return refuse(hr, "the device cannot keep its adapter");
    }
    *out = device;
    return S_OK;
}

HRESULT wine_device_register_layers(const void *layers, UINT count)
{
    HMODULE wine = wine_dll();
    const register_layers_function function =
        wine ? IMPORT(register_layers_function, wine, "DXGID3D10RegisterLayers") : NULL;

    return function ? function(layers, count)
                    : refuse(DXGI_ERROR_UNSUPPORTED, "Wine's own dxgi.dll cannot be had");
}

IDXGIDevice *wine_device_unwrap(IUnknown *object)
{
    IDXGIDevice *device = NULL;

    if (FAILED(IUnknown_QueryInterface(object, &IID_IWineDXGIDevice, (void **)&device)))
        return NULL;
    com_release(device);
    return device;
}

UINT wine_device_flags(IDXGIDevice *device)
{
    UINT size = sizeof(UINT);
    UINT flags = 0;

    IDXGIDevice_GetPrivateData(device, &flags_key, &size, &flags);
    return flags;
}

HRESULT wine_device_get_factory(IDXGIDevice *device, IDXGIFactory2 **factory)
{
    /* The device still has Wine's vtable if the program loaded us under another name, beside Wine's DLL. */
    const IDXGIDeviceVtbl *vtable = device->lpVtbl == &our_vtable.methods ? wine_vtable : device->lpVtbl;
    IDXGIAdapter *adapter = NULL;
    HRESULT hr = vtable->GetAdapter(device, &adapter);

    if (SUCCEEDED(hr))
        hr = IDXGIAdapter_GetParent(adapter, &IID_IDXGIFactory2, (void **)factory);
    com_release(adapter);
    return hr;
}
