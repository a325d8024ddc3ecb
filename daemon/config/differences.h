/* What differs between two configurations, for the audit of a reload.
 *
 * Ownership: the caller frees the result with g_strfreev(). Threading: any thread. */
#pragma once

#include "daemon/config/config.h"

/* Lines such as "[channel cam1] and 7 more: expect 1080i50 -> 1080p50". Sections are compared once
 * their ranges and defaults are applied. No value that may be a secret or a path is quoted. */
char **config_differences(const struct config *before, const struct config *after);
