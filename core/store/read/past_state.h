/* A channel as it was at one moment.
 *
 * Ownership: a plain value. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"

struct past_state {
    struct channel_view view;
    int64_t since_ms; /* of that view; INT64_MIN if unobserved */
    char source[SOURCE_SIZE];
    bool has_totals;              /* false where retention has deleted the time */
    struct channel_totals totals; /* the charged counts, errored seconds and last error */
};

struct past_state past_state_at(struct channel_reader *reader, int64_t at_ms);

/* Empty where it had no label. */
void past_source(struct channel_reader *reader, int64_t at_ms, char source[SOURCE_SIZE]);

/* When the last errored second before this time had its first error, or 0. */
int64_t past_last_error_ms(struct channel_reader *reader, int64_t before_ms);
