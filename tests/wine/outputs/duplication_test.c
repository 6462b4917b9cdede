#include <string.h>

#include "outputs/desktop.h"

#define ALPHA 0xff000000u
#define QUIET_MS 150

static struct rig *fixture;
static IDXGIOutput6 *output;
static IDXGIOutputDuplication *duplication;
static DXGI_OUTDUPL_FRAME_INFO info;
static IDXGIResource *image;

static int start(void **state)
{
    rig_setup(state);
    fixture = *state;
    output = desktop_output(fixture->device, 0);
    assert_ok(IDXGIOutput6_DuplicateOutput(output, fixture->device->object, &duplication));
    return 0;
}

static void stop_duplicating(void)
{
    rig_release(image);
    rig_release(duplication);
    image = NULL;
    duplication = NULL;
}

static int end(void **state)
{
    stop_duplicating();
    rig_release(output);
    return rig_teardown(state);
}

static HRESULT acquire(UINT timeout)
{
    rig_release(image);
    return IDXGIOutputDuplication_AcquireNextFrame(duplication, timeout, &info, &image);
}

static HRESULT release(void)
{
    return IDXGIOutputDuplication_ReleaseFrame(duplication);
}

static bool is_still(void)
{
    const HRESULT hr = acquire(QUIET_MS);

    if (hr != DXGI_ERROR_WAIT_TIMEOUT)
        assert_ok(FAILED(hr) ? hr : release());
    return hr == DXGI_ERROR_WAIT_TIMEOUT;
}

static uint32_t texel(UINT x, UINT y)
{
    return desktop_texel(fixture->device, image, x, y);
}

static void a_frame_is_what_another_window_drew(void **state)
{
    D3D11_TEXTURE2D_DESC desc;
    DXGI_OUTDUPL_DESC mode;
    ID3D11Device *owner;

    desktop_patch((RECT){301, 203, 401, 263}, RIG_ORANGE);
    desktop_patch((RECT){401, 203, 451, 263}, RIG_TEAL);
    assert_ok(acquire(0));
    assert_int_equal(info.AccumulatedFrames, 1);
    assert_int_not_equal(info.LastPresentTime.QuadPart, 0);
    assert_int_equal(texel(301, 203), ALPHA | RIG_ORANGE);
    assert_int_equal(texel(400, 262), ALPHA | RIG_ORANGE);
    assert_int_equal(texel(401, 262), ALPHA | RIG_TEAL);
    assert_int_equal(texel(301, 202), ALPHA | rig_read_pixel(NULL, 301, 202));

    ID3D11Texture2D *texture = rig_query(image, ID3D11Texture2D);
    ID3D11Texture2D_GetDesc(texture, &desc);
    ID3D11Texture2D_GetDevice(texture, &owner);
    rig_release(owner);
    rig_release(texture);
    assert_ptr_equal(owner, fixture->device->d3d11);
    IDXGIOutputDuplication_GetDesc(duplication, &mode);
    assert_int_equal(desc.Format, DXGI_FORMAT_B8G8R8A8_UNORM);
    assert_int_equal(mode.ModeDesc.Format, desc.Format);
    assert_int_equal(desc.Width, GetSystemMetrics(SM_CXSCREEN));
    assert_int_equal(mode.ModeDesc.Height, GetSystemMetrics(SM_CYSCREEN));
    assert_int_equal(mode.Rotation, DXGI_MODE_ROTATION_IDENTITY);
    assert_false(mode.DesktopImageInSystemMemory);
}

static void a_frame_holds_what_a_swap_chain_presented(void **state)
{
    POINT corner = {0};

    fixture->chain = rig_chain(fixture->device, fixture->window);
    rig_show(fixture->device, fixture->chain, RIG_GREEN);
    expect_window(fixture->window, RIG_GREEN);
    ClientToScreen(fixture->window, &corner);
    assert_ok(acquire(INFINITE));
    assert_int_equal(texel(corner.x, corner.y), ALPHA | RIG_GREEN);
}

static void only_what_changed_is_dirty(void **state)
{
    const RECT place = {500, 300, 600, 350};
    HWND patch = desktop_patch(place, RIG_RED);
    RECT dirty[4], both;
    UINT size;

    expect_soon(is_still());
    assert_hr(acquire(0), DXGI_ERROR_WAIT_TIMEOUT);
    assert_null(image);

    desktop_repaint(patch, RIG_BLUE);
    assert_ok(acquire(RIG_PATIENCE_MS));
    assert_int_equal(texel(599, 349), ALPHA | RIG_BLUE);
    assert_int_equal(info.TotalMetadataBufferSize, sizeof(RECT));
    assert_ok(IDXGIOutputDuplication_GetFrameMoveRects(duplication, sizeof(dirty), (void *)dirty, &size));
    assert_int_equal(size, 0);
    assert_hr(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, sizeof(RECT) - 1, dirty, &size),
              DXGI_ERROR_MORE_DATA);
    assert_int_equal(size, sizeof(RECT));
    assert_ok(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, sizeof(dirty), dirty, &size));
    assert_int_equal(size, sizeof(RECT));
    assert_true(IntersectRect(&both, dirty, &place) && EqualRect(&both, &place));
    assert_true(dirty->right - dirty->left < 200 && dirty->bottom - dirty->top < 150);
}

/* Holds the frame that tells of it. */
static bool pointer_is_at(LONG x, LONG y)
{
    if (acquire(QUIET_MS) != S_OK)
        return false;
    if (info.LastMouseUpdateTime.QuadPart && info.PointerPosition.Visible &&
        info.PointerPosition.Position.x == x && info.PointerPosition.Position.y == y)
        return true;
    assert_ok(release());
    return false;
}

/* Sixteen pixels square. The mask is set only in the top left pixel. */
static HCURSOR make_cursor(const uint32_t *color, DWORD hot_spot)
{
    const uint16_t mask[32] = {0x0080, [31] = 0xffff};
    uint32_t pixels[16 * 16];

    for (size_t i = 0; color && i < ARRAYSIZE(pixels); i++)
        pixels[i] = *color;
    ICONINFO icon = {FALSE, hot_spot, 1, CreateBitmap(16, color ? 16 : 32, 1, 1, mask),
                     color ? CreateBitmap(16, 16, 1, 32, pixels) : NULL};
    HCURSOR cursor = CreateIconIndirect(&icon);
    DeleteObject(icon.hbmMask);
    DeleteObject(icon.hbmColor);
    return cursor;
}

static void the_pointer_is_reported(void **state)
{
    static const uint32_t colors[] = {0xff102030, 0x00102030};
    static const struct {
        const uint32_t *color;
        UINT type, height, pitch;
        uint32_t first, second;
    } rows[] = {
        {&colors[0], DXGI_OUTDUPL_POINTER_SHAPE_TYPE_COLOR, 16, 64, 0xff102030, 0xff102030},
        {&colors[1], DXGI_OUTDUPL_POINTER_SHAPE_TYPE_MASKED_COLOR, 16, 64, 0xff102030, 0x00102030},
        {NULL, DXGI_OUTDUPL_POINTER_SHAPE_TYPE_MONOCHROME, 32, 4, 0x80, 0},
    };
    HWND patch = desktop_patch((RECT){500, 300, 700, 500}, RIG_RED);
    DXGI_OUTDUPL_POINTER_SHAPE_INFO shape;
    uint32_t data[16 * 16];
    UINT size;

    expect_soon(GetForegroundWindow() == patch);
    SetCursorPos(600, 400);
    for (LONG i = 0; i < (LONG)ARRAYSIZE(rows); i++) {
        expect_soon(is_still());
        SetCursor(make_cursor(rows[i].color, 3 + i));
        expect_soon(pointer_is_at(597 - i, 399));
        assert_int_equal(info.PointerShapeBufferSize, rows[i].height * rows[i].pitch);
        assert_hr(IDXGIOutputDuplication_GetFramePointerShape(duplication, 1, data, &size, &shape),
                  DXGI_ERROR_MORE_DATA);
        assert_ok(IDXGIOutputDuplication_GetFramePointerShape(duplication, size, data, &size, &shape));
        const DXGI_OUTDUPL_POINTER_SHAPE_INFO expected = {
            rows[i].type, 16, rows[i].height, rows[i].pitch, {3 + i, 1}};
        assert_memory_equal(&shape, &expected, sizeof(shape));
        assert_int_equal(data[0], rows[i].first);
        assert_int_equal(data[1], rows[i].second);
        assert_ok(release());
    }

    SetCursorPos(620, 430);
    expect_soon(pointer_is_at(615, 429));
    assert_true(!info.PointerShapeBufferSize && !info.AccumulatedFrames && !info.TotalMetadataBufferSize);
    assert_int_equal(info.LastPresentTime.QuadPart, 0);
    assert_ok(release());

    ShowCursor(FALSE);
    const HRESULT hr = acquire(RIG_PATIENCE_MS);
    ShowCursor(TRUE);
    assert_ok(hr);
    assert_true(info.LastMouseUpdateTime.QuadPart && !info.PointerPosition.Visible);
}

static void each_monitor_has_its_own_frames(void **state)
{
    IDXGIOutput6 *second = desktop_output(fixture->device, 1);
    const RECT place = desktop_describe(second).DesktopCoordinates;
    IDXGIOutputDuplication *first = duplication;

    desktop_patch((RECT){300, 200, 400, 300}, RIG_ORANGE);
    desktop_patch((RECT){place.left + 300, place.top + 200, place.left + 400, place.top + 300}, RIG_TEAL);
    SetCursorPos(place.left + 350, place.top + 250);
    assert_ok(acquire(0));
    assert_int_equal(texel(350, 250), ALPHA | RIG_ORANGE);
    assert_false(info.PointerPosition.Visible);

    assert_ok(IDXGIOutput6_DuplicateOutput(second, fixture->device->object, &duplication));
    assert_released(first);
    rig_release(second);
    assert_ok(acquire(0));
    assert_int_equal(texel(350, 250), ALPHA | RIG_TEAL);
}

static void the_program_chooses_the_format(void **state)
{
    static const struct {
        DXGI_FORMAT formats[2];
        uint32_t texel;
    } rows[] = {
        {{DXGI_FORMAT_R16G16B16A16_FLOAT, DXGI_FORMAT_B8G8R8A8_UNORM}, 0xffff0000},
        {{DXGI_FORMAT_NV12, DXGI_FORMAT_R8G8B8A8_UNORM}, 0xff0000ff},
        {{DXGI_FORMAT_R10G10B10A2_UNORM, DXGI_FORMAT_R8G8B8A8_UNORM}, 0xc00003ff},
        {{DXGI_FORMAT_R16G16B16A16_FLOAT, (DXGI_FORMAT)-1}, 0x00003c00},
    };

    desktop_patch((RECT){300, 200, 400, 300}, RIG_RED);
    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        stop_duplicating();
        assert_ok(IDXGIOutput6_DuplicateOutput1(output, fixture->device->object, 0, 2, rows[i].formats,
                                                &duplication));
        assert_ok(acquire(0));
        assert_int_equal(texel(399, 299), rows[i].texel);
    }
}

static void bad_requests_are_refused(void **state)
{
    const DXGI_FORMAT formats[] = {DXGI_FORMAT_NV12, DXGI_FORMAT_B8G8R8A8_UNORM};
    IUnknown *device = fixture->device->object;
    const struct {
        IUnknown *device;
        UINT flags, count;
        const DXGI_FORMAT *formats;
        HRESULT result;
    } rows[] = {
        {NULL, 0, 2, formats, E_INVALIDARG},     {(IUnknown *)output, 0, 2, formats, E_INVALIDARG},
        {device, ~0U, 2, formats, E_INVALIDARG}, {device, 0, 0, formats, E_INVALIDARG},
        {device, 0, 2, NULL, E_INVALIDARG},      {device, 0, 1, formats, DXGI_ERROR_UNSUPPORTED},
    };
    IDXGIOutputDuplication *other = duplication;

    assert_hr(IDXGIOutput6_DuplicateOutput(output, device, &other), E_INVALIDARG); /* a second one */
    assert_null(other);
    stop_duplicating();
    assert_hr(IDXGIOutput6_DuplicateOutput(output, device, NULL), E_INVALIDARG);
    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        other = (void *)output;
        rig_context("row %u", (unsigned)i);
        assert_hr(IDXGIOutput6_DuplicateOutput1(output, rows[i].device, rows[i].flags, rows[i].count,
                                                rows[i].formats, &other),
                  rows[i].result);
        assert_null(other);
    }
    assert_refs(output, 1);
}

static void a_device_of_another_adapter_is_refused(void **state)
{
    IDXGIFactory4 *factory = rig_query(fixture->device->factory, IDXGIFactory4);
    IDXGIAdapter *software;

    stop_duplicating();
    assert_ok(IDXGIFactory4_EnumWarpAdapter(factory, &IID_IDXGIAdapter, (void **)&software));
    struct rig_device *device = rig_device_create(.adapter = software);
    assert_hr(IDXGIOutput6_DuplicateOutput(output, device->object, &duplication), E_INVALIDARG);
    rig_device_destroy(device);
    rig_release(software);
    rig_release(factory);
}

static void misuse_gets_the_documented_errors(void **state)
{
    DXGI_OUTDUPL_POINTER_SHAPE_INFO shape;
    DXGI_MAPPED_RECT mapped;
    RECT rect;
    UINT size;

    IDXGIOutputDuplication_GetDesc(duplication, NULL);
    assert_hr(release(), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, sizeof(rect), &rect, &size),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutputDuplication_GetFrameMoveRects(duplication, 0, NULL, &size), DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutputDuplication_GetFramePointerShape(duplication, 0, NULL, &size, &shape),
              DXGI_ERROR_INVALID_CALL);
    assert_hr(IDXGIOutputDuplication_AcquireNextFrame(duplication, 0, NULL, &image), E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_AcquireNextFrame(duplication, 0, &info, NULL), E_INVALIDARG);

    assert_ok(acquire(0));
    assert_hr(acquire(INFINITE), DXGI_ERROR_INVALID_CALL);
    assert_null(image);
    assert_hr(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, ~0U, NULL, &size), E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, sizeof(rect), &rect, NULL),
              E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_GetFrameMoveRects(duplication, ~0U, NULL, &size), E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_GetFramePointerShape(duplication, sizeof(rect), &rect, &size, NULL),
              E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_MapDesktopSurface(duplication, NULL), E_INVALIDARG);
    assert_hr(IDXGIOutputDuplication_MapDesktopSurface(duplication, &mapped), DXGI_ERROR_UNSUPPORTED);
    assert_hr(IDXGIOutputDuplication_UnMapDesktopSurface(duplication), DXGI_ERROR_INVALID_CALL);
    assert_ok(IDXGIOutputDuplication_GetFrameDirtyRects(duplication, ~0U, &rect, &size));
    assert_memory_equal(&rect, (&(RECT){0, 0, GetSystemMetrics(SM_CXSCREEN), GetSystemMetrics(SM_CYSCREEN)}),
                        sizeof(rect));
    assert_ok(release());
    assert_hr(release(), DXGI_ERROR_INVALID_CALL);
}

static void a_mode_change_loses_access(void **state)
{
    DEVMODEW mode = {.dmSize = sizeof(mode),
                     .dmFields = DM_PELSWIDTH | DM_PELSHEIGHT,
                     .dmPelsWidth = 1280,
                     .dmPelsHeight = 720};
    IDXGIOutputDuplication *fresh;
    DXGI_OUTDUPL_DESC desc;

    assert_ok(acquire(0));
    assert_int_equal(ChangeDisplaySettingsW(&mode, CDS_FULLSCREEN), DISP_CHANGE_SUCCESSFUL);
    assert_hr(release(), DXGI_ERROR_ACCESS_LOST);
    assert_hr(acquire(INFINITE), DXGI_ERROR_ACCESS_LOST);
    assert_ok(IDXGIOutput6_DuplicateOutput(output, fixture->device->object, &fresh));
    IDXGIOutputDuplication_GetDesc(fresh, &desc);
    assert_released(fresh);
    assert_int_equal(desc.ModeDesc.Width, 1280);

    assert_int_equal(ChangeDisplaySettingsW(NULL, 0), DISP_CHANGE_SUCCESSFUL);
    assert_hr(acquire(0), DXGI_ERROR_ACCESS_LOST);
}

#define duplication_test(name) cmocka_unit_test_setup_teardown(name, start, end)

int main(void)
{
    const struct CMUnitTest tests[] = {
        duplication_test(a_frame_is_what_another_window_drew),
        duplication_test(a_frame_holds_what_a_swap_chain_presented),
        duplication_test(only_what_changed_is_dirty),
        duplication_test(the_pointer_is_reported),
        duplication_test(each_monitor_has_its_own_frames),
        duplication_test(the_program_chooses_the_format),
        duplication_test(bad_requests_are_refused),
        duplication_test(a_device_of_another_adapter_is_refused),
        duplication_test(misuse_gets_the_documented_errors),
        duplication_test(a_mode_change_loses_access),
    };

    return rig_run_tests(tests);
}
