#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "display/edid.h"
#include "support/test.h"

#define BLOCK 128
#define FUZZ_ROUNDS 200000

static void seal(uint8_t *block)
{
    uint8_t sum = 0;

    for (size_t i = 0; i < BLOCK - 1; i++)
        sum += block[i];
    block[BLOCK - 1] = -sum;
}

/* A 10-bit monitor with BT.2020's primaries: 800 nits at the peak and 400 over the frame. */
static void make_edid(uint8_t edid[2 * BLOCK])
{
    static const uint8_t header[] = {0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00};
    static const uint8_t chroma[] = {0x78, 0xb1, 0xb5, 0x4a, 0x2b, 0xcc, 0x21, 0x0b, 0x50, 0x54};
    /* A video block to step over, and then the HDR metadata. */
    static const uint8_t cta[] = {0x02, 3, 14, 0, 0x42, 16, 4, 0xe6, 6, 5, 1, 128, 96, 51};

    memset(edid, 0, (size_t)2 * BLOCK);
    memcpy(edid, header, sizeof(header));
    edid[18] = 1;
    edid[19] = 4;
    edid[20] = 0xb5;
    memcpy(edid + 25, chroma, sizeof(chroma));
    edid[126] = 1;
    memcpy(edid + BLOCK, cta, sizeof(cta));
    seal(edid);
    seal(edid + BLOCK);
}

static void assert_point(const float point[2], float x, float y)
{
    assert_float_equal(point[0], x, 0.001);
    assert_float_equal(point[1], y, 0.001);
}

static void the_name_is_read_to_its_end(void **state)
{
    static const uint8_t descriptor[18] = "\0\0\0\xfc\0Panel 27\n    ";
    uint8_t edid[2 * BLOCK];
    char name[EDID_NAME_SIZE];

    make_edid(edid);
    edid_name(edid, sizeof(edid), name);
    assert_string_equal(name, "");
    memcpy(edid + 108, descriptor, sizeof(descriptor));
    seal(edid);
    edid_name(edid, sizeof(edid), name);
    assert_string_equal(name, "Panel 27");
    memset(edid + 113, 'x', 13);
    seal(edid);
    edid_name(edid, sizeof(edid), name);
    assert_string_equal(name, "xxxxxxxxxxxxx");
    edid_name(edid, BLOCK - 1, name);
    assert_string_equal(name, "");
}

static void a_whole_edid_is_read(void **state)
{
    uint8_t edid[2 * BLOCK];

    make_edid(edid);
    const struct edid_color color = edid_parse(edid, sizeof(edid), false);
    assert_int_equal(color.bits, 10);
    assert_point(color.red, 0.708F, 0.292F);
    assert_point(color.green, 0.170F, 0.797F);
    assert_point(color.blue, 0.131F, 0.046F);
    assert_point(color.white, 0.3127F, 0.329F);
    assert_float_equal(color.max_luminance, 800, 0.01);
    assert_float_equal(color.max_full_frame_luminance, 400, 0.01);
    assert_float_equal(color.min_luminance, 0.32, 0.001);
}

static void no_edid_is_a_common_monitor(void **state)
{
    const struct edid_color sdr = edid_parse(NULL, 0, false);
    const struct edid_color hdr = edid_parse(NULL, 0, true);

    assert_int_equal(sdr.bits, 8);
    assert_point(sdr.red, 0.64F, 0.33F);
    assert_float_equal(sdr.max_luminance, 270, 0);
    assert_int_equal(hdr.bits, 10);
    assert_float_equal(hdr.max_luminance, 1000, 0);
}

static void a_damaged_or_missing_block_is_left_out(void **state)
{
    uint8_t edid[2 * BLOCK];

    make_edid(edid);
    assert_float_equal(edid_parse(edid, sizeof(edid) - 1, false).max_luminance, 270, 0);
    edid[BLOCK + 50]++;
    assert_float_equal(edid_parse(edid, sizeof(edid), false).max_luminance, 270, 0);
    assert_int_equal(edid_parse(edid, sizeof(edid), false).bits, 10);
    edid[50]++;
    assert_int_equal(edid_parse(edid, sizeof(edid), false).bits, 8);
}

static void primaries_that_enclose_no_white_are_replaced(void **state)
{
    uint8_t edid[2 * BLOCK];

    make_edid(edid);
    memset(edid + 27, 0x50, 8);
    seal(edid);
    const struct edid_color color = edid_parse(edid, sizeof(edid), false);
    assert_point(color.red, 0.64F, 0.33F);
}

static uint32_t next_random(void)
{
    static uint32_t seed = 0x2545f491;

    seed ^= seed << 13;
    seed ^= seed >> 17;
    seed ^= seed << 5;
    return seed;
}

static void assert_sane(const struct edid_color *color)
{
    const float *points[] = {color->red, color->green, color->blue, color->white};

    assert_in_range(color->bits, 6, 16);
    for (size_t i = 0; i < COUNT_OF(points); i++)
        assert_true(points[i][0] > 0 && points[i][0] < 1 && points[i][1] > 0 && points[i][1] < 1);
    assert_true(color->min_luminance >= 0 && color->min_luminance < color->max_luminance);
    assert_true(color->max_full_frame_luminance > 0 &&
                color->max_full_frame_luminance <= color->max_luminance);
    assert_true(isfinite(color->max_luminance));
}

/* Each input has a heap block of its exact size, and mostly sound checksums, so that the parser goes deep. */
static void mutated_edids_give_sane_colors(void **state)
{
    unsigned luminances_read = 0;

    for (unsigned round = 0; round < FUZZ_ROUNDS; round++) {
        uint8_t edid[3 * BLOCK];
        const size_t size =
            round % 4 ? (size_t)BLOCK * (2 + round / 4 % 2) : 1 + next_random() % sizeof(edid);

        make_edid(edid);
        memcpy(edid + (size_t)2 * BLOCK, edid + BLOCK, BLOCK);
        for (unsigned changes = 1U << next_random() % 9; changes; changes--) {
            const uint32_t at =
                next_random() % 2 ? BLOCK + 1 + next_random() % 16 : 8 + next_random() % (sizeof(edid) - 8);

            edid[at] = (uint8_t)next_random();
        }
        for (size_t at = 0; round % 17 && at < sizeof(edid); at += BLOCK)
            seal(edid + at);

        uint8_t *copy = malloc(size);
        assert_non_null(copy);
        const struct edid_color color = edid_parse(memcpy(copy, edid, size), size, next_random() % 2);
        free(copy);
        assert_sane(&color);
        luminances_read += color.max_luminance != 270 && color.max_luminance != 1000;
    }
    assert_in_range(luminances_read, FUZZ_ROUNDS / 20, FUZZ_ROUNDS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_edid_is_read),
        cmocka_unit_test(the_name_is_read_to_its_end),
        cmocka_unit_test(no_edid_is_a_common_monitor),
        cmocka_unit_test(a_damaged_or_missing_block_is_left_out),
        cmocka_unit_test(primaries_that_enclose_no_white_are_replaced),
        cmocka_unit_test(mutated_edids_give_sane_colors),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
