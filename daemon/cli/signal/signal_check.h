/* Pass or fail for an analysed file. Each function logs every reason to fail.
 *
 * Ownership: nothing is kept. Threading: the main thread. */
#pragma once

#include "core/capture/analysis.h"

/* `unread` says why the file was not read to its end, or is empty. */
bool signal_is_clean(const struct analysis *analysis, const char *unread);

/* False too where the file cannot tell. */
bool signal_has_format(const struct analysis *analysis, const struct sdi_format *expected);
