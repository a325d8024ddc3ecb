/* A channel's period split by source label, so that a fault is put down to the source that it had.
 *
 * Ownership: the caller frees `shares`. Threading: the reader's. */
#pragma once

#include "core/store/read/summary.h"

struct source_share {
    char source[SOURCE_SIZE]; /* empty: it had no label */
    int64_t length_ms, up_ms, down_ms;
    int64_t outages; /* that began under this label */
    uint64_t errored_seconds;
};

struct by_source {
    struct queue shares; /* in the order of first use; none if there were too many changes */
    /* The label under which the outages began; without any, that of the errors; without any, the
     * one at the period's end. Empty if that is more than one, or is not known. */
    char source[SOURCE_SIZE];
};

/* `whole` is the summary of the same period. Each change of label costs a query. */
struct by_source by_source_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms,
                                const struct summary *whole, size_t max_changes);
