/* The syntax of settings: lines of `key = value`, in sections. */
#pragma once

#include "settings/table.h"

#define SETTING_SOURCE_SIZE 320
#define SETTING_PROBLEM_SIZE 640
#define MAX_SETTING_PROBLEMS 16

/* The settings of one program, where each came from, and what was wrong. */
struct settings_report {
    struct settings values;
    char sources[SETTING_COUNT][SETTING_SOURCE_SIZE]; /* in the table's order; empty for a default */
    char problems[MAX_SETTING_PROBLEMS][SETTING_PROBLEM_SIZE];
    size_t problem_count; /* it goes on counting when the array is full */
};

/* Where some text came from. */
struct settings_source {
    const char *name; /* a path, a variable or a reason */
    enum dialect dialect;
    bool one_line;       /* semicolons separate the entries, and there are no line numbers */
    const char *program; /* the path that section names are matched with */
};

void settings_report_init(struct settings_report *report);
__attribute__((format(printf, 3, 4))) void
settings_report_problem(struct settings_report *report, const char *where, const char *format, ...);

/* Applies each line, over what the report holds. A wrong one is skipped and becomes a problem. */
void settings_parse(struct settings_report *report, const struct settings_source *source, struct span text);
/* The same for one variable's value, in which nothing is a comment. */
void settings_parse_variable(struct settings_report *report, const struct setting *setting, const char *name,
                             enum dialect dialect, struct span value);
