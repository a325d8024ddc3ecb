/* A register map: where one board puts one core's signals.
 *
 * Ownership: the caller frees a map with hal_map_free(), after every device that uses it.
 * Threading: constant once loaded, so any thread may read it. */
#pragma once

#include "core/base/embedded.h"
#include "core/base/findings.h"
#include "core/hal/input.h"
#include "core/hal/regs/core.h"
#include "core/hal/regs/map/content_fields.h"
#include "core/hal/regs/map/field.h"
#include "core/hal/regs/map/register.h"

enum {
    HAL_MAX_REGISTERS = INPUT_MAX_WORDS,
    HAL_MAX_PER_RATE = 6,
    HAL_MAX_FORMAT_CODES = 256,
    HAL_MAX_INDEX = 16383
};

/* Some bits of a word behind the indirect port. */
struct hal_attribute {
    char name[HAL_ATTRIBUTE_NAME_SIZE];
    struct hal_piece bits; /* its offset is the port's address */
};

/* A control of the transmitter that follows the standard. */
struct hal_per_rate {
    unsigned signal;
    unsigned standards; /* bit 1 << sdi_standard for each that has a value */
    uint32_t values[SDI_STANDARDS];
};

/* A line of [formats]. */
struct hal_format_code {
    uint32_t code;
    struct sdi_link link;
    const struct sdi_format *format;
};

/* Where a measurement comes from. Its value is the number there * scale + offset. */
struct hal_measurement {
    char *file;     /* a pattern, in which {n} is the channel's index; NULL with a field */
    uint16_t field; /* its place among the map's fields */
    bool is_signed;
    uint16_t unless; /* a bit for each flag that makes it unknown */
    double scale, offset;
    double simulated[2]; /* the lowest and highest value; the same if the map does not say */
};

struct hal_map {
    char *source; /* its path, or its built-in name */
    const struct hal_core *core;
    int64_t heartbeat_timeout_ns;
    enum hal_side sides;
    bool mapped[HAL_MAX_SIGNALS];
    uint8_t placed[HAL_MAX_SIGNALS]; /* the same signals, as a list in their order */
    size_t placed_count;
    unsigned register_bits;
    bool big_endian;
    struct hal_field *fields; /* one for each of the core's signals, and then the map's own */
    size_t field_count;
    uint16_t page_select; /* its place among the fields, or 0 */
    bool has_write_only;
    struct hal_register registers[HAL_MAX_REGISTERS];
    size_t register_count;
    struct hal_attribute attributes[HAL_MAX_ATTRIBUTES];
    size_t attribute_count;
    struct hal_per_rate per_rate[HAL_MAX_PER_RATE];
    size_t per_rate_count;
    struct hal_format_code *format_codes;
    size_t format_code_count;
    struct extras extras;
    /* In the order of `extras`. */
    uint16_t flag_fields[MAX_BOARD_FLAGS], counter_fields[MAX_BOARD_COUNTERS];
    struct hal_measurement measurements[MAX_MEASUREMENTS];
    uint16_t content_fields[HAL_CONTENT_FIELDS]; /* each one's place among the fields, or 0 */
    bool has_content;
    bool uses_index;
    uint32_t index;           /* the n that its fields stand for */
    struct hal_map **indexed; /* those that hal_map_at() has made, by their index */
};

/* For a channel without registers. It has no signals, only receives, and takes no command. */
extern const struct hal_map hal_no_map;

/* What a channel takes for a map that was loaded, or NULL: hal_no_map for one of a stream's core.
 */
static inline const struct hal_map *hal_map_in_use(const struct hal_map *map)
{
    return map && map->core == hal_no_map.core ? &hal_no_map : map;
}

/* The built-in maps, each named NAME.map. */
extern const struct embedded_file hal_builtin_maps[];

/* Each returns NULL after reporting every mistake. */
struct hal_map *hal_map_parse(const char *source, const char *text, struct findings *findings);

/* `name` is a built-in map's, or else `path` is read. `asked_at` is where the user named it. */
struct hal_map *hal_map_load(const char *name, const char *path, struct place asked_at,
                             struct findings *findings);

/* The map of the channel with this index, with each [n] worked out. It belongs to `map`, which must
 * not yet be in use by another thread. NULL after reporting why there is none. */
const struct hal_map *hal_map_at(struct hal_map *map, uint32_t index, struct place asked_at,
                                 struct findings *findings);

void hal_map_free(struct hal_map *map);

/* Whether they say the same, whatever their files' names, comments and layout. */
bool hal_map_equal(const struct hal_map *a, const struct hal_map *b);

/* NULL if [formats] does not list it. */
const struct hal_format_code *hal_map_format(const struct hal_map *map, uint32_t code);

/* The settings that lie in write-only fields, as bits of HAL_ONE(). */
uint32_t hal_map_write_only_settings(const struct hal_map *map);

/* The first byte past the registers of a channel at `base`. */
uint64_t hal_map_extent(const struct hal_map *map, uint32_t base);

/* The first required signal of this one side that the map leaves out, or NULL. */
const char *hal_map_lacks(const struct hal_map *map, enum hal_side side);

/* By its name, in any letter case; -1 if there is none. */
int hal_map_attribute(const struct hal_map *map, const char *name);
struct names_hint hal_map_suggest_attribute(const struct hal_map *map, const char *name);

/* The first field that cannot be read without changing the device, or NULL. */
const struct hal_field *hal_map_intrusive_field(const struct hal_map *map);

/* `words` has one entry for each of the map's registers. The values borrow `mapped`. */
void hal_map_extract(const struct hal_map *map, const bool *mapped, const uint32_t *words,
                     struct hal_values *values);
