/* IDXGIFactoryMedia: the part of a factory that makes swap chains for composition surface handles. */
#pragma once

#include <windows.h>

#include <dxgi1_3.h>

#include "base/com.h"
#include "dxgi/adapter/snapshot.h"

/* The factory embeds this, and lists INTERFACE_ENTRY(IID_IDXGIFactoryMedia, struct factory, media.iface). */
struct factory_media {
    IDXGIFactoryMedia iface;
    struct object *factory;
    const struct snapshot *snapshot; /* the factory's */
};

void factory_media_init(struct factory_media *media, struct object *factory, const struct snapshot *snapshot);
