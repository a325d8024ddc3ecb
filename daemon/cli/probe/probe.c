#include <stdlib.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/probe/probe_report.h"
#include "daemon/clock.h"
#include "daemon/config/config.h"

enum { CONFIG, BUS, MAP, BASE, INDEX, OFFSET, WATCH, SELECT };

static int show(const struct plant *plant, const char *only, const char *const *values)
{
    while (values[WATCH]) {
        cli_next_screen();
        probe_plant(plant, only, values[SELECT]);
        if (fflush(stdout) != 0)
            return EXIT_FAILURE;
        clock_sleep(NS_PER_S / 2);
    }
    return probe_plant(plant, only, values[SELECT]) ? EXIT_SUCCESS : EXIT_FAILURE;
}

static bool has_channel(const struct plant *plant, const char *id)
{
    const char **ids = alloc_zeroed(plant->channel_count, sizeof *ids);
    bool found = false;
    for (size_t i = 0; i < plant->channel_count; i++) {
        ids[i] = plant->channels[i].setup.id;
        found |= strcasecmp(ids[i], id) == 0;
    }
    if (!found)
        cli_misuse(&cli_probe, "There is no channel '%s'. %s", id,
                   names_suggest(NAMES_N(ids, plant->channel_count), id).text);
    free(ids);
    return found;
}

static int probe_configured(const struct cli_arguments *arguments, struct findings *findings)
{
    const char *only = arguments->operand_count ? arguments->operands[0] : NULL;
    struct config *config = config_load(arguments->values[CONFIG], findings);
    findings_print(findings, stderr);
    int status = config ? EXIT_USAGE : EXIT_FAILURE;
    if (config && (!only || has_channel(&config->plant, only)))
        status = show(&config->plant, only, arguments->values);
    config_free(config);
    return status;
}

static bool read_offset(const char *text, uint64_t limit, unsigned multiple, uint64_t *offset)
{
    if (!text || (text_to_number(text, offset) && *offset <= limit && *offset % multiple == 0))
        return true;
    cli_misuse(&cli_probe, "'%s' is not a byte offset. Write a multiple of %u, such as 0x100.",
               text, multiple);
    return false;
}

static int probe_one(const char *const *values, struct device_setup *device, struct hal_map *map,
                     struct findings *findings)
{
    uint64_t base = 0, index = 0;
    unsigned bytes = map ? map->register_bits / 8 : 4;
    if (!read_offset(values[BASE], HAL_MAX_OFFSET, bytes, &base))
        return EXIT_USAGE;
    if (values[INDEX] && (!text_to_number(values[INDEX], &index) || index > HAL_MAX_INDEX))
        return cli_misuse(&cli_probe, "'%s' is not an index. Write a number from 0 to %d.",
                          values[INDEX], HAL_MAX_INDEX);
    const struct input_kind *kind = device->hardware.kind;
    if (kind && (kind->core ? values[MAP] || base : !values[MAP]))
        return cli_misuse(&cli_probe, "%s",
                          kind->core ? "This bus takes no --map or --base."
                                     : "Give --bus BUS and --map MAP.");
    if (kind && bytes != 4 && hal_bus_type_of(&device->hardware)->only_32_bits)
        return cli_misuse(
            &cli_probe, "The %s bus moves only 32-bit words. Remove 'register_bits' from the map.",
            kind->name);
    struct watched_channel channel = {.setup.id = "channel",
                                      NO_GROUPS_OR_TAGS,
                                      .hardware = {.map = &hal_no_map, .base = (uint32_t)base}};
    if (map)
        channel.hardware.map = hal_map_in_use(
            hal_map_at(map, (uint32_t)index, (struct place){"--index", 0}, findings));
    findings_print(findings, stderr);
    return findings->errors
               ? EXIT_FAILURE
               : show(&(struct plant){device, 1, &channel, 1, .site = ""}, NULL, values);
}

static int probe_bare(const char *const *values, struct findings *findings)
{
    struct device_setup device = {.hardware.access = HAL_MONITOR};
    if (!read_offset(values[OFFSET], HAL_MAX_WINDOW_OFFSET, 4, &device.hardware.offset))
        return EXIT_USAGE;
    TEXT_SET(device.id, "%s", values[BUS]);
    device.hardware.kind = input_kind_parse(values[BUS], &device.hardware.address,
                                            (struct place){"--bus", 0}, findings);
    const char *name = values[MAP];
    struct hal_map *map =
        name ? hal_map_load(name, name, (struct place){"--map", 0}, findings) : NULL;
    int status = probe_one(values, &device, map, findings);
    hal_map_free(map);
    return status;
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    bool any_bare = values[BUS] || values[MAP] || values[BASE] || values[INDEX] || values[OFFSET];
    bool bare = values[BUS] && !arguments->operand_count;
    if (values[CONFIG] ? any_bare : !bare)
        return cli_misuse(&cli_probe, "Give either --config FILE, or --bus BUS and --map MAP.");
    struct findings findings = {0};
    int status = bare ? probe_bare(values, &findings) : probe_configured(arguments, &findings);
    findings_free(&findings);
    return status;
}

const struct cli_command cli_probe = {
    .name = "probe",
    .operands = "[CHANNEL]",
    .max_operands = 1,
    .summary = "Show a board's raw and decoded signals, read-only and without a daemon",
    .options = {[CONFIG] = {"config", "FILE", "Probe this file's channels, or just CHANNEL"},
                [BUS] = {"bus", "BUS", "Or probe this device, such as mmap:/dev/uio0"},
                [MAP] = {"map", "MAP", "with this map file or built-in map,"},
                [BASE] = {"base", "BYTES", "this far into the window,"},
                [INDEX] = {"index", "N", "with this n in the map's [n],"},
                [OFFSET] = {"offset", "BYTES", "and with the window this far into the device"},
                [WATCH] = {"watch", NULL, "Look again and again"},
                [SELECT] = {"select", NULL,
                            "Also select pages and raise latches, which are writes"}},
    .run = run,
};
