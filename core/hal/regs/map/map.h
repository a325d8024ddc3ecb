/* A register map: where one board puts one core's signals.
 *
 * Ownership: the caller frees a map with hal_map_free(), after every device that uses it.
 * Threading: constant once loaded, so any thread may read it. */
#pragma once

#include "core/base/embedded.h"
#include "core/hal/input.h"
#include "core/hal/regs/core.h"
#include "core/hal/regs/map/field.h"

enum { HAL_MAX_REGISTERS = INPUT_MAX_WORDS, HAL_MAX_PER_RATE = 6 };

/* A register that the map names, with masks of the bits that need care. */
struct hal_register {
    uint32_t offset;
    bool absolute;
    bool big_endian;
    bool polled;
    bool never_read;
    uint32_t named;
    uint32_t decoded; /* the bits on which a reading depends */
    uint32_t control;
    uint32_t sticky;
    uint32_t cleared; /* the sticky bits that are counted, and so cleared */
    uint32_t clear_on_read;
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

struct hal_map {
    char *source; /* its path, or its built-in name */
    const struct hal_core *core;
    int64_t heartbeat_timeout_ns;
    enum hal_side sides;
    bool mapped[HAL_MAX_SIGNALS];
    uint8_t placed[HAL_MAX_SIGNALS]; /* the same signals, as a list in their order */
    size_t placed_count;
    struct hal_field fields[HAL_MAX_SIGNALS];
    struct hal_register registers[HAL_MAX_REGISTERS];
    size_t register_count;
    struct hal_attribute attributes[HAL_MAX_ATTRIBUTES];
    size_t attribute_count;
    struct hal_per_rate per_rate[HAL_MAX_PER_RATE];
    size_t per_rate_count;
    struct extras extras;
};

/* For a channel without registers. It has no signals, only receives, and takes no command. */
extern const struct hal_map hal_no_map;

/* The built-in maps, each named NAME.map. */
extern const struct embedded_file hal_builtin_maps[];

/* Each returns NULL after reporting every mistake. */
struct hal_map *hal_map_parse(const char *source, const char *text, struct findings *findings);

/* `name` is a built-in map's, or else `path` is read. `asked_at` is where the user named it. */
struct hal_map *hal_map_load(const char *name, const char *path, struct place asked_at,
                             struct findings *findings);

void hal_map_free(struct hal_map *map);

/* Whether they say the same, whatever their files' names, comments and layout. */
bool hal_map_equal(const struct hal_map *a, const struct hal_map *b);

/* A register's offset in the device, for a channel at `base`. */
static inline uint32_t hal_register_address(const struct hal_register *reg, uint32_t base)
{
    return reg->offset + (reg->absolute ? 0 : base);
}

/* What is written for `word`: a 1 must not go back to a bit that it would clear. */
static inline uint32_t hal_word_written(const struct hal_register *reg, uint32_t word)
{
    return word & ~reg->sticky & ~reg->clear_on_read;
}

/* The first byte past the registers of a channel at `base`. */
uint64_t hal_map_extent(const struct hal_map *map, uint32_t base);

/* The first required signal of this one side that the map leaves out, or NULL. */
const char *hal_map_lacks(const struct hal_map *map, enum hal_side side);

/* By its name, in any letter case; -1 if there is none. */
int hal_map_attribute(const struct hal_map *map, const char *name);
struct names_hint hal_map_suggest_attribute(const struct hal_map *map, const char *name);

/* The first signal that reading would clear, or -1. */
int hal_map_clear_on_read_signal(const struct hal_map *map);

/* `words` has one entry for each of the map's registers. The values borrow `mapped`. */
void hal_map_extract(const struct hal_map *map, const bool *mapped, const uint32_t *words,
                     struct hal_values *values);
