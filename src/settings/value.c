/* Each kind of setting, to and from text. */
#include "settings/table.h"

#include <stdio.h>
#include <string.h>

#include "settings/hud.h"

#define MAX_RATE 10000
#define MAX_MONITOR_NUMBER 32
#define NUMBER_CEILING INT64_C(1000000000000)

_Static_assert(sizeof(enum tristate) == sizeof(int32_t), "an enum is stored as an int32_t");

union value {
    bool flag;
    int32_t integer;
    uint32_t items;
    double real;
    struct key_chord chord;
    struct monitor_choice monitor;
    uint64_t version;
    char text[SETTING_TEXT_SIZE];
};

static int digit_value(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

/* Gives the count of digits. A number too great for any setting stops growing. */
static size_t take_digits(struct span *text, int base, int64_t *number)
{
    size_t count = 0;

    for (*number = 0; span_length(*text) && digit_value(*text->start) < base; text->start++, count++)
        *number = MIN(*number * base + digit_value(*text->start), NUMBER_CEILING);
    return count;
}

/* strtod would follow the program's locale. */
static bool read_number(struct span text, double *number)
{
    const bool negative = span_take(&text, "-") || span_take(&text, "\u2212");
    int64_t whole = 0;
    int64_t fraction = 0;
    size_t places = 0;

    if (!negative)
        span_take(&text, "+");

    const size_t digits = take_digits(&text, 10, &whole);
    const bool comma = span_take(&text, ",");
    if (comma || span_take(&text, "."))
        places = take_digits(&text, 10, &fraction);
    /* 59,94 has one meaning, but 1,000 may be one or a thousand. */
    if (!(digits + places) || span_length(text) || places > 9 || (comma && places == 3 && whole))
        return false;

    int64_t scale = 1;
    while (places--)
        scale *= 10;
    *number = ((double)whole * (double)scale + (double)fraction) / (double)(negative ? -scale : scale);
    return true;
}

static bool parse_bool(const struct setting *setting, struct span text, enum dialect dialect,
                       union value *out)
{
    static const char words[][2][6] = {{"false", "true"}, {"0", "1"}, {"off", "on"}, {"no", "yes"}};

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        out->flag = span_is(text, words[i][1]);
        if (out->flag || span_is(text, words[i][0]))
            return true;
    }
    return false;
}

static bool parse_tristate(const struct setting *setting, struct span text, enum dialect dialect,
                           union value *out)
{
    if (!parse_bool(setting, text, dialect, out)) {
        out->integer = TRISTATE_AUTO;
        return span_is(text, "auto");
    }
    out->integer = out->flag ? TRISTATE_ON : TRISTATE_OFF;
    return true;
}

static bool parse_choice(const struct setting *setting, struct span text, enum dialect dialect,
                         union value *out)
{
    for (out->integer = 0; setting->choices[out->integer]; out->integer++) {
        if (span_is_name(text, setting->choices[out->integer]))
            return true;
    }
    return false;
}

static bool parse_integer(const struct setting *setting, struct span text, enum dialect dialect,
                          union value *out)
{
    double number = 0;

    /* 4.096 may be how someone writes 4096, and 2.000 how they write 2000. */
    if (!read_number(text, &number) || (span_length(text) > 4 && text.end[-4] == '.'))
        return false;
    if (dialect == DIALECT_DXVK) /* which takes any number */
        number = CLAMP(number, setting->min, setting->max);
    if (number < setting->min || number > setting->max)
        return false;
    out->integer = (int32_t)number;
    return out->integer == number;
}

static bool parse_pci_id(const struct setting *setting, struct span text, enum dialect dialect,
                         union value *out)
{
    int64_t id = -1;

    if (!span_is(text, "-1")) {
        /* Without 0x, only the full four digits show that the number is hexadecimal. */
        const size_t least = span_take(&text, "0x") ? 1 : 4;
        const size_t count = take_digits(&text, 16, &id);

        if (count < least || count > 4 || span_length(text))
            return false;
    }
    out->integer = (int32_t)id;
    return true;
}

static bool parse_rate(const struct setting *setting, struct span text, enum dialect dialect,
                       union value *out)
{
    if (!read_number(text, &out->real))
        return false;
    if (out->real == 0) /* and not -0 */
        out->real = 0;

    const double size = setting->min < 0 ? MAX(out->real, -out->real) : out->real;
    return size == 0 || (size >= 1 && size <= MAX_RATE);
}

static bool parse_real(const struct setting *setting, struct span text, enum dialect dialect,
                       union value *out)
{
    const double min = setting->min / 100.0;
    const double max = setting->max / 100.0;

    if (!read_number(text, &out->real))
        return false;
    if (dialect == DIALECT_DXVK)
        out->real = CLAMP(out->real, min, max);
    return out->real >= min && out->real <= max;
}

static bool parse_version(const struct setting *setting, struct span text, enum dialect dialect,
                          union value *out)
{
    out->version = 0;
    for (int i = 0; i < 4; i++) {
        int64_t part = 0;

        if ((i && !span_take(&text, ".")) || !take_digits(&text, 10, &part) || part > UINT16_MAX)
            return false;
        out->version = out->version << 16 | (uint64_t)part;
    }
    return !span_length(text);
}

static bool parse_text(const struct setting *setting, struct span text, enum dialect dialect,
                       union value *out)
{
    if (span_length(text) >= sizeof(out->text))
        return false;
    memset(out->text, 0, sizeof(out->text));
    memcpy(out->text, text.start, span_length(text));
    return true;
}

static bool parse_monitor(const struct setting *setting, struct span text, enum dialect dialect,
                          union value *out)
{
    double number = 0;

    out->monitor = (struct monitor_choice){0};
    if (read_number(text, &number)) {
        out->monitor.number = (int32_t)CLAMP(number, 0, MAX_MONITOR_NUMBER);
        return out->monitor.number == number;
    }
    if (span_length(text) >= sizeof(out->monitor.name))
        return false;
    memcpy(out->monitor.name, text.start, span_length(text));
    return true;
}

static bool parse_hud(const struct setting *setting, struct span text, enum dialect dialect, union value *out)
{
    if (!parse_bool(setting, text, dialect, out))
        return hud_items_parse(text, &out->items);
    out->items = out->flag ? HUD_ITEMS_DEFAULT : 0;
    return true;
}

static bool parse_key(const struct setting *setting, struct span text, enum dialect dialect, union value *out)
{
    return key_chord_parse(text, &out->chord);
}

static const struct {
    bool (*parse)(const struct setting *setting, struct span text, enum dialect dialect, union value *out);
    size_t size;
    const char *hint;
} kinds[] = {
    [SETTING_BOOL] = {parse_bool, sizeof(bool), "true or false"},
    [SETTING_TRISTATE] = {parse_tristate, sizeof(int32_t), "auto, true or false"},
    [SETTING_CHOICE] = {parse_choice, sizeof(int32_t), "one of:"},
    [SETTING_INTEGER] = {parse_integer, sizeof(int32_t), "a whole number"},
    [SETTING_PCI_ID] = {parse_pci_id, sizeof(int32_t), "four hexadecimal digits, such as 10de"},
    [SETTING_RATE] = {parse_rate, sizeof(double), "0, or a number from 1 to 10000 such as 59.94"},
    [SETTING_REAL] = {parse_real, sizeof(double), "a number"},
    [SETTING_VERSION] = {parse_version, sizeof(uint64_t), "four numbers up to 65535, such as 32.0.15.6094"},
    [SETTING_TEXT] = {parse_text, SETTING_TEXT_SIZE, "text of up to 255 bytes"},
    [SETTING_MONITOR] = {parse_monitor, sizeof(struct monitor_choice), "0, a number from 1 to 32, or a name"},
    [SETTING_HUD] = {parse_hud, sizeof(uint32_t),
                     "true, false, full, or a list of: version, gpu, api, resolution, presentmode, fps, "
                     "frametimes, gputime, latency"},
    [SETTING_KEY] = {parse_key, sizeof(struct key_chord), "a key such as F10 or Shift_R+F12, or none"},
};

static union value value_in(const struct setting *setting, const struct settings *from)
{
    union value value = {.text = {0}};

    memcpy(&value, (const char *)from + setting->offset, kinds[setting->kind].size);
    return value;
}

bool setting_parse(const struct setting *setting, struct span value, enum dialect dialect,
                   struct settings *out)
{
    union value parsed = value_in(setting, &setting_defaults);

    if (setting->kind != SETTING_TEXT)
        value = span_trim(value);
    if (!span_is(value, "default") && !kinds[setting->kind].parse(setting, value, dialect, &parsed))
        return false;
    memcpy((char *)out + setting->offset, &parsed, kinds[setting->kind].size);
    return true;
}

bool setting_differs(const struct setting *setting, const struct settings *a, const struct settings *b)
{
    return memcmp((const char *)a + setting->offset, (const char *)b + setting->offset,
                  kinds[setting->kind].size) != 0;
}

void setting_copy(const struct setting *setting, const struct settings *from, struct settings *to)
{
    memcpy((char *)to + setting->offset, (const char *)from + setting->offset, kinds[setting->kind].size);
}

static void format_real(double real, char text[SETTING_TEXT_SIZE])
{
    const long long billionths = (long long)(MAX(real, -real) * 1e9 + 0.5);
    int length = snprintf(text, SETTING_TEXT_SIZE, "%s%d.%09d", real < 0 ? "-" : "",
                          (int)(billionths / 1000000000), (int)(billionths % 1000000000));

    while (text[length - 1] == '0')
        length--;
    text[text[length - 1] == '.' ? length - 1 : length] = 0;
}

void setting_format(const struct setting *setting, const struct settings *from, char text[SETTING_TEXT_SIZE])
{
    static const char *const tristates[] = {"auto", "false", "true"};
    const union value value = value_in(setting, from);
    const char *word = "default";

    switch (setting->kind) {
    case SETTING_BOOL:
        word = value.flag ? "true" : "false";
        break;
    case SETTING_TRISTATE:
        word = tristates[value.integer];
        break;
    case SETTING_CHOICE:
        word = setting->choices[value.integer];
        break;
    case SETTING_TEXT:
        word = value.text;
        break;
    case SETTING_INTEGER:
        (void)snprintf(text, SETTING_TEXT_SIZE, "%d", (int)value.integer);
        return;
    case SETTING_RATE:
    case SETTING_REAL:
        format_real(value.real, text);
        return;
    case SETTING_MONITOR:
        word = value.monitor.name;
        if (*word)
            break;
        (void)snprintf(text, SETTING_TEXT_SIZE, "%d", (int)value.monitor.number);
        return;
    case SETTING_HUD:
        hud_items_format(value.items, text);
        return;
    case SETTING_KEY:
        key_chord_format(value.chord, text);
        return;
    case SETTING_PCI_ID:
        if (value.integer < 0)
            break;
        (void)snprintf(text, SETTING_TEXT_SIZE, "%04x", (unsigned)value.integer);
        return;
    case SETTING_VERSION:
        if (!value.version)
            break;
        (void)snprintf(text, SETTING_TEXT_SIZE, "%u.%u.%u.%u", (uint16_t)(value.version >> 48),
                       (uint16_t)(value.version >> 32), (uint16_t)(value.version >> 16),
                       (uint16_t)value.version);
        return;
    }
    (void)snprintf(text, SETTING_TEXT_SIZE, "%s", word);
}

void setting_hint(const struct setting *setting, char text[SETTING_HINT_SIZE])
{
    size_t length = (size_t)snprintf(text, SETTING_HINT_SIZE, "%s", kinds[setting->kind].hint);

    if (setting->kind == SETTING_INTEGER || setting->kind == SETTING_REAL) {
        const double unit = setting->kind == SETTING_REAL ? 100 : 1;
        char min[SETTING_TEXT_SIZE];
        char max[SETTING_TEXT_SIZE];

        format_real(setting->min / unit, min);
        format_real(setting->max / unit, max);
        (void)snprintf(text + length, SETTING_HINT_SIZE - length, " from %.16s to %.16s", min, max);
    }
    for (size_t i = 0; setting->choices && setting->choices[i] && length < SETTING_HINT_SIZE; i++)
        length += (size_t)snprintf(text + length, SETTING_HINT_SIZE - length, "%s %s", i ? "," : "",
                                   setting->choices[i]);
}
