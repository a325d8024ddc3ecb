/* How much history is kept.
 *
 * Ownership and threading: a plain value. */
#pragma once

#include <stdint.h>

/* 0 means no limit. */
struct retention {
    int64_t keep_ms;
    uint64_t max_bytes;
};
