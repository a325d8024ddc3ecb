#include "core/alarm/silences.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"

void silences_put(struct queue *silences, const struct silence *silence)
{
    for (size_t i = 0; i < silences->count; i++) {
        struct silence *known = queue_at(silences, i);
        if (known->id == silence->id) {
            *known = *silence;
            return;
        }
    }
    queue_push(silences, silence);
}

void silences_drop_ended(struct queue *silences, int64_t now_ms)
{
    /* Those that stay move towards the end, so that the queue can drop the rest from its front. */
    size_t ended = 0;
    for (size_t i = silences->count; i-- > 0;) {
        const struct silence *silence = queue_at(silences, i);
        if (silence->until_ms <= now_ms)
            ended++;
        else if (ended)
            *(struct silence *)queue_at(silences, i + ended) = *silence;
    }
    queue_drop(silences, ended);
}

/* The channels, or the groups, that silences name, in the order of compare_names(). */
struct targets {
    const char **names;
    size_t count;
};

static int compare_names(const void *a, const void *b)
{
    return strcasecmp(*(const char *const *)a, *(const char *const *)b);
}

static struct targets find_targets(const struct queue *silences, bool groups, int64_t now_ms)
{
    struct targets targets = {alloc_zeroed(silences->count, sizeof *targets.names), 0};
    for (size_t i = 0; i < silences->count; i++) {
        const struct silence *silence = queue_at(silences, i);
        const char *name = groups ? silence->group : silence->channel;
        if (*name && silence->from_ms <= now_ms && now_ms < silence->until_ms)
            targets.names[targets.count++] = name;
    }
    qsort(targets.names, targets.count, sizeof *targets.names, compare_names);
    return targets;
}

static bool is_target(const struct targets *targets, const char *name)
{
    return bsearch(&name, targets->names, targets->count, sizeof name, compare_names);
}

void silences_find_covered(const struct queue *silences, const struct plant *plant, int64_t now_ms,
                           bool *covered)
{
    struct targets channels = find_targets(silences, false, now_ms);
    struct targets groups = find_targets(silences, true, now_ms);
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct channel_setup *setup = &plant->channels[i].setup;
        char list[sizeof setup->groups], *rest = memcpy(list, setup->groups, sizeof list);
        covered[i] = is_target(&channels, setup->id);
        for (const char *group; groups.count && (group = strsep(&rest, ","));)
            covered[i] |= is_target(&groups, group);
    }
    free(channels.names);
    free(groups.names);
}
