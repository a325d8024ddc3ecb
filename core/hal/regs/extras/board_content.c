#include "core/hal/regs/extras/board_content.h"

#include <math.h>

/* NULL if the map leaves it out, or it is not read. */
static const struct hal_field *field_of(const struct hal_extras_sample *sample, unsigned which)
{
    uint16_t place = sample->map->content_fields[which];
    return place && sample->is_read[place] ? &sample->map->fields[place] : NULL;
}

static enum sdi_answer bit_of(const struct hal_extras_sample *sample, unsigned which, unsigned bit)
{
    const struct hal_field *field = field_of(sample, which);
    return field && bit < field->width
               ? sdi_answer_of(hal_field_get(field, sample->words) >> bit & 1)
               : SDI_CANNOT_TELL;
}

/* Of a group, a pair and a channel, any that is absent decides. */
static enum sdi_answer audio_is_present(const struct hal_extras_sample *sample, unsigned channel)
{
    enum sdi_answer present = SDI_CANNOT_TELL;
    for (unsigned size = 0; size <= HAL_AUDIO_GROUPS - HAL_AUDIO_CHANNELS; size++) {
        enum sdi_answer answer = bit_of(sample, HAL_AUDIO_CHANNELS + size, channel >> size);
        present = answer == SDI_CANNOT_TELL || present == SDI_NO ? present : answer;
    }
    return present;
}

static void decode_channel(struct hal_board_content *state, const struct hal_extras_sample *sample,
                           unsigned number, int silence_dbfs)
{
    struct audio_channel *channel = &state->now.channels[number];
    const struct audio_channel *before = &state->before.channels[number];
    const struct hal_field *peak = field_of(sample, HAL_FIRST_PEAK + number);
    enum sdi_answer silent = bit_of(sample, HAL_AUDIO_SILENT, number);
    channel->present = audio_is_present(sample, number);
    channel->listed = channel->present == SDI_YES ||
                      (channel->present == SDI_CANNOT_TELL && (peak || silent != SDI_CANNOT_TELL));
    if (!channel->listed)
        return;
    uint8_t *data = &state->now.pairs[number / 2].data;
    *data = bit_of(sample, HAL_AUDIO_DATA, number / 2);
    if (*data == SDI_YES)
        return;
    if (peak)
        channel->peak =
            20 * log10f((float)hal_field_get(peak, sample->words) / (float)hal_field_limit(peak));
    channel->silent = peak && silent == SDI_CANNOT_TELL
                          ? sdi_answer_of(channel->peak < (float)silence_dbfs)
                          : silent;
    channel->pause.began_in_sight = before->silent == SDI_NO || before->pause.began_in_sight;
    if (channel->silent == SDI_YES && before->silent == SDI_YES)
        channel->pause.duration_ns =
            before->pause.duration_ns + state->now.read_ns - state->before.read_ns;
}

static uint8_t decimal(uint32_t digits)
{
    return (uint8_t)((digits >> 4) * 10 + (digits & 0xF));
}

static void decode_services(const struct hal_extras_sample *sample, struct content *content)
{
    for (enum content_service i = 0; i < CONTENT_SERVICES; i++) {
        content->services[i].present = bit_of(sample, HAL_FIRST_SERVICE + i, 0);
        content->services[i].listed = content->services[i].present == SDI_YES;
    }
    const struct hal_field *code = field_of(sample, HAL_AFD_CODE);
    if (content->services[CONTENT_AFD].listed)
        content->afd =
            (struct afd_state){code, code ? (uint8_t)hal_field_get(code, sample->words) : 0,
                               bit_of(sample, HAL_AFD_WIDE, 0)};
    const struct hal_field *value = field_of(sample, HAL_TIMECODE_VALUE);
    uint32_t bits = value ? (uint32_t)hal_field_get(value, sample->words) : 0;
    content->timecode.has_value = value;
    content->timecode.last =
        (struct timecode){decimal(bits >> 24 & 0x3F), decimal(bits >> 16 & 0x7F),
                          decimal(bits >> 8 & 0x7F), decimal(bits & 0x3F), bits & 0x40};
}

void hal_content_decode(struct hal_board_content *state, const struct hal_extras_sample *sample,
                        int silence_dbfs, struct reading *reading)
{
    if (!state->is_current)
        content_clear(&state->now);
    state->before = state->now;
    state->is_current = reading->lock == HAL_LOCK_FULL && !reading->transmits_only;
    reading->content = state->is_current ? &state->now : NULL;
    reading->content_before = state->is_current ? &state->before : NULL;
    if (!state->is_current)
        return;
    content_clear(&state->now);
    state->now.read_ns = sample->now_ns;
    for (unsigned channel = 0; channel < AUDIO_CHANNELS; channel++)
        decode_channel(state, sample, channel, silence_dbfs);
    decode_services(sample, &state->now);
}

bool hal_map_tells_audio(const struct hal_map *map, unsigned channel)
{
    const unsigned bits[] = {[HAL_AUDIO_CHANNELS] = channel,
                             [HAL_AUDIO_PAIRS] = channel / 2,
                             [HAL_AUDIO_GROUPS] = channel / 4,
                             [HAL_AUDIO_SILENT] = channel};
    bool tells = map->content_fields[HAL_FIRST_PEAK + channel];
    for (unsigned i = 0; i <= HAL_AUDIO_SILENT; i++)
        tells |= map->content_fields[i] && bits[i] < map->fields[map->content_fields[i]].width;
    return tells;
}
