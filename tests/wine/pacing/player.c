#include "player.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_PLAYERS 2
#define WINDOW_SIZE 32
#define PATIENCE_MS (3 * RIG_PATIENCE_MS)
#define FRAMES_IN_A_REPORT 12
/* As in meson.build. */
#define CONFIG_FILE "pacing.conf"
#define LOG_FILE "pacing.log"

struct sim_state *sim;
IUnknown *game_device;

static const struct renderer *renderer;
static struct sim_settings usual_settings;
static struct player players[MOST_PLAYERS];
static bool configured;

void game_check(HRESULT hr, const char *call)
{
    if (FAILED(hr))
        fail_msg("%s gave %s", call, rig_hr_name(hr));
}

static struct sim_state *map_state(void)
{
    HANDLE file = CreateFileA(getenv("SIM_SHARE"), GENERIC_READ | GENERIC_WRITE,
                              FILE_SHARE_READ | FILE_SHARE_WRITE, NULL, OPEN_EXISTING, 0, NULL);

    if (file == INVALID_HANDLE_VALUE)
        fail_msg("the simulated GPU was not loaded");
    assert_int_equal(GetFileSize(file, NULL), sizeof(*sim));

    HANDLE mapping = CreateFileMappingW(file, NULL, PAGE_READWRITE, 0, 0, NULL);
    struct sim_state *state = MapViewOfFile(mapping, FILE_MAP_WRITE, 0, 0, 0);
    assert_non_null(state);
    CloseHandle(mapping);
    CloseHandle(file);
    return state;
}

int player_setup(void **state)
{
    if (!sim) {
        renderer = rig_layer() == RIG_VKD3D ? &d3d12_renderer : &d3d11_renderer;
        game_device = renderer->open();
        sim = map_state();
        usual_settings = sim->settings;
        usual_settings.hz = DISPLAY_HZ;
    }
    sim->settings = usual_settings;
    return 0;
}

int player_teardown(void **state)
{
    if (configured) {
        if (!players[0].chain)
            player_open();
        player_configure("");
    }
    for (size_t i = 0; i < MOST_PLAYERS; i++)
        player_close(&players[i]);
    rig_context("%s", "");
    return 0;
}

struct player *player_open_from(struct player_options options)
{
    const UINT place = players[0].chain != NULL;
    const LONG left = 2 * WINDOW_SIZE * (LONG)place;
    const DXGI_SWAP_CHAIN_DESC1 desc = {
        .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
        .SampleDesc.Count = 1,
        .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
        .BufferCount = options.buffers ? options.buffers : BUFFERS,
        .SwapEffect = DXGI_SWAP_EFFECT_FLIP_DISCARD,
        .Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING |
                 (options.waitable ? DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT : 0)};
    struct player *player = memset(&players[place], 0, sizeof(*player));
    IDXGIFactory7 *factory = rig_factory_create();
    IDXGISwapChain1 *chain;

    player->window =
        rig_window_create_at((RECT){left, 0, left + WINDOW_SIZE, WINDOW_SIZE}, WS_POPUP | WS_VISIBLE, NULL);
    assert_ok(IDXGIFactory7_CreateSwapChainForHwnd(factory, game_device, player->window, &desc, NULL, NULL,
                                                   &chain));
    player->chain = rig_query(chain, IDXGISwapChain3);
    rig_release(chain);
    rig_release(factory);
    if (options.waitable) {
        assert_ok(IDXGISwapChain3_SetMaximumFrameLatency(player->chain, options.waitable));
        player->turn = IDXGISwapChain3_GetFrameLatencyWaitableObject(player->chain);
        player->waits = true;
    }
    player->buffers = desc.BufferCount;
    player->load = (struct load){.cpu = 1, .gpu = options.gpu_bound ? refresh_period() : 2};
    player->interval = !options.gpu_bound;
    player->first_name = 1 + place * MOST_FRAMES;
    player->next_present = sim->present_count;
    return player;
}

void player_close(struct player *player)
{
    if (!player->chain)
        return;
    renderer->finish();
    rig_release(player->chain);
    player->chain = NULL;
    renderer->finish();
    if (player->turn)
        CloseHandle(player->turn);
    rig_window_destroy(player->window);
}

static bool log_has(const char *part)
{
    FILE *log = fopen(LOG_FILE, "r");
    bool found = false;

    for (char line[1024]; log && !found && fgets(line, sizeof(line), log);)
        found = strstr(line, part);
    if (log)
        (void)fclose(log);
    return found;
}

/* The log names each setting that changes. So each file has a new value for one that does nothing here. */
void player_configure(const char *text)
{
    static int serial;
    FILE *file = fopen(CONFIG_FILE, "w");
    char mark[32];

    if (!file) {
        fail_msg("cannot write " CONFIG_FILE);
        return;
    }
    (void)snprintf(mark, sizeof(mark), "sharpness = 0.%d1", ++serial);
    (void)fprintf(file, "%s\n%s\n", text, mark);
    (void)fclose(file);
    configured = *text;
    expect_soon(log_has(mark));
}

static void read_presents(struct player *player)
{
    for (; player->next_present < sim->present_count; player->next_present++) {
        const struct sim_present *present = SIM_PRESENT(sim, player->next_present);

        if (!__atomic_load_n(&present->named, __ATOMIC_ACQUIRE))
            return;

        const UINT frame = present->frame - player->first_name;
        if (frame < player->count && !player->frames[frame].shown.named) {
            player->frames[frame].shown = *present;
            player->known = MAX(player->known, frame + 1);
        }
    }
}

void take_turn(struct player *player)
{
    assert_int_equal(WaitForSingleObject(player->turn, RIG_PATIENCE_MS), WAIT_OBJECT_0);
}

static void play_frame(struct player *player)
{
    struct played *frame = &player->frames[player->count];

    assert_true(player->count < MOST_FRAMES);
    rig_pump();
    if (player->before_frame)
        player->before_frame(player);
    if (player->waits) {
        const double before = game_now();

        take_turn(player);
        frame->waited = game_now() - before;
    }
    renderer->await(player->buffers);
    frame->start = game_now();
    renderer->draw(player->chain, player->first_name + player->count, &player->load, frame->start);
    frame->called = game_now();
    assert_ok(IDXGISwapChain3_Present(player->chain, player->interval,
                                      player->interval ? 0 : DXGI_PRESENT_ALLOW_TEARING));
    frame->left = game_now();
    renderer->presented();
    player->count++;
    if (player->after_frame)
        player->after_frame(player);
    read_presents(player);
}

void play(struct player *player, UINT frames)
{
    while (frames--)
        play_frame(player);
}

static void report(const struct player *player)
{
    for (UINT i = MAX(player->known, FRAMES_IN_A_REPORT + 1) - FRAMES_IN_A_REPORT; i < player->known; i++) {
        const struct played *frame = &player->frames[i];

        print_message("frame %u: mode %d, %u in flight, lag %.1f ms, %.1f ms after the last\n", i,
                      frame->shown.mode, frames_in_flight(player, i), frame->shown.glass - frame->start,
                      frame->shown.glass - frame[-1].shown.glass);
    }
}

void play_until_named(struct player *player, frame_check *holds, UINT run, const char *name)
{
    const double deadline = game_now() + PATIENCE_MS;

    for (UINT next = MAX(player->count, 1), good = 0; good < run;) {
        if (next < player->known) {
            good = player->frames[next].shown.named && holds(player, next) ? good + 1 : 0;
            next++;
        } else if (game_now() < deadline && player->count < MOST_FRAMES) {
            play_frame(player);
        } else {
            report(player);
            fail_msg("%s never held for %u frames in a row", name, run);
        }
    }
}

UINT frames_in_flight(const struct player *player, UINT frame)
{
    UINT count = 0;

    while (count < frame && player->frames[frame - 1 - count].shown.glass > player->frames[frame].start)
        count++;
    return count;
}

double refresh_period(void)
{
    return 1000 / sim->settings.hz;
}

bool kept_its_refresh(const struct player *player, UINT frame)
{
    const double gap = player->frames[frame].shown.glass - player->frames[frame - 1].shown.glass;

    return fabs(gap / refresh_period() - 1) < 0.05;
}

bool is_paced(const struct player *player, UINT frame)
{
    return kept_its_refresh(player, frame) && frames_in_flight(player, frame) < player->buffers - 1;
}

bool is_queued(const struct player *player, UINT frame)
{
    return kept_its_refresh(player, frame) && frames_in_flight(player, frame) >= player->buffers - 1;
}

void assert_all_shown(const struct player *player)
{
    assert_true(player->known > 1);
    for (UINT i = 1; i < player->known; i++) {
        const struct played *frame = &player->frames[i];

        if (frame->shown.dropped || frame->shown.glass <= frame[-1].shown.glass)
            fail_msg("frame %u was not shown after the one before", i);
    }
}
