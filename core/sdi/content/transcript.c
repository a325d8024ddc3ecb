#include "core/sdi/content/transcript.h"

#include <glib.h>
#include <string.h>

enum { LATEST = TRANSCRIPT_LINES - 1, UTF8_MAX = 6 };

_Static_assert(TRANSCRIPT_LINES *TRANSCRIPT_LINE_SIZE <= CAPTION_TEXT_SIZE, "the lines fit");

/* Returns false, and adds nothing, if the line does not fit. */
static bool add_line(char *text, size_t size, const char *line)
{
    if (strlen(text) + strlen(line) + 2 > size)
        return false;
    if (*text && *line)
        g_strlcat(text, "\n", size);
    g_strlcat(text, line, size);
    return true;
}

void transcript_end_line(struct transcript *transcript)
{
    if (transcript->line_is_open && !transcript->start_is_full)
        transcript->start_is_full =
            !add_line(transcript->start, sizeof transcript->start, transcript->lines[LATEST]);
    transcript->line_is_open = transcript->blank_is_due = false;
}

bool transcript_add(struct transcript *transcript, uint32_t unicode)
{
    char *line = transcript->lines[LATEST];
    if (!g_unichar_isgraph(unicode)) {
        transcript->blank_is_due = transcript->line_is_open;
        return false;
    }
    if (strlen(line) + 1 + UTF8_MAX >= TRANSCRIPT_LINE_SIZE)
        transcript_end_line(transcript);
    if (!transcript->line_is_open) {
        memmove(transcript->lines[0], transcript->lines[1], LATEST * sizeof transcript->lines[0]);
        *line = '\0';
    }
    char *end = line + strlen(line);
    if (transcript->blank_is_due)
        *end++ = ' ';
    end[g_unichar_to_utf8(unicode, end)] = '\0';
    transcript->line_is_open = true;
    transcript->blank_is_due = false;
    return true;
}

void transcript_backspace(struct transcript *transcript)
{
    char *line = transcript->lines[LATEST];
    if (transcript->blank_is_due)
        transcript->blank_is_due = false;
    else if (transcript->line_is_open && *line)
        *g_utf8_prev_char(line + strlen(line)) = '\0';
}

void transcript_new_page(struct transcript *transcript)
{
    transcript_end_line(transcript);
    memset(transcript->lines, 0, sizeof transcript->lines);
}

void transcript_latest(const struct transcript *transcript, char text[CAPTION_TEXT_SIZE])
{
    *text = '\0';
    for (size_t i = 0; i < TRANSCRIPT_LINES; i++)
        add_line(text, CAPTION_TEXT_SIZE, transcript->lines[i]);
}

void transcript_start(const struct transcript *transcript, char text[TRANSCRIPT_START_SIZE])
{
    memcpy(text, transcript->start, TRANSCRIPT_START_SIZE);
    if (transcript->line_is_open && !transcript->start_is_full)
        add_line(text, TRANSCRIPT_START_SIZE, transcript->lines[LATEST]);
}
