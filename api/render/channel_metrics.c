#include "api/render/channel_metrics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/render/content_metrics.h"
#include "api/render/exposition.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"

enum { USUAL_CHANNEL_BYTES = 1280 };

struct sample {
    struct exposition *out;
    const struct plant *plant;
    const struct label *states; /* for each enum channel_state */
    const struct label *id;
    const struct watched_channel *channel;
    const struct channel_status *status;
    enum counter counted;
};

static void label(const struct sample *sample, const char *name, const char *text)
{
    exposition_label(sample->out, name, text);
}

static void begin(const struct sample *sample)
{
    exposition_add_label(sample->out, sample->id);
}

static void end(const struct sample *sample, uint64_t value)
{
    exposition_value(sample->out, value);
}

static void write_if(const struct sample *sample, bool known, uint64_t value)
{
    if (!known)
        return;
    begin(sample);
    end(sample, value);
}

static void write_info(const struct sample *sample)
{
    const struct device_setup *device = &sample->plant->devices[sample->channel->device];
    begin(sample);
    label(sample, "name", sample->channel->setup.name);
    label(sample, "device", device->id);
    label(sample, "core", input_core_name(device->hardware.kind, &sample->channel->hardware));
    label(sample, "direction", hal_side_names[hal_channel_sides(&sample->channel->hardware)]);
    label(sample, "watch", channel_watch_names[sample->status->watch]);
    label(sample, "simulated", device->hardware.kind->simulated ? "true" : "false");
    end(sample, 1);
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* An item NAME=VALUE has the label `value` too. In sorted order, the values begin at 1 and rise
 * by `step`. */
static void write_list(const struct sample *sample, const char *name, const char *list,
                       unsigned step)
{
    if (!*list)
        return;
    char text[NAME_SIZE], *rest = text, *items[NAME_SIZE];
    size_t count = 0;
    TEXT_SET(text, "%s", list);
    while (rest)
        items[count++] = strsep(&rest, ",");
    qsort(items, count, sizeof *items, compare_texts);
    for (size_t i = 0, value = 1; i < count; i++) {
        if (i + 1 < count && strcmp(items[i], items[i + 1]) == 0)
            continue;
        begin(sample);
        label(sample, name, strsep(&items[i], "="));
        if (items[i])
            label(sample, "value", items[i]);
        end(sample, value);
        value += step;
    }
}

static void write_groups(const struct sample *sample)
{
    write_list(sample, "group", sample->channel->setup.groups, 0);
}

static void write_tags(const struct sample *sample)
{
    write_list(sample, "tag", sample->channel->setup.tags, 0);
}

/* PromQL cannot compare labels, so a rule needs this to pick the same of equal tags everywhere. */
static void write_tag_order(const struct sample *sample)
{
    write_list(sample, "tag", sample->channel->setup.tags, 1);
}

static void write_state(const struct sample *sample)
{
    for (enum channel_state state = STATE_LOCKED; state < CHANNEL_STATES; state++) {
        begin(sample);
        exposition_add_label(sample->out, &sample->states[state]);
        end(sample, channel_live_state(sample->status) == state);
    }
}

static void write_locked(const struct sample *sample)
{
    enum channel_state state = channel_live_state(sample->status);
    write_if(sample, state != STATE_UNREACHABLE && state != STATE_DISABLED, state == STATE_LOCKED);
}

static void write_since(const struct sample *sample)
{
    write_if(sample, true, (uint64_t)(sample->status->since_ms / MS_PER_S));
}

static void write_format(const struct sample *sample)
{
    const struct channel_view *view = &sample->status->view;
    if (view->state != STATE_LOCKED)
        return;
    begin(sample);
    label(sample, "standard", sdi_standard_names[view->link.standard]);
    label(sample, "level", sdi_level_names[view->link.level]);
    label(sample, "format", sdi_format_name(view->format));
    end(sample, 1);
}

static void write_unexpected(const struct sample *sample)
{
    enum sdi_answer answer = sample->status->meets_expect;
    write_if(sample, answer != SDI_CANNOT_TELL, answer == SDI_NO);
}

static void write_count(const struct sample *sample)
{
    write_if(sample, channel_is_counted(sample->status, sample->counted),
             sample->status->totals.counts[sample->counted]);
}

static void write_errored_seconds(const struct sample *sample)
{
    write_if(sample, true, sample->status->totals.errored_seconds);
}

static void write_faults(const struct sample *sample)
{
    FOR_EACH_BIT (fault, sample->status->faults) {
        begin(sample);
        label(sample, "fault", fault_kind_of(sample->channel->setup.extras, fault).name);
        end(sample, 1);
    }
}

static void write_measurements(const struct sample *sample)
{
    const struct extras *extras = channel_extras(&sample->channel->setup);
    for (size_t i = 0; i < extras->measurement_count; i++) {
        if (!isfinite(channel_measurement(sample->status, i)))
            continue;
        begin(sample);
        label(sample, "measurement", extras->measurements[i].name);
        label(sample, "unit", extras->measurements[i].unit);
        exposition_real(sample->out, channel_measurement(sample->status, i));
    }
}

static void write_flags(const struct sample *sample)
{
    const struct extras *extras = channel_extras(&sample->channel->setup);
    for (size_t i = 0; i < extras->flag_count; i++) {
        if (channel_flag(sample->status, i) == SDI_CANNOT_TELL)
            continue;
        begin(sample);
        label(sample, "flag", extras->flags[i].name);
        end(sample, channel_flag(sample->status, i) == SDI_YES);
    }
}

static void write_board_counters(const struct sample *sample)
{
    const struct extras *extras = channel_extras(&sample->channel->setup);
    for (size_t i = 0; i < extras->counter_count; i++) {
        begin(sample);
        label(sample, "counter", extras->counters[i].name);
        end(sample, sample->status->totals.board_counts[i]);
    }
}

static void write_maintenance(const struct sample *sample)
{
    write_if(sample, true, sample->status->view.maintenance);
}

static void write_protected(const struct sample *sample)
{
    write_if(sample, true, sample->status->protected);
}

static void write_sending(const struct sample *sample)
{
    enum sdi_answer answer = sample->status->details.sending;
    write_if(sample, answer != SDI_CANNOT_TELL, answer == SDI_YES);
}

struct channel_metric {
    struct metric metric;
    void (*write)(const struct sample *sample);
};

/* The counters' metrics come from counter_kinds, between these two tables. */
static const struct channel_metric signal_metrics[] = {
    {{"channel_info", "gauge", "How the channel is set up."}, write_info},
    {{"channel_group", "gauge", "1 for each group that the channel is in."}, write_groups},
    {{"channel_tag", "gauge", "1 for each tag that the channel has."}, write_tags},
    {{"channel_tag_order", "gauge", "The tag's place among the channel's, sorted, from 1."},
     write_tag_order},
    {{"channel_state", "gauge", "1 for the state that the channel is in."}, write_state},
    {{"channel_locked", "gauge", "1 if locked. Absent while unreachable or disabled."},
     write_locked},
    {{"channel_state_since_timestamp_seconds", "gauge", "When the state began."}, write_since},
    {{"channel_format_info", "gauge", "The link and format, while locked."}, write_format},
    {{"channel_unexpected_format", "gauge",
      "1 if the format is not one that is expected. Absent where that cannot be told."},
     write_unexpected},
};

static const struct channel_metric condition_metrics[] = {
    {{"channel_tx_sending", "gauge",
      "1 if the transmitter sends. Absent where that cannot be told."},
     write_sending},
    {{"channel_fault", "gauge", "1 for each fault that is present."}, write_faults},
    {{"channel_maintenance", "gauge", "1 while a command is at work on the signal."},
     write_maintenance},
    {{"channel_protected", "gauge", "1 if commands must be forced."}, write_protected},
    {{"channel_errored_seconds_total", "counter", "Seconds with an error or a loss of lock."},
     write_errored_seconds},
    {{"channel_measurement", "gauge",
      "A measurement of the board's, in its unit. Absent while it is not known."},
     write_measurements},
    {{"channel_flag", "gauge",
      "1 if a flag of the board's own is up. Absent while it is not known."},
     write_flags},
    {{"channel_counter_total", "counter", "A counter of the board's own."}, write_board_counters},
};

static void write_metric(struct sample sample, const struct channel_metric *metric,
                         const struct channel_status *statuses)
{
    exposition_describe(sample.out, &metric->metric);
    for (size_t i = 0; i < sample.plant->channel_count; i++) {
        sample.channel = &sample.plant->channels[i];
        sample.status = &statuses[i];
        metric->write(&sample);
        sample.id++;
    }
}

static void write_counter(struct sample sample, enum counter counter,
                          const struct channel_status *statuses)
{
    const struct counter_kind *kind = &counter_kinds[counter];
    const struct channel_metric metric = {{kind->metric, "counter", kind->help}, write_count};
    sample.counted = counter;
    if (kind->metric)
        write_metric(sample, &metric, statuses);
}

GBytes *channel_metrics_render(const struct plant *plant, const struct channel_status *statuses)
{
    struct label states[CHANNEL_STATES], *ids = alloc_zeroed(plant->channel_count, sizeof *ids);
    for (enum channel_state state = 0; state < CHANNEL_STATES; state++)
        label_init(&states[state], "state", channel_state_names[state]);
    for (size_t i = 0; i < plant->channel_count; i++)
        label_init(&ids[i], "channel", plant->channels[i].setup.id);

    struct exposition out = {.text =
                                 g_string_sized_new(plant->channel_count * USUAL_CHANNEL_BYTES)};
    struct sample sample = {.out = &out, .plant = plant, .states = states, .id = ids};
    for (size_t m = 0; m < COUNT_OF(signal_metrics); m++)
        write_metric(sample, &signal_metrics[m], statuses);
    /* These two follow the others, as they always have. */
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        if (counter != COUNTER_TX_LOCK_LOSSES && counter != COUNTER_PACKETS_LOST)
            write_counter(sample, counter, statuses);
    write_counter(sample, COUNTER_TX_LOCK_LOSSES, statuses);
    write_counter(sample, COUNTER_PACKETS_LOST, statuses);
    for (size_t m = 0; m < COUNT_OF(condition_metrics); m++)
        write_metric(sample, &condition_metrics[m], statuses);
    content_metrics_write(&out, ids, statuses, plant->channel_count);
    free(ids);
    return g_string_free_to_bytes(out.text);
}
