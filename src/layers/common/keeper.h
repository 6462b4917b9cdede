/* A keeper holds objects of the layer's that keep a back buffer alive without adding to its reference count.
 */
#pragma once

#include <windows.h>

#include <unknwn.h>

/* It takes over one reference to `object` and to `companion`, and releases them in that order. If `parent` is
 * given, the reference that `object` holds on it is dropped meanwhile, so that the program sees Windows'
 * count; the caller must then keep `parent` alive. Those two may be NULL. Without memory it releases the
 * objects and returns NULL. */
IUnknown *keeper_create(void *object, void *companion, void *parent);
