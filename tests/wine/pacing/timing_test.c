/* The times that vkdxgi reports, against the simulated GPU's; and the frame limiter's conditions. */
#include "player.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"

#define RUN 4
#define TOLERANCE_MS 3 /* a thread hears of an event some time after it */
#define LIMIT_PERIOD_MS 50

/* What was first reported for each frame. */
static DXGI_FRAME_STATISTICS statistics[MOST_FRAMES];

static void read_statistics(struct player *player)
{
    static DXGI_FRAME_STATISTICS last;
    DXGI_FRAME_STATISTICS now;

    if (IDXGISwapChain3_GetFrameStatistics(player->chain, &now) == DXGI_ERROR_FRAME_STATISTICS_DISJOINT)
        assert_ok(IDXGISwapChain3_GetFrameStatistics(player->chain, &now));
    assert_in_range(now.PresentCount, last.PresentCount, player->count);
    assert_true(now.PresentRefreshCount >= last.PresentRefreshCount + now.PresentCount - last.PresentCount);
    if (now.PresentCount > last.PresentCount)
        statistics[now.PresentCount - 1] = now;
    last = now;
}

/* A frame is shown some time after it is known, so this looks back. */
static bool has_its_statistics(const struct player *player, UINT later)
{
    const UINT frame = MAX(later, BUFFERS + 1) - BUFFERS;
    const DXGI_FRAME_STATISTICS *reported = &statistics[frame];
    const double time = 1e3 * (double)reported->SyncQPCTime.QuadPart / (double)clock_to_qpc(NS_PER_SECOND);

    return kept_its_refresh(player, frame) && fabs(time - player->frames[frame].shown.glass) < TOLERANCE_MS &&
           reported->PresentRefreshCount == reported[-1].PresentRefreshCount + 1 &&
           reported->SyncRefreshCount == reported->PresentRefreshCount;
}

static void statistics_have_the_displays_times_and_a_refresh_for_each_frame(void **state)
{
    struct player *player = player_open();

    player->after_frame = read_statistics;
    play_until(player, has_its_statistics, RUN);
    play_until(player, is_paced, RUN);
    play_until(player, has_its_statistics, RUN);
}

#define FIRST_NEW_COLUMN 10
#define NEW_COLUMNS "msUntilRenderComplete,msUntilDisplayed,msBetweenDisplayChange,GPUTime,DisplayLatency\n"

static const char *new_columns(const char *line)
{
    for (int i = 0; i < FIRST_NEW_COLUMN; i++) {
        line = strchr(line, ',');
        assert_non_null(line++);
    }
    return line;
}

static long log_start; /* of this test's rows */

static FILE *open_frame_log(void)
{
    return fopen("frames.csv", "rb"); /* as in meson.build */
}

/* False if the frame has no whole row yet. */
static bool read_row(UINT frame, char *line, int size)
{
    FILE *log = open_frame_log();
    bool whole = log && fgets(line, size, log);

    assert_true(whole);
    assert_string_equal(new_columns(line), NEW_COLUMNS);
    if (log_start)
        (void)fseek(log, log_start, SEEK_SET);
    for (UINT i = 0; whole && i <= frame; i++)
        whole = fgets(line, size, log) && strchr(line, '\n');
    (void)fclose(log);
    return whole;
}

static bool has_its_row(const struct player *player, UINT later)
{
    const UINT number = MAX(later, BUFFERS + 1) - BUFFERS;
    const struct played *frame = &player->frames[number];
    const struct sim_present *shown = &frame->shown;
    const double expected[] = {
        shown->ready - frame->called, shown->glass - frame->called, shown->glass - frame[-1].shown.glass,
        shown->ready - fmax(frame->start, frame[-1].shown.ready), shown->glass - frame->start};
    char line[512];

    if (!read_row(number, line, sizeof(line)))
        return false;

    char *field = (char *)new_columns(line);
    for (size_t i = 0; i < COUNT_OF(expected); i++, field++) {
        if (fabs(strtod(field, &field) - expected[i]) > TOLERANCE_MS)
            return false;
    }
    return true;
}

static void the_frame_log_has_the_gpus_and_the_displays_times(void **state)
{
    FILE *log = open_frame_log();

    if (log) {
        (void)fseek(log, 0, SEEK_END);
        log_start = ftell(log);
        (void)fclose(log);
    }

    struct player *player = player_open();
    player->load = (struct load){.cpu = 7, .gpu = 10};
    play_until(player, has_its_row, RUN);
}

static double start_gap(const struct player *player, UINT frame)
{
    return player->frames[frame].start - player->frames[frame - 1].start;
}

static bool is_unlimited(const struct player *player, UINT frame)
{
    return start_gap(player, frame) < 0.5 * LIMIT_PERIOD_MS;
}

/* The limiter's first period starts with the first frame that it sees. */
static void assert_limited(struct player *player)
{
    const double start = game_now();

    play(player, RUN + 1);
    assert_true(game_now() - start >= RUN * LIMIT_PERIOD_MS);
}

static bool has_focus(HWND window)
{
    SetForegroundWindow(window);
    rig_pump();
    return GetForegroundWindow() == window;
}

static void keep_focus(struct player *player)
{
    expect_soon(has_focus(player->window));
}

/* The window manager may give the focus back whenever messages are handled. */
static void lose_focus(struct player *player)
{
    assert_true(SetForegroundWindow(GetDesktopWindow()));
}

static void keep_minimised(struct player *player)
{
    ShowWindow(player->window, SW_MINIMIZE);
}

static void the_background_rate_applies_only_without_the_focus_or_minimised(void **state)
{
    struct player *player = player_open();

    player->interval = 0;
    player_configure("backgroundFrameRate = 20");
    player->before_frame = keep_focus;
    play_until(player, is_unlimited, RUN);
    player->before_frame = lose_focus;
    assert_limited(player);
    player->before_frame = keep_focus;
    play_until(player, is_unlimited, RUN);
    player->before_frame = keep_minimised;
    assert_limited(player);
    ShowWindow(player->window, SW_RESTORE);
    player->before_frame = keep_focus;
    play_until(player, is_unlimited, RUN);
}

/* Over time it is under the limit, but in a burst it is over. */
static void pause_between_bursts(struct player *player)
{
    if (player->count % (RUN + 1) == 0)
        Sleep((RUN + 1) * LIMIT_PERIOD_MS);
}

static bool is_at_the_limit(const struct player *player, UINT frame)
{
    return fabs(start_gap(player, frame) / LIMIT_PERIOD_MS - 1) < 0.2;
}

static void a_negative_rate_limits_only_once_the_game_has_exceeded_it(void **state)
{
    struct player *player = player_open();

    player->interval = 0;
    player_configure("maxFrameRate = -20");
    player->before_frame = pause_between_bursts;
    play_until(player, is_unlimited, RUN);
    player->before_frame = NULL;
    play_until(player, is_at_the_limit, RUN);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        player_test(statistics_have_the_displays_times_and_a_refresh_for_each_frame),
        player_test(the_frame_log_has_the_gpus_and_the_displays_times),
        player_test(the_background_rate_applies_only_without_the_focus_or_minimised),
        player_test(a_negative_rate_limits_only_once_the_game_has_exceeded_it),
    };

    return rig_run_tests(tests);
}
