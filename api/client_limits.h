/* What one client may ask of the server. docs/api.md lists these.
 *
 * Ownership and threading: constants. */
#pragma once

enum {
    MOST_CONNECTIONS = 768,
    MOST_STREAMS = 256,
    IDLE_TIMEOUT_S = 30,
    MOST_HEADER_BYTES = 32 * 1024,
    MOST_BODY_BYTES = 64 * 1024,
    MOST_WAITING_QUERIES = 128,
    USUAL_PAGE = 100,
    MOST_PER_PAGE = 10000,
    USUAL_BUCKETS = 120,
    MOST_BUCKETS = 10000,
    USUAL_LANE_BUCKETS = 300,
    MOST_LANE_BUCKETS = 2000,
    MOST_INTERVALS = 10000,
    MOST_COMMANDS_PER_CHANNEL = 16,
    MOST_COMMANDS = 4096,
    MOST_INCIDENTS_PER_PAGE = 1000,
    MOST_WAITING_CHANGES = 16384,
    MOST_SILENCES = 1024,
    MOST_KEY_BYTES = 255,
};
