/* Mutates settings files at random. FUZZ_ROUNDS and FUZZ_SEED make a longer or another run. */
#include <stdlib.h>
#include <string.h>

#include "native/settings/settings_fake.h"
#include "support/test.h"

#define MAX_SIZE 4096

static uint64_t seed;

static size_t pick(size_t count)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(seed >> 33) % count;
}

static unsigned long number_in(const char *variable, unsigned long otherwise)
{
    const char *text = getenv(variable);

    return text ? strtoul(text, NULL, 10) : otherwise;
}

static size_t insert(char *text, size_t size, const char *piece, size_t length)
{
    const size_t at = pick(size + 1);

    if (size + length >= MAX_SIZE)
        return size;
    memmove(text + at + length, text + at, size - at);
    memcpy(text + at, piece, length);
    return size + length;
}

static size_t mutate(char *text, size_t size)
{
    static const char *const pieces[] = {
        "\n", "\r",     "[",      "]",      "=",      "\"",         "'",  "#",  ";",        "//",
        "*",  "\\",     "-",      ".",      ",",      " ",          "0x", "%n", "dxgi.",    "default",
        "9",  "999999", "\ufeff", "\u201c", "\u2212", "\U0001f3ae", "0",  "\t", "\xff\xfe", "\xe2\x80"};
    const char *piece = pieces[pick(COUNT_OF(pieces))];
    const size_t at = pick(size);
    const size_t length = pick(MIN(size - at, 300)) + 1;
    char copy[300];

    switch (pick(8)) {
    case 0:
        text[at] = (char)pick(256);
        return size;
    case 1:
        memmove(text + at, text + at + length, size - at - length);
        return MAX(size - length, 1);
    case 2:
        return insert(text, size, memcpy(copy, text + at, length), length);
    case 3:
        return insert(text, size, memset(copy, text[at], length), length);
    case 4:
        return pick(8) ? size : at + 1;
    default:
        return insert(text, size, piece, strlen(piece));
    }
}

/* Whatever was read is a value that could have been written, and each message is printable. */
static void assert_sound(const struct settings_report *report)
{
    struct settings again = setting_defaults;
    char text[SETTING_TEXT_SIZE];

    for (const struct setting *setting = setting_table; setting < setting_table + SETTING_COUNT; setting++) {
        setting_format(setting, &report->values, text);
        assert_true(span_is_text(span_of(text)));
        assert_true(setting_parse(setting, span_of(text), DIALECT_OURS, &again));
    }
    assert_same_settings(&again, &report->values);
    for (size_t i = 0; i < MIN(report->problems.count, MAX_SETTING_PROBLEMS); i++)
        assert_true(report->problems.texts[i][0] && span_is_text(span_of(report->problems.texts[i])));
}

static void mutated_files_give_sound_settings(void **state)
{
    static char text[MAX_SIZE];
    static char variable[MAX_SIZE + 16];
    char *sample = read_project_file("tests/data/settings-1.0.conf");
    unsigned long accepted = 0;
    unsigned long refused = 0;

    seed = number_in("FUZZ_SEED", 1);
    for (unsigned long round = number_in("FUZZ_ROUNDS", 4000); round; round--) {
        size_t size = pick(4) ? (size_t)(stpcpy(text, sample) - text) : encode_wide(sample, 2, pick(2), text);

        for (size_t count = pick(24) + 1; count; count--)
            size = mutate(text, size);
        text[size] = 0;
        stpcpy(stpcpy(variable, pick(2) ? "DXVK_CONFIG=" : "VKDXGI_ADAPTER="), text + pick(size));

        const struct settings_report *report =
            resolve(.files = {{pick(4) ? OUR_FILE : "dxvk.conf", text, size}}, .variables = {variable});
        assert_sound(report);
        accepted += report->values.hud != 0;
        refused += report->problems.count > 0;
    }
    assert_true(accepted && refused);
    free(sample);
}

/* If the time were quadratic in the size, these would not end. */
static void the_largest_files_of_one_piece_are_read(void **state)
{
    static const char *const rows[][2] = {
        {"[", "] x"},        {"[", "*"},          {"", "\n"},  {"adapter=", "/"},
        {"adapter=\"", " "}, {"hud=", "\u00a0 "}, {"", "x\n"}, {"syncInterval=", "0"}};
    char *text = malloc(MAX_SETTINGS_FILE);

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        for (char *out = stpcpy(text, rows[i][0]); out < text + MAX_SETTINGS_FILE - 8;)
            out = stpcpy(out, rows[i][1]);
        assert_sound(resolve(.files = {{OUR_FILE, .bytes = text}}));
    }
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mutated_files_give_sound_settings),
        cmocka_unit_test(the_largest_files_of_one_piece_are_read),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
