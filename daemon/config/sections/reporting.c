/* What the reports need to know of the configuration. */
#include "core/hal/input_kinds.h"
#include "core/model/plant/target.h"
#include "daemon/config/sections.h"

void config_read_target(const struct config_value *value)
{
    if (!target_parse(value->entry->value, value->field))
        config_refuse(value,
                      "'%.80s' is not a usable 'target'. Write a percentage above 1 and up to 100, "
                      "with at most six decimals, such as 99.95%%.",
                      value->entry->value);
}

void config_note_picture_alarms(struct config_reader *reader)
{
    struct plant *plant = &reader->config->plant;
    struct rule_table table = rule_table_make(&reader->config->alarms, plant);
    for (size_t i = 0; i < plant->channel_count; i++) {
        struct watched_channel *channel = &plant->channels[i];
        const struct input_kind *kind = plant->devices[channel->device].hardware.kind;
        const struct alarm_rule *rules = table.sets[table.set_of_channel[i]].of;
        channel->alarms_on_black =
            rules[ALARM_BLACK].enabled && input_can_see(kind, &channel->hardware, HAL_BLACK);
        channel->alarms_on_freeze =
            rules[ALARM_FREEZE].enabled && input_can_see(kind, &channel->hardware, HAL_FROZEN);
    }
    rule_table_free(&table);
}
