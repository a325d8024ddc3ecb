/* Reads format names as engineers type them.
 *
 * Ownership: nothing is allocated. Threading: any thread. */
#pragma once

#include "core/model/format.h"

/* 1080i50, 1080i25, 1080i/25, 1080i5994, 1080I59,94, 1080/50i, 1920x1080p25, 576i, PAL.
 * NULL if the text is no format, or more than one (1080i). */
const struct sdi_format *sdi_format_parse(const char *text);

/* Cuts the next item off a list, in place, at a comma that is not the comma of a decimal rate.
 * Returns NULL after the last. */
char *sdi_format_list_next(char **list);
