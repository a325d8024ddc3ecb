#include "core/store/read/by_source.h"

#include <string.h>

#include "core/base/text.h"
#include "core/store/read/past_state.h"

struct label {
    int64_t since_ms;
    char source[SOURCE_SIZE];
};

/* The label at the start, and up to `limit` after it. */
static struct queue read_labels(struct channel_reader *reader, int64_t from_ms, int64_t to_ms,
                                size_t limit)
{
    struct queue labels = QUEUE_OF(struct label);
    struct label label = {.since_ms = from_ms};
    past_source(reader, from_ms, label.source);
    queue_push(&labels, &label);
    sqlite3_stmt *changes = channel_reader_ask(reader, READ_SOURCE_CHANGES, from_ms, to_ms);
    for (struct row row; labels.count <= limit && channel_reader_step(reader, changes, &row);) {
        label.since_ms = row_get_int(&row);
        TEXT_SET(label.source, "%s", row_get_text(&row));
        queue_push(&labels, &label);
    }
    return labels;
}

static struct source_share *share_of(struct queue *shares, const char *source)
{
    for (size_t i = 0; i < shares->count; i++)
        if (strcmp(((struct source_share *)queue_at(shares, i))->source, source) == 0)
            return queue_at(shares, i);
    struct source_share share = {0};
    TEXT_SET(share.source, "%s", source);
    queue_push(shares, &share);
    return queue_at(shares, shares->count - 1);
}

static void share_out(struct channel_reader *reader, const struct queue *labels, int64_t to_ms,
                      const struct summary *whole, struct queue *shares)
{
    bool was_down = false;
    for (size_t i = 0; i < labels->count; i++) {
        const struct label *label = queue_at(labels, i);
        int64_t end_ms =
            i + 1 < labels->count ? ((struct label *)queue_at(labels, i + 1))->since_ms : to_ms;
        if (end_ms <= label->since_ms)
            continue;
        struct summary part = *whole;
        if (labels->count > 1)
            summary_read(reader, label->since_ms, end_ms, &part);
        struct source_share *share = share_of(shares, label->source);
        share->length_ms += part.length_ms;
        share->up_ms += part.bucket.ms_in[STATE_LOCKED];
        share->down_ms += bucket_down_ms(&part.bucket);
        share->outages += part.outages.count - (was_down && part.outages.opening_ms);
        share->errored_seconds += part.bucket.errored_seconds;
        was_down = part.outages.closing_ms;
    }
}

/* NULL unless exactly one share has the outages, or failing those, the errors. */
static const char *only_source_at_fault(const struct queue *shares, bool of_outages)
{
    const char *found = NULL;
    for (size_t i = 0; i < shares->count; i++) {
        const struct source_share *share = queue_at(shares, i);
        if (of_outages ? share->outages == 0 : share->errored_seconds == 0)
            continue;
        if (found)
            return NULL;
        found = share->source;
    }
    return found;
}

struct by_source by_source_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms,
                                const struct summary *whole, size_t max_changes)
{
    struct by_source result = {.shares = QUEUE_OF(struct source_share)};
    struct queue labels = read_labels(reader, from_ms, to_ms, max_changes + 1);
    if (labels.count <= max_changes + 1)
        share_out(reader, &labels, to_ms, whole, &result.shares);
    queue_free(&labels);

    const char *at_fault = only_source_at_fault(&result.shares, whole->outages.count);
    if (at_fault)
        TEXT_SET(result.source, "%s", at_fault);
    else if (!whole->outages.count && !whole->bucket.errored_seconds)
        past_source(reader, to_ms, result.source);
    return result;
}
