/* Lets a burst through whole, and then one at a time at a steady pace.
 *
 * Ownership and threading: a plain value; zeroed, it is full. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct token_bucket {
    bool used;
    int64_t full_again_ns;
};

static inline bool token_bucket_take(struct token_bucket *token_bucket, int burst, int64_t pace_ns,
                                     int64_t now_ns)
{
    if (!token_bucket->used || token_bucket->full_again_ns < now_ns)
        *token_bucket = (struct token_bucket){true, now_ns};
    if (token_bucket->full_again_ns - now_ns > (burst - 1) * pace_ns)
        return false;
    token_bucket->full_again_ns += pace_ns;
    return true;
}
