/* Every Direct3D layer in one process, on one adapter, at one time. */
#include "rig/rig.h"

static void four_layers_present_in_turn(void **state)
{
    static const enum rig_layer layers[] = {RIG_DXVK, RIG_WINED3D, RIG_VKD3D, RIG_EXAMPLE};
    static const uint32_t colors[] = {RIG_RED, RIG_ORANGE, RIG_TEAL, RIG_BLUE};
    enum { COUNT = ARRAYSIZE(layers) };
    struct rig_device *devices[COUNT];
    IDXGISwapChain4 *chains[COUNT];
    HWND windows[COUNT];

    for (LONG i = 0; i < COUNT; i++) {
        devices[i] = rig_device_create(.layer = layers[i], .adapter = i ? devices[0]->adapter : NULL);
        windows[i] =
            rig_window_create_at((RECT){40 + 100 * i, 40, 120 + 100 * i, 120}, WS_POPUP | WS_VISIBLE, NULL);
        chains[i] = rig_chain(devices[i], windows[i]);
    }
    /* One leaves after each round, and the rest go on. */
    for (size_t round = 0; round < COUNT; round++) {
        for (size_t i = round; i < COUNT; i++)
            rig_show(devices[i], chains[i], colors[(i + round) % COUNT]);
        for (size_t i = round; i < COUNT; i++)
            expect_window(windows[i], colors[(i + round) % COUNT]);
        rig_device_finish(devices[round]);
        assert_released(chains[round]);
        rig_device_destroy(devices[round]);
        rig_window_destroy(windows[round]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(four_layers_present_in_turn)};

    return rig_run_tests(tests);
}
