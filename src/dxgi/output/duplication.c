/* Wine does not report changes to the screen, so a waiting AcquireNextFrame reads the screen once in each
 * refresh period. */
#include "dxgi/output/duplication.h"

#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "base/clock.h"
#include "base/log.h"
#include "capture/pointer.h"
#include "dxgi/output/duplication_image.h"

/* Reading the screen is costly, so it is read less often once it has not changed for a while. */
#define IDLE_AFTER NS_PER_SECOND
#define IDLE_REFRESHES 4

struct duplication {
    IDXGIOutputDuplication iface;
    struct object object; /* its parent is the output */
    struct monitor monitor;
    DXGI_FORMAT format;
    struct duplication *next; /* under list_lock */

    SRWLOCK lock;
    struct desktop_image image;
    struct pointer pointer;
    DXGI_OUTDUPL_FRAME_INFO frame;
    bool held, lost;
    int64_t last_refresh; /* the refresh in which the screen was last read */
    int64_t last_change;
};

static SRWLOCK list_lock;
static struct duplication *duplications;

static struct duplication *from_iface(IDXGIOutputDuplication *iface)
{
    return CONTAINER_OF(iface, struct duplication, iface);
}

static bool mode_changed(const struct monitor *before)
{
    DPI_AWARENESS_CONTEXT awareness = capture_begin_real_pixels();
    struct monitor now;
    const bool attached = monitor_by_name(before->name, &now);

    capture_end_real_pixels(awareness);
    return !attached || !EqualRect(&now.rect, &before->rect) || now.rotation != before->rotation ||
           monitor_refresh_period(&now) != monitor_refresh_period(before);
}

/* Needs the lock. Once access is lost, it stays lost. */
static HRESULT check_state(struct duplication *duplication, bool held)
{
    duplication->lost = duplication->lost || mode_changed(&duplication->monitor);
    if (duplication->lost)
        return refuse(DXGI_ERROR_ACCESS_LOST, "%ls has changed: duplicate it anew",
                      duplication->monitor.name);
    if (duplication->held != held)
        return refuse(DXGI_ERROR_INVALID_CALL, "%s",
                      held ? "no frame is acquired" : "the last frame has not been released");
    return S_OK;
}

static HRESULT look_at_screen(struct duplication *duplication, int64_t now)
{
    const int64_t refresh = now / monitor_refresh_period(&duplication->monitor);
    const bool first = !duplication->last_refresh;
    const bool idle = now - duplication->last_change > IDLE_AFTER;

    if (!first && refresh - duplication->last_refresh < (idle ? IDLE_REFRESHES : 1))
        return S_OK;
    duplication->last_refresh = refresh;
    if (!desktop_image_update(&duplication->image)) {
        duplication->lost = true;
        return refuse(DXGI_ERROR_ACCESS_LOST, "the screen can no longer be read");
    }
    if (duplication->image.dirty_count) {
        duplication->frame.LastPresentTime.QuadPart = clock_to_qpc(now);
        duplication->frame.AccumulatedFrames = 1;
        duplication->frame.RectsCoalesced = !first;
        duplication->frame.TotalMetadataBufferSize = (UINT)(duplication->image.dirty_count * sizeof(RECT));
    }
    return S_OK;
}

/* Needs the lock. Reads the screen and the pointer, and acquires a frame if either has changed. */
static HRESULT look(struct duplication *duplication)
{
    DXGI_OUTDUPL_FRAME_INFO *frame = &duplication->frame;
    const int64_t now = clock_now();
    HRESULT hr = check_state(duplication, false);

    if (FAILED(hr))
        return hr;
    *frame = (DXGI_OUTDUPL_FRAME_INFO){0};

    DPI_AWARENESS_CONTEXT awareness = capture_begin_real_pixels();
    hr = look_at_screen(duplication, now);
    const enum pointer_change change = pointer_update(&duplication->pointer, &duplication->monitor.rect);
    capture_end_real_pixels(awareness);
    if (FAILED(hr))
        return hr;

    frame->PointerPosition = duplication->pointer.position;
    if (change != POINTER_SAME)
        frame->LastMouseUpdateTime.QuadPart = clock_to_qpc(now);
    if (change == POINTER_RESHAPED)
        frame->PointerShapeBufferSize = duplication->pointer.shape_size;
    if (!frame->AccumulatedFrames && change == POINTER_SAME)
        return DXGI_ERROR_WAIT_TIMEOUT;
    duplication->last_change = now;
    duplication->held = true;
    return S_OK;
}

COM_OBJECT(duplication, IDXGIOutputDuplication, from_iface)

VOID_METHOD(duplication_GetDesc, (IDXGIOutputDuplication *, iface), (DXGI_OUTDUPL_DESC *, desc))
{
    const struct duplication *duplication = from_iface(iface);
    const struct monitor *monitor = &duplication->monitor;

    if (!desc) {
        log_warn("the description pointer is NULL");
        return;
    }
    *desc = (DXGI_OUTDUPL_DESC){.ModeDesc = {.Width = monitor->rect.right - monitor->rect.left,
                                             .Height = monitor->rect.bottom - monitor->rect.top,
                                             .RefreshRate = monitor->refresh_rate,
                                             .Format = duplication->format,
                                             .ScanlineOrdering = DXGI_MODE_SCANLINE_ORDER_PROGRESSIVE},
                                .Rotation = monitor->rotation};
}

METHOD(HRESULT, duplication_AcquireNextFrame, (IDXGIOutputDuplication *, iface), (UINT, timeout),
       (DXGI_OUTDUPL_FRAME_INFO *, info), (IDXGIResource **, out))
{
    struct duplication *duplication = from_iface(iface);
    const int64_t period = monitor_refresh_period(&duplication->monitor);
    const int64_t deadline = timeout == INFINITE ? INT64_MAX : clock_now() + timeout * NS_PER_MS;

    if (out)
        *out = NULL;
    if (!info || !out)
        return refuse(E_INVALIDARG, "the frame information or resource pointer is NULL");
    *info = (DXGI_OUTDUPL_FRAME_INFO){0};

    for (;;) {
        const int64_t next_refresh = (clock_now() / period + 1) * period;

        AcquireSRWLockExclusive(&duplication->lock);
        HRESULT hr = look(duplication);
        if (SUCCEEDED(hr)) {
            *info = duplication->frame;
            hr = ID3D11Texture2D_QueryInterface(duplication->image.texture, &IID_IDXGIResource, (void **)out);
            duplication->held = SUCCEEDED(hr);
        }
        ReleaseSRWLockExclusive(&duplication->lock);
        if (hr != DXGI_ERROR_WAIT_TIMEOUT)
            return hr;
        clock_sleep_until(MIN(next_refresh, deadline));
        if (next_refresh > deadline || clock_now() > deadline + period)
            return hr;
    }
}

enum metadata { DIRTY_RECTS, MOVE_RECTS, POINTER_SHAPE };

/* Needs the lock. A program may ask for the size with no buffer. */
static HRESULT copy_metadata(struct duplication *duplication, enum metadata kind, UINT room, void *buffer,
                             UINT *needed)
{
    const struct {
        const void *data;
        UINT size;
    } sources[] = {
        [DIRTY_RECTS] = {duplication->image.dirty, duplication->frame.TotalMetadataBufferSize},
        [MOVE_RECTS] = {NULL, 0}, /* what has moved is among the dirty rectangles */
        [POINTER_SHAPE] = {duplication->pointer.shape, duplication->pointer.shape_size},
    };

    if (!needed || (!buffer && room))
        return refuse(E_INVALIDARG, "the buffer or the size pointer is NULL");
    *needed = 0;

    const HRESULT hr = check_state(duplication, true);
    if (FAILED(hr))
        return hr;
    *needed = sources[kind].size;
    if (room < *needed)
        return refuse(DXGI_ERROR_MORE_DATA, "there are %u bytes, and room for %u", *needed, room);
    if (buffer && sources[kind].data)
        memcpy(buffer, sources[kind].data, *needed);
    return S_OK;
}

static HRESULT get_metadata(struct duplication *duplication, enum metadata kind, UINT room, void *buffer,
                            UINT *needed, DXGI_OUTDUPL_POINTER_SHAPE_INFO *shape)
{
    AcquireSRWLockExclusive(&duplication->lock);
    const HRESULT hr = copy_metadata(duplication, kind, room, buffer, needed);
    if (SUCCEEDED(hr) && shape)
        *shape = duplication->pointer.info;
    ReleaseSRWLockExclusive(&duplication->lock);
    return hr;
}

METHOD(HRESULT, duplication_GetFrameDirtyRects, (IDXGIOutputDuplication *, iface), (UINT, room),
       (RECT *, rects), (UINT *, needed))
{
    return get_metadata(from_iface(iface), DIRTY_RECTS, room, rects, needed, NULL);
}

METHOD(HRESULT, duplication_GetFrameMoveRects, (IDXGIOutputDuplication *, iface), (UINT, room),
       (DXGI_OUTDUPL_MOVE_RECT *, moves), (UINT *, needed))
{
    return get_metadata(from_iface(iface), MOVE_RECTS, room, moves, needed, NULL);
}

METHOD(HRESULT, duplication_GetFramePointerShape, (IDXGIOutputDuplication *, iface), (UINT, room),
       (void *, buffer), (UINT *, needed), (DXGI_OUTDUPL_POINTER_SHAPE_INFO *, info))
{
    if (!info)
        return refuse(E_INVALIDARG, "the shape information pointer is NULL");
    return get_metadata(from_iface(iface), POINTER_SHAPE, room, buffer, needed, info);
}

METHOD(HRESULT, duplication_MapDesktopSurface, (IDXGIOutputDuplication *, iface),
       (DXGI_MAPPED_RECT *, mapped))
{
    if (!mapped)
        return refuse(E_INVALIDARG, "the out pointer is NULL");
    *mapped = (DXGI_MAPPED_RECT){0};
    return refuse(DXGI_ERROR_UNSUPPORTED,
                  "the desktop image is not in system memory: copy it to a staging texture");
}

METHOD(HRESULT, duplication_UnMapDesktopSurface, (IDXGIOutputDuplication *, iface))
{
    return refuse(DXGI_ERROR_INVALID_CALL, "the desktop image is not mapped");
}

METHOD(HRESULT, duplication_ReleaseFrame, (IDXGIOutputDuplication *, iface))
{
    struct duplication *duplication = from_iface(iface);

    AcquireSRWLockExclusive(&duplication->lock);
    const HRESULT hr = check_state(duplication, true);
    duplication->held = false;
    ReleaseSRWLockExclusive(&duplication->lock);
    return hr;
}

static const IDXGIOutputDuplicationVtbl duplication_vtbl = {
    COM_OBJECT_METHODS(duplication), duplication_GetDesc,
    duplication_AcquireNextFrame,    duplication_GetFrameDirtyRects,
    duplication_GetFrameMoveRects,   duplication_GetFramePointerShape,
    duplication_MapDesktopSurface,   duplication_UnMapDesktopSurface,
    duplication_ReleaseFrame,
};

static void duplication_destroy(struct object *object)
{
    struct duplication *duplication = CONTAINER_OF(object, struct duplication, object);
    struct duplication **link = &duplications;

    AcquireSRWLockExclusive(&list_lock);
    while (*link && *link != duplication)
        link = &(*link)->next;
    if (*link)
        *link = duplication->next;
    ReleaseSRWLockExclusive(&list_lock);

    desktop_image_close(&duplication->image);
    pointer_free(&duplication->pointer);
    free(duplication);
}

static const struct interface_entry duplication_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIOutputDuplication, struct duplication, iface),
    INTERFACE_ENTRY(IID_IDXGIObject, struct duplication, iface),
    {0},
};

static const struct object_class duplication_class = {
    .name = "output duplication", .interfaces = duplication_interfaces, .destroy = duplication_destroy};

/* A process may have one duplication of each monitor, besides any that have lost access. */
static bool enlist(struct duplication *duplication)
{
    AcquireSRWLockExclusive(&list_lock);
    const struct duplication *other = duplications;
    while (other && (wcscmp(other->monitor.name, duplication->monitor.name) != 0 || other->lost ||
                     mode_changed(&other->monitor)))
        other = other->next;
    if (!other) {
        duplication->next = duplications;
        duplications = duplication;
    }
    ReleaseSRWLockExclusive(&list_lock);
    return !other;
}

/* The desktop's own format if the program takes it, or else the first that we can convert to. */
static DXGI_FORMAT choose_format(const struct duplication_request *request)
{
    DXGI_FORMAT chosen = DXGI_FORMAT_UNKNOWN;

    for (UINT i = 0; i < request->format_count; i++) {
        const DXGI_FORMAT format = request->formats[i];

        if (format == DXGI_FORMAT_B8G8R8A8_UNORM || (!chosen && pixels_format_size(format)))
            chosen = format;
    }
    return chosen;
}

/* A device on another DXGI DLL's adapter is accepted, since the upload works on any device. */
static bool on_other_adapter(ID3D11Device *device, const struct duplication_request *request)
{
    IDXGIDevice *dxgi = NULL;
    IDXGIAdapter *adapter = NULL;

    if (SUCCEEDED(ID3D11Device_QueryInterface(device, &IID_IDXGIDevice, (void **)&dxgi)))
        IDXGIDevice_GetAdapter(dxgi, &adapter);

    const bool other = request->is_other_adapter(request->output->parent, adapter);
    com_release(adapter);
    com_release(dxgi);
    return other;
}

static HRESULT duplication_init(struct duplication *duplication, const struct duplication_request *request,
                                ID3D11Device *device)
{
    if (on_other_adapter(device, request))
        return refuse(E_INVALIDARG, "the device was not made on the output's adapter");
    duplication->format = choose_format(request);
    if (!duplication->format)
        return refuse(DXGI_ERROR_UNSUPPORTED, "none of the formats is a display format");
    if (!monitor_by_name(request->monitor, &duplication->monitor))
        return refuse(DXGI_ERROR_NOT_CURRENTLY_AVAILABLE, "%ls is not on the desktop", request->monitor);
    if (!enlist(duplication))
        return refuse(E_INVALIDARG, "this process is already duplicating %ls", request->monitor);
    return desktop_image_open(&duplication->image, device, &duplication->monitor, duplication->format);
}

HRESULT duplication_create(const struct duplication_request *request, IDXGIOutputDuplication **out)
{
    ID3D11Device *device = NULL;

    if (out)
        *out = NULL;
    if (!out || !request->device || !request->formats || !request->format_count || request->flags)
        return refuse(E_INVALIDARG, "a pointer is NULL, there are no formats, or the flags are not zero");
    if (FAILED(IUnknown_QueryInterface(request->device, &IID_ID3D11Device, (void **)&device)))
        return refuse(E_INVALIDARG, "the device is not a Direct3D 10 or 11 device");

    struct duplication *duplication = calloc(1, sizeof(*duplication));
    if (!duplication) {
        com_release(device);
        return refuse(E_OUTOFMEMORY, "no memory for a duplication");
    }
    duplication->iface.lpVtbl = &duplication_vtbl;
    object_init(&duplication->object, &duplication_class, request->output);

    DPI_AWARENESS_CONTEXT awareness = capture_begin_real_pixels();
    const HRESULT hr = duplication_init(duplication, request, device);
    capture_end_real_pixels(awareness);
    com_release(device);
    if (FAILED(hr))
        object_release(&duplication->object);
    else
        *out = &duplication->iface;
    return hr;
}
