/* A target for availability, and the down time that it allows. They are whole numbers, so that a
 * period that lies exactly on its target meets it.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A target counts millionths of a percent. 0 is none. */
enum { TARGET_PER_PERCENT = 1000000, TARGET_PERFECT = 100 * TARGET_PER_PERCENT };

/* "99.95%", "99,95 %" or "99.95". One percent or less is refused, since 0.999 may mean 99.9%. */
bool target_parse(const char *text, uint32_t *target);

/* How much of `needed_ms` may be down. */
int64_t target_budget_ms(uint32_t target, int64_t needed_ms);
