#include "dxgi/output/output.h"

#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/log.h"
#include "display/edid.h"
#include "dxgi/output/display_surface.h"
#include "dxgi/output/modes.h"
#include "dxgi/output/state.h"
#include "vulkan/hdr.h"

#define MAX_EDID_SIZE 4096

struct output {
    IDXGIOutput6 iface;
    struct object object;
    WCHAR name[32];
    other_adapter_test *is_other_adapter;

    SRWLOCK lock;
    struct monitor seen;     /* as it was when last attached */
    struct edid_color color; /* read at first use: `bits` is zero until then */
    bool color_is_hdr;
};

static struct output *from_iface(IDXGIOutput6 *iface)
{
    return CONTAINER_OF(iface, struct output, iface);
}

/* Returns whether the monitor is attached. A detached output keeps its last description. */
static bool current_monitor(struct output *output, struct monitor *monitor)
{
    const bool attached = monitor_by_name(output->name, monitor);

    AcquireSRWLockExclusive(&output->lock);
    if (attached)
        output->seen = *monitor;
    else
        *monitor = output->seen;
    ReleaseSRWLockExclusive(&output->lock);
    return attached;
}

/* The last known description, without asking the system. It is enough for calls that need only the monitor's
 * name. */
static struct monitor last_monitor(struct output *output)
{
    AcquireSRWLockShared(&output->lock);
    const struct monitor monitor = output->seen;
    ReleaseSRWLockShared(&output->lock);
    return monitor;
}

static struct monitor describe(struct output *output, DXGI_OUTPUT_DESC *desc)
{
    struct monitor monitor;
    const bool attached = current_monitor(output, &monitor);

    *desc = (DXGI_OUTPUT_DESC){.DesktopCoordinates = monitor.rect,
                               .AttachedToDesktop = attached,
                               .Rotation = monitor.rotation ? monitor.rotation : DXGI_MODE_ROTATION_IDENTITY,
                               .Monitor = monitor.handle};
    memcpy(desc->DeviceName, output->name, sizeof(desc->DeviceName));
    return monitor;
}

static struct edid_color color_data(struct output *output, const struct monitor *monitor, bool hdr)
{
    AcquireSRWLockExclusive(&output->lock);
    if (!output->color.bits || output->color_is_hdr != hdr) {
        uint8_t edid[MAX_EDID_SIZE];

        output->color = edid_parse(edid, monitor_read_edid(monitor, edid, sizeof(edid)), hdr);
        output->color_is_hdr = hdr;
    }
    const struct edid_color color = output->color;
    ReleaseSRWLockExclusive(&output->lock);
    return color;
}

COM_OBJECT(output, IDXGIOutput6, from_iface)

METHOD(HRESULT, output_GetDesc, (IDXGIOutput6 *, iface), (DXGI_OUTPUT_DESC *, desc))
{
    if (!desc)
        return refuse(E_INVALIDARG, "the description pointer is NULL");
    describe(from_iface(iface), desc);
    return S_OK;
}

METHOD(HRESULT, output_GetDisplayModeList, (IDXGIOutput6 *, iface), (DXGI_FORMAT, format), (UINT, flags),
       (UINT *, count), (DXGI_MODE_DESC *, modes))
{
    const struct monitor monitor = last_monitor(from_iface(iface));

    return output_list_modes(&monitor, format, flags, count, modes, sizeof(*modes));
}

METHOD(HRESULT, output_FindClosestMatchingMode, (IDXGIOutput6 *, iface), (const DXGI_MODE_DESC *, wanted),
       (DXGI_MODE_DESC *, found), (IUnknown *, device))
{
    const struct monitor monitor = last_monitor(from_iface(iface));

    return output_closest_mode(&monitor, wanted, found, device);
}

/* Wine does not report vertical blanks, so they are simulated on a fixed grid of the clock. A late wake-up
 * then does not delay the next one. */
METHOD(HRESULT, output_WaitForVBlank, (IDXGIOutput6 *, iface))
{
    const int64_t now = clock_now();
    struct monitor monitor;

    current_monitor(from_iface(iface), &monitor);
    const int64_t period = monitor_refresh_period(&monitor);
    clock_sleep_until((now / period + 1) * period);
    return S_OK;
}

METHOD(HRESULT, output_TakeOwnership, (IDXGIOutput6 *, iface), (IUnknown *, device), (BOOL, exclusive))
{
    struct output *output = from_iface(iface);
    void *dxgi_device = NULL;

    if (!device)
        return refuse(DXGI_ERROR_INVALID_CALL, "the device is NULL");
    if (FAILED(IUnknown_QueryInterface(device, &IID_IDXGIDevice, &dxgi_device)))
        return refuse(E_NOINTERFACE, "only a Direct3D 10 or 11 device can own an output");
    com_release(dxgi_device);
    return output_state_take(output->name, output, exclusive);
}

VOID_METHOD(output_ReleaseOwnership, (IDXGIOutput6 *, iface))
{
    output_state_release(from_iface(iface)->name);
}

METHOD(HRESULT, output_GetGammaControlCapabilities, (IDXGIOutput6 *, iface),
       (DXGI_GAMMA_CONTROL_CAPABILITIES *, caps))
{
    if (!caps)
        return refuse(DXGI_ERROR_INVALID_CALL, "the capabilities pointer is NULL");
    if (!output_state_owned(from_iface(iface)->name))
        return refuse(DXGI_ERROR_INVALID_CALL, "gamma is controlled only in fullscreen");

    caps->ScaleAndOffsetSupported = FALSE;
    caps->MaxConvertedValue = 1;
    caps->MinConvertedValue = 0;
    caps->NumGammaControlPoints = GAMMA_POINTS;
    for (size_t i = 0; i < GAMMA_POINTS; i++)
        caps->ControlPointPositions[i] = (float)i / (GAMMA_POINTS - 1);
    return S_OK;
}

METHOD(HRESULT, output_SetGammaControl, (IDXGIOutput6 *, iface), (const DXGI_GAMMA_CONTROL *, gamma))
{
    if (!gamma)
        return refuse(DXGI_ERROR_INVALID_CALL, "the curve is NULL");
    return output_state_set_gamma(from_iface(iface)->name, gamma->GammaCurve);
}

METHOD(HRESULT, output_GetGammaControl, (IDXGIOutput6 *, iface), (DXGI_GAMMA_CONTROL *, gamma))
{
    if (!gamma)
        return refuse(DXGI_ERROR_INVALID_CALL, "the curve pointer is NULL");

    const HRESULT hr = output_state_get_gamma(from_iface(iface)->name, gamma->GammaCurve);
    if (SUCCEEDED(hr)) {
        gamma->Scale = (DXGI_RGB){1, 1, 1};
        gamma->Offset = (DXGI_RGB){0, 0, 0};
    }
    return hr;
}

static HRESULT copy_display_surface(struct output *output, void *surface, bool to_screen)
{
    if (!surface)
        return refuse(DXGI_ERROR_INVALID_CALL, "the surface is NULL");
    if (!output_state_owned(output->name))
        return refuse(DXGI_ERROR_INVALID_CALL, "the output is neither owned nor fullscreen");
    return output_surface_copy(output->name, surface, to_screen);
}

METHOD(HRESULT, output_SetDisplaySurface, (IDXGIOutput6 *, iface), (IDXGISurface *, surface))
{
    return copy_display_surface(from_iface(iface), surface, true);
}

METHOD(HRESULT, output_GetDisplaySurfaceData, (IDXGIOutput6 *, iface), (IDXGISurface *, surface))
{
    return copy_display_surface(from_iface(iface), surface, false);
}

METHOD(HRESULT, output_GetFrameStatistics, (IDXGIOutput6 *, iface), (DXGI_FRAME_STATISTICS *, out))
{
    struct output *output = from_iface(iface);
    struct monitor monitor;

    if (!out)
        return refuse(DXGI_ERROR_INVALID_CALL, "the statistics pointer is NULL");
    current_monitor(output, &monitor);
    return output_state_statistics(output->name, monitor_refresh_period(&monitor), out);
}

METHOD(HRESULT, output_GetDisplayModeList1, (IDXGIOutput6 *, iface), (DXGI_FORMAT, format), (UINT, flags),
       (UINT *, count), (DXGI_MODE_DESC1 *, modes))
{
    const struct monitor monitor = last_monitor(from_iface(iface));

    return output_list_modes(&monitor, format, flags, count, modes, sizeof(*modes));
}

/* DXGI_MODE_DESC1 is DXGI_MODE_DESC with a Stereo field at the end. */
METHOD(HRESULT, output_FindClosestMatchingMode1, (IDXGIOutput6 *, iface), (const DXGI_MODE_DESC1 *, wanted),
       (DXGI_MODE_DESC1 *, found), (IUnknown *, device))
{
    const struct monitor monitor = last_monitor(from_iface(iface));
    DXGI_MODE_DESC mode;

    if (!wanted || !found)
        return refuse(DXGI_ERROR_INVALID_CALL, "a mode pointer is NULL");
    if (wanted->Stereo)
        return refuse(DXGI_ERROR_NOT_FOUND, "there are no stereo modes");
    memcpy(&mode, wanted, sizeof(mode));

    const HRESULT hr = output_closest_mode(&monitor, &mode, &mode, device);
    if (SUCCEEDED(hr)) {
        memcpy(found, &mode, sizeof(mode));
        found->Stereo = FALSE;
    }
    return hr;
}

METHOD(HRESULT, output_GetDisplaySurfaceData1, (IDXGIOutput6 *, iface), (IDXGIResource *, destination))
{
    return copy_display_surface(from_iface(iface), destination, false);
}

METHOD(HRESULT, output_DuplicateOutput, (IDXGIOutput6 *, iface), (IUnknown *, device),
       (IDXGIOutputDuplication **, out))
{
    static const DXGI_FORMAT format = DXGI_FORMAT_B8G8R8A8_UNORM;
    struct output *output = from_iface(iface);

    return duplication_create(&(struct duplication_request){&output->object, output->is_other_adapter,
                                                            output->name, device, 0, 1, &format},
                              out);
}

/* Vulkan gives a window no hardware planes: everything is composed by a shader. */
METHOD(BOOL, output_SupportsOverlays, (IDXGIOutput6 *, iface))
{
    return FALSE;
}

static HRESULT no_overlays(const IUnknown *device, UINT *flags)
{
    if (flags)
        *flags = 0;
    return device && flags ? S_OK
                           : refuse(DXGI_ERROR_INVALID_CALL, "the device or the flags pointer is NULL");
}

METHOD(HRESULT, output_CheckOverlaySupport, (IDXGIOutput6 *, iface), (DXGI_FORMAT, format),
       (IUnknown *, device), (UINT *, flags))
{
    return no_overlays(device, flags);
}

METHOD(HRESULT, output_CheckOverlayColorSpaceSupport, (IDXGIOutput6 *, iface), (DXGI_FORMAT, format),
       (DXGI_COLOR_SPACE_TYPE, color_space), (IUnknown *, device), (UINT *, flags))
{
    return no_overlays(device, flags);
}

METHOD(HRESULT, output_DuplicateOutput1, (IDXGIOutput6 *, iface), (IUnknown *, device), (UINT, flags),
       (UINT, format_count), (const DXGI_FORMAT *, formats), (IDXGIOutputDuplication **, out))
{
    struct output *output = from_iface(iface);

    return duplication_create(&(struct duplication_request){&output->object, output->is_other_adapter,
                                                            output->name, device, flags, format_count,
                                                            formats},
                              out);
}

METHOD(HRESULT, output_GetDesc1, (IDXGIOutput6 *, iface), (DXGI_OUTPUT_DESC1 *, desc))
{
    struct output *output = from_iface(iface);
    DXGI_OUTPUT_DESC basic;

    if (!desc)
        return refuse(E_INVALIDARG, "the description pointer is NULL");

    const struct monitor monitor = describe(output, &basic);
    const bool hdr = hdr_available();
    const struct edid_color color = color_data(output, &monitor, hdr);
    *desc = (DXGI_OUTPUT_DESC1){
        .DesktopCoordinates = basic.DesktopCoordinates,
        .AttachedToDesktop = basic.AttachedToDesktop,
        .Rotation = basic.Rotation,
        .Monitor = basic.Monitor,
        .BitsPerColor = color.bits,
        .ColorSpace =
            hdr ? DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020 : DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709,
        .RedPrimary = {color.red[0], color.red[1]},
        .GreenPrimary = {color.green[0], color.green[1]},
        .BluePrimary = {color.blue[0], color.blue[1]},
        .WhitePoint = {color.white[0], color.white[1]},
        .MinLuminance = color.min_luminance,
        .MaxLuminance = color.max_luminance,
        .MaxFullFrameLuminance = color.max_full_frame_luminance,
    };
    memcpy(desc->DeviceName, basic.DeviceName, sizeof(desc->DeviceName));
    return S_OK;
}

METHOD(HRESULT, output_CheckHardwareCompositionSupport, (IDXGIOutput6 *, iface), (UINT *, flags))
{
    if (!flags)
        return refuse(DXGI_ERROR_INVALID_CALL, "the flags pointer is NULL");
    *flags = 0;
    return S_OK;
}

static const IDXGIOutput6Vtbl output_vtbl = {
    COM_OBJECT_METHODS(output),
    output_GetDesc,
    output_GetDisplayModeList,
    output_FindClosestMatchingMode,
    output_WaitForVBlank,
    output_TakeOwnership,
    output_ReleaseOwnership,
    output_GetGammaControlCapabilities,
    output_SetGammaControl,
    output_GetGammaControl,
    output_SetDisplaySurface,
    output_GetDisplaySurfaceData,
    output_GetFrameStatistics,
    output_GetDisplayModeList1,
    output_FindClosestMatchingMode1,
    output_GetDisplaySurfaceData1,
    output_DuplicateOutput,
    output_SupportsOverlays,
    output_CheckOverlaySupport,
    output_CheckOverlayColorSpaceSupport,
    output_DuplicateOutput1,
    output_GetDesc1,
    output_CheckHardwareCompositionSupport,
};

static void output_destroy(struct object *object)
{
    struct output *output = CONTAINER_OF(object, struct output, object);

    output_state_forget(output->name, output);
    free(output);
}

static const struct interface_entry output_interfaces[] = {
    INTERFACE_ENTRY(IID_IDXGIOutput, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput1, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput2, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput3, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput4, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput5, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIOutput6, struct output, iface),
    INTERFACE_ENTRY(IID_IDXGIObject, struct output, iface),
    {0},
};

static const struct object_class output_class = {
    .name = "output", .interfaces = output_interfaces, .destroy = output_destroy};

HRESULT output_create(struct object *adapter, other_adapter_test *is_other_adapter,
                      const struct monitor *monitor, IDXGIOutput **out)
{
    struct output *output = calloc(1, sizeof(*output));

    *out = NULL;
    if (!output)
        return refuse(E_OUTOFMEMORY, "no memory for an output");
    output->iface.lpVtbl = &output_vtbl;
    output->seen = *monitor;
    lstrcpynW(output->name, monitor->name, COUNT_OF(output->name));
    output->is_other_adapter = is_other_adapter;
    object_init(&output->object, &output_class, adapter);
    *out = (IDXGIOutput *)&output->iface;
    return S_OK;
}

bool output_get_monitor(IDXGIOutput *output, struct monitor *monitor)
{
    struct object *ours = object_unwrap(output, &output_class);
    IDXGIOutput *other = NULL;
    DXGI_OUTPUT_DESC desc = {0};

    if (ours)
        return monitor_by_name(CONTAINER_OF(ours, struct output, object)->name, monitor);
    if (!output || FAILED(IDXGIOutput_QueryInterface(output, &IID_IDXGIOutput, (void **)&other)))
        return false;

    const HRESULT hr = IDXGIOutput_GetDesc(other, &desc);
    com_release(other);
    desc.DeviceName[COUNT_OF(desc.DeviceName) - 1] = 0;
    return SUCCEEDED(hr) && monitor_by_name(desc.DeviceName, monitor);
}
