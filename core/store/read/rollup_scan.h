/* Covers a period, in order, with the coarsest roll-ups that fit, and the rest with raw data.
 *
 * Ownership: nothing is kept. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"

struct rollup_scan {
    struct channel_reader *reader;
    enum channel_reader_statement rollups; /* the first level's */
    int64_t from_ms, to_ms;
    int64_t step_ms; /* no roll-up that is taken crosses `from_ms` plus a multiple of this */

    /* The row is at its BUCKET_COLUMNS. */
    void (*take_rollup)(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        struct row *row);
    /* One view throughout these minutes, and no errors. */
    void (*take_steady)(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        const struct channel_view *view);
    void (*take_raw)(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms);
    void *context;
};

void rollup_scan_run(const struct rollup_scan *scan);
