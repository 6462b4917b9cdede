#include "window/player.h"

#include "support/imports.h"

#define XDOTOOL L"Z:\\usr\\bin\\xdotool"
#define USER32(name) IMPORT(__typeof__(&(name)), GetModuleHandleW(L"user32.dll"), #name)

struct game game;

static struct {
    __typeof__(&GetClientRect) client_rect;
    __typeof__(&GetCursorPos) cursor;
    __typeof__(&GetClipCursor) clip;
    __typeof__(&GetWindowLongW) window_long;
    void *import;
} real;

static void *client_rect_import(void)
{
    return *import_find(GetModuleHandleW(NULL), "GetClientRect");
}

void player_init(void)
{
    real.client_rect = USER32(GetClientRect);
    real.cursor = USER32(GetCursorPos);
    real.clip = USER32(GetClipCursor);
    real.window_long = USER32(GetWindowLongW);
    real.import = client_rect_import();
}

bool imports_are_patched(void)
{
    return client_rect_import() != real.import;
}

static POINT position_in(LPARAM value)
{
    return (POINT){(SHORT)LOWORD(value), (SHORT)HIWORD(value)};
}

LRESULT CALLBACK game_procedure(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    if (message == WM_SIZE) {
        game.size = (SIZE){LOWORD(lparam), HIWORD(lparam)};
        game.size_messages++;
    } else if (message == WM_LBUTTONUP) {
        game.click = position_in(lparam);
        game.message_position = position_in((LPARAM)GetMessagePos());
        game.clicks++;
    } else if (message == WM_MOUSEWHEEL) {
        game.wheel = position_in(lparam);
        game.wheels++;
    }
    return DefWindowProcW(window, message, wparam, lparam);
}

void open_game(struct rig *rig, RECT client, DWORD style)
{
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at(client, style | WS_VISIBLE, game_procedure);
    rig_window_await(rig->window);
    expect_soon(GetForegroundWindow() == rig->window);
    game = (struct game){0};
}

void start_game(struct rig *rig, UINT flags)
{
    open_game(rig, (RECT){100, 100, 100 + GAME_WIDTH, 100 + GAME_HEIGHT}, WS_OVERLAPPEDWINDOW);
    rig->chain = rig_chain(rig->device, rig->window, .Flags = flags);
}

void release_chain(struct rig *rig)
{
    assert_released(rig->chain);
    rig->chain = NULL;
}

bool game_is_fullscreen(struct rig *rig)
{
    BOOL fullscreen;

    assert_ok(IDXGISwapChain4_GetFullscreenState(rig->chain, &fullscreen, NULL));
    return fullscreen;
}

SIZE game_client_size(HWND window)
{
    return rig_window_size(window);
}

POINT game_cursor(void)
{
    POINT point;

    assert_true(GetCursorPos(&point));
    return point;
}

RECT real_client_rect(HWND window)
{
    RECT client;

    assert_true(real.client_rect(window, &client));
    MapWindowPoints(window, NULL, (POINT *)&client, 2);
    return client;
}

POINT real_cursor(void)
{
    POINT point;

    assert_true(real.cursor(&point));
    return point;
}

RECT real_clip(void)
{
    RECT rect;

    assert_true(real.clip(&rect));
    return rect;
}

LONG real_style(HWND window)
{
    return real.window_long(window, GWL_STYLE);
}

RECT monitor_rect(struct rig *rig, UINT index)
{
    IDXGIOutput *output;
    DXGI_OUTPUT_DESC desc;

    assert_ok(IDXGIAdapter_EnumOutputs(rig->device->adapter, index, &output));
    assert_ok(IDXGIOutput_GetDesc(output, &desc));
    rig_release(output);
    return desc.DesktopCoordinates;
}

bool same_rect(RECT a, RECT b)
{
    return EqualRect(&a, &b);
}

static bool shows(LONG x, LONG y, uint32_t color)
{
    return rig_colors_match(rig_read_pixel(NULL, x, y), color, 2);
}

static bool present_and_look(struct rig *rig, RECT picture, POINT mark, uint32_t color)
{
    const bool bars = picture.left > real_client_rect(rig->window).left;
    const LONG middle = (picture.top + picture.bottom) / 2;

    rig_fill(rig->device, rig->chain, color);
    rig_fill_rect(rig->device, rig->chain, (RECT){mark.x, mark.y, mark.x + 1, mark.y + 1}, RIG_WHITE);
    assert_ok(IDXGISwapChain4_Present(rig->chain, 0, 0));
    rig_pump_for(20);
    return shows(picture.left, picture.top, color) && shows(picture.right - 1, picture.bottom - 1, color) &&
           (!bars || (shows(picture.left - 1, middle, RIG_BLACK) && shows(picture.right, middle, RIG_BLACK)));
}

void expect_picture(struct rig *rig, RECT picture, POINT mark)
{
    const uint32_t color = rig_new_color();

    expect_soon(present_and_look(rig, picture, mark, color));
}

/* Wine starts a program of the host's, but gives no handle to wait for. */
static void press(POINT at, int button, const UINT *count)
{
    const UINT before = *count;
    STARTUPINFOW startup = {.cb = sizeof(startup)};
    PROCESS_INFORMATION process;
    WCHAR line[80];

    wsprintfW(line, L"xdotool mousemove %ld %ld click %d", at.x, at.y, button);
    assert_true(CreateProcessW(XDOTOOL, line, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &process));
    expect_soon(*count != before);
}

void player_click(POINT at)
{
    press(at, 1, &game.clicks);
}

void player_scroll(POINT at)
{
    press(at, 4, &game.wheels);
}

void assert_pair(LONG x, LONG y, LONG expected_x, LONG expected_y, const char *file, int line)
{
    if (x != expected_x || y != expected_y)
        fail_msg("%s:%d: (%ld, %ld) is not (%ld, %ld)", file, line, x, y, expected_x, expected_y);
}
