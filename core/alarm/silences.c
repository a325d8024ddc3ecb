#include "core/alarm/silences.h"

#include <string.h>

#include "core/alarm/name_table.h"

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

static bool names_any(const struct name_table *table, const char *list)
{
    const struct name_entry *found;
    const char *name;
    size_t length;
    FOR_EACH_NAME (name, length, list)
        if (name_table_find(table, name, length, &found))
            return true;
    return false;
}

void silences_find_covered(const struct queue *silences, const struct plant *plant, int64_t now_ms,
                           enum silence_cover *covered)
{
    for (enum silence_cover cover = COVER_SILENCE; cover <= COVER_DOWNTIME; cover++) {
        struct name_table channels = {0}, groups = {0};
        bool any = false;
        for (size_t i = 0; i < silences->count; i++) {
            const struct silence *silence = queue_at(silences, i);
            if (silence_holds_at(silence, now_ms) &&
                silence->planned == (cover == COVER_DOWNTIME)) {
                name_table_add(&channels, silence->channel, i);
                name_table_add(&groups, silence->group, i);
                any = true;
            }
        }
        name_table_sort(&channels);
        name_table_sort(&groups);
        for (size_t i = 0; any && i < plant->channel_count; i++)
            if (names_any(&channels, plant->channels[i].setup.id) ||
                names_any(&groups, plant->channels[i].setup.groups))
                covered[i] = cover;
        name_table_free(&channels);
        name_table_free(&groups);
    }
}
