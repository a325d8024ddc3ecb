#include "api/render/content.h"

#include <math.h>

#include "api/render/render.h"

static json_t *hundredths(float value)
{
    return isfinite(value) ? json_real(round(value * 100.0) / 100 + 0.0) : json_null();
}

static json_t *count_of(const struct content *content, uint64_t count)
{
    return content->decoded ? json_integer((json_int_t)count) : json_null();
}

static json_t *number_if(bool known, int64_t number)
{
    return known ? json_integer(number) : json_null();
}

static json_t *channel_json(const struct content *content, size_t index)
{
    const struct audio_channel *channel = &content->channels[index];
    const struct audio_group *group = &content->groups[index / 4];
    return json_pack("{si so so so so so so so so so so so}", "channel", (int)index + 1, "present",
                     render_answer(channel->present), "samples",
                     count_of(content, channel->samples), "peak_dbfs", hundredths(channel->peak),
                     "rms_dbfs", hundredths(channel->rms), "silent", render_answer(channel->silent),
                     "longest_silence_seconds",
                     hundredths(content->decoded ? channel->longest_silence_s : NAN), "clips",
                     count_of(content, channel->clips), "dropouts",
                     count_of(content, content->pairs[index / 2].dropouts), "parity_errors",
                     count_of(content, channel->parity_errors), "ecc_errors",
                     count_of(content, group->ecc_errors), "block_errors",
                     count_of(content, group->block_errors));
}

static json_t *pair_json(const struct audio_pair *pair, int index)
{
    return json_pack("{s[ii] so so ss?}", "channels", 2 * index + 1, 2 * index + 2, "phase",
                     hundredths(pair->phase), "data", render_answer(pair->data), "data_type",
                     pair->data_type < 0 ? NULL
                                         : audio_data_type_name((unsigned)pair->data_type).text);
}

static json_t *loudness_json(const struct loudness *loudness)
{
    if (!loudness->measured)
        return json_null();
    return json_pack("{so so so so so}", "momentary_lufs", hundredths(loudness->momentary),
                     "short_term_lufs", hundredths(loudness->short_term), "integrated_lufs",
                     hundredths(loudness->integrated), "range_lu", hundredths(loudness->range),
                     "true_peak_dbtp", hundredths(loudness->true_peak));
}

static json_t *audio_json(const struct content *content)
{
    json_t *channels = json_array(), *pairs = json_array();
    for (size_t i = 0; i < AUDIO_CHANNELS; i++) {
        if (content->channels[i].listed)
            json_array_append_new(channels, channel_json(content, i));
        if (i % 2 && (content->channels[i - 1].listed || content->channels[i].listed))
            json_array_append_new(pairs, pair_json(&content->pairs[i / 2], (int)i / 2));
    }
    return json_pack("{so so so}", "channels", channels, "pairs", pairs, "loudness",
                     loudness_json(&content->loudness));
}

static json_t *timecode_json(const struct content *content)
{
    const struct timecode_state *state = &content->timecode;
    bool followed = state->has_value && content->decoded;
    return json_pack("{ss? ss? ss? so so so}", "source", state->source, "first",
                     followed ? timecode_format(state->first).text : NULL, "last",
                     state->has_value ? timecode_format(state->last).text : NULL, "jumps",
                     count_of(content, state->jumps), "stalls", count_of(content, state->stalls),
                     "stalled", followed ? json_boolean(state->stalled) : json_null());
}

static json_t *text_json(const struct caption_state *state, const char *service_member)
{
    return json_pack("{ss? ss? ss?}", "state", caption_health_names[state->health], service_member,
                     *state->service ? state->service : NULL, "text",
                     *state->text ? state->text : NULL);
}

static json_t *captions_json(const struct content *content)
{
    return text_json(&content->captions, "service");
}

static json_t *teletext_json(const struct content *content)
{
    return text_json(&content->teletext, "page");
}

static json_t *afd_json(const struct content *content)
{
    const struct afd_state *afd = &content->afd;
    return json_pack("{so ss?}", "code", number_if(afd->has_code, afd->code), "aspect",
                     afd->wide == SDI_YES  ? "16:9"
                     : afd->wide == SDI_NO ? "4:3"
                                           : NULL);
}

static json_t *trigger_json(const struct trigger *trigger)
{
    json_t *operations = json_array();
    for (size_t i = 0; i < trigger->operation_count; i++)
        json_array_append_new(operations,
                              json_string(trigger_operation_name(trigger->operations[i]).text));
    return json_pack("{so ss? so so so so}", "operations", operations, "splice",
                     trigger_splice_name(trigger), "segmentation_type",
                     number_if(trigger->segmentation_type >= 0, trigger->segmentation_type),
                     "event_id", number_if(trigger->event_id >= 0, trigger->event_id),
                     "pre_roll_ms", number_if(trigger->pre_roll_ms >= 0, trigger->pre_roll_ms),
                     "duration_ms", number_if(trigger->duration_ms >= 0, trigger->duration_ms));
}

static json_t *scte104_json(const struct content *content)
{
    json_t *latest = json_array();
    uint64_t count = content->trigger_count;
    for (uint64_t i = count > TRIGGERS_KEPT ? count - TRIGGERS_KEPT : 0; i < count; i++)
        json_array_append_new(latest, trigger_json(&content->triggers[i % TRIGGERS_KEPT]));
    return json_pack("{so so}", "messages", count_of(content, count), "latest", latest);
}

static json_t *service_json(const struct content *content, enum content_service service)
{
    static json_t *(*const details[CONTENT_SERVICES])(const struct content *) = {
        timecode_json, captions_json, teletext_json, afd_json, scte104_json};
    const struct service_state *state = &content->services[service];
    json_t *object = details[service](content);
    json_object_update_new(object, json_pack("{so so so}", "present", render_answer(state->present),
                                             "packets", count_of(content, state->packets), "errors",
                                             count_of(content, state->errors)));
    return object;
}

void render_add_content(json_t *object, const struct content *content)
{
    json_object_set_new(object, "audio",
                        content && content_has_audio(content) ? audio_json(content) : json_null());
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++)
        json_object_set_new(object, content_service_names[i],
                            content && content->services[i].listed ? service_json(content, i)
                                                                   : json_null());
}

json_t *render_requirement(const struct requirement *requirement, struct programme programme)
{
    if (requirement_is_empty(requirement))
        return json_null();
    json_t *audio = json_array(), *measured = json_array(), *services = json_array();
    FOR_EACH_BIT (channel, requirement->audio)
        json_array_append_new(audio, json_integer((json_int_t)channel + 1));
    for (size_t i = 0; i < programme.count; i++)
        json_array_append_new(measured, json_integer(programme.channels[i] + 1));
    FOR_EACH_BIT (service, requirement->services)
        json_array_append_new(services, json_string(requirable_names[service]));
    return json_pack(
        "{so so so so so}", "audio", audio, "programme", measured, "loudness_lufs",
        requirement->limits_loudness ? json_real(requirement->loudness / 10.0) : json_null(),
        "true_peak_dbtp",
        requirement->limits_true_peak ? json_real(requirement->true_peak / 10.0) : json_null(),
        "services", services);
}
