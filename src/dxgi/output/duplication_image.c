#include "dxgi/output/duplication_image.h"

#include <stdlib.h>

#include "base/com.h"
#include "base/log.h"
#include "capture/damage.h"

static bool allocate(struct desktop_image *image)
{
    const size_t count = (size_t)image->kept.width * image->kept.height;

    if (image->rotation != DXGI_MODE_ROTATION_IDENTITY) {
        image->turned =
            (struct pixels){calloc(count, sizeof(uint32_t)), image->kept.width, image->kept.height};
        if (!image->turned.data)
            return false;
    }
    if (image->format != DXGI_FORMAT_B8G8R8A8_UNORM) {
        image->converted = calloc(count, pixels_format_size(image->format));
        if (!image->converted)
            return false;
    }
    image->kept.data = calloc(count, sizeof(uint32_t));
    image->dirty = calloc(damage_capacity(&image->kept), sizeof(RECT));
    return image->kept.data && image->dirty;
}

HRESULT desktop_image_open(struct desktop_image *image, ID3D11Device *device, const struct monitor *monitor,
                           DXGI_FORMAT format)
{
    const LONG width = monitor->rect.right - monitor->rect.left;
    const LONG height = monitor->rect.bottom - monitor->rect.top;
    const bool sideways =
        monitor->rotation == DXGI_MODE_ROTATION_ROTATE90 || monitor->rotation == DXGI_MODE_ROTATION_ROTATE270;

    ID3D11Device_AddRef(device);
    image->device = device;
    image->format = format;
    image->rotation = monitor->rotation;
    image->kept = (struct pixels){NULL, sideways ? height : width, sideways ? width : height};
    if (image->kept.width > DAMAGE_MAX_WIDTH)
        return refuse(DXGI_ERROR_UNSUPPORTED, "the monitor is wider than any texture");
    if (!capture_open(&image->capture, monitor) || !allocate(image))
        return refuse(E_OUTOFMEMORY, "no memory for a desktop image of %ldx%ld", width, height);
    if (!capture_read(&image->capture))
        return refuse(DXGI_ERROR_UNSUPPORTED, "this display driver does not let the screen be read");

    const D3D11_TEXTURE2D_DESC desc = {.Width = image->kept.width,
                                       .Height = image->kept.height,
                                       .MipLevels = 1,
                                       .ArraySize = 1,
                                       .Format = format,
                                       .SampleDesc = {1, 0},
                                       .BindFlags = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET};
    const HRESULT hr = ID3D11Device_CreateTexture2D(device, &desc, NULL, &image->texture);
    if (hr == E_INVALIDARG)
        return refuse(DXGI_ERROR_UNSUPPORTED, "the device has no %ux%u texture of format %u", desc.Width,
                      desc.Height, format);
    return FAILED(hr) ? refuse(hr, "the device made no texture for the desktop image") : S_OK;
}

static void upload(const struct desktop_image *image, ID3D11DeviceContext *context, RECT rect)
{
    const D3D11_BOX box = {rect.left, rect.top, 0, rect.right, rect.bottom, 1};
    const size_t width = rect.right - rect.left;
    const uint32_t *corner = image->kept.data + (size_t)rect.top * image->kept.width + rect.left;
    const size_t pitch =
        image->converted ? width * pixels_format_size(image->format) : image->kept.width * sizeof(*corner);

    for (size_t y = 0; image->converted && y < box.bottom - box.top; y++)
        pixels_convert(corner + y * image->kept.width, width, image->format,
                       (char *)image->converted + y * pitch);
    ID3D11DeviceContext_UpdateSubresource(context, (ID3D11Resource *)image->texture, 0, &box,
                                          image->converted ? image->converted : corner, (UINT)pitch, 0);
}

bool desktop_image_update(struct desktop_image *image)
{
    const struct pixels *now = &image->capture.pixels;
    ID3D11DeviceContext *context;

    if (!capture_read(&image->capture))
        return false;
    if (image->turned.data) {
        pixels_resample(now, image->rotation, &image->turned);
        now = &image->turned;
    }
    image->dirty_count = damage_update(&image->kept, now->data, image->dirty);
    if (!image->dirty_count)
        return true;

    ID3D11Device_GetImmediateContext(image->device, &context);
    for (size_t i = 0; i < image->dirty_count; i++)
        upload(image, context, image->dirty[i]);
    /* Without a flush, the uploads would pile up in a program that never presents or reads back. */
    ID3D11DeviceContext_Flush(context);
    com_release(context);
    return true;
}

void desktop_image_close(struct desktop_image *image)
{
    com_release(image->texture);
    com_release(image->device);
    capture_close(&image->capture);
    free(image->kept.data);
    free(image->turned.data);
    free(image->converted);
    free(image->dirty);
    *image = (struct desktop_image){0};
}
