/* IANA time zones, from the system's files through GLib. The C library knows one zone for the whole
 * process, and threads cannot change it safely.
 *
 * Ownership: whoever loads a zone frees it. Threading: any thread; zone_load() reads a file. */
#pragma once

#include "core/base/timestamp.h"

enum { ZONE_NAME_SIZE = 64 };

/* Zeroed, it is UTC. */
struct zone {
    char name[ZONE_NAME_SIZE];
    void *rules; /* a GTimeZone */
};

/* A name such as Europe/London, in any letter case. UTC needs no file. */
bool zone_load(struct zone *zone, const char *name);
void zone_free(struct zone *zone);

/* How far local time is ahead of UTC. */
int64_t zone_offset_ms(const struct zone *zone, int64_t wall_ms);

/* When the clocks read `local_ms`. A local time that came twice is the first; one that was skipped
 * counts on from before the change. */
int64_t zone_wall_ms(const struct zone *zone, int64_t local_ms);

/* As timestamp_parse(), but a date alone, or a time of day without an offset, is local. */
bool zone_parse_time(const struct zone *zone, const char *text, int64_t now_ms, int64_t *wall_ms);

/* 2026-07-01T00:00:00.000+01:00. */
struct timestamp zone_format_time(const struct zone *zone, int64_t wall_ms);
