/* Settings in places that Linux names, and settings that change while the program runs. */
#include <stdio.h>
#include <string.h>

#include "base/util.h"
#include "rig/rig.h"

#define PATH_SIZE 1024

static void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "wb");

    assert_true(file && fputs(text, file) >= 0 && !fclose(file));
}

static bool file_has(const char *path, const char *part)
{
    static char text[1 << 16];
    FILE *file = fopen(path, "rb");

    text[file ? fread(text, 1, sizeof(text) - 1, file) : 0] = 0;
    if (file)
        (void)fclose(file);
    return strstr(text, part);
}

/* Sets the variable to the current folder's Linux path, with `tail` after it. */
static void set_to_linux_path(const char *name, const char *head, const char *tail)
{
    char *folder = IMPORT(char *(CDECL *)(const WCHAR *), GetModuleHandleA("kernel32.dll"),
                          "wine_get_unix_file_name")(L".");
    char path[PATH_SIZE];

    (void)snprintf(path, sizeof(path), "%s%s%s", head, folder, tail);
    HeapFree(GetProcessHeap(), 0, folder);
    assert_true(SetEnvironmentVariableA(name, path));
}

/* A square picture for a window that is twice as wide. The fixture would read the settings too early. */
static struct rig open_square_picture(void)
{
    struct rig rig = {rig_device_create(), rig_window_create(2 * RIG_HEIGHT, RIG_HEIGHT), NULL};

    rig.chain = rig_chain(rig.device, rig.window, .Width = RIG_HEIGHT, .Height = RIG_HEIGHT,
                          .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD);
    return rig;
}

static bool next_frame_has_bars(const struct rig *rig)
{
    const uint32_t color = rig_new_color();

    rig_show(rig->device, rig->chain, color);
    expect_pixel(rig->window, RIG_HEIGHT, RIG_HEIGHT / 2, color);
    return rig_colors_match(rig_read_pixel(rig->window, 2, RIG_HEIGHT / 2), RIG_BLACK, 2);
}

static void the_picture_follows_the_games_file(void **state)
{
    if (!rig_in_child("VKDXGI_LOG_FILE=live.log", "VKDXGI_CONFIG_FILE=live.conf"))
        return;
    write_file("live.conf", "");

    const struct rig rig = open_square_picture();
    assert_false(next_frame_has_bars(&rig));
    write_file("live.conf", "scaling = fit");
    expect_soon(next_frame_has_bars(&rig));

    write_file("live.conf", "scaling = fat");
    expect_soon(file_has("live.log", "live.conf:1: scaling cannot be \"fat\""));
    assert_true(next_frame_has_bars(&rig));

    /* As an editor saves, and after the program has left the folder. */
    write_file("new.conf", "scaling = stretch\npresenter = layer");
    assert_true(SetCurrentDirectoryA("..") &&
                MoveFileExA("test\\new.conf", "test\\live.conf", MOVEFILE_REPLACE_EXISTING));
    expect_soon(!next_frame_has_bars(&rig));
}

static void the_limit_and_the_hud_follow_the_file(void **state)
{
    if (!rig_in_child("VKDXGI_LOG_FILE=limit.log", "VKDXGI_CONFIG_FILE=limit.conf", "VKDXGI_LOG_LEVEL=info"))
        return;
    write_file("limit.conf", "");

    const struct rig rig = open_square_picture();
    assert_false(next_frame_has_bars(&rig));
    write_file("limit.conf", "maxFrameRate = 10\nhud = fps\nhudScale = 2");
    expect_soon(file_has("limit.log", "maxFrameRate = 10"));

    const ULONGLONG start = GetTickCount64();
    for (int i = 0; i < 6; i++)
        rig_show(rig.device, rig.chain, RIG_ORANGE);
    assert_true(GetTickCount64() - start > 350);
    expect_pixel(rig.window, RIG_HEIGHT, RIG_HEIGHT - 1, RIG_ORANGE);
    expect_soon(!rig_colors_match(rig_read_pixel(rig.window, 30, 30), RIG_ORANGE, 2));
}

/* Any DLL with a version will do for XeSS: ours is 1.x, and DXVK's claims to be 10.x. */
static bool hides_intel_from(const char *dll, const char *xess)
{
    assert_true(CopyFileA(dll, xess, FALSE) && LoadLibraryExA(xess, NULL, DONT_RESOLVE_DLL_REFERENCES));
    rig_log_begin();
    assert_released(rig_factory_create());
    return strstr(rig_log_end(), "hideIntelGpu = true");
}

static void intel_is_hidden_from_an_old_xess(void **state)
{
    if (rig_in_child("VKDXGI_LOG_LEVEL=info"))
        assert_true(hides_intel_from("dxgi.dll", "libxess_dx11.dll"));
}

static void intel_is_shown_to_a_new_xess(void **state)
{
    if (rig_in_child("VKDXGI_LOG_LEVEL=info"))
        assert_false(hides_intel_from("d3d11.dll", "libxess.dll"));
}

static void the_users_file_is_read_and_followed(void **state)
{
    if (!rig_in_child("XDG_CONFIG_HOME", "WINE_HOST_XDG_CONFIG_HOME"))
        return;
    set_to_linux_path("WINEHOMEDIR", "\\??\\unix", "/home");
    assert_true(CreateDirectoryA("home", NULL) && CreateDirectoryA("home\\.config", NULL) &&
                CreateDirectoryA("home\\.config\\vkdxgi", NULL));
    write_file("home\\.config\\vkdxgi\\vkdxgi.conf",
               "log_file = ~/game.log\nlog_level = info\n[settings_test]\nscaling = fit");

    const struct rig rig = open_square_picture();
    assert_true(next_frame_has_bars(&rig));
    assert_true(file_has("home\\game.log", "scaling = fit (~/.config/vkdxgi/vkdxgi.conf:4)"));

    write_file("home\\.config\\vkdxgi\\vkdxgi.conf", "log_file = ~/game.log\ndisplayMode = windowed");
    expect_soon(!next_frame_has_bars(&rig));
    expect_soon(file_has("home\\game.log", "displayMode changes when the program next starts"));
}

static void files_may_have_linux_paths(void **state)
{
    if (!rig_in_child("VKDXGI_LOG_LEVEL=info"))
        return;
    set_to_linux_path("VKDXGI_LOG_FILE", "", "/../test//linux.log");
    set_to_linux_path("VKDXGI_FRAME_LOG", "", "/linux.csv");
    set_to_linux_path("VKDXGI_CONFIG_FILE", "", "/linux.conf");
    write_file("linux.conf", "scaling = integer");

    const struct rig rig = open_square_picture();
    assert_true(next_frame_has_bars(&rig));
    assert_released(rig.chain);
    assert_true(file_has("linux.log", "scaling = integer"));
    assert_true(file_has("linux.csv", "Application,"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_picture_follows_the_games_file),
        cmocka_unit_test(the_limit_and_the_hud_follow_the_file),
        cmocka_unit_test(intel_is_hidden_from_an_old_xess),
        cmocka_unit_test(intel_is_shown_to_a_new_xess),
        cmocka_unit_test(the_users_file_is_read_and_followed),
        cmocka_unit_test(files_may_have_linux_paths),
    };

    return rig_run_tests(tests);
}
