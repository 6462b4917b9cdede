#include "layers/common/surface_factory.h"

#include <stdlib.h>

#include "base/com.h"
#include "vulkan/loader.h"

struct surface_factory {
    IDXGIVkSurfaceFactory iface;
    struct object object;
    HWND window;
};

static struct surface_factory *from_iface(IDXGIVkSurfaceFactory *iface)
{
    return CONTAINER_OF(iface, struct surface_factory, iface);
}

COM_UNKNOWN(surfaces, IDXGIVkSurfaceFactory, from_iface)

/* The instance is the layer's, not ours. */
VkResult surface_create_for_window(HWND window, VkInstance instance, VkSurfaceKHR *surface)
{
    const VkWin32SurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
        .hinstance = GetModuleHandleW(NULL),
        .hwnd = window,
    };
    const PFN_vkGetInstanceProcAddr get = vulkan_loader();
    const PFN_vkCreateWin32SurfaceKHR create =
        get && instance ? (PFN_vkCreateWin32SurfaceKHR)get(instance, "vkCreateWin32SurfaceKHR") : NULL;

    if (!create || !surface)
        return VK_ERROR_INITIALIZATION_FAILED;
    if (!IsWindow(info.hwnd))
        return VK_ERROR_SURFACE_LOST_KHR;
    return create(instance, &info, NULL, surface);
}

METHOD(VkResult, surfaces_CreateSurface, (IDXGIVkSurfaceFactory *, iface), (VkInstance, instance),
       (VkPhysicalDevice, device), (VkSurfaceKHR *, surface))
{
    return surface_create_for_window(from_iface(iface)->window, instance, surface);
}

static const IDXGIVkSurfaceFactoryVtbl vtable = {COM_UNKNOWN_METHODS(surfaces), surfaces_CreateSurface};

static void destroy(struct object *object)
{
    free(CONTAINER_OF(object, struct surface_factory, object));
}

static const struct interface_entry interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIVkSurfaceFactory, struct surface_factory, iface),
    {0},
};

static const struct object_class class = {
    .name = "surface factory", .interfaces = interfaces, .destroy = destroy};

IDXGIVkSurfaceFactory *surface_factory_create(HWND window)
{
    struct surface_factory *factory = calloc(1, sizeof(*factory));

    if (!factory)
        return NULL;
    factory->iface.lpVtbl = &vtable;
    factory->window = window;
    object_init(&factory->object, &class, NULL);
    return &factory->iface;
}
