/* Turns a plant's spreadsheet into [channel] sections.
 *
 * Ownership: the caller frees the result. Threading: any thread. */
#pragma once

#include "core/base/findings.h"

/* `text` is CSV in UTF-8. `device` is for rows that name none, or NULL. Returns NULL after
 * reporting mistakes, each with its line in `file`. */
char *config_import(const char *file, const char *text, const char *device,
                    struct findings *findings);
