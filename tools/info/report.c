#include "report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define MAX_DEPTH 12
#define LINE_WIDTH 100
#define SHORT_ITEM 20

/* Each is also the first letter of a line of a record. */
enum event {
    EVENT_OBJECT = '{',
    EVENT_LIST = '[',
    EVENT_END = '}',
    EVENT_TEXT = '"',
    EVENT_LITERAL = '=',
    EVENT_PROBLEM = '!',
    EVENT_NOTE = '?',
    EVENT_STEP = '>',
};

/* The verdict comes first, so the details wait here until it is known. */
struct detail {
    struct detail *next;
    enum event event;
    char key_and_value[]; /* two strings */
};

static struct detail *details, **details_end = &details;
static int open_count; /* of the objects and lists in them */

static enum report_form form;
static struct level {
    bool is_list;
    unsigned count;
} levels[MAX_DEPTH];
static int depth;
static int column; /* where the line of short items ends; 0 after anything else */

/* The logs of other DLLs may be in any encoding. */
static void print_json_string(const char *text)
{
    const bool is_utf8 = span_is_text(span_of(text));

    putchar('"');
    for (; *text; text++) {
        if (*text == '"' || *text == '\\')
            putchar('\\');
        putchar(is_utf8 || (*text >= ' ' && *text <= '~') ? *text : '?');
    }
    putchar('"');
}

static void print_json(enum event event, const char *key, const char *value)
{
    const struct level *level = &levels[depth];

    if (event == EVENT_END) {
        if (level->count)
            printf("\n%*s", 2 * depth, "");
        putchar(level->is_list ? ']' : '}');
        return;
    }
    printf("%s\n%*s", level->count ? "," : "", 2 * depth + 2, "");
    if (!level->is_list)
        printf("\"%s\": ", key);
    if (event == EVENT_TEXT)
        print_json_string(value);
    else
        printf("%s", event == EVENT_LITERAL ? value : event == EVENT_LIST ? "[" : "{");
}

static void print_text(enum event event, const char *key, const char *value)
{
    const struct level *level = &levels[depth];
    const int length = (int)strlen(value);
    const bool is_short = level->is_list && length && length <= SHORT_ITEM;

    if (is_short && column && column + length < LINE_WIDTH) {
        column += printf(", %s", value);
        return;
    }
    column = 0;
    if (event == EVENT_END) {
        printf("%s", level->count ? "" : " none");
    } else if (level->is_list) {
        const int printed = printf("\n%*s%s%s", 2 * depth, "", is_short ? "" : *value ? "- " : "-", value);

        column = is_short ? printed : 0;
    } else {
        if (depth && levels[depth - 1].is_list && !level->count)
            putchar(' ');
        else
            printf("%s%*s",
                   depth || (level->count && *value) ? "\n"
                   : level->count                    ? "\n\n"
                                                     : "",
                   2 * depth, "");
        for (; *key; key++)
            putchar(*key == '_' ? ' ' : *key);
        printf(":%s%s", *value ? " " : "", value);
    }
}

static void print(enum event event, const char *key, const char *value)
{
    (form == REPORT_JSON ? print_json : print_text)(event, key, value);
    levels[depth].count++;
    if (event == EVENT_OBJECT || event == EVENT_LIST)
        levels[++depth] = (struct level){.is_list = event == EVENT_LIST};
    depth -= event == EVENT_END;
}

static void keep_detail(enum event event, const char *key, const char *value)
{
    const size_t key_size = strlen(key) + 1;
    const size_t value_size = strlen(value) + 1;
    struct detail *detail = malloc(sizeof(*detail) + key_size + value_size);

    if (!detail) {
        (void)fputs("There is no memory for the report.\n", stderr);
        exit(2);
    }
    *detail = (struct detail){.event = event};
    memcpy(detail->key_and_value, key, key_size);
    memcpy(detail->key_and_value + key_size, value, value_size);
    *details_end = detail;
    details_end = &detail->next;
    open_count += (event == EVENT_OBJECT || event == EVENT_LIST) - (event == EVENT_END);
}

/* A problem's key is the number of its cause. */
static void emit(enum event event, const char *key, const char *value)
{
    key = key ? key : "";
    if (form == REPORT_RECORD) {
        printf("%c%s\t%s\n", event, key, value);
        (void)fflush(stdout);
    } else if (event == EVENT_PROBLEM) {
        findings_add_problem((enum cause)(strtoul(key, NULL, 10) % CAUSE_COUNT), value);
    } else if (event == EVENT_NOTE) {
        findings_add_note(value);
    } else if (event != EVENT_STEP) {
        keep_detail(event, key, value);
    }
}

static __attribute__((format(printf, 3, 0))) void emit_formatted(enum event event, const char *key,
                                                                 const char *format, va_list args)
{
    char text[FINDING_SIZE];

    (void)vsnprintf(text, sizeof(text), format, args);
    for (char *at = text; (at = strpbrk(at, "\t\r\n"));)
        *at = ' ';
    emit(event, key, text);
}

#define EMIT_ARGUMENTS(event, key)                \
    do {                                          \
        va_list args;                             \
        va_start(args, format);                   \
        emit_formatted(event, key, format, args); \
        va_end(args);                             \
    } while (0)

void report_text(const char *key, const char *format, ...)
{
    EMIT_ARGUMENTS(EVENT_TEXT, key);
}

void report_problem(enum cause cause, const char *format, ...)
{
    char number[16];

    (void)snprintf(number, sizeof(number), "%d", (int)cause);
    EMIT_ARGUMENTS(EVENT_PROBLEM, number);
}

void report_note(const char *format, ...)
{
    EMIT_ARGUMENTS(EVENT_NOTE, NULL);
}

void report_number(const char *key, int64_t number)
{
    char text[24];

    (void)snprintf(text, sizeof(text), "%lld", (long long)number);
    emit(EVENT_LITERAL, key, text);
}

void report_flag(const char *key, bool flag)
{
    emit(EVENT_LITERAL, key, flag ? "true" : "false");
}

void report_object(const char *key)
{
    emit(EVENT_OBJECT, key, "");
}

void report_list(const char *key)
{
    emit(EVENT_LIST, key, "");
}

void report_end(void)
{
    emit(EVENT_END, NULL, "");
}

void report_step(const char *step)
{
    emit(EVENT_STEP, NULL, step);
}

/* A mod in the child may print too, so a line counts only if it has a record's shape. */
const char *report_replay(char *record)
{
    const int start = open_count;
    const char *step = "starting";

    for (char *line = strtok(record, "\r\n"); line; line = strtok(NULL, "\r\n")) {
        char *tab = line + 1 + strspn(line + 1, "abcdefghijklmnopqrstuvwxyz0123456789_");

        if (*tab != '\t' || !strchr("{[}\"=!?>", *line) || (*line == EVENT_END && open_count == start) ||
            open_count == MAX_DEPTH - 1)
            continue;
        *tab = 0;
        emit((enum event)line[0], line + 1, tab + 1);
        step = *line == EVENT_STEP ? tab + 1 : step;
    }
    while (open_count > start)
        report_end();
    return step;
}

void report_begin(enum report_form chosen)
{
    form = chosen;
}

static void print_list(const char *key, const struct findings *findings)
{
    print(EVENT_LIST, key, "");
    for (unsigned i = 0; i < findings->count; i++)
        print(EVENT_TEXT, "", findings->texts[i]);
    print(EVENT_END, "", "");
}

unsigned report_finish(void)
{
    const struct findings *problems = findings_problems();
    char verdict[64] = "vkdxgi is in use, and no problem was found";

    if (problems->count)
        (void)snprintf(verdict, sizeof(verdict), "%u problem%s", problems->count,
                       problems->count > 1 ? "s" : "");
    if (form == REPORT_JSON)
        putchar('{');
    print(EVENT_TEXT, "verdict", verdict);
    print_list("problems", problems);
    print_list("notes", findings_notes());
    if (form == REPORT_TEXT)
        putchar('\n');
    for (const struct detail *detail = details; detail; detail = detail->next)
        print(detail->event, detail->key_and_value, strchr(detail->key_and_value, 0) + 1);
    puts(form == REPORT_JSON ? "\n}" : "");
    return problems->count;
}
