/* The report: nested objects and lists, printed as text or as JSON. A key is NULL inside a list. */
#pragma once

#include "findings.h"

enum report_form {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_RECORD, /* for the parent process, which passes it to report_replay */
};

#define PRINTF(index) __attribute__((format(printf, index, (index) + 1)))

void report_begin(enum report_form chosen);
/* Prints the verdict, the problems and the notes, and then all else. Gives the count of problems. */
unsigned report_finish(void);

void report_object(const char *key);
void report_list(const char *key);
void report_end(void);

PRINTF(2) void report_text(const char *key, const char *format, ...);
void report_number(const char *key, int64_t number);
void report_flag(const char *key, bool flag);

/* A problem may stop a game; a note does not. */
PRINTF(2) void report_problem(enum cause cause, const char *format, ...);
PRINTF(1) void report_note(const char *format, ...);

/* Names what a child does next, in case it dies there. */
void report_step(const char *step);
/* Adds a child's record, which it changes, and gives its last step. It closes what the child left open. */
const char *report_replay(char *record);
