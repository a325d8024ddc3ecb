#include "daemon/cli/probe/probe_report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"
#include "core/sdi/identify.h"
#include "core/sdi/vpid.h"
#include "daemon/cli/table.h"
#include "daemon/clock.h"

/* Long enough to see a search cycle, at a pace that no round rate divides. */
enum { MIN_POLLS = 30 };
#define POLL_NS (3100 * NS_PER_US)

/* The port takes no words from a board that is not believed, but they are what a user looks for. */
static void take_raw_values(struct probed_channel *channel, const struct hal_port *port)
{
    for (size_t reg = 0; reg < port->map->register_count; reg++)
        hal_device_raw_word(channel->device, channel->index, reg, &channel->words[reg]);
    hal_map_extract(port->map, port->mapped, channel->words, &channel->values);
}

static bool note_sample(void *context, const struct input_sample *sample)
{
    struct probed_channel *channel = (struct probed_channel *)context + sample->channel;
    const struct reading *reading = sample->reading;
    struct hal_values before = channel->values;
    if (channel->device)
        take_raw_values(channel, hal_device_port(channel->device, sample->channel));
    else
        memcpy(channel->values.of, sample->words, INPUT_MAX_WORDS * sizeof *sample->words);
    channel->reading = *reading;
    channel->faults |= reading->faults;
    for (size_t i = 0; i < COUNTERS; i++)
        channel->counts[i] += reading->tallies[i].count;
    for (size_t i = 0; i < MAX_BOARD_COUNTERS; i++)
        channel->board_counts[i] += reading->board_tallies[i].count;
    for (size_t signal = 0; signal < HAL_MAX_SIGNALS; signal++)
        if (channel->sampled && !reading->unreachable &&
            before.of[signal] != channel->values.of[signal])
            channel->changed[signal] = true;
    channel->sampled = true;
    return false;
}

static void print_vpids(const struct reading *reading, enum sdi_answer agrees)
{
    for (size_t stream = 0; stream < HAL_STREAMS; stream++) {
        uint32_t raw = reading->details.vpid[stream];
        struct sdi_vpid vpid = sdi_vpid_decode(raw);
        const struct sdi_format *claimed = sdi_vpid_format(&vpid);
        if (reading->details.has_vpid[stream])
            printf("  VPID %s%08" PRIx32 ": %s%s%s%s\n", stream ? "B " : "", raw,
                   vpid.payload ? vpid.payload->description : "unknown payload",
                   claimed ? ", " : "", claimed ? claimed->name : "",
                   !stream && agrees == SDI_NO ? " (contradicts the timing)" : "");
    }
}

static void print_meaning(const struct reading *reading)
{
    if (reading->unreachable) {
        printf("  unreachable: %s\n", reading->unreachable);
        return;
    }
    if (reading->lock == HAL_LOCK_NONE) {
        printf("  %s%s%s\n", reading->disabled ? "disabled" : "no_signal",
               reading->reason ? ": " : "", reading->reason ? reading->reason : "");
        return;
    }
    struct sdi_link link = reading->link;
    struct sdi_picture picture = sdi_identify_reading(reading);
    const char *state = reading->unknown_code ? "unknown_format" : "locked";
    printf("  %s: %s%s%s, %s\n", reading->lock == HAL_LOCK_FULL ? state : "locked to a rate only",
           link.standard ? sdi_standard_names[link.standard] : "link not known",
           link.level ? " level " : "", link.level ? sdi_level_names[link.level] : "",
           picture.format && reading->lock == HAL_LOCK_FULL ? picture.format->name
                                                            : "format not known");
    print_vpids(reading, picture.vpid_agrees);
}

static void print_extras(const struct probed_channel *channel)
{
    const struct extras *extras = channel->reading.extras;
    const struct extra_values *values = &channel->reading.extra_values;
    for (size_t i = 0; i < extras->measurement_count; i++) {
        const struct measurement_kind *kind = &extras->measurements[i];
        if (isfinite(values->measurements[i]))
            printf("  %s: %g %s\n", kind->name, values->measurements[i], kind->unit);
        else
            printf("  %s: not known\n", kind->name);
    }
    for (size_t i = 0; i < extras->flag_count; i++)
        printf("  %s: %s\n", extras->flags[i].name,
               !(values->flags_known >> i & 1) ? "not known"
               : values->flags_up >> i & 1     ? "yes"
                                               : "no");
    for (size_t i = 0; i < extras->counter_count; i++) {
        if (channel->reading.board_tallies[i].precision == HAL_NOT_COUNTED)
            printf("  %s: not known\n", extras->counters[i].name);
        else
            printf("  %s: %" PRIu64 " during this probe\n", extras->counters[i].name,
                   channel->board_counts[i]);
    }
}

static void print_details(const struct probed_channel *channel)
{
    const struct reading *reading = &channel->reading;
    if (reading->details.sending != SDI_CANNOT_TELL && !reading->transmits_only)
        printf("  transmitter: %ssending\n", reading->details.sending == SDI_YES ? "" : "not ");
    for (enum fault fault = 0; fault < FAULTS; fault++)
        if (channel->faults >> fault & 1)
            printf("  fault: %s\n", fault_kinds[fault].meaning);
    if (reading->details.settings.known)
        printf("  settings: %s\n", hal_settings_text(&reading->details.settings).text);
    if (reading->extras)
        print_extras(channel);
}

/* For an input without registers: its own signals, or else what it counted. */
static void print_signals(const struct probed_channel *channel, const struct input_kind *kind)
{
    struct table table = {.columns = 3};
    table_add(&table, kind->signal_count ? "SIGNAL" : "COUNTER");
    table_add(&table, "VALUE");
    table_add(&table, "%s", "");
    for (size_t i = 0; i < kind->signal_count; i++) {
        table_add(&table, "%s", kind->signals[i]);
        table_add(&table, "%" PRIu32, channel->values.of[i]);
        table_add(&table, "%s", channel->changed[i] ? "changing" : "");
    }
    for (size_t i = 0; i < COUNTERS && !kind->signal_count; i++) {
        if (channel->reading.tallies[i].precision == HAL_NOT_COUNTED)
            continue;
        table_add(&table, "%s", counter_kinds[i].name);
        table_add(&table, "%" PRIu64, channel->counts[i]);
        table_add(&table, "during this probe");
    }
    putchar('\n');
    table_print(&table, "  ");
}

static bool has_required_signals(const struct hal_port *port)
{
    for (unsigned signal = 0; signal < port->map->core->signal_count; signal++)
        if (port->map->core->signals[signal].traits & HAL_REQUIRED &&
            port->map->core->signals[signal].side & hal_channel_sides(port->spec) &&
            !port->mapped[signal])
            return false;
    return true;
}

static bool print_channel(const struct plant *plant, const struct watched_channel *watched,
                          const struct probed_channel *channel)
{
    const struct device_setup *device = &plant->devices[watched->device];
    const struct reading *reading = &channel->reading;
    printf("%s on %s, base 0x%" PRIX32, watched->setup.id, device->id, watched->hardware.base);
    if (watched->hardware.map->uses_index)
        printf(", index %" PRIu32, watched->hardware.map->index);
    printf(", core %s\n", input_core_name(device->hardware.kind, &watched->hardware));
    if (!reading->unreachable && channel->device &&
        !has_required_signals(hal_device_port(channel->device, channel->index)))
        puts("  not known: a lock or rate signal is in a register that was not read");
    else
        print_meaning(reading);
    if (!reading->unreachable)
        print_details(channel);
    if (!reading->unreachable && !channel->device)
        print_signals(channel, device->hardware.kind);
    uint32_t word;
    bool any_read = false;
    for (size_t reg = 0; reg < watched->hardware.map->register_count; reg++)
        any_read |= hal_device_raw_word(channel->device, channel->index, reg, &word);
    if (any_read || (channel->device && !reading->unreachable)) {
        putchar('\n');
        probe_print_registers(channel);
        probe_print_hints(channel);
    }
    putchar('\n');
    return !reading->unreachable;
}

static bool is_wanted(const struct watched_channel *channel, const char *only)
{
    return !only || strcasecmp(channel->setup.id, only) == 0;
}

static bool probe_device(const struct plant *plant, size_t index, const char *only, bool selects)
{
    struct hal_device_spec spec = plant_device_spec(plant, index, true);
    spec.access = selects && spec.access != HAL_READ_ONLY ? HAL_MONITOR : HAL_READ_ONLY;
    spec.clears_nothing = true;
    struct input *input = spec.kind->ops->create(&spec);
    struct probed_channel *channels = alloc_zeroed(spec.channel_count, sizeof *channels);
    for (size_t i = 0; i < spec.channel_count; i++)
        channels[i] = (struct probed_channel){.device = hal_device_of(input), .index = i};
    for (int polls = 0; polls < MIN_POLLS || !channels[0].sampled;) {
        spec.kind->ops->poll(input, true, clock_now(), note_sample, channels);
        polls += input_awaited(input) < 0 || input_fault(input);
        clock_sleep(POLL_NS);
    }
    bool all_read = true;
    for (size_t i = 0, place = 0; i < plant->channel_count; i++) {
        if (plant->channels[i].device != index)
            continue;
        if (is_wanted(&plant->channels[i], only))
            all_read &= print_channel(plant, &plant->channels[i], &channels[place]);
        place++;
    }
    free(channels);
    spec.kind->ops->destroy(input);
    free((void *)spec.channels);
    return all_read;
}

bool probe_plant(const struct plant *plant, const char *only, bool selects)
{
    bool all_read = true;
    for (size_t device = 0; device < plant->device_count; device++) {
        bool wanted = false;
        for (size_t i = 0; i < plant->channel_count; i++)
            wanted |= plant->channels[i].device == device && is_wanted(&plant->channels[i], only);
        if (wanted)
            all_read &= probe_device(plant, device, only, selects);
    }
    return all_read;
}
