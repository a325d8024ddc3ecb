/* All of one channel's figures for a period: a row of a report, and of a roll-up.
 *
 * Ownership: a plain value. Threading: the reader's. */
#pragma once

#include "core/model/performance.h"
#include "core/store/read/bucket.h"

struct outages {
    int64_t count, longest_ms;
    int64_t opening_ms, closing_ms; /* those at the two ends, which may join a neighbour's */
};

struct summary {
    int64_t length_ms;
    struct history_bucket bucket;
    struct g826_seconds seconds; /* of each second that the period touches */
    bool ends_unavailable;
    int64_t crc_kilobits, edh_kilobits; /* received in HD and above, and in SD */
    struct outages outages;
    int64_t format_ms[8 * sizeof(struct sdi_format_set)]; /* uptime, as in sdi_formats */
};

void summary_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms,
                  struct summary *summary);

/* Writes BUCKET_COLUMNS and SUMMARY_FIGURE_COLUMNS. */
void summary_put(const struct summary *summary, struct row *row);
