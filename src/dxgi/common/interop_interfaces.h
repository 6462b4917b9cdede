/* The private interfaces that Wine's d3d12.dll and dxvk-nvapi ask of an adapter or a factory. */
#pragma once

#include <windows.h>

#include <dxgi1_6.h>
#include <vulkan/vulkan.h>

#include "vkdxgi/layer.h"

static const GUID IID_IWineDXGIAdapter = {
    0x17399d75, 0x964e, 0x4c03, {0x99, 0xf8, 0x9d, 0x4f, 0xd1, 0x96, 0xdd, 0x62}};
static const GUID IID_IDXGIVkInteropAdapter = {
    0x3a6d8f2c, 0xb0e8, 0x4ab4, {0xb4, 0xdc, 0x4f, 0xd2, 0x48, 0x91, 0xbf, 0xa5}};
static const GUID IID_IDXGIVkInteropFactory = {
    0x4c5e1b0d, 0xb0c8, 0x4131, {0xbf, 0xd8, 0x9b, 0x24, 0x76, 0xf7, 0xf4, 0x08}};
static const GUID IID_IDXGIVkInteropFactory1 = {
    0x2a289dbd, 0x2d0a, 0x4a51, {0x89, 0xf7, 0xf2, 0xad, 0xce, 0x46, 0x5c, 0xd6}};

struct wine_adapter_info {
    GUID driver_uuid, device_uuid;
    DWORD vendor_id, device_id;
    LUID luid;
};

/* IWineDXGIAdapter is IDXGIAdapter4 with one more method. */
struct wine_adapter_vtbl {
    IDXGIAdapter4Vtbl adapter;
    HRESULT(STDMETHODCALLTYPE *get_adapter_info)(IDXGIAdapter4 *iface, struct wine_adapter_info *info);
};

/* clang-format off */
#undef INTERFACE
#define INTERFACE IDXGIVkInteropAdapter
VKDXGI_INTERFACE(IDXGIVkInteropAdapter)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **out);
    STDMETHOD_(ULONG, AddRef)(THIS);
    STDMETHOD_(ULONG, Release)(THIS);
    STDMETHOD_(void, GetVulkanHandles)(THIS_ VkInstance *instance, VkPhysicalDevice *device);
};

#undef INTERFACE
#define INTERFACE IDXGIVkInteropFactory1
VKDXGI_INTERFACE(IDXGIVkInteropFactory1)
{
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **out);
    STDMETHOD_(ULONG, AddRef)(THIS);
    STDMETHOD_(ULONG, Release)(THIS);
    STDMETHOD_(void, GetVulkanInstance)(THIS_ VkInstance *instance, PFN_vkGetInstanceProcAddr *get_proc_addr);
    /* Only behind IID_IDXGIVkInteropFactory1 */
    STDMETHOD(GetGlobalHDRState)(THIS_ DXGI_COLOR_SPACE_TYPE *color_space, DXGI_HDR_METADATA_HDR10 *metadata);
    STDMETHOD(SetGlobalHDRState)(THIS_ DXGI_COLOR_SPACE_TYPE color_space,
                                 const DXGI_HDR_METADATA_HDR10 *metadata);
};
#undef INTERFACE
/* clang-format on */
