#include "support/test.h"

#include "present/frame/format.h"

#define SDR(format) {VK_FORMAT_##format, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR}
#define HDR10(format) {VK_FORMAT_##format, VK_COLOR_SPACE_HDR10_ST2084_EXT}
#define SCRGB {VK_FORMAT_R16G16B16A16_SFLOAT, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT}

#define G22 DXGI_COLOR_SPACE_RGB_FULL_G22_NONE_P709
#define G10 DXGI_COLOR_SPACE_RGB_FULL_G10_NONE_P709
#define PQ DXGI_COLOR_SPACE_RGB_FULL_G2084_NONE_P2020
#define FP16 DXGI_FORMAT_R16G16B16A16_FLOAT
#define RGB10 DXGI_FORMAT_R10G10B10A2_UNORM

/* Each list ends in zeros. */
static const VkSurfaceFormatKHR plain[] = {SDR(B8G8R8A8_SRGB), SDR(B8G8R8A8_UNORM), {0}};
static const VkSurfaceFormatKHR rich[] = {
    {VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_DISPLAY_P3_NONLINEAR_EXT},
    HDR10(A2R10G10B10_UNORM_PACK32),
    HDR10(A2B10G10R10_UNORM_PACK32),
    SCRGB,
    SDR(R5G6B5_UNORM_PACK16),
    SDR(B8G8R8A8_SRGB),
    SDR(R8G8B8A8_UNORM),
    SDR(B8G8R8A8_UNORM),
    SDR(A2B10G10R10_UNORM_PACK32),
    {0},
};
static const VkSurfaceFormatKHR only_hdr10[] = {SDR(B8G8R8A8_UNORM), HDR10(A2R10G10B10_UNORM_PACK32), {0}};
static const VkSurfaceFormatKHR only_scrgb[] = {SDR(B8G8R8A8_UNORM), SCRGB, {0}};
static const VkSurfaceFormatKHR shallow[] = {
    HDR10(B8G8R8A8_SRGB),
    HDR10(B8G8R8A8_UNORM),
    {VK_FORMAT_B8G8R8A8_UNORM, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    {VK_FORMAT_R16G16B16A16_UNORM, VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT},
    SDR(B8G8R8A8_UNORM),
    {0},
};
static const VkSurfaceFormatKHR mixed[] = {
    HDR10(B8G8R8A8_SRGB), HDR10(R8G8B8A8_UNORM), HDR10(R16G16B16A16_UNORM), SDR(B8G8R8A8_UNORM), {0}};
static const VkSurfaceFormatKHR only_srgb[] = {SDR(B8G8R8A8_SRGB), {0}};

static void formats_that_no_chain_has_are_not_found(void **state)
{
    static const DXGI_FORMAT others[] = {DXGI_FORMAT_UNKNOWN, DXGI_FORMAT_R8G8B8A8_TYPELESS,
                                         DXGI_FORMAT_D32_FLOAT, DXGI_FORMAT_BC1_UNORM,
                                         DXGI_FORMAT_FORCE_UINT};

    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_null(format_find(others[i]));
}

/* DXGI names channels from the lowest bit, and Vulkan's packed formats from the highest. */
static void formats_keep_their_channels_in_place(void **state)
{
    static const struct {
        DXGI_FORMAT dxgi;
        VkFormat image, raw;
        int bytes;
    } rows[] = {
        {DXGI_FORMAT_R8G8B8A8_UNORM_SRGB, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM, 4},
        {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, 4},
        {RGB10, VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4},
        {FP16, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT, 8},
        {DXGI_FORMAT_B5G6R5_UNORM, VK_FORMAT_R5G6B5_UNORM_PACK16, VK_FORMAT_R5G6B5_UNORM_PACK16, 2},
        {DXGI_FORMAT_B5G5R5A1_UNORM, VK_FORMAT_A1R5G5B5_UNORM_PACK16, VK_FORMAT_A1R5G5B5_UNORM_PACK16, 2},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct format *format = format_find(rows[i].dxgi);

        assert_non_null(format);
        assert_int_equal(format->image, rows[i].image);
        assert_int_equal(format->raw, rows[i].raw);
        assert_int_equal(format->bytes, rows[i].bytes);
    }
}

/* Vulkan allows a view in another format only of an image that was made for it. */
static void a_format_that_is_read_as_another_is_castable(void **state)
{
    for (DXGI_FORMAT dxgi = 0; dxgi <= DXGI_FORMAT_B4G4R4A4_UNORM; dxgi++) {
        const struct format *format = format_find(dxgi);

        if (format && !format->video)
            assert_true(format->raw == format->image || format->castable);
    }
}

static void the_format_and_the_colour_space_give_the_encoding(void **state)
{
    static const struct {
        DXGI_FORMAT format;
        DXGI_COLOR_SPACE_TYPE space;
        enum encoding encoding;
    } rows[] = {
        {DXGI_FORMAT_R8G8B8A8_UNORM, G22, ENCODING_SRGB},
        {DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, G22, ENCODING_SRGB},
        {RGB10, G22, ENCODING_SRGB},
        {RGB10, PQ, ENCODING_PQ},
        {DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, G22, ENCODING_XR_BIAS},
        {FP16, G22, ENCODING_LINEAR},
        {FP16, G10, ENCODING_LINEAR},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_int_equal(format_encoding(format_find(rows[i].format), rows[i].space), rows[i].encoding);
}

static const struct choice {
    const VkSurfaceFormatKHR *offered;
    DXGI_FORMAT format;
    DXGI_COLOR_SPACE_TYPE space;
    bool hdr;
    VkSurfaceFormatKHR chosen;
    enum encoding written;
    bool copied;
} choices[] = {
    {plain, DXGI_FORMAT_B8G8R8A8_UNORM, G22, false, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, true},
    {plain, DXGI_FORMAT_B8G8R8A8_UNORM_SRGB, G22, false, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, true},
    {plain, DXGI_FORMAT_R8G8B8A8_UNORM, G22, false, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, false},
    {plain, RGB10, G22, false, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, false},
    {plain, FP16, G10, true, SDR(B8G8R8A8_SRGB), ENCODING_LINEAR, false},
    {only_srgb, DXGI_FORMAT_R8G8B8A8_UNORM, G22, false, SDR(B8G8R8A8_SRGB), ENCODING_LINEAR, false},
    /* An SDR picture never turns HDR on. */
    {rich, DXGI_FORMAT_B8G8R8A8_UNORM, G22, true, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, true},
    {rich, DXGI_FORMAT_R8G8B8A8_UNORM, G22, true, SDR(R8G8B8A8_UNORM), ENCODING_SRGB, true},
    {rich, RGB10, G22, true, SDR(A2B10G10R10_UNORM_PACK32), ENCODING_SRGB, true},
    /* The same bits with another meaning are not copied. */
    {rich, DXGI_FORMAT_R10G10B10_XR_BIAS_A2_UNORM, G22, true, SDR(A2B10G10R10_UNORM_PACK32), ENCODING_SRGB,
     false},
    {rich, RGB10, PQ, false, SDR(A2B10G10R10_UNORM_PACK32), ENCODING_SRGB, false},
    {rich, FP16, G10, false, SDR(A2B10G10R10_UNORM_PACK32), ENCODING_SRGB, false},
    /* HDR passes through where it can, and otherwise becomes the other kind. */
    {rich, RGB10, PQ, true, HDR10(A2B10G10R10_UNORM_PACK32), ENCODING_PQ, true},
    {rich, FP16, G10, true, SCRGB, ENCODING_LINEAR, true},
    {only_hdr10, RGB10, PQ, true, HDR10(A2R10G10B10_UNORM_PACK32), ENCODING_PQ, false},
    {only_hdr10, FP16, G10, true, HDR10(A2R10G10B10_UNORM_PACK32), ENCODING_PQ, false},
    {only_scrgb, RGB10, PQ, true, SCRGB, ENCODING_LINEAR, false},
    /* HDR10 needs 10 or 16 bits, and scRGB floating point. */
    {shallow, RGB10, PQ, true, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, false},
    {shallow, FP16, G10, true, SDR(B8G8R8A8_UNORM), ENCODING_SRGB, false},
    {mixed, RGB10, PQ, true, HDR10(R16G16B16A16_UNORM), ENCODING_PQ, false},
};

static void check_choice(const struct choice *choice, const VkSurfaceFormatKHR *offered, size_t count)
{
    const struct format *format = format_find(choice->format);
    const enum encoding encoding = format_encoding(format, choice->space);
    const VkSurfaceFormatKHR chosen = surface_format_choose(offered, count, format, encoding, choice->hdr);

    if (chosen.format != choice->chosen.format || chosen.colorSpace != choice->chosen.colorSpace)
        fail_msg("row %td got format %d in colour space %d", choice - choices, chosen.format,
                 chosen.colorSpace);
    assert_int_equal(surface_format_encoding(chosen), choice->written);
    assert_int_equal(format_copies_to(format, encoding, chosen), choice->copied);
}

static void the_best_surface_format_is_chosen_in_any_order(void **state)
{
    for (const struct choice *choice = choices; choice < choices + COUNT_OF(choices); choice++) {
        VkSurfaceFormatKHR offered[COUNT_OF(rich)];
        size_t count = 0;

        while (choice->offered[count].format)
            count++;
        for (size_t first = 0; first < count; first++) {
            for (size_t i = 0; i < count; i++)
                offered[i] = choice->offered[(first + i) % count];
            check_choice(choice, offered, count);
        }
    }
}

/* The codes are those of the colour bars in BT.601, BT.709 and JFIF. */
static void video_bars_get_their_colours(void **state)
{
    static const struct {
        DXGI_FORMAT format;
        DXGI_COLOR_SPACE_TYPE space;
        float codes[3], rgb[3];
    } rows[] = {
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601, {16, 128, 128}, {0, 0, 0}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601, {235, 128, 128}, {1, 1, 1}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601, {81, 90, 240}, {1, 0, 0}},
        {DXGI_FORMAT_YUY2, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P601, {145, 54, 34}, {0, 1, 0}},
        {DXGI_FORMAT_NV12, G22, {41, 240, 110}, {0, 0, 1}}, /* none set: BT.601 */
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709, {63, 102, 240}, {1, 0, 0}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709, {173, 42, 26}, {0, 1, 0}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P709, {255, 128, 128}, {1, 1, 1}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_FULL_G22_LEFT_P601, {150, 44, 21}, {0, 1, 0}},
        {DXGI_FORMAT_NV12, DXGI_COLOR_SPACE_YCBCR_FULL_G22_NONE_P709_X601, {76, 85, 255}, {1, 0, 0}},
        {DXGI_FORMAT_P010, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709, {940, 512, 512}, {1, 1, 1}},
        {DXGI_FORMAT_P010, DXGI_COLOR_SPACE_YCBCR_STUDIO_G22_LEFT_P709, {127, 960, 471}, {0, 0, 1}},
    };

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const float most = rows[i].format == DXGI_FORMAT_P010 ? 1023 : 255;
        float matrix[3][4];

        format_video_matrix(format_find(rows[i].format), rows[i].space, matrix);
        for (int channel = 0; channel < 3; channel++) {
            float value = matrix[channel][3];

            for (int term = 0; term < 3; term++)
                value += matrix[channel][term] * rows[i].codes[term] / most;
            assert_float_equal(value, rows[i].rgb[channel], 1.5F / most);
        }
    }
}

static void a_colour_is_encoded_for_each_surface(void **state)
{
    static const struct {
        DXGI_RGB srgb;
        enum encoding encoding;
        float nits, expected[3];
    } rows[] = {
        {{1, 0.5F, 0}, ENCODING_SRGB, 203, {1, 0.5F, 0}},
        {{1, 0.5F, 0}, ENCODING_LINEAR, 160, {2, 0.428F, 0}},
        {{1, 1, 1}, ENCODING_PQ, 203, {0.581F, 0.581F, 0.581F}},
        {{1, 0, 0}, ENCODING_PQ, 203, {0.533F, 0.327F, 0.220F}}, /* BT.709's red, in BT.2020 */
    };
    float rgba[4];

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        encode_color(rows[i].srgb, rows[i].encoding, rows[i].nits, rgba);
        for (size_t channel = 0; channel < 4; channel++)
            assert_float_equal(rgba[channel], (channel < 3 ? rows[i].expected[channel] : 1), 0.002);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_colour_is_encoded_for_each_surface),
        cmocka_unit_test(formats_that_no_chain_has_are_not_found),
        cmocka_unit_test(formats_keep_their_channels_in_place),
        cmocka_unit_test(a_format_that_is_read_as_another_is_castable),
        cmocka_unit_test(the_format_and_the_colour_space_give_the_encoding),
        cmocka_unit_test(the_best_surface_format_is_chosen_in_any_order),
        cmocka_unit_test(video_bars_get_their_colours),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
