#include "api/state/alarm_list.h"

#include <search.h>
#include <stdlib.h>

#include "core/base/alloc.h"

static int compare_subjects(const void *a, const void *b)
{
    return alarm_compare_subjects(a, b);
}

static int compare_ids(const void *a, const void *b)
{
    int64_t first = ((const struct alarm *)a)->id, second = ((const struct alarm *)b)->id;
    return (first > second) - (first < second);
}

void alarm_list_init(struct alarm_list *list, int64_t last_silence_id)
{
    *list = (struct alarm_list){.alarms = QUEUE_OF(struct alarm *),
                                .silences = QUEUE_OF(struct silence),
                                .last_silence_id = last_silence_id};
}

static void free_nothing(void *alarm)
{
    (void)alarm;
}

void alarm_list_free(struct alarm_list *list)
{
    tdestroy(list->by_id, free_nothing);
    tdestroy(list->by_subject, free);
    queue_free(&list->alarms);
    queue_free(&list->silences);
}

void alarm_list_put(struct alarm_list *list, const struct alarm *alarm)
{
    struct alarm **found = tfind(alarm, &list->by_subject, compare_subjects);
    struct alarm *known = found ? *found : alloc_zeroed(1, sizeof *known);
    if (found && alarm->id < known->id)
        return;
    if (found)
        tdelete(known, &list->by_id, compare_ids);
    *known = *alarm;
    alloc_check(tsearch(known, &list->by_id, compare_ids));
    if (!found) {
        alloc_check(tsearch(known, &list->by_subject, compare_subjects));
        queue_push(&list->alarms, &known);
    }
}

struct alarm *alarm_list_find(const struct alarm_list *list, int64_t id)
{
    struct alarm **found = tfind(&(struct alarm){.id = id}, &list->by_id, compare_ids);
    return found ? *found : NULL;
}
