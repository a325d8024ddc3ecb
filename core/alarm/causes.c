#include "core/alarm/causes.h"

#include <stdlib.h>
#include <string.h>

#include "core/alarm/name_table.h"
#include "core/base/alloc.h"
#include "core/base/queue.h"
#include "core/base/text.h"

struct cause {
    char name[ALARM_CAUSE_SIZE];
    size_t members, failing;
};

struct causes {
    struct queue all;    /* of struct cause: the devices first, in their order */
    struct queue shared; /* of size_t: each channel's causes, channel after channel */
    size_t *starts;      /* where each channel's begin in `shared`, and where the last one's end */
};

/* Adds the cause at the tag's first use. */
static size_t cause_of_tag(struct causes *causes, const struct name_table *tags,
                           size_t *cause_of_entry, const char *tag, size_t length)
{
    const struct name_entry *first;
    name_table_find(tags, tag, length, &first);
    size_t *known = &cause_of_entry[first - tags->entries];
    if (!*known) { /* the first cause is a device's */
        struct cause cause = {0};
        TEXT_SET(cause.name, "%.*s", (int)length, tag);
        *known = causes->all.count;
        queue_push(&causes->all, &cause);
    }
    return *known;
}

static void join(struct causes *causes, size_t cause)
{
    queue_push(&causes->shared, &cause);
    ((struct cause *)queue_at(&causes->all, cause))->members++;
}

struct causes *causes_create(const struct plant *plant)
{
    struct causes *causes = alloc_zeroed(1, sizeof *causes);
    *causes = (struct causes){QUEUE_OF(struct cause), QUEUE_OF(size_t),
                              alloc_zeroed(plant->channel_count + 1, sizeof(size_t))};
    for (size_t i = 0; i < plant->device_count; i++) {
        struct cause cause = {0};
        TEXT_SET(cause.name, "device=%s", plant->devices[i].id);
        queue_push(&causes->all, &cause);
    }
    struct name_table tags = {0};
    for (size_t i = 0; i < plant->channel_count; i++)
        name_table_add(&tags, plant->channels[i].setup.tags, i);
    name_table_sort(&tags);
    size_t *cause_of_entry = alloc_zeroed(tags.count, sizeof *cause_of_entry);
    for (size_t i = 0, length; i < plant->channel_count; i++) {
        const char *tag;
        FOR_EACH_NAME (tag, length, plant->channels[i].setup.tags)
            join(causes, cause_of_tag(causes, &tags, cause_of_entry, tag, length));
        join(causes, plant->channels[i].device);
        causes->starts[i + 1] = causes->shared.count;
    }
    free(cause_of_entry);
    name_table_free(&tags);
    return causes;
}

void causes_destroy(struct causes *causes)
{
    queue_free(&causes->all);
    queue_free(&causes->shared);
    free(causes->starts);
    free(causes);
}

static struct cause *cause_at(const struct causes *causes, size_t place)
{
    return queue_at(&causes->all, *(size_t *)queue_at(&causes->shared, place));
}

static const struct cause *likeliest(struct causes *causes, const size_t *channels, size_t count)
{
    const struct cause *best = NULL;
    for (int pass = 0; pass < 3; pass++) { /* to zero the counts, to make them, and to compare */
        for (const size_t *channel = channels; channel < channels + count; channel++) {
            for (size_t i = causes->starts[*channel]; i < causes->starts[*channel + 1]; i++) {
                struct cause *cause = cause_at(causes, i);
                if (pass < 2)
                    cause->failing = pass ? cause->failing + 1 : 0;
                else if (!best || cause->failing > best->failing ||
                         (cause->failing == best->failing && cause->members < best->members))
                    best = cause;
            }
        }
    }
    return best;
}

size_t causes_gather(struct causes *causes, size_t *channels, size_t count, const char **cause)
{
    const struct cause *best = likeliest(causes, channels, count);
    *cause = best && best->failing > 1 ? best->name : "";
    if (!**cause)
        return count > 0;
    size_t gathered = 0;
    for (size_t at = 0; at < count; at++) {
        size_t channel = channels[at], i = causes->starts[channel];
        while (i < causes->starts[channel + 1] && cause_at(causes, i) != best)
            i++;
        if (i < causes->starts[channel + 1]) {
            memmove(channels + gathered + 1, channels + gathered,
                    (at - gathered) * sizeof *channels);
            channels[gathered++] = channel;
        }
    }
    return gathered;
}
