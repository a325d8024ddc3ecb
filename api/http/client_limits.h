/* What one client may ask of the server. docs/api.md lists these.
 *
 * Ownership and threading: constants. */
#pragma once

enum {
    MAX_CONNECTIONS = 768,
    MAX_STREAMS = 256,
    IDLE_TIMEOUT_S = 30,
    MAX_HEADER_BYTES = 32 * 1024,
    MAX_BODY_BYTES = 64 * 1024,
    MAX_WAITING_QUERIES = 128, /* heavy ones, and as many light ones */
    MAX_LIGHT_PAGE = 1000,
    DEFAULT_PAGE = 100,
    MAX_PER_PAGE = 10000,
    DEFAULT_BUCKETS = 120,
    MAX_BUCKETS = 10000,
    MAX_MEASUREMENT_STEPS = 2000,
    DEFAULT_LANE_BUCKETS = 300,
    MAX_LANE_BUCKETS = 2000,
    MAX_REMOVED_CHANNELS = 64,
    MAX_FOUND_REMOVED_CHANNELS = 1024,
    MAX_LABEL_CHANGES = 2048,
    MIN_LABEL_CHANGES = 8,
    MAX_REPORT_DAYS = 1100,
    MAX_CSV_ROWS = 100000, /* of outages or events */
    MAX_INTERVALS = 10000,
    MAX_INCIDENTS_PER_PAGE = 1000,
    MAX_WAITING_CHANGES = 16384,
    MAX_SILENCES = 1024, /* with the planned downtimes, of those that have not ended */
    MAX_SCHEDULE_DAYS = 400,
    MAX_KEY_BYTES = 255,
};
