/* The [alarm] sections. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/alarm/alarm_types.h"
#include "core/base/alloc.h"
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
};

static void read_alarm(struct config_reader *reader, const struct ini_section *section)
{
    struct findings *findings = reader->findings;
    struct alarm_override override = {
        .types = read_types(reader, section), .channels = "", .groups = ""};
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
    struct alarm_policy *policy = &reader->config->alarms;
    policy->overrides = alloc_append(policy->overrides, policy->count, sizeof override);
    policy->overrides[policy->count++] = override;
}

const struct section_kind config_alarm = {"alarm", "signal_lost", 1024, CONFIG_KEYS(keys),
                                          .read = read_alarm};
