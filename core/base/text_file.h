/* Reads a text file as editors really save it, and hands it back with "\n" line ends.
 *
 * Ownership: the caller frees the result. Threading: any thread. */
#pragma once

#include "core/base/findings.h"

enum { TEXT_FILE_MAX_BYTES = 8 << 20 };

/* Takes UTF-8 or UTF-16, with or without a byte order mark, and any line ends. No-break spaces
 * become spaces. The result is UTF-8, but for any bytes of another encoding, which are the
 * caller's to refuse where they matter. Returns NULL after reporting why not. */
char *text_file_read(const char *path, struct findings *findings);

/* The same, but in an encoding as iconv names it, unless that is NULL. */
char *text_file_read_as(const char *path, const char *named_encoding, struct findings *findings);
