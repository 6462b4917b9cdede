/* The private interfaces of DXVK's d3d11.dll; vkd3d-proton has the swap chain and latency ones too. */
#pragma once

#include <windows.h>

#include <d3d11_4.h>
#include <dxgi1_6.h>
#include <vulkan/vulkan.h>

#include "vkdxgi/layer.h"

static const GUID IID_IDXGIVkSurfaceFactory = {
    0x1e7895a1, 0x1bc3, 0x4f9c, {0xa6, 0x70, 0x29, 0x0a, 0x4b, 0xc9, 0x58, 0x1a}};
static const GUID IID_IDXGIVkSwapChain1 = {
    0x785326d4, 0xb77b, 0x4826, {0xae, 0x70, 0x8d, 0x08, 0x30, 0x8e, 0xe6, 0xd1}};
static const GUID IID_IDXGIVkSwapChain2 = {
    0xaed91093, 0xe02e, 0x458c, {0xbd, 0xef, 0xa9, 0x7d, 0xa1, 0xa7, 0xe6, 0xd2}};
static const GUID IID_IDXGIVkSwapChain3 = {
    0xfa25651a, 0xae62, 0x4ddd, {0x90, 0x86, 0x29, 0xea, 0x31, 0x44, 0x82, 0x0a}};
static const GUID IID_ID3DLowLatencyDevice = {
    0xf3112584, 0x41f9, 0x348d, {0xa5, 0x9b, 0x00, 0xb7, 0xe1, 0xd2, 0x85, 0xd6}};
static const GUID IID_IDXGIVkSwapChainFactory = {
    0xe7d6c3ca, 0x23a0, 0x4e08, {0x9f, 0x2f, 0xea, 0x52, 0x31, 0xdf, 0x66, 0x33}};
static const GUID IID_IDXGIVkInteropSurface = {
    0x5546cf8c, 0x77e7, 0x4341, {0xb0, 0x5d, 0x8d, 0x4d, 0x50, 0x00, 0xe7, 0x7d}};
static const GUID IID_IDXGIVkInteropDevice1 = {
    0xe2ef5fa5, 0xdc21, 0x4af7, {0x90, 0xc4, 0xf6, 0x7e, 0xf6, 0xa0, 0x93, 0x24}};

struct dxvk_hdr_metadata {
    DXGI_HDR_METADATA_TYPE type;
    DXGI_HDR_METADATA_HDR10 hdr10;
};

struct dxvk_frame_statistics {
    UINT64 present_count;
    UINT64 present_qpc_time;
};

/* What NVAPI's NvAPI_D3D_GetLatency gives: the last 64 frames that the program marked, or zeros. */
struct latency_results {
    UINT32 version;
    struct {
        UINT64 frame_id;
        UINT64 times[13];
        UINT32 gpu_times[2];
        UINT8 reserved[120];
    } frames[64];
    UINT8 reserved[32];
};

/* clang-format off */
#define IUNKNOWN_MEMBERS \
    STDMETHOD(QueryInterface)(THIS_ REFIID iid, void **out); \
    STDMETHOD_(ULONG, AddRef)(THIS); \
    STDMETHOD_(ULONG, Release)(THIS)

#undef INTERFACE
#define INTERFACE IDXGIVkSurfaceFactory
VKDXGI_INTERFACE(IDXGIVkSurfaceFactory)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD_(VkResult, CreateSurface)(THIS_ VkInstance instance, VkPhysicalDevice device, VkSurfaceKHR *surface);
};

#undef INTERFACE
#define INTERFACE IDXGIVkSwapChain
VKDXGI_INTERFACE(IDXGIVkSwapChain)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD(GetDesc)(THIS_ DXGI_SWAP_CHAIN_DESC1 *desc);
    STDMETHOD(GetAdapter)(THIS_ REFIID iid, void **out);
    STDMETHOD(GetDevice)(THIS_ REFIID iid, void **out);
    STDMETHOD(GetImage)(THIS_ UINT index, REFIID iid, void **out);
    STDMETHOD_(UINT, GetImageIndex)(THIS);
    STDMETHOD_(UINT, GetFrameLatency)(THIS);
    STDMETHOD_(HANDLE, GetFrameLatencyEvent)(THIS);
    STDMETHOD(ChangeProperties)(THIS_ const DXGI_SWAP_CHAIN_DESC1 *desc, const UINT *node_masks,
                                IUnknown *const *queues);
    STDMETHOD(SetPresentRegion)(THIS_ const RECT *region);
    STDMETHOD(SetGammaControl)(THIS_ UINT count, const DXGI_RGB *points);
    STDMETHOD(SetFrameLatency)(THIS_ UINT latency);
    STDMETHOD(Present)(THIS_ UINT interval, UINT flags, const DXGI_PRESENT_PARAMETERS *parameters);
    STDMETHOD_(UINT, CheckColorSpaceSupport)(THIS_ DXGI_COLOR_SPACE_TYPE color_space);
    STDMETHOD(SetColorSpace)(THIS_ DXGI_COLOR_SPACE_TYPE color_space);
    STDMETHOD(SetHDRMetaData)(THIS_ const struct dxvk_hdr_metadata *metadata);
    /* Only behind IID_IDXGIVkSwapChain1 */
    STDMETHOD_(void, GetLastPresentCount)(THIS_ UINT64 *count);
    STDMETHOD_(void, GetFrameStatistics)(THIS_ struct dxvk_frame_statistics *statistics);
    /* Only behind IID_IDXGIVkSwapChain2 */
    STDMETHOD_(void, SetTargetFrameRate)(THIS_ double rate);
    /* Only behind IID_IDXGIVkSwapChain3 */
    STDMETHOD(SetBackgroundColor)(THIS_ const DXGI_RGBA *color);
    STDMETHOD(SetRotation)(THIS_ DXGI_MODE_ROTATION rotation);
};

#undef INTERFACE
#define INTERFACE IDXGIVkSwapChainFactory
VKDXGI_INTERFACE(IDXGIVkSwapChainFactory)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD(CreateSwapChain)(THIS_ IDXGIVkSurfaceFactory *surfaces, const DXGI_SWAP_CHAIN_DESC1 *desc,
                               IDXGIVkSwapChain **out);
};

#undef INTERFACE
#define INTERFACE ID3DLowLatencyDevice
VKDXGI_INTERFACE(ID3DLowLatencyDevice)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD_(BOOL, SupportsLowLatency)(THIS);
    STDMETHOD(LatencySleep)(THIS);
    STDMETHOD(SetLatencySleepMode)(THIS_ BOOL low_latency, BOOL boost, UINT32 interval_us);
    STDMETHOD(SetLatencyMarker)(THIS_ UINT64 frame_id, UINT32 type);
    STDMETHOD(GetLatencyInfo)(THIS_ struct latency_results *results);
};

#undef INTERFACE
#define INTERFACE IDXGIVkInteropSurface
VKDXGI_INTERFACE(IDXGIVkInteropSurface)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD(GetDevice)(THIS_ IUnknown **device);
    STDMETHOD(GetVulkanImageInfo)(THIS_ VkImage *image, VkImageLayout *layout, VkImageCreateInfo *info);
};

#undef INTERFACE
#define INTERFACE IDXGIVkInteropDevice1
VKDXGI_INTERFACE(IDXGIVkInteropDevice1)
{
    IUNKNOWN_MEMBERS;
    STDMETHOD_(void, GetVulkanHandles)(THIS_ VkInstance *instance, VkPhysicalDevice *physical, VkDevice *device);
    STDMETHOD_(void, GetSubmissionQueue)(THIS_ VkQueue *queue, uint32_t *family);
    STDMETHOD_(void, TransitionSurfaceLayout)(THIS_ IDXGIVkInteropSurface *surface,
                                              const VkImageSubresourceRange *range, VkImageLayout from,
                                              VkImageLayout to);
    STDMETHOD_(void, FlushRenderingCommands)(THIS);
    STDMETHOD_(void, LockSubmissionQueue)(THIS);
    STDMETHOD_(void, ReleaseSubmissionQueue)(THIS);
    STDMETHOD_(void, GetSubmissionQueue1)(THIS_ VkQueue *queue, uint32_t *index, uint32_t *family);
    STDMETHOD(CreateTexture2DFromVkImage)(THIS_ const D3D11_TEXTURE2D_DESC1 *desc, VkImage image,
                                          ID3D11Texture2D **texture);
};
#undef INTERFACE
/* clang-format on */
