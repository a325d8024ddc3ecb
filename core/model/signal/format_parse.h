/* Reads format names as engineers type them, and as DeckLink, AJA, CasparCG, FFmpeg and GStreamer
 * print them.
 *
 * Ownership: nothing is allocated. Threading: any thread. */
#pragma once

#include "core/base/names.h"
#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

struct sdi_format_meaning {
    const struct sdi_format *format; /* NULL unless the name fits exactly one */
    struct sdi_format_set fits;
    enum sdi_level level; /* as in AJA's 1080p50b */
    bool understood;      /* it is a name, if perhaps of no format in the table */
};

struct sdi_format_meaning sdi_format_interpret(const char *text);

/* NULL if the text is no format, could be several, or also names a level, which would be lost. */
const struct sdi_format *sdi_format_parse(const char *text);

/* What to write in place of a text that sdi_format_parse() refuses, as a sentence. */
struct names_hint sdi_format_advice(const char *text);

/* Cuts the next item off a list, in place, at a comma that is neither that of a decimal rate nor in
 * brackets. Returns NULL after the last. */
char *sdi_format_list_next(char **list);
