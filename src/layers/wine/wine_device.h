/* Devices of Wine's d3d11, d3d10core and d3d10 (wined3d). Wine's own dxgi.dll makes them. */
#pragma once

#include <windows.h>

#include <d3dcommon.h>
#include <dxgi1_6.h>

/* DXGID3D10CreateDevice; `named` is the d3d11.dll that its caller found. The device is made on the GPU that
 * has the LUID or the PCI IDs in `gpu`, and gives `adapter` as its parent. */
HRESULT wine_device_create(HMODULE named, IDXGIAdapter *adapter, const DXGI_ADAPTER_DESC *gpu, UINT flags,
                           const D3D_FEATURE_LEVEL *levels, UINT level_count, void **out);
/* DXGID3D10RegisterLayers, which d3d11 calls while its first device is made. */
HRESULT wine_device_register_layers(const void *layers, UINT count);

/* Wine's own device behind what the program passed, or NULL if it is not one. It adds no reference. */
IDXGIDevice *wine_device_unwrap(IUnknown *object);
/* These two take a device from wine_device_unwrap. */
UINT wine_device_flags(IDXGIDevice *device); /* D3D11_CREATE_DEVICE_* */
HRESULT wine_device_get_factory(IDXGIDevice *device, IDXGIFactory2 **factory);
