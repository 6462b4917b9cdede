#include "dxgi/output/modes.h"

#include <string.h>

#include "base/log.h"
#include "display/mode.h"

/* The presenter converts formats, so every display mode is offered in each of these. */
static bool is_display_format(DXGI_FORMAT format)
{
    static const DXGI_FORMAT formats[] = {
        DXGI_FORMAT_R8G8B8A8_UNORM,     DXGI_FORMAT_R8G8B8A8_UNORM_SRGB,
        DXGI_FORMAT_B8G8R8A8_UNORM,     DXGI_FORMAT_B8G8R8A8_UNORM_SRGB,
        DXGI_FORMAT_R10G10B10A2_UNORM,  DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM,
        DXGI_FORMAT_R16G16B16A16_FLOAT,
    };

    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i] == format)
            return true;
    }
    return false;
}

struct listing {
    DXGI_FORMAT format;
    bool interlaced;
    char *out;
    size_t stride;
    UINT room, count;
};

static void copy_modes(const struct mode *modes, size_t count, void *context)
{
    struct listing *listing = context;

    for (size_t i = 0; i < count; i++) {
        if (modes[i].interlaced && !listing->interlaced)
            continue;
        if (listing->count < listing->room) {
            const DXGI_MODE_DESC desc = mode_describe(&modes[i], listing->format);
            char *out = listing->out + listing->count * listing->stride;

            memset(out, 0, listing->stride);
            memcpy(out, &desc, sizeof(desc));
        }
        listing->count++;
    }
}

HRESULT output_list_modes(const struct monitor *monitor, DXGI_FORMAT format, UINT flags, UINT *count,
                          void *modes, size_t stride)
{
    if (!count)
        return refuse(DXGI_ERROR_INVALID_CALL, "the count pointer is NULL");

    struct listing listing = {format, flags & DXGI_ENUM_MODES_INTERLACED, modes, stride, modes ? *count : 0,
                              0};
    if (is_display_format(format) && !mode_list(monitor, copy_modes, &listing))
        return refuse(E_OUTOFMEMORY, "no memory for the mode list");
    if (modes && listing.count > listing.room)
        return refuse(DXGI_ERROR_MORE_DATA, "there are %u modes, and room for %u", listing.count,
                      listing.room);
    *count = listing.count;
    return S_OK;
}

HRESULT output_closest_mode(const struct monitor *monitor, const DXGI_MODE_DESC *wanted,
                            DXGI_MODE_DESC *found, IUnknown *device)
{
    if (!wanted || !found)
        return refuse(DXGI_ERROR_INVALID_CALL, "a mode pointer is NULL");
    if (!wanted->Width != !wanted->Height)
        return refuse(DXGI_ERROR_INVALID_CALL, "the size is %ux%u: give both or neither", wanted->Width,
                      wanted->Height);
    if (wanted->Format == DXGI_FORMAT_UNKNOWN && !device)
        return refuse(DXGI_ERROR_INVALID_CALL, "an unknown format needs a device");

    DXGI_MODE_DESC mode = *wanted;
    if (mode.Format == DXGI_FORMAT_UNKNOWN)
        mode.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
    if (!is_display_format(mode.Format) || !mode_closest(monitor, &mode, found))
        return refuse(DXGI_ERROR_NOT_FOUND, "%ls has no mode of format %u", monitor->name, mode.Format);
    return S_OK;
}
