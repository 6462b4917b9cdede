/* Surface handles, and the objects by which a visual shows them. */
#pragma once

#include "base/com.h"

HRESULT surface_handle_create(SECURITY_ATTRIBUTES *security, HANDLE *out);
/* What identifies the surface, the same for each duplicate of its handle; zero if it is not one of ours. */
uint64_t surface_handle_id(HANDLE handle);

HRESULT surface_create(struct object *device, HANDLE handle, IUnknown **out);
/* The same for an object from surface_create. */
uint64_t surface_id(IUnknown *unknown);
