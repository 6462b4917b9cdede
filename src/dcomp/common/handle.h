/* Surface handles, and the objects by which a visual shows them. */
#pragma once

#include "base/com.h"

HRESULT handle_create(SECURITY_ATTRIBUTES *security, HANDLE *out);
/* What identifies the surface, the same for each duplicate of its handle; zero if it is not one of ours. */
uint64_t handle_id(HANDLE handle);

HRESULT handle_surface_create(struct object *device, HANDLE handle, IUnknown **out);
/* The same for an object from handle_surface_create. */
uint64_t handle_surface_id(IUnknown *unknown);
