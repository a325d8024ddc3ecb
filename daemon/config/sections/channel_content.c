#include "daemon/config/sections/channel_content.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "core/hal/regs/extras/board_content.h"

enum { LFE_PLACE = 3 };

static struct watched_channel *channel_of(const struct config_value *value)
{
    return value->target;
}

static void refuse_channels(const struct config_value *value, const char *mistake)
{
    config_refuse(value, "'%.80s' is not a usable '%s'. %s", value->entry->value, value->key->name,
                  mistake);
}

void config_read_audio(const struct config_value *value)
{
    uint8_t channels[AUDIO_CHANNELS];
    size_t count;
    const char *mistake = audio_channels_parse(value->entry->value, channels, &count);
    if (mistake)
        refuse_channels(value, mistake);
    for (size_t i = 0; !mistake && i < count; i++)
        channel_of(value)->setup.requirement.audio |= (uint16_t)(1U << channels[i]);
}

/* Its row comes after that of 'audio'. The LFE is silent in much of any programme. */
void config_read_programme(const struct config_value *value)
{
    struct programme *programme = &channel_of(value)->hardware.audio.programme;
    uint16_t *sound = &channel_of(value)->setup.requirement.audio;
    const char *mistake = programme_parse(value->entry->value, programme);
    if (mistake)
        refuse_channels(value, mistake);
    bool is_said = *sound;
    for (size_t i = 0; !is_said && i < programme->count; i++)
        *sound |= (uint16_t)((i != LFE_PLACE) << programme->channels[i]);
}

/* In tenths. The unit may follow the number. */
static int16_t read_decibels(const struct config_value *value, const char *unit, int lowest,
                             int highest, int example)
{
    const char *text = value->entry->value;
    bool has_minus_sign = strncmp(text, "−", strlen("−")) == 0;
    char *end;
    text += has_minus_sign ? strlen("−") : 0;
    double number = strtod(text, &end) * (has_minus_sign ? -1 : 1);
    bool is_number = end != text;
    end += strspn(end, " \t");
    if (is_number && number >= lowest && number <= highest &&
        (!*end || strcasecmp(end, unit) == 0 || strcasecmp(end, "dB") == 0 ||
         (strcmp(unit, "LUFS") == 0 && strcasecmp(end, "LKFS") == 0)))
        return (int16_t)lround(number * 10);
    config_refuse(value, "'%.80s' is not a usable '%s'. Write %s from %d to %d, such as %d.",
                  value->entry->value, value->key->name, unit, lowest, highest, example);
    return 0;
}

void config_read_silence_level(const struct config_value *value)
{
    channel_of(value)->hardware.audio.silence_dbfs =
        (int8_t)lround(read_decibels(value, "dBFS", -120, -20, DEFAULT_SILENCE_DBFS) / 10.0);
}

void config_read_loudness(const struct config_value *value)
{
    struct requirement *requirement = &channel_of(value)->setup.requirement;
    requirement->limits_loudness = true;
    requirement->loudness = read_decibels(value, "LUFS", -50, -5, -23);
}

void config_read_loudness_tolerance(const struct config_value *value)
{
    channel_of(value)->setup.requirement.tolerance = read_decibels(value, "LU", 0, 30, 3);
}

void config_read_loudness_window(const struct config_value *value)
{
    int64_t window_ns = 0;
    struct config_key key = *value->key;
    struct config_value into = *value;
    key.size = sizeof window_ns;
    into.key = &key;
    into.field = &window_ns;
    config_store(&into);
    channel_of(value)->hardware.audio.window_s = (uint16_t)(window_ns / NS_PER_S);
}

void config_read_true_peak(const struct config_value *value)
{
    struct requirement *requirement = &channel_of(value)->setup.requirement;
    requirement->limits_true_peak = true;
    requirement->true_peak = read_decibels(value, "dBTP", -30, 3, -1);
}

void config_read_require(const struct config_value *value)
{
    unsigned services = 0;
    char *copy = alloc_string(value->entry->value), *rest = copy;
    for (char *word; (word = config_next_word(&rest));) {
        int found = names_find(NAMES(requirable_names), word);
        if (found >= 0)
            services |= 1U << found;
        else if (strcasecmp(word, "audio") == 0)
            config_refuse(value, "Audio is required by its channels. Write audio = 1-2.");
        else
            config_refuse(value, "'%.80s' is nothing that a channel can require. %s", word,
                          names_suggest(NAMES(requirable_names), word).text);
    }
    free(copy);
    services |= (services >> REQUIRE_CAPTION_TEXT & 1) << CONTENT_CAPTIONS;
    services |= (services >> REQUIRE_TELETEXT_TEXT & 1) << CONTENT_TELETEXT;
    channel_of(value)->setup.requirement.services = (uint8_t)services;
}

bool config_is_audio_channel(void *reader, const char *text)
{
    (void)reader;
    uint8_t channels[AUDIO_CHANNELS];
    return !audio_channels_parse(text, channels, &(size_t){0});
}

bool config_is_requirable(void *reader, const char *text)
{
    (void)reader;
    return names_find(NAMES(requirable_names), text) >= 0;
}

static void warn_unseen(struct config_reader *reader, const struct ini_section *section,
                        const char *key, const char *what)
{
    const struct ini_entry *entry = ini_find(section, key);
    findings_warning(reader->findings, entry ? entry->place : section->place,
                     "This channel's input cannot tell of %s, so that raises no alarm. It takes a "
                     "stream, or for presence and peaks, a map with [content].",
                     what);
}

void config_check_content(struct config_reader *reader, const struct ini_section *section,
                          const struct watched_channel *channel)
{
    const struct requirement *requirement = &channel->setup.requirement;
    const struct input_kind *kind = reader->plant->devices[channel->device].hardware.kind;
    const struct hal_map *map = channel->hardware.map;
    const struct ini_entry *limit =
        ini_find(section, requirement->limits_loudness ? "loudness" : "true_peak");
    if (limit && !ini_find(section, "programme"))
        findings_error(reader->findings, limit->place,
                       "'%s' is a limit on a programme. Name its channels, as in programme = 1-2.",
                       limit->key);
    if (!kind || kind->decodes_content)
        return;
    uint16_t unseen = 0;
    FOR_EACH_BIT (i, requirement->audio)
        unseen |= (uint16_t)(!hal_map_tells_audio(map, i) << i);
    if (channel->hardware.audio.programme.count)
        warn_unseen(reader, section, "programme", "loudness");
    if (unseen && ini_find(section, "audio"))
        warn_unseen(reader, section, "audio", audio_channels_format(unseen).text);
    FOR_EACH_BIT (i, requirement->services)
        if (i >= CONTENT_SERVICES || !map->content_fields[HAL_FIRST_SERVICE + i])
            warn_unseen(reader, section, "require", requirable_names[i]);
}
