/* What only the example layer can show: the features that a layer may report, and the example's program. */
#include "pixels.h"

#include <stdlib.h>

#include <vkdxgi/layer.h>

/* Each interval has its present mode, which one of these features switches without a new swap chain. */
static void example_shows_with_every_feature(void **state)
{
    struct rig *rig = *state;

    skip_unless(rig_layer() == RIG_EXAMPLE, "the example layer");
    rig_use_device(rig, .example_flags = VKDXGI_LAYER_PRESENT_WAIT | VKDXGI_LAYER_SWAPCHAIN_MAINTENANCE1 |
                                         VKDXGI_LAYER_COLOR_SPACES | VKDXGI_LAYER_HDR_METADATA);
    use_chain(rig, .SwapEffect = FLIP_DISCARD);
    for (UINT frame = 0; frame < 12; frame++) {
        const uint32_t color = rig_new_color();

        rig_context("frame %u", frame);
        rig_fill(rig->device, rig->chain, color);
        assert_ok(IDXGISwapChain4_Present(rig->chain, frame / 2 % 2, 0));
        expect_window(rig->window, color);
    }
    rig_window_resize(rig->window, 200, 90);
    expect_frames(rig->device, rig->chain, rig->window);
}

static void example_program_runs(void **state)
{
    char *output;

    skip_unless(rig_layer() == RIG_EXAMPLE, "the example layer");
    const DWORD code = rig_run(L"example-layer.exe 5", NULL, &output);

    print_message("%.1000s", output); /* for the runner, which looks for validation messages */
    assert_int_equal(code, 0);
    assert_contains(output, "Presented 5 frames.");
    free(output);
}

int run_example(void)
{
    const struct CMUnitTest example_tests[] = {
        rig_test(example_shows_with_every_feature),
        cmocka_unit_test(example_program_runs),
    };

    return cmocka_run_group_tests(example_tests, NULL, NULL);
}
