#include "layers/common/empty_window.h"

#include <stdlib.h>

#include "base/com.h"
#include "layers/common/surface_factory.h"
#include "vulkan/loader.h"

struct empty_window {
    IDXGIVkSurfaceFactory iface;
    LONG refs;
    HWND window;
    bool empty;
};

static struct empty_window *from_iface(IDXGIVkSurfaceFactory *iface)
{
    return CONTAINER_OF(iface, struct empty_window, iface);
}

static HRESULT STDMETHODCALLTYPE window_QueryInterface(IDXGIVkSurfaceFactory *iface, REFIID iid, void **out)
{
    return com_query_unknown((IUnknown *)iface, iid, out);
}

static ULONG STDMETHODCALLTYPE window_AddRef(IDXGIVkSurfaceFactory *iface)
{
    return InterlockedIncrement(&from_iface(iface)->refs);
}

static ULONG STDMETHODCALLTYPE window_Release(IDXGIVkSurfaceFactory *iface)
{
    struct empty_window *owner = from_iface(iface);
    const LONG refs = InterlockedDecrement(&owner->refs);

    if (refs)
        return refs;
    /* Only its own thread may destroy a window. */
    if (owner->window && !DestroyWindow(owner->window))
        PostMessageW(owner->window, WM_CLOSE, 0, 0);
    free(owner);
    return 0;
}

static VkResult STDMETHODCALLTYPE window_CreateSurface(IDXGIVkSurfaceFactory *iface, VkInstance instance,
                                                       VkPhysicalDevice device, VkSurfaceKHR *surface)
{
    struct empty_window *owner = from_iface(iface);
    const PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR query =
        (PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR)vulkan_loader()(
            instance, "vkGetPhysicalDeviceSurfaceCapabilitiesKHR");
    VkSurfaceCapabilitiesKHR caps;

    owner->empty = false;
    if (surface_create_for_window(owner->window, instance, surface)) {
        *surface = VK_NULL_HANDLE;
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR; /* the one error that DXVK tolerates */
    }
    /* Wine 8 gives such a window one pixel. */
    owner->empty = query && !query(device, *surface, &caps) && !caps.currentExtent.width;
    return VK_SUCCESS;
}

IDXGIVkSurfaceFactory *empty_window_create(void)
{
    static const IDXGIVkSurfaceFactoryVtbl vtbl = {COM_UNKNOWN_METHODS(window), window_CreateSurface};
    struct empty_window *owner = malloc(sizeof(*owner));

    if (!owner)
        return NULL;
    *owner = (struct empty_window){
        .iface = {&vtbl},
        .refs = 1,
        .window = CreateWindowExW(0, L"Message", NULL, WS_POPUP, 0, 0, 0, 0, HWND_MESSAGE, NULL, NULL, NULL),
    };
    return &owner->iface;
}

bool empty_window_exists(IDXGIVkSurfaceFactory *iface)
{
    return IsWindow(from_iface(iface)->window);
}

bool empty_window_has_no_area(IDXGIVkSurfaceFactory *iface)
{
    return from_iface(iface)->empty && empty_window_exists(iface);
}
