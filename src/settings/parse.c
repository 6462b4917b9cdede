#include "settings/parse.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define NOT_TEXT "this is not UTF-8 or UTF-16 text; save the file as UTF-8"

struct parser {
    struct settings_report *report;
    const struct settings_source *source;
    unsigned line;
    bool active; /* the section is this program's */
};

void settings_report_init(struct settings_report *report)
{
    memset(report, 0, sizeof(*report));
    report->values = setting_defaults;
}

static __attribute__((format(printf, 3, 0))) void
add_message(struct settings_messages *messages, const char *where, const char *format, va_list args)
{
    if (messages->count++ >= MAX_SETTING_PROBLEMS)
        return;

    char *text = messages->texts[messages->count - 1];
    const int length = snprintf(text, SETTING_PROBLEM_SIZE, "%.*s: ", SETTING_SOURCE_SIZE, where);
    (void)vsnprintf(text + length, SETTING_PROBLEM_SIZE - (size_t)length, format, args);
}

void settings_message(struct settings_messages *messages, const char *where, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    add_message(messages, where, format, args);
    va_end(args);
}

/* Gives "file:line". A path that is too long keeps its end. */
static void locate(const struct parser *parser, char where[SETTING_SOURCE_SIZE])
{
    const size_t room = SETTING_SOURCE_SIZE - sizeof(":4294967295");
    const char *name = parser->source->name;

    while (strlen(name) > room || (*name & 0xc0) == 0x80)
        name += strlen(name) > room ? strlen(name) - room : 1;
    if (parser->source->one_line)
        (void)snprintf(where, SETTING_SOURCE_SIZE, "%s", name);
    else
        (void)snprintf(where, SETTING_SOURCE_SIZE, "%s:%u", name, parser->line);
}

static __attribute__((format(printf, 2, 3))) void complain(struct parser *parser, const char *format, ...)
{
    char where[SETTING_SOURCE_SIZE] = "";
    va_list args;

    if (parser->report->problems.count < MAX_SETTING_PROBLEMS)
        locate(parser, where);
    va_start(args, format);
    add_message(&parser->report->problems, where, format, args);
    va_end(args);
}

static void assign(struct parser *parser, const struct setting *setting, struct span value)
{
    struct settings_report *report = parser->report;
    struct setting_origin *origin = &report->origins[setting - setting_table];
    struct settings unused;
    char hint[SETTING_HINT_SIZE];

    if (!span_is_text(value)) {
        complain(parser, NOT_TEXT);
    } else if (!setting_parse(setting, value, parser->source->dialect,
                              parser->active ? &report->values : &unused)) {
        setting_hint(setting, hint);
        complain(parser, "%s cannot be \"%.*s\"; it takes %s", setting->key, SPAN_ARGS(value), hint);
    } else if (parser->active) {
        locate(parser, origin->source);
        origin->ours = parser->source->dialect == DIALECT_OURS && !parser->source->built_in;
        origin->rejected = false;
    }
}

static bool is_comment(struct span text)
{
    return span_take(&text, "#") || span_take(&text, ";") || span_take(&text, "//");
}

static bool is_blank_or_comment(struct span text)
{
    text = span_trim(text);
    return !span_length(text) || is_comment(text);
}

static bool is_space(char c)
{
    return c == ' ' || c == '\t';
}

/* Names and paths may hold the comment marks, so there a comment needs a space before it. */
static struct span cut_comment(struct span text, bool needs_space)
{
    for (const char *at = text.start; at < text.end; at++) {
        if (is_comment((struct span){at, text.end}) &&
            (!needs_space || (at > text.start && is_space(at[-1]))))
            return span_trim((struct span){text.start, at});
    }
    return span_trim(text);
}

static struct span first_word(struct span text)
{
    const char *end = text.start;

    while (end < text.end && !is_space(*end))
        end++;
    return (struct span){text.start, end};
}

static void parse_value(struct parser *parser, const struct setting *setting, struct span text)
{
    const bool dxvk = parser->source->dialect == DIALECT_DXVK;
    struct span rest = span_trim(text);
    struct span value;

    if (!span_take_quoted(&rest, &value)) {
        value = cut_comment(text, setting->kind == SETTING_TEXT || setting->kind == SETTING_MONITOR);
        assign(parser, setting, dxvk ? first_word(value) : value);
    } else if (!value.end) {
        complain(parser, "the value of %s has no closing quotation mark", setting->key);
    } else if (!dxvk && !is_blank_or_comment(rest)) {
        complain(parser, "there is more after the quoted value of %s", setting->key);
    } else {
        assign(parser, setting, value);
    }
}

static struct span unquote(struct span text)
{
    struct span rest = span_trim(text);
    struct span inside;

    return span_take_quoted(&rest, &inside) && inside.end && !span_length(rest) ? inside : span_trim(text);
}

static bool names_program(const char *program, struct span name)
{
    char with_extension[SETTING_TEXT_SIZE];

    if (span_length(name) + sizeof(".exe") > sizeof(with_extension))
        return false;
    memcpy(with_extension, name.start, span_length(name));
    memcpy(with_extension + span_length(name), ".exe", sizeof(".exe"));
    return path_matches(program, name) || path_matches(program, span_of(with_extension));
}

/* The lines under a wrong heading were meant for one program, so they are skipped, not applied to all. */
static void parse_section(struct parser *parser, struct span line)
{
    const char *close = line.start;

    /* A name may have brackets of its own. */
    while (close < line.end && (*close != ']' || !(close + 1 == line.end ||
                                                   is_blank_or_comment((struct span){close + 1, line.end}))))
        close++;

    const struct span name = unquote((struct span){line.start, close});
    parser->active = false;
    parser->report->unknown_lines += close == line.end;
    if (!span_is_text(name))
        complain(parser, NOT_TEXT);
    else if (close == line.end || !span_length(name))
        complain(parser, "a section's heading is a line like [game.exe]; this section is skipped");
    else
        parser->active = names_program(parser->source->program, name);
}

static void parse_setting(struct parser *parser, const struct setting *setting, struct span key,
                          struct span value)
{
    struct setting_origin *origin = &parser->report->origins[setting - setting_table];
    const bool ranked = parser->source->dialect == DIALECT_DXVK && setting->dxvk_weak_key;
    const bool weak = ranked && span_is_name(key, setting->dxvk_weak_key);

    if (weak && origin->by_dxvk_key)
        return;
    origin->rejected |= parser->active; /* until assign accepts the value */
    parse_value(parser, setting, value);
    origin->by_dxvk_key |= ranked && !weak && parser->active && !origin->rejected;
}

/* DXVK's other DLLs read the same file, so most keys that we do not know still work. These would have been
 * for its dxgi.dll or its presenter. */
static void note_dxvk_key(struct parser *parser, struct span key)
{
    static const char *const reasons[][2] = {
        {"dxvk.allowFse", "only DXVK's own presenter obeys it (presenter = layer), and only on Windows"},
        {"dxvk.latencyTolerance", "only DXVK's own presenter obeys it (presenter = layer)"},
        {"dxgi.nvapiHack", "as in DXVK 2.3 and later, use dxgi.hideNvidiaGpu"},
    };
    struct span rest = key;
    const char *reason = span_take(&rest, "dxgi.") ? "neither it nor DXVK 3 has that setting" : NULL;
    char where[SETTING_SOURCE_SIZE];

    for (size_t i = 0; i < COUNT_OF(reasons); i++)
        reason = span_is(key, reasons[i][0]) ? reasons[i][1] : reason;
    if (!reason || !parser->active)
        return;
    locate(parser, where);
    settings_message(&parser->report->notes, where, "vkdxgi ignores %.*s: %s", SPAN_ARGS(key), reason);
}

static void parse_line(struct parser *parser, struct span line)
{
    const enum dialect dialect = parser->source->dialect;

    if (!span_length(line) || is_comment(line))
        return;
    if (span_take(&line, "[")) {
        parse_section(parser, line);
        return;
    }

    const char *equals = memchr(line.start, '=', span_length(line));
    const struct span key = unquote((struct span){line.start, equals ? equals : line.end});
    const struct setting *setting = setting_find(key, dialect);

    parser->report->unknown_lines += parser->active && (!setting || !equals);
    if (!span_is_text(key))
        complain(parser, NOT_TEXT);
    else if (!equals)
        complain(parser, "\"%.*s\" has no \"=\"; a line is key = value", SPAN_ARGS(key));
    else if (setting)
        parse_setting(parser, setting, key, (struct span){equals + 1, line.end});
    else if (dialect == DIALECT_DXVK)
        note_dxvk_key(parser, key);
    else if (setting_find(key, DIALECT_DXVK))
        complain(parser, "%.*s belongs in dxvk.conf, since DXVK's d3d11.dll must read it too",
                 SPAN_ARGS(key));
    else
        complain(parser, "there is no setting \"%.*s\"", SPAN_ARGS(key));
}

void settings_parse(struct settings_report *report, const struct settings_source *source, struct span text)
{
    struct parser parser = {report, source, 1, true};

    for (; span_length(text); parser.line++) {
        struct span line = {text.start, text.start};

        while (line.end < text.end && *line.end != '\n' && *line.end != '\r' &&
               !(source->one_line && *line.end == ';'))
            line.end++;
        text.start = line.end;
        if (!span_take(&text, "\r\r\n") && !span_take(&text, "\r\n") && span_length(text))
            text.start++;
        parse_line(&parser, span_trim(line));
    }
}

void settings_parse_variable(struct settings_report *report, const struct setting *setting, const char *name,
                             enum dialect dialect, struct span value)
{
    const struct settings_source source = {.name = name, .dialect = dialect, .one_line = true};
    struct parser parser = {report, &source, 1, true};

    assign(&parser, setting, setting->dxvk_only ? value : unquote(value));
}
