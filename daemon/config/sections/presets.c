/* The [preset] sections. Each line is "WHO: VALUE". */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/commands/support.h"
#include "daemon/config/sections.h"

static void read_watch(const struct config_value *value, struct preset_value *wanted)
{
    int found = names_find(NAMES(channel_watch_names), wanted->text);
    if (found < 0)
        config_refuse(value, "'%.80s' is not a 'watch'. %s", wanted->text,
                      names_suggest(NAMES(channel_watch_names), wanted->text).text);
    else
        wanted->watch = (enum channel_watch)found;
}

static void read_expect(const struct config_value *value, struct preset_value *wanted)
{
    struct expectation_text why;
    if (!expectation_parse(wanted->text, &wanted->expect, &why))
        config_refuse(value, "%s", why.text);
}

static void read_source(const struct config_value *value, struct preset_value *wanted)
{
    if (ini_check_utf8(wanted->text, value->entry->place, value->reader->findings) &&
        strlen(wanted->text) >= SOURCE_SIZE)
        config_refuse(value, "This label is over the limit of %d bytes. Shorten it.",
                      SOURCE_SIZE - 1);
}

/* Those of a transmitter by their numbers, with gaps, and then "transfer". */
static void list_settings(const char *names[HAL_LASTING_SETTINGS + 1])
{
    for (const struct hal_command_kind *kind = hal_command_kinds;
         kind < hal_command_kinds + HAL_COMMAND_TYPES; kind++)
        for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
            if (kind->side == HAL_TX && kind->takes & HAL_ONE(setting))
                names[setting] = hal_setting_kinds[setting].name;
    names[HAL_LASTING_SETTINGS] = "transfer";
}

static void read_setting(const struct config_value *value, struct preset_value *wanted,
                         const char *name, const char *text)
{
    const char *names[HAL_LASTING_SETTINGS + 1] = {0};
    list_settings(names);
    int setting = names_find(NAMES(names), name),
        transfer = names_find(NAMES(sdi_transfer_names), text);
    uint32_t parsed;
    if (setting < 0)
        config_refuse(value, "A transmitter has no setting '%.80s'. %s", name,
                      names_suggest(NAMES(names), name).text);
    else if (setting == HAL_LASTING_SETTINGS ? wanted->transfer != SDI_TRANSFER_NONE
                                             : hal_knows(&wanted->settings, setting))
        config_refuse(value, "'%s' is given twice on this line.", names[setting]);
    else if (setting == HAL_LASTING_SETTINGS && transfer < 0)
        config_refuse(value, "'transfer' cannot be '%.80s'. Use SDR, HLG or PQ.", text);
    else if (setting == HAL_LASTING_SETTINGS)
        wanted->transfer = (enum sdi_transfer)transfer;
    else if (hal_value_parse(setting, text, &parsed))
        hal_set(&wanted->settings, setting, parsed);
    else
        config_refuse(value, "'%s' cannot be '%.80s'. %s", names[setting], text,
                      hal_value_advice(setting, text).text);
}

/* A value runs up to the word before the next '=', so it may have spaces and a decimal comma. */
static void read_transmit(const struct config_value *value, struct preset_value *wanted)
{
    char *copy = alloc_string(wanted->text), *rest = copy, *name = strsep(&rest, "=");
    if (!rest)
        config_refuse(value,
                      "Write each setting as NAME=VALUE, such as format=1080p50 transfer=HLG.");
    while (rest) {
        char *text = text_trim(strsep(&rest, "=")), *end = strchr(text, '\0');
        while (rest && end > text && !strchr(" \t,", end[-1]))
            end--;
        char *next = end;
        while (end > text && strchr(" \t,", end[-1]))
            end--;
        *end = '\0';
        read_setting(value, wanted, text_trim(name), text);
        rest = *text ? rest : NULL;
        name = next;
    }
    free(copy);
}

static void check_transmitter(const struct config_value *value, const struct preset_value *wanted,
                              const struct watched_channel *channel)
{
    const struct device_setup *device = &value->reader->plant->devices[channel->device];
    uint32_t needed = wanted->settings.known | (wanted->transfer ? HAL_ONE(HAL_VPID) : 0);
    for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++) {
        struct hal_lack lack = hal_setting_lack(&channel->hardware, setting);
        if (needed & HAL_ONE(setting) && lack.text[0])
            config_refuse(value, "'%s' cannot be set on '%s': %s.", hal_setting_kinds[setting].name,
                          channel->setup.id, lack.text);
    }
    if (device->hardware.access != HAL_CONTROL_ACCESS &&
        !config_claim(value->reader, alloc_printf("preset %s %s", value->section->id, device->id),
                      1))
        findings_warning(value->reader->findings, value->entry->place,
                         "This preset cannot be applied unless [device %s] has access = control.",
                         device->id);
}

static void check_transmitters(const struct config_value *value, const struct preset_rule *rule,
                               const char *id)
{
    const struct plant *plant = value->reader->plant;
    size_t found = 0, end = rule->group ? plant->channel_count : rule->channel + 1;
    for (size_t i = rule->channel; i < end; i++) {
        const struct watched_channel *channel = &plant->channels[i];
        if ((!rule->group || channel_in_group(&channel->setup, id)) &&
            hal_channel_sides(&channel->hardware) & HAL_TX) {
            check_transmitter(value, rule->value, channel);
            found++;
        }
    }
    if (!found)
        config_refuse(value, "'%s' has no transmitter.", id);
}

static void add_rule(const struct config_value *value, const struct preset_value *wanted,
                     const char *id, bool only_group)
{
    struct config_reader *reader = value->reader;
    struct preset *preset = value->target;
    int channel = only_group ? -1 : config_find_channel(reader, id);
    if (channel < 0 && !config_is_group(reader, id)) {
        if (!reader->lost_channel)
            config_refuse(value, "There is no %s '%.80s'.",
                          only_group ? "group" : "channel or group", id);
        return;
    }
    if (channel >= 0 && config_is_group(reader, id))
        findings_warning(reader->findings, value->entry->place,
                         "'%s' is taken as the channel. For the group, write: group %s", id, id);
    struct preset_rule rule = {channel < 0 ? id : NULL, channel < 0 ? 0 : (size_t)channel, wanted};
    if (wanted->key == PRESET_TRANSMIT)
        check_transmitters(value, &rule, id);
    preset->rules = alloc_append(preset->rules, preset->rule_count, sizeof rule);
    preset->rules[preset->rule_count++] = rule;
}

static char *unquote(char *text)
{
    size_t length = strlen(text);
    if (length < 2 || !strchr("\"'", *text) || strchr(text + 1, *text) != text + length - 1)
        return text;
    text[length - 1] = '\0';
    return text + 1;
}

static void read_line(const struct config_value *value)
{
    static const struct {
        void (*read)(const struct config_value *value, struct preset_value *wanted);
        const char *example;
    } kinds[PRESET_KEYS] = {[PRESET_WATCH] = {read_watch, "studio: required"},
                            [PRESET_EXPECT] = {read_expect, "cam1, cam2: 1080p50 HLG"},
                            [PRESET_SOURCE] = {read_source, "ob1: Wembley"},
                            [PRESET_TRANSMIT] = {read_transmit, "out1: format=1080p50"}};
    struct preset_value *wanted = config_own(value->reader, alloc_zeroed(1, sizeof *wanted));
    wanted->key = (enum preset_key)names_find(NAMES(preset_key_names), value->key->name);
    const struct ini_entry *entry = value->entry;
    char *text = config_own(
        value->reader, alloc_string(wanted->key == PRESET_SOURCE ? entry->prose : entry->value));
    char *who = strsep(&text, ":"), *id = text ? config_next_word(&who) : NULL;
    if (!id) {
        config_refuse(value, "Name channels or groups, then a colon and the value: %s = %s",
                      value->key->name, kinds[wanted->key].example);
        return;
    }
    wanted->text = unquote(text_trim(text));
    kinds[wanted->key].read(value, wanted);
    for (; id; id = config_next_word(&who)) {
        char *group = strcasecmp(id, "group") == 0 ? config_next_word(&who) : NULL;
        add_rule(value, wanted, group ? group : id, group);
    }
}

static const struct config_key keys[] = {
    {"name", KEY_NAME, KEY_FIELD(struct preset, name), .max = NAME_SIZE - 1},
    {"watch", KEY_OTHER, .repeats = true, .read = read_line},
    {"expect", KEY_OTHER, .repeats = true, .read = read_line},
    {"source", KEY_NAME, .repeats = true, .read = read_line},
    {"transmit", KEY_OTHER, .repeats = true, .read = read_line},
};

static void read_preset(struct config_reader *reader, const struct ini_section *section)
{
    struct plant *plant = &reader->config->plant;
    size_t errors = reader->findings->errors;
    plant->presets = alloc_append(plant->presets, plant->preset_count, sizeof *plant->presets);
    struct preset *preset = &plant->presets[plant->preset_count++];
    TEXT_SET(preset->id, "%s", section->id);
    TEXT_SET(preset->name, "%s", section->id);
    config_read_keys(reader, section, config_preset.keys, preset);
    if (preset->rules)
        config_own(reader, preset->rules);
    else if (reader->findings->errors == errors && !reader->lost_channel)
        findings_warning(
            reader->findings, section->place,
            "This preset changes nothing. Add 'expect', 'watch', 'source' or 'transmit'.");
}

const struct section_kind config_preset = {"preset", "uhd-night", 256, CONFIG_KEYS(keys),
                                           .read = read_preset};
