/* The syntax of settings, their sources, and the files that promise them. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "settings/games.h"
#include "native/settings/settings_fake.h"
#include "support/test.h"

#define from_file(text) resolve(.files = {{OUR_FILE, .bytes = (text)}})
#define STORED "tests/data/settings-1.0.conf"
/* The defaults that are not zero, of the settings that came after release 1.0. */
#define LATER_DEFAULTS .sharpness = 0.5, .hud_scale = 1, .hud_opacity = 1, .hud_toggle_key = {0x7b, {0xa1}}

static const struct settings stored_values = {
    LATER_DEFAULTS,
    .adapter = "GeForce RTX",
    .vendor_id = 0x10de,
    .device_id = 0x2487,
    .device_description = "Grafik #1; gr\u00f6\u00dfer",
    .hide_nvidia = TRISTATE_OFF,
    .hide_intel = TRISTATE_ON,
    .enable_nvapi = true,
    .max_device_memory = 4095,
    .max_shared_memory = 2048,
    .driver_version = UINT64_C(32) << 48 | 15 << 16 | 6094,
    .force_refresh_rate = 144,
    .enable_hdr = true,
    .presenter = PRESENTER_LAYER,
    .sync_interval = 2,
    .max_frame_rate = 59.94,
    .max_frame_latency = 1,
    .dummy_composition = true,
    .defer_surface = true,
    .hud = HUD_ITEMS_DEFAULT,
    .frame_log = "C:\\logs\\frame times.csv",
    .log_level = LOG_DEBUG,
    .log_file = "Z:/home/player/vkdxgi.log",
};

static void assert_clean(const struct settings_report *report, const struct settings *expected)
{
    if (report->problems.count)
        fail_msg("%s", report->problems.texts[0]);
    assert_same_settings(&report->values, expected);
}

static const char *source_of(const struct settings_report *report, const char *key)
{
    return report->origins[setting_find(span_of(key), DIALECT_OURS) - setting_table].source;
}

static void with_no_source_all_are_defaults(void **state)
{
    const struct settings_report *report = resolve(.program = PROGRAM);

    assert_clean(report, &(struct settings){LATER_DEFAULTS, .vendor_id = -1, .device_id = -1,
                                            .sync_interval = -1, .log_level = LOG_WARN});
    for (size_t i = 0; i < SETTING_COUNT; i++)
        assert_string_equal(report->origins[i].source, "");
}

static void the_file_of_release_1_0_reads_as_it_did(void **state)
{
    char *text = read_project_file(STORED);

    assert_clean(from_file(text), &stored_values);
    assert_string_equal(source_of(from_file(text), "maxFrameRate"), OUR_FILE ":30");
    free(text);
}

static void the_sample_gives_every_default_and_variable(void **state)
{
    char *text = read_project_file("vkdxgi.conf");
    char wanted[SETTING_NAME_SIZE + 8];

    assert_clean(from_file(text), &setting_defaults);
    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        setting_variable(setting, wanted);
        if (!setting->dxvk_only && !strstr(text, wanted))
            fail_msg("the sample lacks %s", wanted);
    }
    /* Every line of the form "# word = " is switched on, so one that is not in the table shows too. */
    for (char *line = text; (line = strstr(line, "\n# ")); line++) {
        if (!strncmp(line + 3 + strcspn(line + 3, " \n"), " = ", 3))
            line[1] = ' ';
    }

    const struct settings_report *report = from_file(text);
    assert_clean(report, &setting_defaults);
    for (size_t i = 0; i < SETTING_COUNT; i++)
        assert_int_equal(report->origins[i].source[0] == 0, setting_table[i].dxvk_only);
    free(text);
}

static void the_manual_names_every_setting(void **state)
{
    char *text = read_project_file("docs/settings.md");

    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        if (!setting->dxvk_only && !strstr(text, setting->key))
            fail_msg("the manual lacks %s", setting->key);
        if (setting->dxvk_variable && !strstr(text, setting->dxvk_variable))
            fail_msg("the manual lacks %s", setting->dxvk_variable);
    }
    free(text);
}

static void every_encoding_and_line_end_reads_alike(void **state)
{
    static const char *const ends[] = {"\n", "\r\n", "\r", "\r\r\n", " \t\n"};
    static char text[4096];
    static char wide[4 * sizeof(text)];
    char *stored = read_project_file(STORED);

    for (size_t i = 0; i < 2 * COUNT_OF(ends); i++) {
        char *out = stpcpy(text, i % 2 ? "\ufeff" : "");

        for (const char *at = stored; *at; at++)
            out = stpcpy(out, *at == '\n' ? ends[i / 2] : (char[]){*at, 0});
        assert_clean(from_file(text), &stored_values);
        for (size_t form = 0; form < 4; form++) {
            const size_t size = encode_wide(text, form & 2 ? 4 : 2, form & 1, wide);
            const struct settings_report *report = resolve(.files = {{OUR_FILE, wide, size}});

            assert_clean(report, &stored_values);
            assert_string_equal(source_of(report, "maxFrameRate"), OUR_FILE ":30");
        }
    }
    free(stored);
}

static void a_line_may_be_typed_in_many_ways(void **state)
{
    static const char *const lines[] = {
        "maxFrameRate=59.94",
        "MAXFRAMERATE = 59.94",
        "\t maxframerate\t=\t59.94 \t",
        "DXGI.maxFrameRate = 59.94",
        "dxvk.maxFrameRate = 59.94",
        "max_frame_rate = 59.94",
        "MAX-FRAME-RATE = 59.94",
        "maxFrameRate = \"59.94\"",
        "\"maxFrameRate\" = ' 59.94 ' # quoted",
        "maxFrameRate = \u201c59.94\u201d",
        "maxFrameRate\u00a0=\u00a059.94\u200b",
        "maxFrameRate = 59,94",
        "maxFrameRate = +059.940",
        "maxFrameRate = 59.94#comment",
        "maxFrameRate = 59.94;",
        "maxFrameRate = 30\nmaxFrameRate = 59.94\x1a",
        "# caf\xe9, in a code page\nmaxFrameRate = 59.94 // d\xe9j\xe0",
    };
    struct settings expected = setting_defaults;

    expected.max_frame_rate = 59.94;
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        assert_clean(from_file(lines[i]), &expected);
}

static void a_wrong_line_is_skipped_and_explained(void **state)
{
    static const char *const rows[][2] = {
        {"maxFramRate = 60", "there is no setting \"maxFramRate\""},
        {"maxFrameRate 60", "has no \"=\""},
        {"maxFrameRate =", "maxFrameRate cannot be \"\"; it takes 0, or a number from 1"},
        {"maxFrameRate = 60 fps", "cannot be \"60 fps\""},
        {"maxFrameRate = 1,000", "cannot be \"1,000\""},
        {"maxFrameRate = 1e999", "cannot be"},
        {"maxDeviceMemory = 4.096", "cannot be"},
        {"maxDeviceMemory = 99999999999999999999999", "cannot be"},
        {"syncInterval = 5", "a whole number from -1 to 4"},
        {"syncInterval = 1.5", "a whole number"},
        {"customVendorId = 4318x", "four hexadecimal digits"},
        {"driverVersion = 1.2.3.65536", "four numbers up to 65535"},
        {"presenter = fast", "one of: auto, vulkan, layer"},
        {"enableHDR = maybe", "true or false"},
        {"adapter = \"Radeon", "no closing quotation mark"},
        {"adapter = \"Radeon\" Pro", "more after the quoted value"},
        {"adapter = Grafik gr\366\337er", "save the file as UTF-8"},
        {"filterDeviceName = Radeon", "there is no setting"},
        {"dxvk.deviceFilter = Radeon", "belongs in dxvk.conf"},
        {"backgroundFrameRate = -30", "cannot be"},
        {"sharpness = 50", "a number from 0 to 1"},
        {"hudScale = 0", "a number from 0.25 to 4"},
        {"monitor = -1", "a number from 1 to 32, or a name"},
        {"monitor = 1.5", "cannot be"},
        {"hud = fps,memory", "a list of: version"},
        {"hudToggleKey = Shift", "a key such as"},
        {"hudToggleKey = F25", "a key such as"},
        {"hudToggleKey = A+B", "a key such as"},
    };
    struct settings expected = setting_defaults;
    char text[256];

    expected.hud = HUD_ITEMS_DEFAULT;
    expected.defer_surface = true;
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        (void)snprintf(text, sizeof(text), "hud = true\r\n\r\n%s\r\ndeferSurfaceCreation = true", rows[i][0]);
        const struct settings_report *report = from_file(text);

        assert_int_equal(report->problems.count, 1);
        assert_ptr_equal(strstr(report->problems.texts[0], OUR_FILE ":3: "), report->problems.texts[0]);
        if (!strstr(report->problems.texts[0], rows[i][1]))
            fail_msg("%s", report->problems.texts[0]);
        assert_same_settings(&report->values, &expected);
    }
}

static void a_section_is_for_the_program_that_it_names(void **state)
{
    static const struct {
        const char *heading;
        bool applies;
        size_t problems;
    } rows[] = {
        {"[game.exe]", true, 0},         {" [ GAME.EXE ] # mine", true, 0},
        {"[\"game.exe\"]", true, 0},     {"[game]", true, 0},
        {"[my game/game.exe]", true, 0}, {"[other.exe]\n[*]", true, 0},
        {"[ame.exe]", false, 0},         {"[Other\\game.exe]", false, 0},
        {"[game.exe.bak]", false, 0},    {"[game.exe]\n[other [1].exe]", false, 0},
        {"[game.exe", false, 1},         {"[]", false, 1},
    };
    char text[128];

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        (void)snprintf(text, sizeof(text), "%s\nhud = true", rows[i].heading);
        if (!!from_file(text)->values.hud != rows[i].applies ||
            from_file(text)->problems.count != rows[i].problems)
            fail_msg("%s", rows[i].heading);
    }
}

static void dxvks_file_and_variables_work(void **state)
{
    static const char file[] =
        "d3d11.maxTessFactor = 8\ndxgi.customVendorId = 10de\ndxgi.customDeviceId = 2487\n"
        "dxgi.customDeviceDesc = \"My GPU\"\ndxgi.hideNvidiaGpu = False\ndxgi.hideAmdGpu = True\n"
        "dxgi.hideIntelGpu = True\ndxgi.maxDeviceMemory = 1024 MB\ndxgi.maxSharedMemory = 512\n"
        "dxgi.syncInterval = 9\ndxgi.maxFrameRate = -60\ndxgi.maxFrameLatency = 2\nhud = true\n"
        "[game.exe]\ndxgi.forceRefreshRate = 75\ndxgi.enableHDR = True\n"
        "dxgi.enableDummyCompositionSwapchain = True\ndxgi.deferSurfaceCreation = True\n"
        "[other.exe]\ndxgi.maxFrameLatency = 3\n";
    const struct settings from_text = {LATER_DEFAULTS,
                                       .vendor_id = 0x10de,
                                       .device_id = 0x2487,
                                       .device_description = "My GPU",
                                       .hide_nvidia = TRISTATE_OFF,
                                       .hide_amd = TRISTATE_ON,
                                       .hide_intel = TRISTATE_ON,
                                       .max_device_memory = 1024,
                                       .max_shared_memory = 512,
                                       .sync_interval = 4,
                                       .max_frame_rate = -60,
                                       .max_frame_latency = 2,
                                       .force_refresh_rate = 75,
                                       .enable_hdr = true,
                                       .dummy_composition = true,
                                       .defer_surface = true,
                                       .log_level = LOG_WARN};
    const struct settings from_variables = {LATER_DEFAULTS,
                                            .vendor_id = -1,
                                            .device_id = -1,
                                            .enable_nvapi = true,
                                            .filter_device_name = "RX 6700",
                                            .filter_device_uuid = "00ab",
                                            .enable_hdr = true,
                                            .max_frame_rate = 90,
                                            .max_frame_latency = 1,
                                            .sync_interval = 0,
                                            .log_level = LOG_WARN};

    assert_clean(resolve(.files = {{"dxvk.conf", .bytes = file}}), &from_text);
    assert_clean(
        resolve(.files = {{"dxvk.conf", .bytes = "dxgi.maxFrameLatency = 5"}, {"D:\\my.conf", .bytes = file}},
                .variables = {"DXVK_CONFIG_FILE=D:\\my.conf"}),
        &from_text);
    assert_clean(resolve(.variables = {"DXVK_HDR=1", "DXVK_ENABLE_NVAPI=1", "DXVK_FRAME_RATE=90",
                                       "DXVK_FILTER_DEVICE_NAME=RX 6700", "DXVK_FILTER_DEVICE_UUID=00ab",
                                       "DXVK_CONFIG=dxgi.maxFrameLatency = 1; dxgi.syncInterval=0"}),
                 &from_variables);
    assert_false(resolve(.variables = {"DXVK_HDR=1", "DXVK_CONFIG=dxgi.enableHDR=False"})->values.enable_hdr);
}

static void each_source_wins_over_those_before_it(void **state)
{
    static const char *const sources[] = {"built in: it plays too fast beyond 120 frames a second",
                                          "dxvk.conf:1",
                                          "DXVK_CONFIG",
                                          "DXVK_FRAME_RATE",
                                          "C:\\vkdxgi.conf:1",
                                          "VKDXGI_MAX_FRAME_RATE"};

    for (size_t count = 0; count < COUNT_OF(sources); count++) {
        const struct settings_report *report =
            resolve(.program = "C:\\TEW2.exe",
                    .files = {{"dxvk.conf", .bytes = count >= 1 ? "dxgi.maxFrameRate = 121" : ""},
                              {"C:\\vkdxgi.conf", .bytes = count >= 4 ? "maxFrameRate = 124" : ""}},
                    .variables = {count >= 2 ? "DXVK_CONFIG=dxgi.maxFrameRate = 122" : "",
                                  count >= 3 ? "DXVK_FRAME_RATE=123" : "",
                                  count >= 5 ? "VKDXGI_MAX_FRAME_RATE=125" : ""});

        assert_int_equal((int)report->values.max_frame_rate, count ? 120 + (int)count : -120);
        assert_string_equal(source_of(report, "maxFrameRate"), sources[count]);
    }
    assert_clean(resolve(.program = "C:\\TEW2.exe", .variables = {"VKDXGI_MAX_FRAME_RATE=default"}),
                 &setting_defaults);
}

static void a_wrong_variable_is_named(void **state)
{
    const struct settings_report *report =
        resolve(.variables = {"VKDXGI_CONFIG_FILE=D:\\gone.conf", "VKDXGI_HUD=2",
                              "VKDXGI_LOG_FILE=a #1;.log"});

    assert_int_equal(report->problems.count, 2);
    assert_string_equal(report->problems.texts[0],
                        "D:\\gone.conf: VKDXGI_CONFIG_FILE names this file, but it is not there");
    assert_non_null(
        strstr(report->problems.texts[1], "VKDXGI_HUD: hud cannot be \"2\"; it takes true, false"));
    assert_string_equal(report->values.log_file, "a #1;.log");
}

static void each_known_game_gets_its_own_settings(void **state)
{
    for (const struct game *game = game_table; game < game_table + game_count; game++) {
        for (const char *name = game->programs; *name; name += *name == '|') {
            char path[128] = "C:\\Games\\";
            size_t sources = 0;

            for (char *out = path + strlen(path); *name && *name != '|'; name++)
                *out++ = (char)(*name == '*' ? 'x' : *name == '/' ? '\\' : toupper(*name));
            assert_ptr_equal(game_find(path, game->steam_deck_only), game);

            const struct settings_report *report =
                resolve(.program = path, .variables = {game->steam_deck_only ? "SteamDeck=1" : ""});
            assert_int_equal(report->problems.count, 0);
            for (size_t i = 0; i < SETTING_COUNT; i++)
                sources += strstr(report->origins[i].source, game->reason) != NULL;
            assert_true(sources > 0 && *game->reason);
        }
    }
    assert_null(game_find("C:\\NotGoW.exe", false));
    assert_null(game_find("C:\\GoW.exe\\launcher.exe", false));
    assert_null(game_find("C:\\Fallout4.exe", false));
}

static void dxvks_guards_hold_unless_our_settings_differ(void **state)
{
    const char *unreal = "C:\\Some-Win64-Shipping.exe";

    assert_false(resolve(.program = unreal, .variables = {"DXVK_HDR=1"})->values.enable_hdr);
    assert_true(
        resolve(.program = unreal, .variables = {"DXVK_HDR=1"}, .loaded = "d3d12.dll")->values.enable_hdr);
    assert_true(resolve(.program = unreal, .variables = {"VKDXGI_ENABLE_HDR=1"})->values.enable_hdr);
    assert_true(resolve(.variables = {"DXVK_HDR=1"})->values.enable_hdr);
    assert_false(resolve(.variables = {"DXVK_HDR=1", "DXVK_CONFIG=dxgi.enableUe4Workarounds=True"})
                     ->values.enable_hdr);
    assert_false(from_file("enableHDR = true\nenableUe4Workarounds = true")->values.enable_hdr);
    assert_false(resolve(.program = "C:\\ViceCity.exe", .variables = {"DXVK_HDR=1"})->values.enable_hdr);
}

static void intel_is_hidden_only_from_an_old_xess(void **state)
{
    const uint64_t good = UINT64_C(2) << 48 | 2 << 16 | 68;

    assert_int_equal(resolve(.loaded = "libxess.dll")->values.hide_intel, TRISTATE_ON);
    assert_int_equal(resolve(.loaded = "libxess_dx11.dll", .version = good - 1)->values.hide_intel,
                     TRISTATE_ON);
    assert_int_equal(resolve(.loaded = "libxess.dll", .version = good)->values.hide_intel, TRISTATE_AUTO);
}

static const struct settings_report *from_dxvk_file(const char *text)
{
    return resolve(.files = {{"dxvk.conf", .bytes = text}});
}

static void dxvks_presenter_keys_are_read(void **state)
{
    struct settings expected = setting_defaults;

    expected.max_frame_rate = FRAME_RATE_NEVER_LIMITED;
    expected.tear_free = expected.hide_nvk = TRISTATE_OFF;
    expected.latency_sleep = TRISTATE_ON;
    expected.hide_integrated = true;
    assert_clean(from_dxvk_file(
                     "dxvk.maxFrameRate = -1\ndxgi.maxFrameRate = 30\ndxvk.tearFree = False\n"
                     "dxvk.latencySleep = True\ndxgi.hideNvkGpu = False\ndxvk.hideIntegratedGraphics = True"),
                 &expected);
    assert_int_equal(from_dxvk_file("[other.exe]\ndxvk.maxFrameRate = 9\n[game.exe]\ndxgi.maxFrameRate = 30")
                         ->values.max_frame_rate,
                     30);
    assert_int_equal(resolve(.files = {{"dxvk.conf", .bytes = "dxvk.maxFrameRate = 50"}},
                             .variables = {"DXVK_CONFIG=dxgi.maxFrameRate=30"})
                         ->values.max_frame_rate,
                     50);
}

static void a_dxvk_key_that_has_no_effect_is_named(void **state)
{
    const struct settings_report *report =
        from_dxvk_file("dxvk.latencyTolerance = 5\ndxgi.emulateUMA = True\ndxvk.tilerMode = "
                       "True\nd3d9.dpiAware = True\n[other.exe]\ndxvk.allowFse = True");

    assert_clean(report, &setting_defaults);
    assert_int_equal(report->notes.count, 2);
    assert_non_null(strstr(report->notes.texts[0], "dxvk.conf:1: vkdxgi ignores dxvk.latencyTolerance"));
    assert_non_null(strstr(report->notes.texts[1], "dxvk.conf:2: vkdxgi ignores dxgi.emulateUMA"));
}

static void dxvks_hud_becomes_ours(void **state)
{
    const struct settings *values =
        &resolve(.variables = {"DXVK_HUD=1,memory,scale=9,opacity=0.5,compiler,other"})->values;

    assert_int_equal(values->hud, HUD_ITEM_GPU | HUD_ITEM_FPS);
    assert_false(values->hud_is_ours);
    assert_true(values->hud_scale == 4 && values->hud_opacity == 0.5);
    assert_string_equal(values->dxvk_hud_missing, "memory, compiler");

    values = &from_dxvk_file("dxvk.hud = frametimes")->values;
    assert_true(values->hud == HUD_ITEM_GRAPH && !*values->dxvk_hud_missing);
    values =
        &resolve(.files = {{"dxvk.conf", .bytes = "dxvk.hud = full"}}, .variables = {"DXVK_HUD=0"})->values;
    assert_true(!values->hud && !*values->dxvk_hud_missing);
    values = &resolve(.variables = {"DXVK_HUD=fps", "VKDXGI_HUD=lag"})->values;
    assert_true(values->hud == HUD_ITEM_LATENCY && values->hud_is_ours);
}

static void values_are_printed_in_one_spelling(void **state)
{
    static const char *const rows[][3] = {
        {"hud", "1", "true"},
        {"hud", "Frame_Timing, fps", "fps,frametimes"},
        {"hud", "fps full", "full"},
        {"hud_position", "Bottom_Right", "bottom-right"},
        {"hud_toggle_key", "ctrl + ALT_L + h", "Control+Alt_L+H"},
        {"hudToggleKey", "f10", "F10"},
        {"hudToggleKey", "pageup", "Page_Up"},
        {"hudToggleKey", "None", "none"},
        {"sharpness", ".25", "0.25"},
        {"sharpness", "0,125", "0.125"},
        {"maxFrameRate", "-59.94", "-59.94"},
        {"monitor", "02", "2"},
        {"monitor", "DELL #2", "DELL #2"},
        {"log_level", "INFO", "info"},
    };
    char text[SETTING_TEXT_SIZE];

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct setting *setting = setting_find(span_of(rows[i][0]), DIALECT_OURS);
        struct settings values = setting_defaults;

        assert_true(setting_parse(setting, span_of(rows[i][1]), DIALECT_OURS, &values));
        setting_format(setting, &values, text);
        assert_string_equal(text, rows[i][2]);
    }
}

#define ON_WINE "WINEHOMEDIR=\\??\\unix\\home\\player"
#define USERS_FILE "~/.config/vkdxgi/vkdxgi.conf"

static void the_users_file_is_under_the_games(void **state)
{
    static const char users[] =
        "hud = on\nmaxFrameRate = 10\n[game]\nscaling = fit\n[other]\nsyncInterval = 0";
    static const char *const places[][3] = {
        {USERS_FILE, ON_WINE, "XDG_CONFIG_HOME=relative"},
        {"/x/vkdxgi/vkdxgi.conf", ON_WINE, "XDG_CONFIG_HOME=/x"},
        {"/x/vkdxgi/vkdxgi.conf", ON_WINE, "WINE_HOST_XDG_CONFIG_HOME=/x"},
        {"C:\\me\\vkdxgi\\vkdxgi.conf", "APPDATA=C:\\me"},
    };
    struct settings expected = setting_defaults;

    expected.hud = HUD_ITEMS_DEFAULT;
    expected.max_frame_rate = 20;
    expected.scaling = SCALING_FIT;
    for (size_t i = 0; i < COUNT_OF(places); i++)
        assert_clean(
            resolve(.files = {{places[i][0], .bytes = users}, {OUR_FILE, .bytes = "maxFrameRate = 20"}},
                    .variables = {places[i][1], places[i][2]}),
            &expected);
}

#define save(text) reload(.files = {{OUR_FILE, .bytes = (text)}})

static void live_settings_follow_the_file(void **state)
{
    const struct settings_report *report =
        resolve(.files = {{OUR_FILE, .bytes = "maxFrameRate = 30\nscaling = fit"},
                          {"dxvk.conf", .bytes = "dxgi.maxFrameRate = 90"}});

    assert_false(save("scaling = fit # the same\nmaxFrameRate = 30"));
    assert_true(save("maxFrameRate = 40\nhud = fps"));
    assert_true(report->values.max_frame_rate == 40 && report->values.scaling == SCALING_AUTO);
    assert_true(report->values.hud == HUD_ITEM_FPS && report->values.hud_is_ours);
    assert_string_equal(source_of(report, "maxFrameRate"), OUR_FILE ":1");
    assert_string_equal(source_of(report, "scaling"), "default");

    assert_true(reload(.program = PROGRAM)); /* the file is deleted */
    assert_true(report->values.max_frame_rate == 90 && !report->values.hud && !report->values.hud_is_ours);
}

static void a_wrong_save_changes_nothing(void **state)
{
    const struct settings_report *report = from_file("maxFrameRate = 30\nscaling = fit");

    assert_true(save("maxFrameRate = fast\nscaling = integer"));
    assert_true(report->values.max_frame_rate == 30 && report->values.scaling == SCALING_INTEGER);
    assert_non_null(strstr(report->problems.texts[0], ":1: maxFrameRate cannot be \"fast\""));
    assert_false(save("maxFrameRate = \"60\nscaling ="));
    assert_false(save("maxFrameRate 60\nscalling = fit"));
    assert_int_equal(report->problems.count, 2);
    assert_false(save(NULL));
    assert_non_null(strstr(report->problems.texts[0], "cannot be read"));
    assert_true(report->values.max_frame_rate == 30 && report->values.scaling == SCALING_INTEGER);
    assert_true(save("maxFrameRate = 60\nscaling = integer"));
    assert_true(report->values.max_frame_rate == 60);
}

static void other_settings_wait_for_the_next_start(void **state)
{
    const struct settings_report *report = resolve(.loaded = "libxess.dll", .variables = {"VKDXGI_HUD=1"});
    const struct settings before = report->values;

    assert_false(
        reload(.files = {{OUR_FILE, .bytes = "presenter = layer\nhud = 0"}}, .variables = {"VKDXGI_HUD=1"}));
    assert_clean(report, &before);
    assert_int_equal(report->notes.count, 1);
    assert_string_equal(report->notes.texts[0],
                        OUR_FILE ":1: presenter changes when the program next starts");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(with_no_source_all_are_defaults),
        cmocka_unit_test(the_file_of_release_1_0_reads_as_it_did),
        cmocka_unit_test(the_sample_gives_every_default_and_variable),
        cmocka_unit_test(the_manual_names_every_setting),
        cmocka_unit_test(every_encoding_and_line_end_reads_alike),
        cmocka_unit_test(a_line_may_be_typed_in_many_ways),
        cmocka_unit_test(a_wrong_line_is_skipped_and_explained),
        cmocka_unit_test(a_section_is_for_the_program_that_it_names),
        cmocka_unit_test(dxvks_file_and_variables_work),
        cmocka_unit_test(each_source_wins_over_those_before_it),
        cmocka_unit_test(a_wrong_variable_is_named),
        cmocka_unit_test(each_known_game_gets_its_own_settings),
        cmocka_unit_test(dxvks_guards_hold_unless_our_settings_differ),
        cmocka_unit_test(intel_is_hidden_only_from_an_old_xess),
        cmocka_unit_test(dxvks_presenter_keys_are_read),
        cmocka_unit_test(a_dxvk_key_that_has_no_effect_is_named),
        cmocka_unit_test(dxvks_hud_becomes_ours),
        cmocka_unit_test(values_are_printed_in_one_spelling),
        cmocka_unit_test(the_users_file_is_under_the_games),
        cmocka_unit_test(live_settings_follow_the_file),
        cmocka_unit_test(a_wrong_save_changes_nothing),
        cmocka_unit_test(other_settings_wait_for_the_next_start),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
