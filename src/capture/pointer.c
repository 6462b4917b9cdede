#include "capture/pointer.h"

#include <stdlib.h>

#define MAX_SHAPE_SIDE 2048

static void *read_bitmap(HBITMAP bitmap, const DXGI_OUTDUPL_POINTER_SHAPE_INFO *shape, WORD bits)
{
    struct {
        BITMAPINFOHEADER header;
        RGBQUAD colors[3];
    } info = {.header = {sizeof(BITMAPINFOHEADER), (LONG)shape->Width, -(LONG)shape->Height, 1, bits,
                         .biCompression = BI_RGB}};
    void *data = calloc(shape->Height, shape->Pitch);
    HDC dc = CreateCompatibleDC(NULL);

    if (data && !GetDIBits(dc, bitmap, 0, shape->Height, data, (BITMAPINFO *)&info, DIB_RGB_COLORS)) {
        free(data);
        data = NULL;
    }
    DeleteDC(dc);
    return data;
}

/* A cursor with no alpha channel has a mask instead. It goes in the alpha byte, where 0xff means XOR with the
 * screen. */
static uint32_t *read_color_shape(const ICONINFO *icon, DXGI_OUTDUPL_POINTER_SHAPE_INFO *info)
{
    const size_t count = (size_t)info->Width * info->Height;

    info->Pitch = 4 * info->Width;
    info->Type = DXGI_OUTDUPL_POINTER_SHAPE_TYPE_COLOR;
    uint32_t *colors = read_bitmap(icon->hbmColor, info, 32);
    if (!colors)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        if (colors[i] >> 24)
            return colors;
    }

    info->Type = DXGI_OUTDUPL_POINTER_SHAPE_TYPE_MASKED_COLOR;
    uint32_t *mask = read_bitmap(icon->hbmMask, info, 32);
    for (size_t i = 0; mask && i < count; i++)
        colors[i] |= mask[i] & 1 ? 0xff000000 : 0;
    free(mask);
    return colors;
}

static bool read_shape(struct pointer *pointer, HCURSOR cursor)
{
    DXGI_OUTDUPL_POINTER_SHAPE_INFO info = {0};
    void *shape = NULL;
    BITMAP bitmap;
    ICONINFO icon;

    if (!GetIconInfo(cursor, &icon))
        return false;
    if (GetObjectW(icon.hbmColor ? icon.hbmColor : icon.hbmMask, sizeof(bitmap), &bitmap) &&
        MIN(bitmap.bmWidth, bitmap.bmHeight) > 0 && MAX(bitmap.bmWidth, bitmap.bmHeight) <= MAX_SHAPE_SIDE) {
        /* A monochrome shape is its AND mask above its XOR mask, and the height counts both. */
        info = (DXGI_OUTDUPL_POINTER_SHAPE_INFO){DXGI_OUTDUPL_POINTER_SHAPE_TYPE_MONOCHROME,
                                                 bitmap.bmWidth,
                                                 bitmap.bmHeight,
                                                 (bitmap.bmWidth + 31) / 32 * 4,
                                                 {(LONG)icon.xHotspot, (LONG)icon.yHotspot}};
        shape = icon.hbmColor ? read_color_shape(&icon, &info) : read_bitmap(icon.hbmMask, &info, 1);
    }
    DeleteObject(icon.hbmMask);
    if (icon.hbmColor)
        DeleteObject(icon.hbmColor);
    if (!shape)
        return false;
    free(pointer->shape);
    pointer->shape = shape;
    pointer->shape_size = info.Pitch * info.Height;
    pointer->info = info;
    return true;
}

static HCURSOR arrow(void)
{
    return LoadCursorA(NULL, (const char *)IDC_ARROW);
}

/* Wine knows the cursor only while one of its windows is in front. */
static HCURSOR shown_cursor(const CURSORINFO *info)
{
    if (!(info->flags & CURSOR_SHOWING))
        return NULL;
    if (info->hCursor)
        return info->hCursor;

    HWND front = GetForegroundWindow();
    return front && front != GetDesktopWindow() ? NULL : arrow();
}

enum pointer_change pointer_update(struct pointer *pointer, const RECT *monitor)
{
    const DXGI_OUTDUPL_POINTER_POSITION before = pointer->position;
    CURSORINFO info = {.cbSize = sizeof(info)};
    HCURSOR cursor = GetCursorInfo(&info) && PtInRect(monitor, info.ptScreenPos) ? shown_cursor(&info) : NULL;
    bool reshaped = false;

    if (cursor && cursor != pointer->cursor) {
        /* Wine cannot read another process's cursor. */
        reshaped = read_shape(pointer, cursor) || read_shape(pointer, arrow());
        pointer->cursor = cursor;
    }
    pointer->position = (DXGI_OUTDUPL_POINTER_POSITION){0};
    if (cursor && pointer->shape)
        pointer->position =
            (DXGI_OUTDUPL_POINTER_POSITION){{info.ptScreenPos.x - monitor->left - pointer->info.HotSpot.x,
                                             info.ptScreenPos.y - monitor->top - pointer->info.HotSpot.y},
                                            TRUE};

    if (reshaped)
        return POINTER_RESHAPED;
    return before.Visible == pointer->position.Visible && before.Position.x == pointer->position.Position.x &&
                   before.Position.y == pointer->position.Position.y
               ? POINTER_SAME
               : POINTER_MOVED;
}

void pointer_free(struct pointer *pointer)
{
    free(pointer->shape);
    *pointer = (struct pointer){0};
}
