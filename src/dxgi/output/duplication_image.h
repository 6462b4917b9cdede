/* A texture on the program's device that holds a copy of a monitor's pixels. */
#pragma once

#include <windows.h>

#include <d3d11.h>

#include "capture/screen.h"

struct desktop_image {
    ID3D11Texture2D *texture;
    RECT *dirty; /* what the last update changed */
    size_t dirty_count;

    /* Private to duplication_image.c */
    ID3D11Device *device;
    DXGI_FORMAT format;
    DXGI_MODE_ROTATION rotation;
    struct capture capture;
    struct pixels kept;   /* what the texture holds */
    struct pixels turned; /* only for a rotated monitor */
    void *converted;      /* only for a format other than BGRA */
};

/* `image` is all zeros. Close it even if this fails. */
HRESULT desktop_image_open(struct desktop_image *image, ID3D11Device *device, const struct monitor *monitor,
                           DXGI_FORMAT format);
/* Reads the screen and uploads what differs, on the immediate context. False if it cannot be read. */
bool desktop_image_update(struct desktop_image *image);
void desktop_image_close(struct desktop_image *image);
