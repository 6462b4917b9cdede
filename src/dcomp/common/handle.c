/* A surface handle is a real kernel handle, so that the program can duplicate and close it. It refers to a
 * file mapping that holds the surface's ID. */
#include "dcomp/common/handle.h"

#include <stdlib.h>

#include "base/log.h"
#include "present/frame/composition_link.h"

struct label {
    IID magic;
    DWORD process;
    LUID id;
};

HRESULT handle_create(SECURITY_ATTRIBUTES *security, HANDLE *out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    HANDLE handle =
        CreateFileMappingW(INVALID_HANDLE_VALUE, security, PAGE_READWRITE, 0, sizeof(struct label), NULL);
    struct label *label = handle ? MapViewOfFile(handle, FILE_MAP_WRITE, 0, 0, sizeof(*label)) : NULL;
    if (!label) {
        if (handle)
            CloseHandle(handle);
        return refuse(E_OUTOFMEMORY, "no memory for a surface handle");
    }
    label->magic = IID_ICompositionContent;
    label->process = GetCurrentProcessId();
    AllocateLocallyUniqueId(&label->id);
    UnmapViewOfFile(label);
    *out = handle;
    return S_OK;
}

uint64_t handle_id(HANDLE handle)
{
    const struct label *label = MapViewOfFile(handle, FILE_MAP_READ, 0, 0, sizeof(*label));
    uint64_t id = 0;

    if (!label)
        return 0;
    if (IsEqualIID(&label->magic, &IID_ICompositionContent) && label->process == GetCurrentProcessId())
        id = (uint64_t)label->id.HighPart << 32 | label->id.LowPart;
    UnmapViewOfFile(label);
    return id;
}

struct surface {
    IUnknown iface;
    struct object object;
    uint64_t id;
};

static struct surface *from_iface(IUnknown *iface)
{
    return CONTAINER_OF(iface, struct surface, iface);
}

COM_UNKNOWN(surface, IUnknown, from_iface)

static const IUnknownVtbl surface_vtbl = {COM_UNKNOWN_METHODS(surface)};

static void surface_destroy(struct object *object)
{
    free(CONTAINER_OF(object, struct surface, object));
}

static const struct interface_entry surface_interfaces[] = {
    INTERFACE_ENTRY(IID_IUnknown, struct surface, iface), {0}};
static const struct object_class surface_class = {
    .name = "composition surface", .interfaces = surface_interfaces, .destroy = surface_destroy};

HRESULT handle_surface_create(struct object *device, HANDLE handle, IUnknown **out)
{
    if (!out)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *out = NULL;

    const uint64_t id = handle_id(handle);
    if (!id)
        return refuse(E_INVALIDARG, "%p is not a composition surface handle of this process", handle);
    struct surface *surface = calloc(1, sizeof(*surface));
    if (!surface)
        return refuse(E_OUTOFMEMORY, "no memory for a surface");
    surface->iface.lpVtbl = &surface_vtbl;
    surface->id = id;
    object_init(&surface->object, &surface_class, device);
    *out = &surface->iface;
    return S_OK;
}

uint64_t handle_surface_id(IUnknown *unknown)
{
    return unknown->lpVtbl == &surface_vtbl ? from_iface(unknown)->id : 0;
}
