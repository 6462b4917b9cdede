#include "base/text.h"

#include <stdlib.h>
#include <string.h>

#define EXCERPT_LENGTH 60
#define NOT_UTF8 0xff

struct span span_of(const char *string)
{
    return (struct span){string, string + strlen(string)};
}

size_t span_length(struct span span)
{
    return (size_t)(span.end - span.start);
}

static bool continues_character(char c)
{
    return (c & 0xc0) == 0x80;
}

size_t span_excerpt(struct span span)
{
    size_t length = MIN(span_length(span), EXCERPT_LENGTH);

    while (length && length < span_length(span) && continues_character(span.start[length]))
        length--;
    return length;
}

static int lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool span_take(struct span *span, const char *prefix)
{
    const char *at = span->start;

    for (; *prefix; prefix++, at++) {
        if (at == span->end || lower(*at) != lower(*prefix))
            return false;
    }
    span->start = at;
    return true;
}

bool span_is(struct span span, const char *word)
{
    return span_take(&span, word) && !span_length(span);
}

static bool take_suffix(struct span *span, const char *suffix)
{
    const size_t length = strlen(suffix);

    if (span_length(*span) < length || memcmp(span->end - length, suffix, length) != 0)
        return false;
    span->end -= length;
    return true;
}

struct span span_trim(struct span span)
{
    /* The last two are the byte-order mark, which joining files leaves anywhere, and DOS's end of file. */
    static const char blanks[][4] = {" ",      "\t",     "\r",     "\n",     "\f",     "\v",
                                     "\u00a0", "\u200b", "\u202f", "\u3000", "\ufeff", "\x1a"};

    for (size_t i = 0; i < COUNT_OF(blanks);)
        i = span_take(&span, blanks[i]) || take_suffix(&span, blanks[i]) ? 0 : i + 1;
    return span;
}

bool span_is_name(struct span span, const char *name)
{
    for (;; name++) {
        while (span_take(&span, "_") || span_take(&span, "-"))
            continue;
        name += strspn(name, "_-");
        if (!*name || !span_take(&span, (char[]){*name, 0}))
            return !*name && !span_length(span);
    }
}

bool span_take_quoted(struct span *span, struct span *inside)
{
    static const char marks[][2][4] = {
        {"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}, {"\u201e", "\u201c"}};

    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (!span_take(span, marks[i][0]))
            continue;
        *inside = (struct span){span->start, NULL};
        while (span_length(*span) && !inside->end) {
            const char *at = span->start;

            if (span_take(span, marks[i][1]))
                inside->end = at;
            else
                span->start++;
        }
        return true;
    }
    return false;
}

static bool is_character(uint32_t code)
{
    return code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
}

bool span_is_text(struct span span)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};

    while (span_length(span)) {
        const uint8_t lead = (uint8_t)*span.start++;
        const size_t more = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
        uint32_t code = more ? lead & 0x3fU >> more : lead;

        if (continues_character((char)lead) || lead > 0xf4 || more > span_length(span))
            return false;
        for (size_t i = 0; i < more; i++) {
            if (!continues_character(*span.start))
                return false;
            code = code << 6 | (*span.start++ & 0x3f);
        }
        if (code < least[more] || !is_character(code) || (code < ' ' && code != '\t'))
            return false;
    }
    return true;
}

static bool is_slash(char c)
{
    return c == '\\' || c == '/';
}

static struct span take_last_name(struct span *path)
{
    struct span name = {path->end, path->end};

    while (name.start > path->start && !is_slash(name.start[-1]))
        name.start--;
    path->end = name.start > path->start ? name.start - 1 : name.start;
    return name;
}

static bool name_matches(struct span name, struct span pattern)
{
    const char *after_star = NULL;
    const char *resume = NULL;

    while (span_length(name)) {
        if (span_take(&pattern, "*")) {
            after_star = pattern.start;
            resume = name.start;
        } else if (span_length(pattern) && lower(*pattern.start) == lower(*name.start)) {
            pattern.start++;
            name.start++;
        } else if (after_star) {
            pattern.start = after_star;
            name.start = ++resume;
        } else {
            return false;
        }
    }
    while (span_take(&pattern, "*"))
        continue;
    return !span_length(pattern);
}

bool path_matches(const char *path, struct span pattern)
{
    struct span rest = span_of(path);

    do {
        if (!span_length(rest) || !name_matches(take_last_name(&rest), take_last_name(&pattern)))
            return false;
    } while (span_length(pattern));
    return true;
}

struct encoding {
    size_t unit; /* in bytes */
    bool big_endian;
};

static uint32_t read_unit(const uint8_t *bytes, struct encoding encoding)
{
    uint32_t value = 0;

    for (size_t i = 0; i < encoding.unit; i++)
        value = value << 8 | bytes[encoding.big_endian ? i : encoding.unit - 1 - i];
    return value;
}

/* A settings file begins with a byte-order mark or with ASCII, and only one encoding reads it as either. */
static struct encoding detect_encoding(const uint8_t *bytes, size_t size)
{
    static const struct encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};

    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        const uint32_t first = size >= wide[i].unit ? read_unit(bytes, wide[i]) : 0;

        if (first == 0xfeff || (first && first < 0x80))
            return wide[i];
    }
    return (struct encoding){1, false};
}

static uint8_t *put_character(uint8_t *out, uint32_t code)
{
    static const uint8_t leads[] = {0, 0xc0, 0xe0, 0xf0};
    size_t more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

    if (!is_character(code)) {
        *out++ = NOT_UTF8;
        return out;
    }
    *out++ = leads[more] | code >> 6 * more;
    while (more--)
        *out++ = 0x80 | (code >> 6 * more & 0x3f);
    return out;
}

char *text_decode(const uint8_t *bytes, size_t size, size_t *length)
{
    const struct encoding encoding = detect_encoding(bytes, size);
    uint8_t *const text = malloc(size + size / 2 + 1);
    uint8_t *out = text;

    if (!text)
        return NULL;
    for (size_t at = 0; at + encoding.unit <= size; at += encoding.unit) {
        uint32_t code = read_unit(bytes + at, encoding);

        if (encoding.unit == 2 && code >> 10 == 0xd800 >> 10 && at + 4 <= size) {
            const uint32_t low = read_unit(bytes + at + 2, encoding);

            if (low >> 10 == 0xdc00 >> 10) {
                code = 0x10000 + ((code & 0x3ff) << 10 | (low & 0x3ff));
                at += 2;
            }
        }
        if (encoding.unit == 1)
            *out++ = (uint8_t)code;
        else
            out = put_character(out, code);
    }
    if (size %
        encoding.unit) /* cut short, or added to in another encoding: the last line is not to be trusted */
        *out++ = NOT_UTF8;
    *length = (size_t)(out - text);
    return (char *)text;
}
