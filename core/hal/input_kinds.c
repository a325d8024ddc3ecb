#include "core/hal/input_kinds.h"

#include <fnmatch.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/bus.h"
#include "core/hal/sampler.h"

extern const struct sampler_kind st2022_input, file_input, generator_input, v4l2_input_kind;
extern const struct sampler_kind decklink_input;

static const struct input_kind *const kinds[] = {
    &hal_mmap_bus.kind,    &hal_sim_bus.kind,       &st2022_input.kind, &file_input.kind,
    &generator_input.kind, &hal_etherbone_bus.kind, &hal_aja_bus.kind,  &v4l2_input_kind.kind,
    &decklink_input.kind,  &hal_i2c_bus.kind};

/* Mapping AJA's node gives BAR 0, which on many models is not the registers. */
static const struct input_kind *replace_aja_mapping(const struct input_kind *kind,
                                                    const char *address, struct place place,
                                                    struct findings *findings)
{
    if (kind != &hal_mmap_bus.kind || fnmatch("/dev/ajantv2[0-9]*", address, 0) != 0)
        return kind;
    findings_warning(findings, place,
                     "Mapping an AJA card misses the registers of many models, so it is read "
                     "through its driver instead. Write aja:%s, with no offset.",
                     address);
    return &hal_aja_bus.kind;
}

const struct input_kind *input_kind_parse(const char *text, const char **address,
                                          struct place place, struct findings *findings)
{
    const char *names[COUNT_OF(kinds)];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        names[i] = kinds[i]->name;
    char buffer[80];
    size_t length = strcspn(text, ":");
    TEXT_SET(buffer, "%.*s", (int)length, text);
    const char *name = text_trim(buffer);
    *address = text + length + (text[length] == ':');
    *address += strspn(*address, " \t");

    int index = names_find(NAMES(names), name);
    if (index < 0 && *name == '/')
        findings_error(findings, place, "'%s' names no bus. Did you mean 'mmap:%s'?", text, text);
    else if (index < 0)
        findings_error(findings, place, "There is no bus '%s'. %s", name,
                       names_suggest(NAMES(names), name).text);
    else if (kinds[index]->address_example && !**address)
        findings_error(findings, place, "The %s bus needs an address. For example: %s:%s",
                       names[index], names[index], kinds[index]->address_example);
    else if (!kinds[index]->address_example && **address)
        findings_error(findings, place, "The %s bus takes no address. Write just '%s'.",
                       names[index], names[index]);
    else if (kinds[index]->check_address && kinds[index]->check_address(*address))
        findings_error(findings, place, "'%s' is not an address for the %s bus. %s", *address,
                       names[index], kinds[index]->check_address(*address));
    else
        return replace_aja_mapping(kinds[index], *address, place, findings);
    return NULL;
}

bool input_kind_has_core(const char *name)
{
    const char *cores[COUNT_OF(kinds)];
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        cores[i] = kinds[i]->core;
    return names_find(NAMES(cores), name) >= 0;
}

const char *input_core_name(const struct input_kind *kind, const struct hal_channel_spec *channel)
{
    return channel->map == &hal_no_map && kind && kind->core ? kind->core
                                                             : channel->map->core->name;
}

size_t input_word_count(const struct input_kind *kind, const struct hal_channel_spec *channel)
{
    return kind->core ? kind->signal_count : channel->map->register_count;
}

const struct extras *input_extras(const struct input_kind *kind,
                                  const struct hal_channel_spec *channel)
{
    if (kind && kind->decodes_content && channel->audio.programme.count)
        return &programme_extras;
    return kind && kind->extras ? kind->extras : &channel->map->extras;
}

bool input_can_see(const struct input_kind *kind, const struct hal_channel_spec *channel,
                   enum hal_flag flag)
{
    const struct hal_map *map = channel->map;
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_signal *signal = &map->core->signals[map->placed[i]];
        if (signal->role == HAL_STATUS && signal->means == (int)flag)
            return true;
    }
    return kind && kind->decodes_content;
}
