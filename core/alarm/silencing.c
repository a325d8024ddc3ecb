#include "core/alarm/silencing.h"

#include <stdlib.h>

#include "core/alarm/silences.h"
#include "core/base/alloc.h"

static bool mark_subjects(struct subjects *subjects, const struct queue *silences, int64_t now_ms)
{
    enum silence_cover *covered = alloc_zeroed(subjects->count[SCOPE_CHANNEL], sizeof *covered);
    silences_find_covered(silences, subjects->plant, now_ms, covered);
    FOR_EACH_SUBJECT (device, subjects, ALARM_DEVICE_UNREACHABLE) {
        (*device)->disarmed = true;
        (*device)->silenced = false;
    }
    bool any = false;
    for (size_t i = 0; i < subjects->count[SCOPE_CHANNEL]; i++) {
        struct alarm_subject *channel = subjects->of[SCOPE_CHANNEL][i];
        struct alarm_subject *device = subjects_device_of(subjects, i);
        any |= channel->silenced = covered[i] != COVER_NONE;
        if (channel->in_downtime != (covered[i] == COVER_DOWNTIME))
            subjects_revisit(subjects, channel);
        channel->in_downtime = covered[i] == COVER_DOWNTIME;
        if (!channel->disarmed) {
            device->silenced = channel->silenced && (device->disarmed || device->silenced);
            device->disarmed = false;
        }
    }
    free(covered);
    return any;
}

static void mark_alarms(const struct subjects *subjects, struct alarm_subject *subject,
                        struct announcer *announcer)
{
    bool may_differ = subject->silenced != subject->was_silenced ||
                      (subject->silenced && subjects_partner_of(subjects, subject));
    subject->was_silenced = subject->silenced;
    for (size_t slot = 0; may_differ && slot < subject->slot_count; slot++) {
        struct alarm *alarm = subject->slots[slot].alarm;
        if (!slot_is_active(&subject->slots[slot]) ||
            alarm->silenced == subjects_is_silenced(subjects, subject, slot))
            continue;
        alarm->silenced = !alarm->silenced;
        announcer_save_alarm(announcer, alarm);
        announcer_note_change(announcer, alarm);
    }
}

bool silencing_apply(struct subjects *subjects, const struct queue *silences,
                     struct announcer *announcer, int64_t now_ms)
{
    bool any = mark_subjects(subjects, silences, now_ms);
    for (enum alarm_scope scope = 0; scope < ALARM_SCOPES; scope++)
        for (size_t i = 0; i < subjects->count[scope]; i++)
            mark_alarms(subjects, subjects->of[scope][i], announcer);
    return any;
}
