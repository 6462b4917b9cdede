/* Random calls on one swap chain from several threads, while its window is resized, minimised and hidden.
 * TEST_SEED (1) and TEST_PRESENTS (300) set the run. The seed fixes each thread's calls, but not how they
 * mix.
 */
#include "rig/rig.h"

#include <stdlib.h>

#include <d3d11_4.h>

#include "calls.h"
#include "composition/tree.h"

#define THREADS 3
#define LEAST_DISTURBANCES 30

static struct caller callers[THREADS];
static _Atomic bool stopping;
static IDCompositionVisual *visuals[2];

static DWORD WINAPI keep_calling(void *context)
{
    struct caller *caller = context;

    while (!stopping && !*caller->wrong)
        call_at_random(caller);
    stopping = true;
    return 0;
}

static UINT count_presents(void)
{
    UINT presents = 0;

    for (size_t i = 0; i < THREADS; i++)
        presents += callers[i].presents;
    return presents;
}

/* Moves the swap chain among two visuals, into both, or out of the tree. */
static void disturb_tree(struct caller *user)
{
    IDCompositionVisual *visual = visuals[random_below(user, 2)];

    assert_ok(call(visual, SetContent, random_below(user, 3) ? (IUnknown *)user->rig->chain : NULL));
    assert_ok(call(visual, SetOffsetX, (float)random_below(user, 200) / 2 - 20));
    assert_ok(call(tree.device, Commit));
}

static void disturb(struct caller *user, HWND window)
{
    static const int commands[] = {SW_MINIMIZE, SW_RESTORE, SW_RESTORE, SW_HIDE, SW_SHOWNA};
    const UINT choice = random_below(user, 2 * ARRAYSIZE(commands));
    const int width = (int)random_below(user, 300);

    if (choice < ARRAYSIZE(commands))
        ShowWindow(window, commands[choice]);
    else if (!IsIconic(window))
        rig_window_resize(window, width, (int)random_below(user, 300));
    if (user->composition)
        disturb_tree(user);
    rig_pump_for(random_below(user, 40));
}

static UINT variable(const char *name, UINT otherwise)
{
    const char *text = getenv(name);

    return text ? strtoul(text, NULL, 10) : otherwise;
}

/* Until enough presents have been accepted, or a result is wrong, or presents stop. */
static void run_callers(struct caller *user)
{
    const UINT wanted = variable("TEST_PRESENTS", 300);
    ULONGLONG progress_at = GetTickCount64();
    HANDLE threads[THREADS];
    UINT presents = 0;

    stopping = false;
    calls_begin(user->rig->chain);
    for (size_t i = 0; i < THREADS; i++) {
        callers[i] = *user;
        callers[i].random = random_below(user, 1 << 24);
    }
    for (size_t i = 0; i < THREADS; i++)
        threads[i] = CreateThread(NULL, 0, keep_calling, &callers[i], 0, NULL);
    for (UINT i = 0; (i < LEAST_DISTURBANCES || presents < wanted) && !stopping &&
                     GetTickCount64() - progress_at < RIG_PATIENCE_MS;
         i++) {
        disturb(user, user->rig->window);
        if (count_presents() != presents)
            progress_at = GetTickCount64();
        presents = count_presents();
    }
    stopping = true;
    for (size_t i = 0; i < THREADS; i++) {
        rig_context("a thread that is in %s", callers[i].call);
        expect_soon(WaitForSingleObject(threads[i], 0) == WAIT_OBJECT_0);
        CloseHandle(threads[i]);
    }
    for (size_t i = 0; i < THREADS; i++)
        assert_string_equal(callers[i].wrong, "");
    assert_in_range(presents, wanted, UINT32_MAX);
}

static void assert_presents_were_counted(IDXGISwapChain4 *chain)
{
    const UINT presents = count_presents();
    UINT repeats = 0;
    UINT calls = 0;
    UINT counted;

    for (size_t i = 0; i < THREADS; i++) {
        repeats += callers[i].repeats;
        calls += callers[i].calls;
    }
    print_message("%u calls, %u presents\n", calls, presents);
    assert_ok(IDXGISwapChain4_GetLastPresentCount(chain, &counted));
    assert_in_range(counted, presents, presents + repeats);
}

/* The window manager may still be catching up. */
static bool shows_a_frame(struct rig *rig, uint32_t color)
{
    ShowWindow(rig->window, SW_RESTORE);
    MoveWindow(rig->window, 40, 40, 64, 64, FALSE);
    rig_show(rig->device, rig->chain, color);
    rig_pump_for(50);

    const uint32_t shown = rig_read_pixel(rig->window, 0, 0);
    rig_context("afterwards, with #%06x on the screen and the style %#lx", shown,
                GetWindowLongW(rig->window, GWL_STYLE));
    return rig_colors_match(shown, color, 2);
}

static bool has_completed(IDXGISwapChain4 *chain, UINT present)
{
    DXGI_FRAME_STATISTICS statistics;

    return IDXGISwapChain4_GetFrameStatistics(chain, &statistics) == S_OK &&
           statistics.PresentCount >= present;
}

/* First on the buffers that the calls have left, since new ones would mend a broken swap chain. */
static void expect_a_working_chain(struct rig *rig)
{
    IDXGISwapChain4 *chain = rig->chain;
    UINT last;

    rig_context("afterwards");
    assert_ok(IDXGISwapChain4_SetFullscreenState(chain, FALSE, NULL));
    assert_ok(IDXGISwapChain4_SetRotation(chain, DXGI_MODE_ROTATION_IDENTITY));
    /* Quick minimising can leave the window an icon to the window manager, unknown to Wine 8. */
    rig_pump_for(200);
    ShowWindow(rig->window, SW_HIDE);
    rig_pump_for(200);
    expect_soon((ShowWindow(rig->window, SW_RESTORE), !IsIconic(rig->window)));
    expect_soon(shows_a_frame(rig, RIG_ORANGE));
    assert_ok(IDXGISwapChain4_GetLastPresentCount(chain, &last));
    expect_soon(has_completed(chain, last));

    rig_device_finish(rig->device);
    assert_ok(IDXGISwapChain4_ResizeBuffers(chain, 2, 64, 64, DXGI_FORMAT_B8G8R8A8_UNORM, CHAIN_FLAGS));
    expect_soon(shows_a_frame(rig, RIG_TEAL));
}

/* `user` stands for the thread that disturbs the window. The callers start as copies of it. */
static void stress(struct caller user)
{
    struct rig *rig = user.rig;

    if (rig->device->context) { /* Present uses the immediate context. */
        ID3D11Multithread *lock = rig_query(rig->device->context, ID3D11Multithread);

        ID3D11Multithread_SetMultithreadProtected(lock, TRUE);
        rig_release(lock);
    }
    user.random = variable("TEST_SEED", 1);
    run_callers(&user);
    assert_presents_were_counted(rig->chain);
    if (user.composition) {
        assert_ok(call(visuals[0], SetContent, (IUnknown *)rig->chain));
        assert_ok(call(visuals[0], SetOffsetX, 0));
        assert_ok(call(visuals[1], SetContent, NULL));
        tree_commit();
    }
    expect_a_working_chain(rig);
    rig_device_finish(rig->device);
}

static void stress_window(struct caller user, HWND window)
{
    struct rig *rig = user.rig;

    rig->chain =
        rig_chain(rig->device, window, .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL, .Flags = CHAIN_FLAGS);
    stress(user);
    assert_released(rig->chain);
    rig->chain = NULL;
}

static void random_calls_on_a_window(void **state)
{
    struct rig *rig = *state;

    stress_window((struct caller){.rig = rig}, rig->window);
}

static void random_calls_on_a_child_window(void **state)
{
    struct rig *rig = *state;

    stress_window((struct caller){.rig = rig, .stays_windowed = true},
                  rig_child_create(rig->window, (RECT){0, 0, RIG_WIDTH, RIG_HEIGHT}));
}

static void random_calls_on_the_window_of_another_process(void **state)
{
    struct rig *rig = *state;

    rig_window_destroy(rig->window);
    rig->window = rig_host_start();
    stress_window((struct caller){.rig = rig}, rig->window);
    SendMessageW(rig->window, WM_CLOSE, 0, 0);
}

static void stress_composition(DXGI_ALPHA_MODE alpha)
{
    struct rig *rig = tree.rig;
    const DXGI_SWAP_CHAIN_DESC1 desc =
        rig_desc(rig->device, (DXGI_SWAP_CHAIN_DESC1){RIG_WIDTH, RIG_HEIGHT,
                                                      .SwapEffect = DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL,
                                                      .AlphaMode = alpha, .Flags = CHAIN_FLAGS});
    IDXGISwapChain1 *chain;

    assert_ok(IDXGIFactory2_CreateSwapChainForComposition(rig->device->factory, rig->device->object, &desc,
                                                          NULL, &chain));
    rig->chain = rig_query(chain, IDXGISwapChain4);
    rig_release(chain);
    visuals[0] = tree_visual(tree.root, rig->chain, 0, 0);
    visuals[1] = tree_visual(tree.root, NULL, 0, 0);
    tree_commit();
    stress((struct caller){.rig = rig, .composition = true});
}

static void random_calls_in_composition(void **state)
{
    stress_composition(DXGI_ALPHA_MODE_UNSPECIFIED);
}

/* Its frames are read back, and go through GDI. */
static void random_calls_on_a_transparent_overlay(void **state)
{
    SetWindowLongW(tree.window, GWL_EXSTYLE, WS_EX_NOREDIRECTIONBITMAP);
    stress_composition(DXGI_ALPHA_MODE_PREMULTIPLIED);
    assert_true(GetWindowLongW(tree.window, GWL_EXSTYLE) & WS_EX_LAYERED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(random_calls_on_a_window),
        rig_test(random_calls_on_a_child_window),
        rig_test(random_calls_on_the_window_of_another_process),
        tree_test(random_calls_in_composition),
        tree_test(random_calls_on_a_transparent_overlay),
    };

    /* Without it Wine 8 hangs when a child window is resized, even in a program that draws nothing. */
    rig_keep_wines_copy_of_windows();
    return rig_serve_as_host() ? 0 : rig_run_tests(tests);
}
