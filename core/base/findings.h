/* Collects what is wrong with a user's files, so that one run can report all of it.
 *
 * Ownership: starts zeroed and owns its messages until findings_free(). Threading: one thread. */
#pragma once

#include <stddef.h>
#include <stdio.h>

/* Where something was written. Line 0 is the file as a whole. `file` is borrowed. */
struct place {
    const char *file;
    int line;
};

struct findings {
    char **messages; /* "file:line: error: The cause. A suggestion." */
    size_t count;
    size_t errors, warnings;
    size_t repeated_errors; /* which are among `errors`, and listed once */
    size_t unlisted;        /* those past the first hundred of either */
};

struct place_text {
    char text[300];
};

/* "line 5", or "line 5 of FILE" if the message is about another file. */
struct place_text place_seen_from(struct place place, struct place message);

void findings_error(struct findings *findings, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void findings_warning(struct findings *findings, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void findings_print(const struct findings *findings, FILE *out);
void findings_free(struct findings *findings);
