#include "support/test.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "dxgi/swapchain/rules.h"
#include "native/log_capture.h"

#define INVALID DXGI_ERROR_INVALID_CALL
#define DISCARD DXGI_SWAP_EFFECT_DISCARD
#define SEQUENTIAL DXGI_SWAP_EFFECT_SEQUENTIAL
#define FLIP_SEQUENTIAL DXGI_SWAP_EFFECT_FLIP_SEQUENTIAL
#define FLIP_DISCARD DXGI_SWAP_EFFECT_FLIP_DISCARD
#define TEARING DXGI_SWAP_CHAIN_FLAG_ALLOW_TEARING
#define WAITABLE DXGI_SWAP_CHAIN_FLAG_FRAME_LATENCY_WAITABLE_OBJECT

static const struct chain_traits d3d11 = {.feature_level = D3D_FEATURE_LEVEL_11_0};
static const struct chain_traits d3d12 = {.indexed = true, .feature_level = D3D_FEATURE_LEVEL_11_0};
static const struct chain_traits composed = {.composition = true, .feature_level = D3D_FEATURE_LEVEL_11_0};

static DXGI_SWAP_CHAIN_DESC1 plain(DXGI_SWAP_EFFECT effect)
{
    return (DXGI_SWAP_CHAIN_DESC1){.Width = 100,
                                   .Height = 50,
                                   .Format = DXGI_FORMAT_B8G8R8A8_UNORM,
                                   .SampleDesc = {1, 0},
                                   .BufferUsage = DXGI_USAGE_RENDER_TARGET_OUTPUT,
                                   .BufferCount = 2,
                                   .SwapEffect = effect};
}

/* Every refusal must be logged with its result. */
static HRESULT logged(HRESULT hr)
{
    assert_int_equal(log_last_refusal(), hr);
    log_forget();
    return hr;
}

#define assert_rule(call, expected) assert_int_equal(logged(call), expected)
#define FIELD(name) offsetof(DXGI_SWAP_CHAIN_DESC1, name)

static void each_field_has_its_range(void **state)
{
    static const struct {
        size_t field;
        UINT value;
        HRESULT blit, flip;
    } rows[] = {
        {FIELD(BufferCount), 0, INVALID, INVALID},
        {FIELD(BufferCount), 1, S_OK, INVALID},
        {FIELD(BufferCount), 16, S_OK, S_OK},
        {FIELD(BufferCount), 17, INVALID, INVALID},
        {FIELD(SwapEffect), 2, INVALID, INVALID},
        {FIELD(SwapEffect), 5, INVALID, INVALID},
        {FIELD(SampleDesc.Count), 0, INVALID, INVALID},
        {FIELD(SampleDesc.Count), 4, S_OK, INVALID},
        {FIELD(SampleDesc.Count), 33, INVALID, INVALID},
        {FIELD(BufferUsage), 0, S_OK, S_OK},
        {FIELD(BufferUsage), DXGI_USAGE_SHADER_INPUT | DXGI_USAGE_BACK_BUFFER, S_OK, S_OK},
        {FIELD(BufferUsage), 1 /* CPU access */, INVALID, INVALID},
        {FIELD(Scaling), DXGI_SCALING_NONE, INVALID, S_OK},
        {FIELD(Scaling), 3, INVALID, INVALID},
        {FIELD(AlphaMode), DXGI_ALPHA_MODE_IGNORE, S_OK, S_OK},
        {FIELD(AlphaMode), DXGI_ALPHA_MODE_PREMULTIPLIED, INVALID, INVALID},
        {FIELD(AlphaMode), 4, INVALID, INVALID},
        {FIELD(Stereo), TRUE, INVALID, DXGI_ERROR_UNSUPPORTED},
        {FIELD(Flags), TEARING, INVALID, S_OK},
        {FIELD(Flags), WAITABLE, INVALID, S_OK},
        {FIELD(Flags), DXGI_SWAP_CHAIN_FLAG_FOREGROUND_LAYER, INVALID, INVALID},
        {FIELD(Flags), DXGI_SWAP_CHAIN_FLAG_HW_PROTECTED, DXGI_ERROR_UNSUPPORTED, DXGI_ERROR_UNSUPPORTED},
        {FIELD(Flags), 0x80000000, INVALID, INVALID},
        {FIELD(Format), DXGI_FORMAT_UNKNOWN, E_INVALIDARG, E_INVALIDARG},
        {FIELD(Format), DXGI_FORMAT_R8G8B8A8_UNORM, S_OK, S_OK},
        {FIELD(Format), DXGI_FORMAT_R10G10B10A2_UNORM, S_OK, S_OK},
        {FIELD(Format), DXGI_FORMAT_R16G16B16A16_FLOAT, S_OK, S_OK},
        {FIELD(Format), DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, S_OK, INVALID},
        {FIELD(Format), DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, S_OK, INVALID},
        {FIELD(Format), DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, S_OK, INVALID},
        {FIELD(Format), DXGI_FORMAT_B5G6R5_UNORM, S_OK, INVALID},
        {FIELD(Format), DXGI_FORMAT_D32_FLOAT, E_INVALIDARG, INVALID},
        {FIELD(Format), UINT_MAX, E_INVALIDARG, INVALID},
        {FIELD(Width), 0, INVALID, INVALID},
        {FIELD(Width), UINT_MAX, E_INVALIDARG, E_INVALIDARG},
        {FIELD(Height), 16385, E_INVALIDARG, E_INVALIDARG},
    };
    static const DXGI_SWAP_EFFECT effects[] = {DISCARD, SEQUENTIAL, FLIP_SEQUENTIAL, FLIP_DISCARD};

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (size_t e = 0; e < COUNT_OF(effects); e++) {
            DXGI_SWAP_CHAIN_DESC1 desc = plain(effects[e]);

            memcpy((char *)&desc + rows[i].field, &rows[i].value, sizeof(UINT));
            const HRESULT hr = logged(rules_check_desc(&d3d11, &desc));
            if (hr != (e < 2 ? rows[i].blit : rows[i].flip))
                fail_msg("row %zu with swap effect %u gives %#x", i, effects[e], (unsigned)hr);
        }
    }
}

static void direct3d_12_and_composition_need_the_flip_model(void **state)
{
    DXGI_SWAP_CHAIN_DESC1 desc = plain(SEQUENTIAL);

    assert_rule(rules_check_desc(&d3d12, &desc), INVALID);
    assert_rule(rules_check_desc(&composed, &desc), INVALID);
    desc.SwapEffect = FLIP_SEQUENTIAL;
    assert_rule(rules_check_desc(&d3d12, &desc), S_OK);
    desc.AlphaMode = DXGI_ALPHA_MODE_PREMULTIPLIED;
    assert_rule(rules_check_desc(&composed, &desc), S_OK);
    desc.Scaling = DXGI_SCALING_NONE;
    assert_rule(rules_check_desc(&composed, &desc), INVALID);
    struct chain_traits on_handle = composed;
    on_handle.surface_handle = true;
    assert_rule(rules_check_desc(&on_handle, &desc), S_OK);
    desc.Scaling = DXGI_SCALING_ASPECT_RATIO_STRETCH;
    assert_rule(rules_check_desc(&on_handle, &desc), INVALID);
    desc = plain(FLIP_DISCARD);
    desc.Format = DXGI_FORMAT_UNKNOWN;
    assert_rule(rules_check_desc(&d3d12, &desc), INVALID);
}

static void the_feature_level_limits_size_and_format(void **state)
{
    static const struct {
        D3D_FEATURE_LEVEL level;
        UINT largest;
        HRESULT fp16;
    } rows[] = {{D3D_FEATURE_LEVEL_9_1, 2048, E_INVALIDARG},
                {D3D_FEATURE_LEVEL_9_3, 4096, E_INVALIDARG},
                {D3D_FEATURE_LEVEL_10_1, 8192, S_OK},
                {D3D_FEATURE_LEVEL_11_1, 16384, S_OK}};

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct chain_traits traits = {.feature_level = rows[i].level};
        DXGI_SWAP_CHAIN_DESC1 desc = plain(DISCARD);

        desc.Width = rows[i].largest + 1;
        assert_rule(rules_check_desc(&traits, &desc), E_INVALIDARG);
        desc.Width--;
        assert_rule(rules_check_desc(&traits, &desc), S_OK);
        desc.Format = DXGI_FORMAT_R16G16B16A16_FLOAT;
        assert_rule(rules_check_desc(&traits, &desc), rows[i].fp16);
    }
}

static void buffers_must_fit_the_adapters_memory(void **state)
{
    const struct chain_traits traits = {.feature_level = D3D_FEATURE_LEVEL_11_0, .memory = 100 * 50 * 4 * 2};
    DXGI_SWAP_CHAIN_DESC1 desc = plain(SEQUENTIAL);

    assert_rule(rules_check_desc(&traits, &desc), S_OK);
    desc.SampleDesc.Count = 2;
    assert_rule(rules_check_desc(&traits, &desc), E_OUTOFMEMORY);
    desc.Width = desc.Height = 16384; /* which is zero bytes in 32 bits */
    assert_rule(rules_check_desc(&traits, &desc), E_OUTOFMEMORY);
}

static void gdi_needs_bgra_with_one_sample(void **state)
{
    DXGI_SWAP_CHAIN_DESC1 desc = plain(DISCARD);

    desc.Flags = DXGI_SWAP_CHAIN_FLAG_GDI_COMPATIBLE;
    assert_rule(rules_check_desc(&d3d11, &desc), S_OK);
    desc.SampleDesc.Count = 4;
    assert_rule(rules_check_desc(&d3d11, &desc), INVALID);
    desc.SampleDesc.Count = 1;
    desc.Format = DXGI_FORMAT_R8G8B8A8_UNORM;
    assert_rule(rules_check_desc(&d3d11, &desc), INVALID);
}

static void a_resize_keeps_the_tearing_and_waitable_flags(void **state)
{
    DXGI_SWAP_CHAIN_DESC1 old = plain(FLIP_DISCARD);
    DXGI_SWAP_CHAIN_DESC1 desc = old;

    old.Flags = TEARING;
    assert_rule(rules_check_resize(&d3d11, &old, &desc), E_INVALIDARG);
    desc.Flags = TEARING | WAITABLE;
    assert_rule(rules_check_resize(&d3d11, &old, &desc), E_INVALIDARG);
    desc.Flags = TEARING | DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH;
    assert_rule(rules_check_resize(&d3d11, &old, &desc), S_OK);
    desc.BufferCount = 1;
    assert_rule(rules_check_resize(&d3d11, &old, &desc), INVALID);
}

static void discarding_hides_all_buffers_but_one(void **state)
{
    DXGI_SWAP_CHAIN_DESC1 desc = plain(FLIP_DISCARD);

    assert_int_equal(rules_reachable_buffers(&d3d11, &desc), 1);
    assert_int_equal(rules_reachable_buffers(&d3d12, &desc), 2);
    desc.SwapEffect = SEQUENTIAL;
    assert_int_equal(rules_reachable_buffers(&d3d11, &desc), 2);
}

static void presents_are_checked(void **state)
{
    static const struct {
        UINT chain_flags;
        bool fullscreen;
        UINT interval, flags;
        HRESULT hr;
    } rows[] = {
        {0, false, 4, DXGI_PRESENT_TEST | DXGI_PRESENT_RESTART | DXGI_PRESENT_DO_NOT_WAIT, S_OK},
        {0, false, 5, 0, INVALID},
        {0, false, 0, 0x400, INVALID},
        {0, false, 0, DXGI_PRESENT_STEREO_PREFER_RIGHT, INVALID},
        {0, false, 0, DXGI_PRESENT_RESTRICT_TO_OUTPUT, INVALID},
        {0, false, 0, DXGI_PRESENT_ALLOW_TEARING, INVALID},
        {TEARING, false, 0, DXGI_PRESENT_ALLOW_TEARING, S_OK},
        {TEARING, false, 1, DXGI_PRESENT_ALLOW_TEARING, INVALID},
        {TEARING, true, 0, DXGI_PRESENT_ALLOW_TEARING, INVALID},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct present_call call = {rows[i].interval, rows[i].flags, NULL};
        DXGI_SWAP_CHAIN_DESC1 desc = plain(FLIP_DISCARD);

        desc.Flags = rows[i].chain_flags;
        assert_rule(rules_check_present(&d3d11, &desc, rows[i].fullscreen, &call), rows[i].hr);
    }
}

static HRESULT partial(DXGI_SWAP_EFFECT effect, UINT count, RECT *dirty, RECT *scroll, POINT offset)
{
    const DXGI_SWAP_CHAIN_DESC1 desc = plain(effect);
    const DXGI_PRESENT_PARAMETERS parameters = {count, dirty, scroll, &offset};

    return rules_check_present(&d3d11, &desc, false, &(struct present_call){0, 0, &parameters});
}

static void dirty_and_scroll_rectangles_stay_in_the_buffer(void **state)
{
    RECT outside[] = {{-1, 0, 1, 1}, {0, 0, 101, 1}, {0, 0, 1, 51}, {5, 0, 4, 1}, {INT_MIN, 0, INT_MAX, 1}};
    RECT whole = {0, 0, 100, 50};
    RECT upper = {0, 0, 100, 40};
    const POINT none = {0, 0};

    for (size_t i = 0; i < COUNT_OF(outside); i++) {
        assert_rule(partial(FLIP_SEQUENTIAL, 1, &outside[i], NULL, none), INVALID);
        assert_rule(partial(FLIP_SEQUENTIAL, 1, &whole, &outside[i], none), INVALID);
    }
    assert_rule(partial(SEQUENTIAL, 1, &whole, NULL, none), S_OK);
    assert_rule(partial(FLIP_DISCARD, 0, NULL, NULL, none), S_OK);
    assert_rule(partial(FLIP_DISCARD, 1, &whole, NULL, none), INVALID);
    assert_rule(partial(FLIP_SEQUENTIAL, 1, NULL, NULL, none), INVALID);

    assert_rule(partial(FLIP_SEQUENTIAL, 1, &whole, &upper, (POINT){0, -10}), S_OK);
    assert_rule(partial(FLIP_SEQUENTIAL, 1, &whole, &upper, (POINT){0, -11}), INVALID);
    assert_rule(partial(FLIP_SEQUENTIAL, 1, &whole, &upper, (POINT){0, 1}), INVALID);
    assert_rule(partial(FLIP_SEQUENTIAL, 1, &whole, &upper, (POINT){INT_MIN, INT_MIN}), INVALID);
    assert_rule(partial(FLIP_SEQUENTIAL, 0, NULL, &upper, none), INVALID);
    assert_rule(partial(SEQUENTIAL, 1, &whole, &upper, none), INVALID);
}

static void colour_spaces_go_with_formats(void **state)
{
    const DXGI_COLOR_SPACE_TYPE scrgb = DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709;
    const DXGI_COLOR_SPACE_TYPE hdr10 = DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020;

    assert_int_equal(rules_default_color_space(DXGI_FORMAT_R16G16B16A16_FLOAT), scrgb);
    assert_true(rules_format_has_color_space(DXGI_FORMAT_R16G16B16A16_FLOAT, scrgb));
    assert_false(rules_format_has_color_space(DXGI_FORMAT_R16G16B16A16_FLOAT, hdr10));
    assert_true(rules_format_has_color_space(DXGI_FORMAT_R10G10B10A2_UNORM, hdr10));
    assert_false(rules_format_has_color_space(DXGI_FORMAT_R10G10B10A2_UNORM, scrgb));
    assert_false(rules_format_has_color_space(DXGI_FORMAT_B8G8R8A8_UNORM, hdr10));
}

static void properties_are_checked(void **state)
{
    const DXGI_HDR_METADATA_HDR10 hdr = {0};

    assert_rule(rules_check_color(&(DXGI_RGBA){0, 0.5f, 1, 1}), S_OK);
    assert_rule(rules_check_color(&(DXGI_RGBA){0, 1.01f, 1, 1}), E_INVALIDARG);
    assert_rule(rules_check_color(&(DXGI_RGBA){NAN, 0, 0, 1}), E_INVALIDARG);
    assert_rule(rules_check_transform(&(DXGI_MATRIX_3X2_F){2, 0, 0, 3, -4, 5}), S_OK);
    assert_rule(rules_check_transform(&(DXGI_MATRIX_3X2_F){1, 1, 0, 1, 0, 0}), E_INVALIDARG);
    assert_rule(rules_check_transform(&(DXGI_MATRIX_3X2_F){1, 0, 0, 1, INFINITY, 0}), E_INVALIDARG);
    assert_rule(rules_check_hdr_metadata(DXGI_HDR_METADATA_TYPE_NONE, 0, NULL), S_OK);
    assert_rule(rules_check_hdr_metadata(DXGI_HDR_METADATA_TYPE_HDR10, sizeof(hdr), &hdr), S_OK);
    assert_rule(rules_check_hdr_metadata(DXGI_HDR_METADATA_TYPE_HDR10, sizeof(hdr) - 1, &hdr), E_INVALIDARG);
    assert_rule(rules_check_target(&(DXGI_MODE_DESC){.Width = 640, .Height = 480}), S_OK);
    assert_rule(rules_check_target(&(DXGI_MODE_DESC){.Width = UINT_MAX}), INVALID);
    assert_rule(rules_check_target(&(DXGI_MODE_DESC){.Scaling = 3}), INVALID);
}

static void only_a_nonprerotated_chain_follows_its_monitors_rotation(void **state)
{
    const DXGI_SWAP_CHAIN_DESC1 plain = {.Flags = DXGI_SWAP_CHAIN_FLAG_ALLOW_MODE_SWITCH};
    const DXGI_SWAP_CHAIN_DESC1 turned = {.Flags = DXGI_SWAP_CHAIN_FLAG_NONPREROTATED};

    for (DXGI_MODE_ROTATION monitor = DXGI_MODE_ROTATION_IDENTITY; monitor <= DXGI_MODE_ROTATION_ROTATE270;
         monitor++) {
        assert_int_equal(rules_fullscreen_rotation(&plain, monitor), DXGI_MODE_ROTATION_IDENTITY);
        assert_int_equal(rules_fullscreen_rotation(&turned, monitor), monitor);
    }
    assert_int_equal(rules_fullscreen_rotation(&turned, DXGI_MODE_ROTATION_UNSPECIFIED),
                     DXGI_MODE_ROTATION_IDENTITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_field_has_its_range),
        cmocka_unit_test(direct3d_12_and_composition_need_the_flip_model),
        cmocka_unit_test(the_feature_level_limits_size_and_format),
        cmocka_unit_test(buffers_must_fit_the_adapters_memory),
        cmocka_unit_test(gdi_needs_bgra_with_one_sample),
        cmocka_unit_test(a_resize_keeps_the_tearing_and_waitable_flags),
        cmocka_unit_test(discarding_hides_all_buffers_but_one),
        cmocka_unit_test(presents_are_checked),
        cmocka_unit_test(dirty_and_scroll_rectangles_stay_in_the_buffer),
        cmocka_unit_test(colour_spaces_go_with_formats),
        cmocka_unit_test(properties_are_checked),
        cmocka_unit_test(only_a_nonprerotated_chain_follows_its_monitors_rotation),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
