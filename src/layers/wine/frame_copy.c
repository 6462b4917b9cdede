#include "layers/wine/frame_copy.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/com.h"
#include "base/log.h"
#include "present/wsi/gdi.h"

/* A program that draws on demand presents a few frames after a pause. Any more are an animation. */
#define PAUSE (100 * NS_PER_MS)
#define MAX_RUN 4

static uint32_t *allocate(LONG width, LONG height)
{
    return calloc((size_t)width * (size_t)height, sizeof(uint32_t));
}

static void draw(struct window_watch *watch)
{
    struct frame_copy *copy = CONTAINER_OF(watch, struct frame_copy, watch);
    RECT client;

    if (!GetClientRect(watch->window, &client) || IsRectEmpty(&client))
        return;
    AcquireSRWLockExclusive(&copy->lock);
    struct pixels shown = copy->pixels;
    if (shown.data && (shown.width != client.right || shown.height != client.bottom)) {
        shown = (struct pixels){allocate(client.right, client.bottom), client.right, client.bottom};
        if (shown.data)
            pixels_resample(&copy->pixels, DXGI_MODE_ROTATION_IDENTITY, &shown);
    }
    if (shown.data)
        gdi_draw(watch->window, shown.data, (SIZE){shown.width, shown.height});
    if (shown.data != copy->pixels.data)
        free(shown.data);
    ReleaseSRWLockExclusive(&copy->lock);
}

static bool can_read(DXGI_FORMAT format)
{
    return pixels_format_size(format) == sizeof(uint32_t);
}

bool frame_copy_can_serve(HWND window, DXGI_FORMAT format)
{
    return can_read(format) || !gdi_is_needed(window);
}

void frame_copy_init(struct frame_copy *copy, struct delegated *delegated, HWND window)
{
    copy->watch = (struct window_watch){.window = window, .repeat = draw};
    copy->only_way = gdi_is_needed(window);
    delegated->base.no_vblank |= copy->only_way;
    if (!delegated->base.no_threads)
        window_watch_start(&copy->watch);
}

void frame_copy_destroy(struct frame_copy *copy)
{
    window_watch_stop(&copy->watch);
    free(copy->pixels.data);
}

/* A staging texture with the back buffer's contents, or NULL. */
static ID3D11Resource *stage(struct delegated *delegated, ID3D11Texture2D *back)
{
    ID3D11Resource *resolved = NULL, *staging = NULL;
    D3D11_TEXTURE2D_DESC desc;

    ID3D11Texture2D_GetDesc(back, &desc);
    const bool multisampled = desc.SampleDesc.Count > 1;
    desc = (D3D11_TEXTURE2D_DESC){desc.Width, desc.Height, 1, 1, desc.Format, .SampleDesc.Count = 1};
    if (multisampled &&
        FAILED(ID3D11Device_CreateTexture2D(delegated->device, &desc, NULL, (ID3D11Texture2D **)&resolved)))
        return NULL;
    if (resolved)
        ID3D11DeviceContext_ResolveSubresource(delegated->context, resolved, 0, (ID3D11Resource *)back, 0,
                                               desc.Format);

    desc.Usage = D3D11_USAGE_STAGING;
    desc.CPUAccessFlags = D3D11_CPU_ACCESS_READ;
    if (SUCCEEDED(ID3D11Device_CreateTexture2D(delegated->device, &desc, NULL, (ID3D11Texture2D **)&staging)))
        ID3D11DeviceContext_CopyResource(delegated->context, staging,
                                         resolved ? resolved : (ID3D11Resource *)back);
    com_release(resolved);
    return staging;
}

/* It has no data after a failure. */
static struct pixels read_back(struct delegated *delegated)
{
    const DXGI_SWAP_CHAIN_DESC1 *desc = &delegated->desc;
    struct pixels pixels = {NULL, (LONG)desc->Width, (LONG)desc->Height};
    D3D11_MAPPED_SUBRESOURCE mapped;
    ID3D11Texture2D *back;

    if (!can_read(desc->Format) ||
        FAILED(delegated->base.ops->get_buffer(&delegated->base, 0, &IID_ID3D11Texture2D, (void **)&back)))
        return pixels;
    ID3D11Resource *staging = stage(delegated, back);
    if (staging &&
        SUCCEEDED(ID3D11DeviceContext_Map(delegated->context, staging, 0, D3D11_MAP_READ, 0, &mapped))) {
        pixels.data = allocate(pixels.width, pixels.height);
        for (size_t y = 0; pixels.data && y < desc->Height; y++)
            pixels_read((const char *)mapped.pData + y * mapped.RowPitch, desc->Width, desc->Format,
                        pixels.data + y * desc->Width);
        ID3D11DeviceContext_Unmap(delegated->context, staging, 0);
    }
    com_release(staging);
    com_release(back);
    return pixels;
}

static bool is_worth_keeping(struct frame_copy *copy, bool flip)
{
    HWND window = copy->watch.window;

    copy->run = clock_now() - copy->presented_at < PAUSE ? MIN(copy->run + 1, MAX_RUN) : 0;
    return copy->watch.started && copy->run < MAX_RUN && (flip || GetAncestor(window, GA_ROOT) != window);
}

HRESULT frame_copy_update(struct frame_copy *copy, struct delegated *delegated)
{
    const bool flip = delegated->desc.SwapEffect >= DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL;
    struct pixels pixels = {0};

    if (copy->only_way || is_worth_keeping(copy, flip))
        pixels = read_back(delegated);
    copy->presented_at = clock_now(); /* the wait for the GPU is no pause */

    AcquireSRWLockExclusive(&copy->lock);
    free(copy->pixels.data);
    copy->pixels = pixels;
    ReleaseSRWLockExclusive(&copy->lock);
    window_watch_note_frame(&copy->watch, flip);

    if (!copy->only_way)
        return S_OK;
    draw(&copy->watch);
    return pixels.data ? S_OK : refuse(E_OUTOFMEMORY, "the frame cannot be read back");
}
