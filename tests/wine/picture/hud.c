#include "picture/picture.h"

#define GROUND 0x0a2630U /* RIG_TEAL, seen through the HUD */
#define GRAPH 0x66e680U
#define SPIKE 0xff4d40U
#define ROW 16 /* pixels, in a small window */
#define MARGIN (ROW / 2)

static const SIZE window = {400, 300};
static unsigned key_messages, raw_messages; /* of F12, that have reached the window */

static void draw_teal(struct rig *rig)
{
    rig_fill(rig->device, rig->chain, RIG_TEAL);
}

static LRESULT CALLBACK count_keys(HWND target, UINT message, WPARAM wparam, LPARAM lparam)
{
    RAWINPUT input;
    UINT size = sizeof(input);

    key_messages += (message == WM_KEYDOWN || message == WM_KEYUP) && wparam == VK_F12;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): as WM_INPUT defines it */
    if (message == WM_INPUT &&
        GetRawInputData((HRAWINPUT)lparam, RID_INPUT, &input, &size, sizeof(input.header)) ==
            sizeof(input.header) + sizeof(input.data.keyboard))
        raw_messages += input.data.keyboard.VKey == VK_F12;
    return DefWindowProcW(target, message, wparam, lparam);
}

static void open_chain(struct rig *rig, int monitor, SIZE size, const char *settings)
{
    save_settings(settings);
    open_window(rig, monitor, size, count_keys);
    rig->chain = rig_chain(rig->device, rig->window);
}

static bool hud_is_at(RECT place)
{
    const RECT bounds = shot_bounds_without(RIG_TEAL);

    return EqualRect(&bounds, &place);
}

/* Of a HUD that is 22 columns wide, in the top left corner of a small window. */
static RECT place_of(LONG rows)
{
    return (RECT){MARGIN, MARGIN, MARGIN + 22 * ROW / 2 + ROW, MARGIN + rows * ROW + ROW};
}

void the_hud_is_translucent_with_smooth_text(void **state)
{
    const RECT place = place_of(1);
    const RECT version = {place.right / 2, place.top + MARGIN, place.right - MARGIN, place.bottom - MARGIN};
    struct rig *rig = *state;
    bool levels[256] = {false};
    unsigned distinct = 0;

    open_chain(rig, 1, window, "hud = version");
    expect_shot(rig, draw_teal, hud_is_at(place));
    assert_color(shot_pixel(place.right / 2, place.top + 1), GROUND);
    assert_color(shot_pixel(place.left, place.top), RIG_TEAL); /* the corner is rounded */
    assert_in_range(shot_count(version, RIG_WHITE, 8), 20, 200);
    for (LONG y = version.top; y < version.bottom; y++) {
        for (LONG x = version.left; x < version.right; x++)
            levels[shot_pixel(x, y) >> 16] = true;
    }
    for (size_t i = 0; i < ARRAYSIZE(levels); i++)
        distinct += levels[i];
    assert_true(distinct > 16);

    save_settings("hud = version\nhudOpacity = 0.5");
    expect_shot(rig, draw_teal, rig_colors_match(shot_pixel(place.right / 2, place.top + 1), 0x155368, 2));
}

void the_hud_follows_the_settings_and_the_window(void **state)
{
    static const struct {
        const char *settings;
        RECT place;
    } rows[] = {
        {"hud = true", {8, 8, 200, 168}},
        {"hud = fps\nhudPosition = top-right", {200, 8, 392, 56}},
        {"hud = fps,latency\nhudPosition = bottom-right", {200, 228, 392, 292}},
        {"hud = gputime\nhudPosition = bottom-left\nhudScale = 2", {16, 220, 378, 284}},
        {"hud = false", {0}},
    };
    struct rig *rig = *state;

    open_chain(rig, 0, window, "");
    for (size_t i = 0; i < ARRAYSIZE(rows); i++) {
        rig_context("%s", rows[i].settings);
        save_settings(rows[i].settings);
        expect_shot(rig, draw_teal, hud_is_at(rows[i].place));
    }

    rig_context("a large window, whose rows have 20 pixels");
    save_settings("hud = fps");
    rig_window_resize(rig->window, 960, 960);
    expect_shot(rig, draw_teal, hud_is_at((RECT){10, 10, 250, 70}));

    rig_context("a window smaller than the HUD");
    rig_window_resize(rig->window, 40, 30);
    expect_shot(rig, draw_teal, hud_is_at((RECT){8, 8, 40, 30}));
}

void the_graph_marks_a_slow_frame(void **state)
{
    const RECT place = place_of(4);
    const RECT newest = {place.right - MARGIN - 3, place.top + MARGIN + ROW, place.right - MARGIN,
                         place.top + MARGIN + 2 * ROW};
    struct rig *rig = *state;
    const ULONGLONG start = GetTickCount64();

    open_chain(rig, 0, window, "hud = frametimes");
    expect_shot(rig, draw_teal, hud_is_at(place) && shot_count(place, GRAPH, 30) > 10);

    /* As long as all before it, so that it is a spike however slow the machine is. */
    Sleep((DWORD)(GetTickCount64() - start));
    rig_show(rig->device, rig->chain, RIG_ORANGE);
    expect_pixel(rig->window, window.cx - 1, window.cy - 1, RIG_ORANGE);
    take_shot(rig->window);
    assert_true(shot_count(newest, SPIKE, 30) > 5);
}

static void send_key(BYTE key, DWORD flags)
{
    const DWORD side =
        key == VK_RSHIFT ? KEYEVENTF_EXTENDEDKEY : 0; /* Wine tells the Shift keys apart by this */

    keybd_event(key, (BYTE)MapVirtualKeyW(key, MAPVK_VK_TO_VSC), flags | side, 0);
    rig_pump();
}

/* F12 is held long enough to repeat, and is let go last. Without the HUD that makes 3 messages. */
static void press_f12_with(BYTE modifier)
{
    key_messages = raw_messages = 0;
    send_key(modifier, 0);
    send_key(VK_F12, 0);
    send_key(VK_F12, 0);
    send_key(modifier, KEYEVENTF_KEYUP);
    send_key(VK_F12, KEYEVENTF_KEYUP);
}

/* The HUD has a size that no other case leaves behind, so it shows that these settings are in force. */
static void open_focused(struct rig *rig)
{
    open_chain(rig, 0, window, "hud = fps");
    SetForegroundWindow(rig->window);
    expect_shot(rig, draw_teal, hud_is_at(place_of(2)) && GetFocus() == rig->window);
}

void the_key_toggles_the_hud_unseen_by_the_program(void **state)
{
    struct rig *rig = *state;

    open_focused(rig);
    press_f12_with(VK_RSHIFT);
    assert_int_equal(key_messages, 0);
    expect_shot(rig, draw_teal, hud_is_at((RECT){0}));
    press_f12_with(VK_LSHIFT);
    assert_int_equal(key_messages, 3);
    press_f12_with(VK_RSHIFT);
    expect_shot(rig, draw_teal, hud_is_at(place_of(2)));

    rig_context("with no HUD");
    save_settings("hud = false");
    expect_shot(rig, draw_teal, hud_is_at((RECT){0}));
    press_f12_with(VK_RSHIFT);
    assert_int_equal(key_messages, 3);

    rig_context("another key");
    save_settings("hud = version\nhudToggleKey = Control+F12");
    expect_shot(rig, draw_teal, hud_is_at(place_of(1)));
    press_f12_with(VK_LCONTROL);
    expect_shot(rig, draw_teal, hud_is_at((RECT){0}));
    press_f12_with(VK_LCONTROL);
    assert_int_equal(key_messages, 0);

    rig_context("after the swap chain");
    assert_released(rig->chain);
    rig->chain = NULL;
    press_f12_with(VK_LCONTROL);
    assert_int_equal(key_messages, 3);
}

static void register_keyboard(DWORD flags)
{
    const RAWINPUTDEVICE keyboard = {.usUsagePage = 1, .usUsage = 6, .dwFlags = flags};

    assert_true(RegisterRawInputDevices(&keyboard, 1, sizeof(keyboard)));
}

void the_key_is_taken_from_raw_input_too(void **state)
{
    static const DWORD flags[] = {0, RIDEV_NOLEGACY};
    struct rig *rig = *state;

    open_focused(rig);
    for (size_t i = 0; i < ARRAYSIZE(flags); i++) {
        rig_context("raw input flags %#lx", flags[i]);
        register_keyboard(flags[i]);
        press_f12_with(VK_LSHIFT);
        assert_int_equal(raw_messages, 3);
        press_f12_with(VK_RSHIFT);
        assert_int_equal(raw_messages + key_messages, 0);
        expect_shot(rig, draw_teal, hud_is_at((RECT){0}));
        press_f12_with(VK_RSHIFT);
        expect_shot(rig, draw_teal, hud_is_at(place_of(2)));
    }
    register_keyboard(RIDEV_REMOVE);
}
