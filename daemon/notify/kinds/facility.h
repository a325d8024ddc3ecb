/* The key 'facility' of syslog and the journal.
 *
 * Ownership and threading: constant. */
#pragma once

#include "daemon/config/keys/keys.h"

/* RFC 5424, table 1. */
static const char *const facilities[] = {[1] = "user", [3] = "daemon", [16] = "local0", "local1",
                                         "local2",     "local3",       "local4",        "local5",
                                         "local6",     "local7"};

#define FACILITY_KEY(settings)                                                                     \
    {                                                                                              \
        "facility", KEY_CHOICE, KEY_FIELD(settings, facility), .fallback = "daemon",               \
                                                               KEY_CHOICES(facilities)             \
    }
