/* Each kind of setting, to and from text. */
#include "settings/table.h"

#include <stdio.h>
#include <string.h>

#define MAX_RATE 10000
#define NUMBER_CEILING INT64_C(1000000000000)

_Static_assert(sizeof(enum tristate) == sizeof(int32_t), "an enum is stored as an int32_t");

union value {
    bool flag;
    int32_t integer;
    double rate;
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
    if (!take_digits(&text, 10, &whole))
        return false;
    const bool comma = span_take(&text, ",");
    if (comma || span_take(&text, "."))
        places = take_digits(&text, 10, &fraction);
    /* 59,94 is plain, but 1,000 may be one or a thousand. */
    if (span_length(text) || places > 9 || (comma && places == 3))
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
        if (span_is(text, setting->choices[out->integer]))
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
    if (!read_number(text, &out->rate))
        return false;
    /* In DXVK -1 is no limit, and -60 a limit of 60 that starts once the program exceeds it. */
    if (out->rate == -1 || out->rate == 0)
        out->rate = 0;
    else if (dialect == DIALECT_DXVK && out->rate < 0)
        out->rate = -out->rate;
    return out->rate == 0 || (out->rate >= 1 && out->rate <= MAX_RATE);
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
    [SETTING_VERSION] = {parse_version, sizeof(uint64_t), "four numbers up to 65535, such as 32.0.15.6094"},
    [SETTING_TEXT] = {parse_text, SETTING_TEXT_SIZE, "text of up to 255 bytes"},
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

static void format_rate(double rate, char text[SETTING_TEXT_SIZE])
{
    const long long billionths = (long long)(rate * 1e9 + 0.5);
    int length = snprintf(text, SETTING_TEXT_SIZE, "%d.%09d", (int)(billionths / 1000000000),
                          (int)(billionths % 1000000000));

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
        format_rate(value.rate, text);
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

    if (setting->kind == SETTING_INTEGER)
        (void)snprintf(text + length, SETTING_HINT_SIZE - length, " from %d to %d", (int)setting->min,
                       (int)setting->max);
    for (size_t i = 0; setting->choices && setting->choices[i] && length < SETTING_HINT_SIZE; i++)
        length += (size_t)snprintf(text + length, SETTING_HINT_SIZE - length, "%s %s", i ? "," : "",
                                   setting->choices[i]);
}
