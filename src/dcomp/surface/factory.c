#include "dcomp/surface/factory.h"

#include <stdlib.h>

#include "base/log.h"
#include "dcomp/surface/surface.h"

struct factory {
    IDCompositionSurfaceFactory iface;
    struct object object; /* its parent is the composition device */
    struct renderer *renderer;
};

static struct factory *from_iface(IDCompositionSurfaceFactory *iface)
{
    return CONTAINER_OF(iface, struct factory, iface);
}

COM_UNKNOWN(factory, IDCompositionSurfaceFactory, from_iface)

METHOD(HRESULT, factory_CreateSurface, (IDCompositionSurfaceFactory *, iface), (UINT, width), (UINT, height),
       (DXGI_FORMAT, format), (DXGI_ALPHA_MODE, alpha), (IDCompositionSurface **, out))
{
    return surface_create(from_iface(iface)->object.parent, from_iface(iface)->renderer,
                          (struct surface_desc){width, height, format, alpha, false}, out);
}

METHOD(HRESULT, factory_CreateVirtualSurface, (IDCompositionSurfaceFactory *, iface), (UINT, width),
       (UINT, height), (DXGI_FORMAT, format), (DXGI_ALPHA_MODE, alpha), (IDCompositionSurface **, out))
{
    return surface_create(from_iface(iface)->object.parent, from_iface(iface)->renderer,
                          (struct surface_desc){width, height, format, alpha, true}, out);
}

static const struct IDCompositionSurfaceFactoryVtbl factory_vtbl = {
    COM_UNKNOWN_METHODS(factory),
    factory_CreateSurface,
    factory_CreateVirtualSurface,
};

static void factory_destroy(struct object *object)
{
    struct factory *factory = CONTAINER_OF(object, struct factory, object);

    object_release(&factory->renderer->object);
    free(factory);
}

static const struct interface_entry factory_interfaces[] = {
    INTERFACE_ENTRY(IID_IDCompositionSurfaceFactory, struct factory, iface), {0}};
static const struct object_class factory_class = {
    .name = "surface factory", .interfaces = factory_interfaces, .destroy = factory_destroy};

HRESULT surface_factory_create(struct object *device, IUnknown *rendering_device,
                               IDCompositionSurfaceFactory **out)
{
    if (out)
        *out = NULL;
    if (!out || !rendering_device)
        return refuse(E_INVALIDARG, "the rendering device or the out pointer is NULL");

    struct factory *factory = calloc(1, sizeof(*factory));
    if (!factory)
        return refuse(E_OUTOFMEMORY, "no memory for a surface factory");

    const HRESULT hr = renderer_create(rendering_device, &factory->renderer);
    if (FAILED(hr)) {
        free(factory);
        return refuse(hr, "the rendering device is not of Direct3D 10 or 11, or of Direct2D");
    }
    factory->iface.lpVtbl = &factory_vtbl;
    object_init(&factory->object, &factory_class, device);
    *out = &factory->iface;
    return S_OK;
}
