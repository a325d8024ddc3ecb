/* The [alarm] sections. */
#include <glib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/alarm/types/alarm_types.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

#define MAX_DELAY_NS (86400 * NS_PER_S)

static bit_set read_types(struct config_reader *reader, const struct ini_section *section)
{
    const struct ini_entry *entry = ini_find(section, "type");
    char *copy = alloc_string(entry ? entry->value : section->id), *rest = copy;
    bit_set types = 0;
    for (char *name; (name = config_next_word(&rest));) {
        int type = names_find(NAMES(alarm_kinds), name);
        if (type >= 0 || strcasecmp(name, "all") == 0)
            types |= type >= 0 ? BIT(type) : BIT(ALARM_TYPES) - 1;
        else
            findings_error(reader->findings, entry ? entry->place : section->place,
                           "There is no alarm '%.80s'. %s%s", name,
                           names_suggest(NAMES(alarm_kinds), name).text,
                           entry ? "" : " Or name the section freely, and give its 'type'.");
    }
    free(copy);
    return types;
}

static bool is_type(void *reader, const char *text)
{
    (void)reader;
    return names_find(NAMES(alarm_kinds), text) >= 0;
}

/* Makes a list with commas and no spaces. */
static void read_scope(const struct config_value *value)
{
    char *list = config_copy(value), *end = list;
    *list = '\0';
    for (char *rest = config_copy(value), *id; (id = config_next_word(&rest));) {
        if (!value->reader->lost_channel && !value->key->is_item(value->reader, id))
            config_refuse(value, "There is no %s '%.80s'.", value->key->name, id);
        end = stpcpy(stpcpy(end, end > list ? "," : ""), id);
    }
    *(const char **)value->field = list;
}

/* For error_rate it counts the seconds of a minute. */
static void read_threshold(const struct config_value *value)
{
    struct config_key key = *value->key;
    struct config_value narrowed = *value;
    if (((struct alarm_override *)value->target)->types & BIT(ALARM_ERROR_RATE))
        key.max = 60;
    narrowed.key = &key;
    config_store(&narrowed);
}

static void read_real(const struct config_value *value)
{
    char *text = g_strdelimit(config_copy(value), ",", '.'), *end;
    double number = g_ascii_strtod(text, &end);
    if (end == text || *end || !isfinite(number))
        config_refuse(value,
                      "'%s' is '%.80s'. Write a number without its unit, such as 70 or -3.5.",
                      value->key->name, value->entry->value);
    else
        *(double *)value->field = number;
}

#define FIELD(member) KEY_FIELD(struct alarm_override, member)

/* The first six are in the order of enum alarm_rule_part, and each type has its own defaults. */
static const struct config_key keys[] = {
    {"enabled", KEY_SWITCH, FIELD(rule.enabled)},
    {"severity", KEY_CHOICE, FIELD(rule.severity), KEY_CHOICES(alarm_severity_names)},
    {"raise_after", KEY_DURATION, FIELD(rule.raise_ns), .max = MAX_DELAY_NS},
    {"clear_after", KEY_DURATION, FIELD(rule.clear_ns), .max = MAX_DELAY_NS},
    {"threshold", KEY_NUMBER, FIELD(rule.threshold), .min = 1, .max = 10000,
     .read = read_threshold},
    {"burst", KEY_NUMBER, FIELD(rule.burst), .min = 1, .max = UINT16_MAX},
    {"type", KEY_LIST, .is_item = is_type},
    {"channel", KEY_LIST, FIELD(channels), .read = read_scope, .is_item = config_is_channel},
    {"group", KEY_LIST, FIELD(groups), .read = read_scope, .is_item = config_is_group},
    {"measurement", KEY_TEXT, FIELD(limit.measurement), .max = MEASUREMENT_NAME_SIZE - 1},
    {"above", KEY_OTHER, FIELD(limit.above), .read = read_real},
    {"below", KEY_OTHER, FIELD(limit.below), .read = read_real},
    {"hysteresis", KEY_OTHER, FIELD(limit.hysteresis), .fallback = "0", .read = read_real},
};

static bool reaches(const struct alarm_override *override, const struct channel_setup *setup)
{
    return (!*override->channels && !*override->groups) ||
           text_list_has(override->channels, setup->id) ||
           text_lists_meet(override->groups, setup->groups);
}

/* A limit on a misspelt measurement would never alarm. */
static void check_measurement(struct config_reader *reader, const struct ini_section *section,
                              const struct alarm_override *override)
{
    const struct extras *sample = NULL;
    for (size_t i = 0; i < reader->plant->channel_count; i++) {
        const struct channel_setup *setup = &reader->plant->channels[i].setup;
        const struct extras *extras = channel_extras(setup);
        if (!extras->measurement_count || !reaches(override, setup))
            continue;
        if (extras_find_measurement(extras, override->limit.measurement) >= 0)
            return;
        sample = extras;
    }
    struct names_hint hint = {"Add a [measurement] to its map."};
    if (sample) {
        const char *names[MAX_MEASUREMENTS];
        for (size_t i = 0; i < sample->measurement_count; i++)
            names[i] = sample->measurements[i].name;
        hint =
            names_suggest(NAMES_N(names, sample->measurement_count), override->limit.measurement);
    }
    if (!reader->lost_channel)
        findings_error(reader->findings, ini_find(section, "measurement")->place,
                       "No channel of this alarm has the measurement '%s'. %s",
                       override->limit.measurement, hint.text);
}

static void check_limit(struct config_reader *reader, const struct ini_section *section,
                        struct alarm_override *override)
{
    struct alarm_limit *limit = &override->limit;
    bool has_bound = ini_find(section, "above") || ini_find(section, "below");
    const char *mistake = NULL;
    if (!has_bound && !ini_find(section, "measurement") && !ini_find(section, "hysteresis") &&
        (override->parts || override->types != BIT(ALARM_MEASUREMENT)))
        return;
    if (override->types & ~BIT(ALARM_MEASUREMENT))
        mistake = "Only an alarm with type = measurement has 'measurement', 'above', 'below' or "
                  "'hysteresis'.";
    else if (!ini_find(section, "measurement") || !has_bound)
        mistake = "This alarm needs a 'measurement', and 'above' or 'below'. For example: "
                  "measurement = temperature and above = 70.";
    else if (limit->hysteresis < 0)
        mistake = "The 'hysteresis' cannot be negative.";
    else if (limit->below + limit->hysteresis > limit->above - limit->hysteresis)
        mistake = "This alarm could never end: 'above' must be over 'below' by twice the "
                  "'hysteresis' or more.";
    if (mistake)
        findings_error(reader->findings, section->place, "%s", mistake);
    if (mistake || !limit->measurement)
        return;
    check_measurement(reader, section, override);
    limit->name = section->id;
}

void config_check_limit_count(struct config_reader *reader)
{
    const struct plant *plant = reader->plant;
    struct rule_table table = rule_table_make(&reader->config->alarms, plant);
    for (size_t i = 0; i < plant->channel_count; i++) {
        if (table.sets[table.set_of_channel[i]].has_too_many) {
            findings_error(reader->findings, (struct place){reader->file, 0},
                           "More than %d measurement alarms reach [channel %s]. Give some of them "
                           "a 'channel' or a 'group'.",
                           MAX_LIMITS, plant->channels[i].setup.id);
            break;
        }
    }
    rule_table_free(&table);
}

static void read_alarm(struct config_reader *reader, const struct ini_section *section)
{
    struct findings *findings = reader->findings;
    struct alarm_override override = {.types = read_types(reader, section),
                                      .channels = "",
                                      .groups = "",
                                      .limit = {.above = INFINITY, .below = -INFINITY}};
    config_read_keys(reader, section, config_alarm.keys, &override);
    for (unsigned part = 0; 1U << part <= RULE_BURST; part++)
        override.parts |= ini_find(section, keys[part].name) ? 1U << part : 0;

    if ((override.parts & RULE_THRESHOLD &&
         override.types & ~(BIT(ALARM_ERROR_RATE) | BIT(ALARM_FLAPPING))) ||
        (override.parts & RULE_BURST && override.types & ~BIT(ALARM_ERROR_RATE)))
        findings_error(
            findings, section->place,
            "Only error_rate and flapping have a 'threshold', and only error_rate a 'burst'.");
    if ((*override.channels || *override.groups) && override.types &&
        !(override.types & alarm_types_of_scope(SCOPE_CHANNEL)))
        findings_error(findings, section->place,
                       "This alarm is not a channel's, so it takes no 'channel' or 'group'.");
    check_limit(reader, section, &override);
    struct alarm_policy *policy = &reader->config->alarms;
    policy->overrides = alloc_append(policy->overrides, policy->count, sizeof override);
    policy->overrides[policy->count++] = override;
}

const struct section_kind config_alarm = {"alarm", "signal_lost", 1024, CONFIG_KEYS(keys),
                                          .read = read_alarm};
