#include "core/monitor/memory.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/text.h"

#define ATTRIBUTE "attribute."

static void save(const struct watched_channel *channel, const char *prefix, const char *name,
                 const char *value, struct record_sink sink)
{
    struct record record = record_make(RECORD_NOTE, channel->setup.id, 0);
    TEXT_SET(record.note.name, "%s%s", prefix, name);
    TEXT_SET(record.note.value.text, "%s", value);
    record_send(sink, &record);
}

void memory_save_name(const struct watched_channel *channel, struct record_sink sink)
{
    struct record record = record_make(RECORD_CHANNEL, channel->setup.id, 0);
    TEXT_SET(record.name, "%s", channel->setup.name);
    record_send(sink, &record);
}

void memory_save_settings(const struct watched_channel *channel,
                          const struct commanded_settings *commanded, struct record_sink sink)
{
    save(channel, "", "settings", hal_settings_text(&commanded->settings).text, sink);
}

void memory_save_attribute(const struct watched_channel *channel,
                           const struct commanded_settings *commanded, size_t attribute,
                           struct record_sink sink)
{
    save(channel, ATTRIBUTE, channel->hardware.map->attributes[attribute].name,
         hal_value_text(HAL_VALUE, commanded->attribute_values[attribute]).text, sink);
}

/* An item of the note "counts", such as "crc=exact". */
struct count_item {
    char text[ID_SIZE];
};

static struct count_item count_item(size_t counted, enum hal_precision precision)
{
    struct count_item item;
    TEXT_SET(item.text, "%s=%s", counter_kinds[counted].name,
             precision == HAL_EXACT ? "exact" : "lower_bound");
    return item;
}

void memory_save_precision(const struct watched_channel *channel,
                           const uint8_t precision[PER_SECOND_COUNTERS], struct record_sink sink)
{
    char list[PER_SECOND_COUNTERS * sizeof(struct count_item)] = "", *end = list;
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        if (precision[i] != HAL_NOT_COUNTED)
            end = stpcpy(stpcpy(end, end > list ? "," : ""), count_item(i, precision[i]).text);
    save(channel, "", "counts", list, sink);
}

static void read_precision(const char *list, uint8_t precision[PER_SECOND_COUNTERS])
{
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        for (enum hal_precision kind = HAL_LOWER_BOUND; kind <= HAL_EXACT; kind++)
            if (text_list_has(list, count_item(i, kind).text))
                precision[i] = (uint8_t)kind;
}

void memory_save_protection(const struct watched_channel *channel, bool protected,
                            struct record_sink sink)
{
    const char *value = protected ? "true" : "false";
    save(channel, "", "protected", protected == channel->setup.protected ? "" : value, sink);
}

void memory_save_watch(const struct watched_channel *channel, enum channel_watch watch,
                       struct record_sink sink)
{
    save(channel, "", "watch", watch == channel->setup.watch ? "" : channel_watch_names[watch],
         sink);
}

void memory_save_expect(const struct watched_channel *channel, const struct expectation *expect,
                        struct record_sink sink)
{
    bool as_configured = expectation_equal(expect, &channel->setup.expect);
    save(channel, "", "expect", as_configured ? "" : expectation_text(expect, ", ").text, sink);
}

void memory_save_disarming(const struct watched_channel *channel, struct arming arming,
                           struct record_sink sink)
{
    char groups[NAME_SIZE];
    arming_group_names(channel->setup.groups, arming.disarmed_by, groups, sizeof groups);
    save(channel, "", "disarmed_by", groups, sink);
}

struct arming memory_arming(const struct watched_channel *channel,
                            const struct channel_memory *memory)
{
    return (struct arming){memory->has_watch ? memory->watch : channel->setup.watch,
                           arming_group_bits(channel->setup.groups, memory->disarmed_by)};
}

void memory_read_note(const struct watched_channel *channel, const char *name, const char *value,
                      struct channel_memory *memory)
{
    struct commanded_settings *commanded = &memory->commanded;
    if (strcmp(name, "protected") == 0)
        memory->protected = sdi_answer_of(strcmp(value, "true") == 0);
    int watch = names_find(NAMES(channel_watch_names), value);
    if (strcmp(name, "watch") == 0 && watch >= 0) {
        memory->has_watch = true;
        memory->watch = (enum channel_watch)watch;
    }
    if (strcmp(name, "disarmed_by") == 0)
        TEXT_SET(memory->disarmed_by, "%s", value);
    if (strcmp(name, "expect") == 0)
        memory->has_expect =
            expectation_parse(value, &memory->expect, &(struct expectation_text){0});
    if (strcmp(name, "counts") == 0)
        read_precision(value, memory->precision);
    if (strcmp(name, "settings") == 0)
        commanded->settings = hal_settings_parse(value);
    if (strncmp(name, ATTRIBUTE, strlen(ATTRIBUTE)) != 0)
        return;
    int attribute = hal_map_attribute(channel->hardware.map, name + strlen(ATTRIBUTE));
    if (attribute >= 0 &&
        hal_value_parse(HAL_VALUE, value, &commanded->attribute_values[attribute]))
        commanded->attributes |= 1U << attribute;
}
