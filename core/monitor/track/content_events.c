#include "core/monitor/track/content_events.h"

#include "core/base/text.h"

struct teller {
    const struct content *before, *after;
    const struct record *blank;
    struct record_sink sink;
};

static void tell(const struct teller *teller, enum event_type type, uint64_t count,
                 const char *detail)
{
    if (!count)
        return;
    struct record record = *teller->blank;
    record.event.type = type;
    record.event.count = count;
    TEXT_SET(record.event.detail, "%s", detail);
    record_send(teller->sink, &record);
}

static uint64_t errors_of(const struct content *content, size_t channel)
{
    const struct audio_group *group = &content->groups[channel / 4];
    return content->channels[channel].parity_errors + group->ecc_errors + group->block_errors;
}

static uint64_t dropouts_of(const struct content *content, size_t channel)
{
    return content->pairs[channel / 2].dropouts;
}

static uint64_t clips_of(const struct content *content, size_t channel)
{
    return content->channels[channel].clips;
}

/* One fault hits several channels, so the count is that of the worst. */
static void tell_of_audio(const struct teller *teller, enum event_type type, uint16_t channels,
                          uint64_t (*count_of)(const struct content *, size_t))
{
    uint64_t most = 0;
    uint16_t hit = 0;
    FOR_EACH_BIT (i, channels) {
        uint64_t count = count_of(teller->after, i) - count_of(teller->before, i);
        most = count > most ? count : most;
        hit |= (uint16_t)((count > 0) << i);
    }
    if (hit)
        tell(teller, type, most, audio_channels_format(hit).text);
}

static void tell_of_timecode(const struct teller *teller)
{
    const struct timecode_state *before = &teller->before->timecode,
                                *now = &teller->after->timecode;
    if (now->jumps != before->jumps) {
        char detail[DETAIL_SIZE];
        TEXT_SET(detail, "from %s to %s", timecode_format(now->jumped_from).text,
                 timecode_format(now->jumped_to).text);
        tell(teller, EVENT_TIMECODE_JUMP, now->jumps - before->jumps, detail);
    }
    if (now->stalls != before->stalls)
        tell(teller, EVENT_TIMECODE_STALL, now->stalls - before->stalls,
             now->stalled ? timecode_format(now->last).text : "");
}

static void tell_of_damage(const struct teller *teller)
{
    char names[DETAIL_SIZE] = "";
    uint64_t sum = 0;
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++) {
        uint64_t count = teller->after->services[i].errors - teller->before->services[i].errors;
        if (count)
            text_append(names, sizeof names, "%s%s", sum ? ", " : "", content_service_names[i]);
        sum += count;
    }
    tell(teller, EVENT_DATA_ERRORS, sum, names);
}

static void tell_of_afd(const struct teller *teller)
{
    const struct afd_state *before = &teller->before->afd, *now = &teller->after->afd;
    if (!before->has_code || !now->has_code ||
        (before->code == now->code && before->wide == now->wide))
        return;
    char detail[DETAIL_SIZE];
    TEXT_SET(detail, "%u%s", now->code,
             now->wide == SDI_YES  ? " in 16:9"
             : now->wide == SDI_NO ? " in 4:3"
                                   : "");
    tell(teller, EVENT_AFD_CHANGED, 1, detail);
}

/* A heartbeat may come every second, so it is news only when SCTE 104 was not there before. */
static void tell_of_triggers(const struct teller *teller)
{
    uint64_t next = teller->before->trigger_count, end = teller->after->trigger_count;
    bool was_there = teller->before->services[CONTENT_SCTE104].present == SDI_YES;
    if (end - next > TRIGGERS_KEPT) {
        tell(teller, EVENT_SCTE104, end - next - TRIGGERS_KEPT, "more than could be kept");
        next = end - TRIGGERS_KEPT;
    }
    for (; next < end; next++, was_there = true) {
        const struct trigger *trigger = &teller->after->triggers[next % TRIGGERS_KEPT];
        if (!was_there || !trigger_is_heartbeat(trigger))
            tell(teller, EVENT_SCTE104, 1, trigger_describe(trigger).text);
    }
}

void content_events_send(const struct content *before, const struct content *after, uint16_t sound,
                         const struct record *blank, struct record_sink sink)
{
    const struct teller teller = {before, after, blank, sink};
    tell_of_audio(&teller, EVENT_AUDIO_DROPOUT, UINT16_MAX, dropouts_of);
    tell_of_audio(&teller, EVENT_AUDIO_ERRORS, UINT16_MAX, errors_of);
    tell_of_audio(&teller, EVENT_AUDIO_CLIPPING, sound, clips_of);
    tell_of_timecode(&teller);
    tell_of_damage(&teller);
    tell_of_afd(&teller);
    tell_of_triggers(&teller);
}
