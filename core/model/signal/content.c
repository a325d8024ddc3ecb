#include "core/model/signal/content.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

const char *const content_service_names[CONTENT_SERVICES] = {"timecode", "captions", "teletext",
                                                             "afd", "scte104"};

const char *const caption_health_names[CAPTIONS_DAMAGED + 1] = {NULL, "present", "empty",
                                                                "damaged"};

const struct extras programme_extras = {
    .measurements =
        {[MEASURED_LOUDNESS] = {"loudness", "LUFS"}, [MEASURED_TRUE_PEAK] = {"true_peak", "dBTP"}},
    .measurement_count = 2};

void content_clear(struct content *content)
{
    memset(content, 0, sizeof *content);
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        content->channels[i].peak = content->channels[i].rms = NAN;
    for (size_t i = 0; i < AUDIO_PAIRS; i++) {
        content->pairs[i].phase = NAN;
        content->pairs[i].data_type = -1;
    }
    struct loudness *loudness = &content->loudness;
    loudness->momentary = loudness->short_term = loudness->integrated = NAN;
    loudness->range = loudness->true_peak = NAN;
}

bool content_has_audio(const struct content *content)
{
    bool any = false;
    for (size_t i = 0; i < AUDIO_CHANNELS; i++)
        any |= content->channels[i].listed;
    return any;
}

/* Passes the blanks around the number too. Returns 0 if there is no such channel. */
static unsigned take_channel(const char **text)
{
    char *end;
    *text += strspn(*text, " \t");
    if (!isdigit((unsigned char)**text))
        return 0;
    unsigned long number = strtoul(*text, &end, 10);
    *text = end + strspn(end, " \t");
    return number <= AUDIO_CHANNELS ? (unsigned)number : 0;
}

const char *audio_channels_parse(const char *text, uint8_t channels[AUDIO_CHANNELS], size_t *count)
{
    unsigned taken = 0;
    *count = 0;
    do {
        unsigned first = take_channel(&text), last = first;
        if (*text == '-') {
            text++;
            last = take_channel(&text);
        }
        if (!first || last < first)
            return "List audio channels from 1 to 16, such as 1-2, 5.";
        for (unsigned channel = first - 1; channel < last; channel++) {
            if (taken >> channel & 1)
                return "List each audio channel once.";
            taken |= 1U << channel;
            channels[(*count)++] = (uint8_t)channel;
        }
        text += *text == ',';
    } while (*text);
    return NULL;
}

const char *programme_parse(const char *text, struct programme *programme)
{
    uint8_t channels[AUDIO_CHANNELS];
    size_t count;
    const char *mistake = audio_channels_parse(text, channels, &count);
    if (mistake)
        return mistake;
    if (count > 2 && count != PROGRAMME_MAX_CHANNELS)
        return "A programme has 1 channel, 2, or 6 in the order L R C LFE Ls Rs.";
    *programme = (struct programme){.count = (uint8_t)count};
    memcpy(programme->channels, channels, count);
    return NULL;
}

struct content_text audio_channels_format(uint16_t channels)
{
    struct content_text result;
    const char *joint = " ";
    TEXT_SET(result.text, "channel%s", channels & (channels - 1) ? "s" : "");
    for (unsigned first = 0, end; channels >> first; first = end + 1) {
        for (end = first; channels >> end & 1;)
            end++;
        if (end > first)
            text_append(result.text, sizeof result.text, "%s%u", joint, first + 1);
        if (end > first + 1)
            text_append(result.text, sizeof result.text, "-%u", end);
        joint = end > first ? ", " : joint;
    }
    return result;
}

struct content_text timecode_format(struct timecode timecode)
{
    struct content_text result;
    TEXT_SET(result.text, "%02u:%02u:%02u%c%02u", timecode.hours, timecode.minutes,
             timecode.seconds, timecode.drop_frame ? ';' : ':', timecode.frames);
    return result;
}

struct content_text audio_data_type_name(unsigned type)
{
    static const char *const names[] = {
        [1] = "AC-3", [10] = "AAC", [11] = "HE-AAC", [16] = "E-AC-3", [28] = "Dolby E"};
    struct content_text result;
    if (type < COUNT_OF(names) && names[type])
        TEXT_SET(result.text, "%s", names[type]);
    else
        TEXT_SET(result.text, "type %u", type);
    return result;
}

static const struct operation {
    const char *name;
    uint16_t id;
    bool is_heartbeat;
} operations[] = {
    {"init_request", 0x0001, false},
    {"init_response", 0x0002, false},
    {"alive_request", 0x0003, true},
    {"alive_response", 0x0004, true},
    {"inject_response", 0x0007, false},
    {"inject_complete_response", 0x0008, false},
    {"inject_section", 0x0100, false},
    {"splice_request", 0x0101, false},
    {"splice_null", 0x0102, true},
    {"time_signal", 0x0104, false},
    {"insert_descriptor", 0x0108, false},
    {"insert_dtmf_descriptor", 0x0109, false},
    {"insert_avail_descriptor", 0x010A, false},
    {"insert_segmentation_descriptor", 0x010B, false},
    {"proprietary_command", 0x010C, false},
    {"insert_tier", 0x010F, false},
    {"insert_time_descriptor", 0x0110, false},
};

static struct operation find_operation(unsigned id)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++)
        if (operations[i].id == id)
            return operations[i];
    return (struct operation){0};
}

struct content_text trigger_operation_name(unsigned operation)
{
    struct content_text result;
    const char *name = find_operation(operation).name;
    if (name)
        TEXT_SET(result.text, "%s", name);
    else
        TEXT_SET(result.text, "0x%04x", operation);
    return result;
}

const char *trigger_splice_name(const struct trigger *trigger)
{
    static const char *const names[] = {NULL,         "start_normal",  "start_immediate",
                                        "end_normal", "end_immediate", "cancel"};
    return trigger->splice_type < COUNT_OF(names) ? names[trigger->splice_type] : NULL;
}

struct content_text trigger_describe(const struct trigger *trigger)
{
    struct content_text result = {""};
    const size_t size = sizeof result.text;
    for (size_t i = 0; i < trigger->operation_count; i++)
        text_append(result.text, size, "%s%s", i ? " + " : "",
                    trigger_operation_name(trigger->operations[i]).text);
    if (trigger_splice_name(trigger))
        text_append(result.text, size, ", %s", trigger_splice_name(trigger));
    if (trigger->segmentation_type >= 0)
        text_append(result.text, size, ", type 0x%02x", (unsigned)trigger->segmentation_type);
    if (trigger->event_id >= 0)
        text_append(result.text, size, ", event %" PRId64, trigger->event_id);
    if (trigger->pre_roll_ms > 0)
        text_append(result.text, size, ", pre-roll %" PRId32 " ms", trigger->pre_roll_ms);
    if (trigger->duration_ms > 0)
        text_append(result.text, size, ", duration %g s", trigger->duration_ms / 1e3);
    return result;
}

bool trigger_is_heartbeat(const struct trigger *trigger)
{
    return trigger->operation_count == 1 && find_operation(trigger->operations[0]).is_heartbeat;
}
