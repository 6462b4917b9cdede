/* Composition surface handles, and the objects that CreateSurfaceFromHandle makes of them. */
#pragma once

#include "base/com.h"

HRESULT handle_create(SECURITY_ATTRIBUTES *security, HANDLE *out);
/* The surface's ID, which is the same for each duplicate of the handle. Zero if the handle is not one of
 * ours. */
uint64_t handle_id(HANDLE handle);

HRESULT handle_surface_create(struct object *device, HANDLE handle, IUnknown **out);
/* The ID of an object from handle_surface_create; zero for any other object. */
uint64_t handle_surface_id(IUnknown *unknown);
