/* IANA time zones, read from the system's TZif files (RFC 9636). The C library knows one zone for
 * the whole process, and threads cannot change it safely.
 *
 * Ownership: a zone is a plain value. Threading: any thread; zone_load() reads a file. */
#pragma once

#include <stddef.h>

#include "core/base/timestamp.h"

enum { ZONE_MAX_CHANGES = 1024 };

/* A day of the year on which the clocks change, and the local time at which they do. */
struct zone_rule {
    int month, week, weekday; /* week 5 is the last; weekday 0 is Sunday */
    int64_t time_ms;
};

/* Zeroed, it is UTC. */
struct zone {
    char name[64];
    size_t change_count;
    int64_t change_s[ZONE_MAX_CHANGES];
    int32_t offset_s[ZONE_MAX_CHANGES + 1]; /* before each change, and after the last */
    bool has_rules;                         /* for the time after the last change */
    int64_t standard_ms, summer_ms;
    struct zone_rule summer_starts, summer_ends;
};

/* A name such as Europe/London, in any letter case. UTC needs no file. */
bool zone_load(struct zone *zone, const char *name);

/* How far local time is ahead of UTC. */
int64_t zone_offset_ms(const struct zone *zone, int64_t wall_ms);

/* As timestamp_parse(), but a date alone, or a time of day without an offset, is local. A local
 * time that came twice is the first; one that was skipped counts on from before the change. */
bool zone_parse_time(const struct zone *zone, const char *text, int64_t now_ms, int64_t *wall_ms);

/* 2026-07-01T00:00:00.000+01:00. */
struct timestamp zone_format_time(const struct zone *zone, int64_t wall_ms);
