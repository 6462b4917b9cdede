/* Text as people save and type it. No function here depends on the locale. */
#pragma once

#include "base/util.h"

/* A piece of UTF-8 that need not end in a NUL. */
struct span {
    const char *start, *end;
};

/* For printf's "%.*s": a span, cut short enough for a message. */
#define SPAN_ARGS(span) (int)span_excerpt(span), (span).start

struct span span_of(const char *string);
size_t span_length(struct span span);
size_t span_excerpt(struct span span);
/* Drops white space from both ends, with the no-break and invisible kinds that come from web pages. */
struct span span_trim(struct span span);
/* These two ignore the case of A to Z. span_take removes the prefix, if it is there. */
bool span_is(struct span span, const char *word);
bool span_take(struct span *span, const char *prefix);
/* The same as span_is, but `_` and `-` do not count either: log_level is logLevel. */
bool span_is_name(struct span span, const char *name);
/* If the span begins with a quotation mark, straight or curly, moves what it encloses to `inside` and leaves
 * the rest. `inside->end` is NULL if nothing closes it. */
bool span_take_quoted(struct span *span, struct span *inside);
/* Well-formed UTF-8, with no control character but the tab. */
bool span_is_text(struct span span);

/* Does `pattern` match the path's last parts? `*` stands for any characters of one name. The case of A to Z
 * and the direction of slashes do not matter. */
bool path_matches(const char *path, struct span pattern);

/* A file's UTF-8, UTF-16 or UTF-32 as UTF-8, for the caller to free; NULL if there is no memory. The bytes of
 * any other encoding pass unchanged. */
char *text_decode(const uint8_t *bytes, size_t size, size_t *length);
