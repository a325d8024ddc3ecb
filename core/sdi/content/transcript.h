/* The text of one caption service, as lines: its first, and its latest. Runs of blanks become one,
 * control characters are left out, and a line that is too long goes on in the next.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"

enum { TRANSCRIPT_LINES = 3, TRANSCRIPT_LINE_SIZE = 84, TRANSCRIPT_START_SIZE = 2048 };

struct transcript {
    char lines[TRANSCRIPT_LINES][TRANSCRIPT_LINE_SIZE]; /* the last is the latest */
    bool line_is_open, blank_is_due;
    bool start_is_full;
    char start[TRANSCRIPT_START_SIZE]; /* of the lines that have ended */
};

/* Returns whether it is a character that shows. */
bool transcript_add(struct transcript *transcript, uint32_t unicode);

void transcript_backspace(struct transcript *transcript);
void transcript_end_line(struct transcript *transcript);

/* The latest lines are replaced by those that follow. */
void transcript_new_page(struct transcript *transcript);

void transcript_latest(const struct transcript *transcript, char text[CAPTION_TEXT_SIZE]);
void transcript_start(const struct transcript *transcript, char text[TRANSCRIPT_START_SIZE]);
