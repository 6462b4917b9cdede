/* Calls from the messages that a transition sends, and transitions from other threads. */
#include "fullscreen/fullscreen.h"

/* What the window's procedure does on WM_SIZE, and how that went. */
static struct {
    IDXGISwapChain4 *chain;
    bool release, reverse;
    UINT sizes;
    HRESULT resized, reversed;
    BOOL windowed;
} handler;

static LRESULT CALLBACK on_message(HWND window, UINT message, WPARAM wparam, LPARAM lparam)
{
    IDXGISwapChain4 *chain = handler.chain;
    DXGI_SWAP_CHAIN_DESC desc;

    if (message == WM_SIZE && chain) {
        handler.sizes++;
        handler.resized = IDXGISwapChain4_ResizeBuffers(chain, 0, LOWORD(lparam), HIWORD(lparam), 0, 0);
        IDXGISwapChain4_GetDesc(chain, &desc);
        handler.windowed = desc.Windowed;
        if (handler.reverse)
            handler.reversed = IDXGISwapChain4_SetFullscreenState(chain, desc.Windowed, NULL);
        if (handler.release) {
            handler.chain = NULL;
            IDXGISwapChain4_Release(chain);
        }
    }
    return DefWindowProcW(window, message, wparam, lparam);
}

/* The window is hidden, so that no window manager adds messages of its own. */
static void handle_sizes(struct rig *rig, RECT client)
{
    handler.chain = NULL;
    rig_window_destroy(rig->window);
    rig->window = rig_window_create_at(client, WS_POPUP, on_message);
    rig->chain = rig_chain(rig->device, rig->window);
    memset(&handler, 0, sizeof(handler));
    handler.chain = rig->chain;
}

static DWORD WINAPI toggle(void *chain)
{
    BOOL fullscreen = FALSE;

    IDXGISwapChain4_GetFullscreenState((IDXGISwapChain4 *)chain, &fullscreen, NULL);
    return IDXGISwapChain4_SetFullscreenState((IDXGISwapChain4 *)chain, !fullscreen, NULL);
}

static HRESULT toggle_from_a_thread(IDXGISwapChain4 *chain, bool handle_messages)
{
    HANDLE thread = CreateThread(NULL, 0, toggle, chain, 0, NULL);
    DWORD result;

    expect_soon(WaitForSingleObject(thread, handle_messages ? 0 : RIG_PATIENCE_MS) == WAIT_OBJECT_0);
    GetExitCodeThread(thread, &result);
    CloseHandle(thread);
    return (HRESULT)result;
}

static void handler_may_call_the_chain(void **state)
{
    struct rig *rig = *state;
    DXGI_SWAP_CHAIN_DESC1 desc;

    handle_sizes(rig, (RECT){0, 0, 64, 48});
    handler.reverse = true;
    for (int step = 0; step < 4; step++) {
        const bool entering = step % 2 == 0;

        rig_context("step %d", step);
        handler.sizes = 0;
        assert_ok(step < 2 ? (HRESULT)toggle(rig->chain) : toggle_from_a_thread(rig->chain, true));
        assert_true(handler.sizes && handler.windowed == !entering);
        assert_ok(handler.resized);
        assert_hr(handler.reversed, DXGI_STATUS_MODE_CHANGE_IN_PROGRESS);
        assert_ok(IDXGISwapChain4_GetDesc1(rig->chain, &desc));
        assert_int_equal(desc.Width, entering ? desktop_width : 64);
    }
    handler.chain = NULL;
}

static void handler_hears_of_a_transition_that_keeps_the_size(void **state)
{
    struct rig *rig = *state;

    handle_sizes(rig, output_rect(rig, 0));
    set_fullscreen(rig->chain, TRUE);
    assert_int_equal(handler.sizes, 1);
    set_fullscreen(rig->chain, FALSE);
    assert_int_equal(handler.sizes, 2);
    handler.chain = NULL;
}

static void handler_may_release_the_chain(void **state)
{
    const RECT rect = {0, 0, 64, 48};
    struct rig *rig = *state;
    const ULONG refs = rig_refs(rig->device->object);

    handle_sizes(rig, rect);
    handler.release = true;
    rig->chain = NULL;
    set_fullscreen(handler.chain, TRUE);
    assert_refs(rig->device->object, refs);
    assert_rect(rect_of(rig->window), rect);
}

static void thread_does_not_wait_for_a_window_that_waits_for_it(void **state)
{
    struct rig *rig = *state;

    handle_sizes(rig, (RECT){0, 0, 64, 48});
    const ULONGLONG start = GetTickCount64();
    assert_ok(toggle_from_a_thread(rig->chain, false));
    assert_in_range(GetTickCount64() - start, 0, RIG_PATIENCE_MS - 1);
    assert_true(is_fullscreen(rig->chain));
    expect_soon(has_rect(rig->window, output_rect(rig, 0)));
    handler.chain = NULL;
}

static void thread_reaches_a_window_that_handles_only_sent_messages(void **state)
{
    struct rig *rig = *state;
    MSG message;

    handle_sizes(rig, (RECT){0, 0, 64, 48});
    for (int step = 0; step < 2; step++) {
        const RECT expected = step ? (RECT){0, 0, 64, 48} : output_rect(rig, 0);
        HANDLE thread = CreateThread(NULL, 0, toggle, rig->chain, 0, NULL);

        while (MsgWaitForMultipleObjects(1, &thread, FALSE, RIG_PATIENCE_MS, QS_SENDMESSAGE) ==
               WAIT_OBJECT_0 + 1)
            PeekMessageW(&message, NULL, 0, 0, PM_NOREMOVE | PM_QS_SENDMESSAGE);
        CloseHandle(thread);
        assert_rect(rect_of(rig->window), expected);
    }
    handler.chain = NULL;
}

int thread_tests(void)
{
    const struct CMUnitTest tests[] = {
        rig_test(handler_may_call_the_chain),
        rig_test(handler_hears_of_a_transition_that_keeps_the_size),
        rig_test(handler_may_release_the_chain),
        rig_test(thread_does_not_wait_for_a_window_that_waits_for_it),
        rig_test(thread_reaches_a_window_that_handles_only_sent_messages),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
