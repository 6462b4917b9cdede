/* A frame that Present has accepted reaches the screen, and stays there, with no further call: in windows
 * that have no Vulkan surface, that lose theirs, or that lose their contents. */
#include <stdlib.h>
#include <wchar.h>

#include "base/util.h"
#include "pixels.h"

#include <vulkan/vulkan.h>

#define BLIT DXGI_SWAP_EFFECT_DISCARD
#define require_kept_frames() \
    skip_unless(rig_layer() != RIG_DXVK_LAYER, "a presenter that keeps its last frame")

static uint32_t show_new_color(struct rig *rig)
{
    const uint32_t color = rig_new_color();

    rig_show(rig->device, rig->chain, color);
    return color;
}

static void replace_window(struct rig *rig, DWORD style)
{
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at((RECT){100, 100, 300, 220}, style, NULL);
}

/* Another process's window. That process reads the screen, since a read here would flush our drawing. */

static HWND host;

static int start_host(void **state)
{
    rig_setup(state);
    host = rig_host_start();
    return 0;
}

static int stop_host(void **state)
{
    SendMessageW(host, WM_CLOSE, 0, 0);
    return rig_teardown(state);
}

static bool host_sees(int x, int y, uint32_t color)
{
    return rig_colors_match(rig_host_read_pixel(host, x, y), color, 2);
}

static void the_window_of_another_process_shows_each_frame(void **state)
{
    static const DXGI_SWAP_CHAIN_DESC1 descs[] = {
        {.SwapEffect = BLIT},
        {.SwapEffect = FLIP_DISCARD, .Format = DXGI_FORMAT_R8G8B8A8_UNORM, .Width = 100, .Height = 60},
    };
    struct rig *rig = *state;

    for (size_t i = 0; i < COUNT_OF(descs); i++) {
        rig_context("row %u", (unsigned)i);
        drop_chain(rig);
        rig->chain = rig_chain_from(rig->device, host, descs[i]);
        for (int frame = 0; frame < 2; frame++) {
            const struct pattern pattern = pattern_show(rig);

            expect_soon(host_sees(0, 0, pattern.colors[0]) && host_sees(199, 0, pattern.colors[1]) &&
                        host_sees(199, 119, pattern.colors[2]) && host_sees(0, 119, pattern.colors[3]));
        }
    }

    drop_chain(rig);
    rig->chain = rig_chain(rig->device, GetWindow(host, GW_CHILD));
    const uint32_t color = show_new_color(rig);
    expect_soon(host_sees(150, 100, color) && host_sees(157, 103, color));
    assert_false(host_sees(149, 100, color) || host_sees(158, 103, color));

    SendMessageW(host, WM_CLOSE, 0, 0);
    for (int frame = 0; frame < 3; frame++)
        show_new_color(rig);
}

static void a_chain_that_nothing_can_show_is_refused(void **state)
{
    struct rig *rig = *state;

    skip_unless(rig_layer() == RIG_WINED3D, "Wine's Direct3D 11");
    assert_hr(rig_chain_try(rig->device, host,
                            (DXGI_SWAP_CHAIN_DESC1){.Format = DXGI_FORMAT_R16G16B16A16_FLOAT}, &rig->chain),
              DXGI_ERROR_UNSUPPORTED);
    assert_null(rig->chain);
}

static void the_window_of_another_process_gets_its_last_frame_back(void **state)
{
    struct rig *rig = *state;

    rig->chain = rig_chain(rig->device, host, .SwapEffect = FLIP_DISCARD);
    const uint32_t color = show_new_color(rig);
    expect_soon(host_sees(20, 20, color));
    SetWindowPos(host, NULL, 0, 0, 260, 150, SWP_NOMOVE | SWP_NOZORDER);
    expect_soon(host_sees(20, 20, color) && host_sees(259, 149, color));
}

/* The last frame */

static void a_frame_before_the_window_is_shown_appears_with_it(void **state)
{
    struct rig *rig = *state;

    require_kept_frames();
    replace_window(rig, WS_POPUP);
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    const struct pattern pattern = pattern_show(rig);
    rig_fill(rig->device, rig->chain, RIG_WHITE); /* never presented */
    rig_device_finish(rig->device);
    for (int round = 0; round < 2; round++) {
        rig_pump_for(100);
        ShowWindow(rig->window, SW_SHOW);
        expect_exact(rig->window, pattern);
        ShowWindow(rig->window, SW_HIDE);
    }
}

/* The window manager's late answer to the minimising may undo the restoring. */
static bool shows_when_restored(HWND window, uint32_t color)
{
    if (IsIconic(window))
        ShowWindow(window, SW_RESTORE);
    return rig_colors_match(rig_read_pixel(window, 100, 60), color, 2);
}

static void a_frame_while_minimised_appears_on_restoring(void **state)
{
    struct rig *rig = *state;

    require_kept_frames();
    replace_window(rig, WS_OVERLAPPEDWINDOW | WS_VISIBLE);
    use_chain(rig, .SwapEffect = FLIP_SEQUENTIAL);
    expect_window(rig->window, show_new_color(rig));
    ShowWindow(rig->window, SW_MINIMIZE);
    const uint32_t color = show_new_color(rig);
    expect_soon(shows_when_restored(rig->window, color));
}

static void the_last_frame_returns_when_uncovered_or_resized(void **state)
{
    struct rig *rig = *state;

    require_kept_frames();
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    const struct pattern pattern = pattern_show(rig);
    expect_exact(rig->window, pattern);

    rig_window_destroy(rig_window_create(RIG_WIDTH, RIG_HEIGHT / 2));
    expect_exact(rig->window, pattern);

    resize_buffers(rig, 0, 32, 32, DXGI_FORMAT_UNKNOWN); /* the frame outlives its buffer */
    rig_window_resize(rig->window, 2 * RIG_WIDTH, 2 * RIG_HEIGHT);
    expect_pattern(rig->window, pattern, client_area(rig->window), 2);

    UINT presents = 0;
    assert_ok(IDXGISwapChain4_GetLastPresentCount(rig->chain, &presents));
    assert_int_equal(presents, 1);
}

/* Drawing on demand */

static void expect_single_frames(struct rig *rig, HWND window, DXGI_SWAP_EFFECT effect)
{
    drop_chain(rig);
    rig->chain = rig_chain(rig->device, window, .SwapEffect = effect);
    for (int frame = 0; frame < 3; frame++)
        expect_window(window, show_new_color(rig));
}

static void a_child_window_shows_each_single_frame(void **state)
{
    struct rig *rig = *state;
    HWND child = rig_child_create(rig->window, (RECT){20, 30, 120, 100});

    skip_unless(rig_layer() != RIG_WINED3D || rig_wine_version() > 8, "OpenGL in a child window");
    expect_single_frames(rig, child, BLIT);
    expect_single_frames(rig, child, FLIP_DISCARD);
    expect_pixel(rig->window, 19, 30, RIG_BLANK);
}

/* Losing the surface */

#define VULKAN(name) IMPORT(PFN_##name, LoadLibraryA("vulkan-1.dll"), #name)

/* As Direct3D 9 does to play a video. */
static void borrow_window(HWND window)
{
    static const char *const extensions[] = {"VK_KHR_surface", "VK_KHR_win32_surface"};
    const VkInstanceCreateInfo instance_info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                                .enabledExtensionCount = COUNT_OF(extensions),
                                                .ppEnabledExtensionNames = extensions};
    const VkWin32SurfaceCreateInfoKHR info = {.sType = VK_STRUCTURE_TYPE_WIN32_SURFACE_CREATE_INFO_KHR,
                                              .hinstance = GetModuleHandleW(NULL),
                                              .hwnd = window};
    VkInstance instance;
    VkSurfaceKHR surface;

    assert_int_equal(VULKAN(vkCreateInstance)(&instance_info, NULL, &instance), VK_SUCCESS);
    assert_int_equal(VULKAN(vkCreateWin32SurfaceKHR)(instance, &info, NULL, &surface), VK_SUCCESS);
    VULKAN(vkDestroySurfaceKHR)(instance, surface, NULL);
    VULKAN(vkDestroyInstance)(instance, NULL);
}

static void the_window_is_taken_back_from_another_surface(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    use_chain(rig);
    expect_window(rig->window, show_new_color(rig));
    for (int round = 0; round < 3; round++) {
        rig_context("round %d", round);
        borrow_window(rig->window);
        expect_frames(rig->device, rig->chain, rig->window);
        expect_window(rig->window, show_new_color(rig));
    }
}

static void two_devices_take_turns_on_one_window(void **state)
{
    struct rig *rig = *state;

    require_vulkan_presenter();
    require_fixed_buffer(rig);
    struct rig_device *device = rig_device_create();
    IDXGISwapChain4 *chain = rig_chain(device, rig->window);

    use_chain(rig);
    for (int round = 0; round < 4; round++) {
        const uint32_t color = rig_new_color();

        rig_context("round %d", round);
        expect_window(rig->window, show_new_color(rig));
        rig_show(device, chain, color);
        expect_window(rig->window, color);
    }
    assert_released(chain);
    rig_device_destroy(device);
    expect_frames(rig->device, rig->chain, rig->window);
}

#define host_test(name) cmocka_unit_test_setup_teardown(name, start_host, stop_host)

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(the_window_of_another_process_shows_each_frame),
        host_test(the_window_of_another_process_gets_its_last_frame_back),
        host_test(a_chain_that_nothing_can_show_is_refused),
        rig_test(a_frame_before_the_window_is_shown_appears_with_it),
        rig_test(a_frame_while_minimised_appears_on_restoring),
        rig_test(the_last_frame_returns_when_uncovered_or_resized),
        rig_test(a_child_window_shows_each_single_frame),
        rig_test(the_window_is_taken_back_from_another_surface),
        rig_test(two_devices_take_turns_on_one_window),
    };

    rig_keep_wines_copy_of_windows();
    return rig_serve_as_host() ? 0 : rig_run_tests(tests);
}
