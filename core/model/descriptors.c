/* The tables that the lists of counters, faults and event types expand to. */
#include "core/model/counter.h"
#include "core/model/fault.h"

#include <stddef.h>

#define COUNTER_ROW(id, ...) [COUNTER_##id] = {.name = __VA_ARGS__},
#define FAULT_ROW(id, ...) [FAULT_##id] = {__VA_ARGS__},
#define EVENT_TYPE_ROW(id, name, kind) [EVENT_##id] = (name),
#define EVENT_KIND_ROW(id, name, kind) [EVENT_##id] = (kind),

const struct counter_kind counter_kinds[COUNTERS] = {PER_SECOND_COUNTER_LIST(COUNTER_ROW)
                                                         TOTAL_COUNTER_LIST(COUNTER_ROW)};
const struct fault_kind fault_kinds[FAULTS] = {FAULT_LIST(FAULT_ROW)};
const char *const event_type_names[EVENT_TYPES] = {EVENT_TYPE_LIST(EVENT_TYPE_ROW)};
const char *const event_type_kinds[EVENT_TYPES] = {EVENT_TYPE_LIST(EVENT_KIND_ROW)};
const char *const hal_side_names[HAL_BOTH + 1] = {NULL, "rx", "tx", "both"};

struct fault_kind fault_kind_of(const struct extras *extras, unsigned fault)
{
    if (fault < FAULTS)
        return fault_kinds[fault];
    const struct extra_kind *flag = &extras->flags[fault - FAULTS];
    return (struct fault_kind){flag->name, HAL_BOTH, ALARM_BOARD_FAULT,
                               flag->meaning[0] ? flag->meaning : flag->name};
}

bit_set faults_raising(bit_set faults, enum alarm_type alarm)
{
    bit_set found = alarm == ALARM_BOARD_FAULT ? faults >> FAULTS << FAULTS : 0;
    for (enum fault fault = 0; faults && fault < FAULTS; fault++)
        found |= fault_kinds[fault].alarm == alarm ? faults & BIT(fault) : 0;
    return found;
}
