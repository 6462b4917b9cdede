/* The syntax of settings: lines of `key = value`, in sections. */
#pragma once

#include "settings/table.h"

#define SETTING_SOURCE_SIZE 320
#define SETTING_PROBLEM_SIZE 640
#define MAX_SETTING_PROBLEMS 16

struct settings_messages {
    char texts[MAX_SETTING_PROBLEMS][SETTING_PROBLEM_SIZE];
    size_t count; /* it goes on counting when the array is full */
};

struct setting_origin {
    char source[SETTING_SOURCE_SIZE]; /* a file and line, a variable or a reason; empty for a default */
    bool ours;                        /* one of our files or variables */
    bool by_dxvk_key;                 /* so dxvk_weak_key no longer applies */
    bool rejected;                    /* the line that would have won has a wrong value */
};

/* The settings of one program, where each came from, and what was wrong. */
struct settings_report {
    struct settings values;
    struct setting_origin origins[SETTING_COUNT]; /* in the table's order */
    struct settings_messages problems;            /* what was skipped as wrong */
    struct settings_messages notes;               /* what is right, but has no effect */
    size_t unknown_lines;                         /* the problems that belong to no known setting */
};

/* Where some text came from. */
struct settings_source {
    const char *name; /* a path, a variable or a reason */
    enum dialect dialect;
    bool built_in;       /* it has our dialect, but is not the user's choice */
    bool one_line;       /* semicolons separate the entries, and there are no line numbers */
    const char *program; /* the path that section names are matched with */
};

void settings_report_init(struct settings_report *report);
__attribute__((format(printf, 3, 4))) void settings_message(struct settings_messages *messages,
                                                            const char *where, const char *format, ...);

/* Applies each line, over what the report holds. A wrong one is skipped and becomes a problem. */
void settings_parse(struct settings_report *report, const struct settings_source *source, struct span text);
/* The same for one variable's value, in which nothing is a comment. */
void settings_parse_variable(struct settings_report *report, const struct setting *setting, const char *name,
                             enum dialect dialect, struct span value);
