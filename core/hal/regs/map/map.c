#include "core/hal/regs/map/map.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/text_file.h"

enum { MAX_BUILTIN_MAPS = 64 };

static const struct hal_core no_core = {.name = "none", .read_only = true};
const struct hal_map hal_no_map = {
    .source = "of this bus", .core = &no_core, .sides = HAL_RX, .register_bits = 32};

struct hal_map *hal_map_load(const char *name, const char *path, struct place asked_at,
                             struct findings *findings)
{
    char stems[MAX_BUILTIN_MAPS][64];
    const char *names[MAX_BUILTIN_MAPS];
    size_t count = 0;
    for (; hal_builtin_maps[count].name && count < MAX_BUILTIN_MAPS; count++) {
        const char *file = hal_builtin_maps[count].name;
        TEXT_SET(stems[count], "%.*s", (int)strcspn(file, "."), file);
        names[count] = stems[count];
    }
    int builtin = names_find(NAMES_N(names, count), name);
    if (builtin >= 0)
        return hal_map_parse(names[builtin], hal_builtin_maps[builtin].data, findings);

    if (access(path, R_OK) != 0) {
        const char *cause = strerror(errno);
        findings_error(findings, asked_at,
                       "Cannot read the map file %s: %s. Nor is '%s' a built-in map. %s", path,
                       cause, name, names_suggest(NAMES_N(names, count), name).text);
        return NULL;
    }
    char *text = text_file_read(path, findings);
    struct hal_map *map = text ? hal_map_parse(path, text, findings) : NULL;
    free(text);
    return map;
}

void hal_map_free(struct hal_map *map)
{
    if (!map)
        return;
    for (size_t i = 0; map->indexed && i <= HAL_MAX_INDEX; i++) {
        if (map->indexed[i]) /* it borrows all else */
            free(map->indexed[i]->fields);
        free(map->indexed[i]);
    }
    for (size_t i = 0; i < MAX_MEASUREMENTS; i++)
        free(map->measurements[i].file);
    free(map->indexed);
    free(map->format_codes);
    free(map->fields);
    free(map->source);
    free(map);
}

const struct hal_format_code *hal_map_format(const struct hal_map *map, uint32_t code)
{
    for (size_t i = 0; i < map->format_code_count; i++)
        if (map->format_codes[i].code == code)
            return &map->format_codes[i];
    return NULL;
}

uint32_t hal_map_write_only_settings(const struct hal_map *map)
{
    uint32_t settings = 0;
    for (size_t i = 0; i < map->placed_count && map->has_write_only; i++)
        if (map->fields[map->placed[i]].write_only)
            settings |= hal_settings_held_by(map->core, map->placed[i]);
    return settings;
}

uint64_t hal_map_extent(const struct hal_map *map, uint32_t base)
{
    uint64_t extent = 0;
    for (size_t i = 0; i < map->register_count; i++) {
        uint64_t end =
            (uint64_t)hal_register_address(&map->registers[i], base) + map->register_bits / 8;
        extent = end > extent ? end : extent;
    }
    return extent;
}

const char *hal_map_lacks(const struct hal_map *map, enum hal_side side)
{
    for (size_t i = 0; i < map->core->signal_count; i++) {
        const struct hal_signal *signal = &map->core->signals[i];
        if (signal->side == side && signal->traits & HAL_REQUIRED && !map->mapped[i])
            return signal->name;
    }
    return NULL;
}

static struct names attribute_names(const struct hal_map *map, const char **names)
{
    for (size_t i = 0; i < map->attribute_count; i++)
        names[i] = map->attributes[i].name;
    return NAMES_N(names, map->attribute_count);
}

int hal_map_attribute(const struct hal_map *map, const char *name)
{
    const char *names[HAL_MAX_ATTRIBUTES];
    return names_find(attribute_names(map, names), name);
}

struct names_hint hal_map_suggest_attribute(const struct hal_map *map, const char *name)
{
    const char *names[HAL_MAX_ATTRIBUTES];
    return names_suggest(attribute_names(map, names), name);
}

const struct hal_field *hal_map_intrusive_field(const struct hal_map *map)
{
    for (size_t i = 0; i < map->field_count; i++) {
        const struct hal_field *field = &map->fields[i];
        if (field->kind == HAL_CLEAR_ON_READ || field->latch || field->pieces[0].bank)
            return field;
    }
    return NULL;
}

void hal_map_extract(const struct hal_map *map, const bool *mapped, const uint32_t *words,
                     struct hal_values *values)
{
    *values = (struct hal_values){.map = map, .mapped = mapped};
    for (size_t i = 0; i < map->placed_count; i++)
        if (mapped[map->placed[i]])
            values->of[map->placed[i]] =
                (uint32_t)hal_field_get(&map->fields[map->placed[i]], words);
}
