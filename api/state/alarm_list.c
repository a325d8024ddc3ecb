#include "api/state/alarm_list.h"

#include <search.h>
#include <stdlib.h>

#include "core/base/alloc.h"

struct alarm_place {
    const struct queue *alarms;
    size_t index;
    const struct alarm *sought; /* in a key to search by, which has no index yet */
};

static const struct alarm *alarm_at(const struct alarm_place *place)
{
    return place->sought ? place->sought : queue_at(place->alarms, place->index);
}

static int compare_places(const void *a, const void *b)
{
    return alarm_compare_subjects(alarm_at(a), alarm_at(b));
}

void alarm_list_init(struct alarm_list *list, int64_t last_silence_id)
{
    *list = (struct alarm_list){QUEUE_OF(struct alarm), QUEUE_OF(struct silence), last_silence_id,
                                NULL};
}

void alarm_list_free(struct alarm_list *list)
{
    tdestroy(list->places, free);
    queue_free(&list->alarms);
    queue_free(&list->silences);
}

void alarm_list_put(struct alarm_list *list, const struct alarm *alarm)
{
    struct alarm_place **found =
        tfind(&(struct alarm_place){.sought = alarm}, &list->places, compare_places);
    if (found) {
        struct alarm *known = queue_at(&list->alarms, (*found)->index);
        if (alarm->id >= known->id)
            *known = *alarm;
        return;
    }
    struct alarm_place *place = alloc_zeroed(1, sizeof *place);
    *place = (struct alarm_place){&list->alarms, list->alarms.count, NULL};
    queue_push(&list->alarms, alarm);
    alloc_check(tsearch(place, &list->places, compare_places));
}
