/* Tells an object of ours when the program releases a texture of a Direct3D layer's.
 *
 * No layer reports that a back buffer's reference count has reached zero, and Wine's check each object's
 * vtable pointer. So Release is replaced in the layer's own vtables, for as long as something is watched. */
#pragma once

#include "base/com.h"

/* After each Release on that interface pointer, `owner` gets an AddRef and a Release, on the same thread.
 * It holds no reference to either. False if the vtable cannot be changed. */
bool release_watch_add(struct object *owner, IUnknown *watched);
void release_watch_forget(const struct object *owner);
