/* The [alarm] sections. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/alarm/alarm_types.h"
#include "core/base/alloc.h"
#include "daemon/config/sections.h"

#define LONGEST_DELAY_NS (86400 * NS_PER_S)

static bit_set read_types(struct config_reader *reader, const struct ini_section *section)
{
    const struct ini_entry *entry = ini_find(section, "type");
    char *copy = alloc_string(entry ? entry->value : section->id), *rest = copy;
    bit_set types = 0;
    for (char *name; (name = strsep(&rest, ", \t\"'"));) {
        int type = names_find(NAMES(alarm_kinds), name);
        if (type >= 0 || strcasecmp(name, "all") == 0)
            types |= type >= 0 ? BIT(type) : BIT(ALARM_TYPES) - 1;
        else if (*name)
            findings_error(reader->findings, entry ? entry->place : section->place,
                           "There is no alarm '%.80s'. %s%s", name,
                           names_suggest(NAMES(alarm_kinds), name).text,
                           entry ? "" : " Or name the section freely, and give its 'type'.");
    }
    free(copy);
    return types;
}

static bool names_a_channel(const struct plant *plant, const char *id, bool as_group)
{
    for (size_t i = 0; i < plant->channel_count; i++)
        if (as_group ? channel_in_group(&plant->channels[i].setup, id)
                     : strcasecmp(plant->channels[i].setup.id, id) == 0)
            return true;
    return false;
}

/* Returns a list with commas and no spaces, which the config owns. */
static const char *read_scope(struct config_reader *reader, const struct ini_section *section,
                              const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    if (!entry)
        return "";
    char *list = config_own(reader->config, alloc_zeroed(strlen(entry->value) + 1, 1)), *end = list;
    char *copy = alloc_string(entry->value), *rest = copy;
    for (char *id; (id = strsep(&rest, ", \t\"'"));) {
        if (!*id)
            continue;
        if (!reader->lost_channel &&
            !names_a_channel(&reader->config->plant, id, strcmp(key, "group") == 0))
            findings_error(reader->findings, entry->place, "There is no %s '%.80s'.", key, id);
        end = stpcpy(stpcpy(end, end > list ? "," : ""), id);
    }
    free(copy);
    return list;
}

void config_read_alarm(struct config_reader *reader, const struct ini_section *section)
{
    /* The first six are in the order of enum alarm_rule_part. */
    static const struct ini_key keys[] = {
        {"enabled", INI_OPTIONAL, NULL},     {"severity", INI_OPTIONAL, NULL},
        {"raise_after", INI_OPTIONAL, NULL}, {"clear_after", INI_OPTIONAL, NULL},
        {"threshold", INI_OPTIONAL, NULL},   {"burst", INI_OPTIONAL, NULL},
        {"type", INI_OPTIONAL, NULL},        {"channel", INI_OPTIONAL, NULL},
        {"group", INI_OPTIONAL, NULL}};
    struct findings *findings = reader->findings;
    ini_check_keys(section, keys, COUNT_OF(keys), findings);
    struct alarm_override override = {.types = read_types(reader, section)};
    override.channels = read_scope(reader, section, "channel");
    override.groups = read_scope(reader, section, "group");
    for (unsigned part = 0; 1U << part <= RULE_BURST; part++)
        override.parts |= ini_find(section, keys[part].name) ? 1U << part : 0;
    struct alarm_rule *rule = &override.rule;
    rule->enabled = ini_switch(section, "enabled", findings);
    rule->severity = ini_choice(section, "severity", NAMES(alarm_severity_names), 0, findings);
    rule->raise_ns = ini_duration(section, "raise_after", 0, LONGEST_DELAY_NS, 0, findings);
    rule->clear_ns = ini_duration(section, "clear_after", 0, LONGEST_DELAY_NS, 0, findings);
    rule->threshold = (unsigned)ini_number(
        section, "threshold", 1, override.types >> ALARM_ERROR_RATE & 1 ? 60 : 10000, 1, findings);
    rule->burst = (unsigned)ini_number(section, "burst", 1, UINT16_MAX, 1, findings);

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
