/* The metrics. A figure that is not known has no sample. */
#include "api/http/fair_queue.h"
#include "api/http/reply.h"
#include "api/render/exposition.h"
#include "api/routes/routes.h"
#include "core/alarm/alarm_types.h"
#include "core/base/alloc.h"
#include "core/hal/input_kinds.h"

struct sample {
    struct exposition *out;
    const struct watched_channel *channel;
    const struct device_setup *device;
    const struct channel_status *status;
    enum counter counted;
};

static void label(const struct sample *sample, const char *name, const char *text)
{
    exposition_label(sample->out, name, text);
}

static void begin(const struct sample *sample)
{
    label(sample, "channel", sample->channel->setup.id);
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
    begin(sample);
    label(sample, "name", sample->channel->setup.name);
    label(sample, "device", sample->device->id);
    label(sample, "core",
          input_core_name(sample->device->hardware.kind, &sample->channel->hardware));
    label(sample, "direction", hal_side_names[hal_channel_sides(&sample->channel->hardware)]);
    label(sample, "watch", channel_watch_names[sample->status->watch]);
    label(sample, "simulated", sample->device->hardware.kind->simulated ? "true" : "false");
    end(sample, 1);
}

static void write_state(const struct sample *sample)
{
    for (enum channel_state state = STATE_LOCKED; state < CHANNEL_STATES; state++) {
        begin(sample);
        label(sample, "state", channel_state_names[state]);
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
    for (enum fault fault = 0; fault < FAULTS; fault++) {
        if (!(sample->status->faults >> fault & 1))
            continue;
        begin(sample);
        label(sample, "fault", fault_kinds[fault].name);
        end(sample, 1);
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

static const struct {
    struct metric metric;
    void (*write)(const struct sample *sample);
    enum counter counted;
} channel_metrics[] = {
    {{"channel_info", "gauge", "How the channel is set up."}, write_info, 0},
    {{"channel_state", "gauge", "1 for the state that the channel is in."}, write_state, 0},
    {{"channel_locked", "gauge", "1 if locked. Absent while unreachable or disabled."},
     write_locked,
     0},
    {{"channel_state_since_timestamp_seconds", "gauge", "When the state began."}, write_since, 0},
    {{"channel_format_info", "gauge", "The link and format, while locked."}, write_format, 0},
    {{"channel_unexpected_format", "gauge",
      "1 if the format is not one that is expected. Absent where that cannot be told."},
     write_unexpected,
     0},
    {{"channel_crc_errors_total", "counter", "Line CRC errors while locked."},
     write_count,
     COUNTER_CRC},
    {{"channel_edh_errors_total", "counter", "EDH errors while locked in SD."},
     write_count,
     COUNTER_EDH},
    {{"channel_lock_losses_total", "counter", "Losses of lock."}, write_count, COUNTER_LOCK_LOSSES},
    {{"channel_trs_errors_total", "counter", "EAV and SAV errors while locked."},
     write_count,
     COUNTER_TRS},
    {{"channel_anc_checksum_errors_total", "counter", "Ancillary checksum errors while locked."},
     write_count,
     COUNTER_ANC},
    {{"channel_switching_line_errors_total", "counter",
      "CRC errors on the switching line, which are no fault."},
     write_count,
     COUNTER_SWITCHING_LINE},
    {{"channel_overflows_total", "counter", "Overflows of the receiver's video buffer."},
     write_count,
     COUNTER_OVERFLOWS},
    {{"channel_underflows_total", "counter", "Underflows of the receiver's video buffer."},
     write_count,
     COUNTER_UNDERFLOWS},
    {{"channel_buffer_errors_total", "counter", "Buffer errors of the receiver's transceiver."},
     write_count,
     COUNTER_BUFFER_ERRORS},
    {{"channel_tx_overflows_total", "counter", "Overflows of the transmitter's video buffer."},
     write_count,
     COUNTER_TX_OVERFLOWS},
    {{"channel_tx_underflows_total", "counter", "Underflows of the transmitter's video buffer."},
     write_count,
     COUNTER_TX_UNDERFLOWS},
    {{"channel_tx_buffer_errors_total", "counter",
      "Buffer errors of the transmitter's transceiver."},
     write_count,
     COUNTER_TX_BUFFER_ERRORS},
    {{"channel_tx_lock_losses_total", "counter", "Losses of the transmitter's PLL lock."},
     write_count,
     COUNTER_TX_LOCK_LOSSES},
    {{"channel_packets_lost_total", "counter", "ST 2022-6 packets that did not come in time."},
     write_count,
     COUNTER_PACKETS_LOST},
    {{"channel_tx_sending", "gauge",
      "1 if the transmitter sends. Absent where that cannot be told."},
     write_sending,
     0},
    {{"channel_fault", "gauge", "1 for each fault that is present."}, write_faults, 0},
    {{"channel_maintenance", "gauge", "1 while a command is at work on the signal."},
     write_maintenance,
     0},
    {{"channel_protected", "gauge", "1 if commands must be forced."}, write_protected, 0},
    {{"channel_errored_seconds_total", "counter", "Seconds with an error or a loss of lock."},
     write_errored_seconds,
     0},
};

static void write_channels(struct exposition *out, const struct plant *plant,
                           const struct snapshot_copy *latest)
{
    for (size_t m = 0; m < COUNT_OF(channel_metrics); m++) {
        exposition_describe(out, &channel_metrics[m].metric);
        for (size_t i = 0; i < plant->channel_count; i++) {
            const struct watched_channel *channel = &plant->channels[i];
            channel_metrics[m].write(
                &(struct sample){out, channel, &plant->devices[channel->device],
                                 &latest->channels[i], channel_metrics[m].counted});
        }
    }
}

static void write_devices(struct exposition *out, const struct plant *plant,
                          const struct snapshot_copy *latest)
{
    static const struct metric metrics[] = {
        {"device_reachable", "gauge", "1 if the device answers credibly."},
        {"device_polls_total", "counter", "Polls of the device."},
        {"device_poll_overruns_total", "counter", "Polls left out because the daemon was late."}};
    for (size_t m = 0; m < COUNT_OF(metrics); m++) {
        exposition_describe(out, &metrics[m]);
        for (size_t i = 0; i < plant->device_count; i++) {
            const struct device_status *device = &latest->devices[i];
            const uint64_t values[COUNT_OF(metrics)] = {!device->unreachable, device->polls,
                                                        device->overruns};
            exposition_label(out, "device", plant->devices[i].id);
            exposition_value(out, values[m]);
        }
    }
}

static void write_alarms(struct exposition *out, const struct queue *alarms)
{
    exposition_describe(out,
                        &(struct metric){"alarm", "gauge", "1 for each alarm that is active."});
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = queue_at(alarms, i);
        if (!alarm_is_active(alarm))
            continue;
        exposition_label(out, "type", alarm_kinds[alarm->type].name);
        exposition_label(out, "severity", alarm_severity_names[alarm->severity]);
        exposition_label(out, "channel", alarm->channel);
        exposition_label(out, "device", alarm->device);
        exposition_label(out, "silenced", alarm->silenced ? "true" : "false");
        exposition_value(out, 1);
    }
}

static void write_notifiers(struct exposition *out, struct notifier_hooks notifiers)
{
    static const struct metric metrics[] = {
        {"notifier_failing", "gauge", "1 if the latest attempt to deliver failed."},
        {"notifier_queued_messages", "gauge", "Messages that wait."},
        {"notifier_dropped_messages_total", "counter", "Messages that will never be delivered."}};
    struct notifier_status statuses[MAX_NOTIFIERS];
    size_t count = notifiers.statuses(notifiers.context, statuses);
    for (size_t m = 0; m < COUNT_OF(metrics); m++) {
        exposition_describe(out, &metrics[m]);
        for (size_t i = 0; i < count; i++) {
            struct notifier_status status = statuses[i];
            const uint64_t values[COUNT_OF(metrics)] = {status.failing, status.queued,
                                                        status.dropped};
            exposition_label(out, "notifier", status.id);
            exposition_value(out, values[m]);
        }
    }
}

static void write_daemon(struct exposition *out, const struct api *api)
{
    struct store_health history = store_health(api->options.store);
    const struct {
        struct metric metric;
        uint64_t value;
    } figures[] = {
        {{"history_writable", "gauge", "0 if the last commit failed."}, !history.error[0]},
        {{"history_queued_records", "gauge", "Records that wait for the disk."}, history.queued},
        {{"history_commits_total", "counter", "Transactions written."}, history.commits},
        {{"history_failed_commits_total", "counter", "Transactions that failed."},
         history.failed_commits},
        {{"history_dropped_records_total", "counter", "Records lost to a full queue."},
         history.dropped},
        {{"config_rejected", "gauge", "1 if the latest reload was refused."}, api->config_rejected},
        {{"stream_clients", "gauge", "Open event streams."}, api->stream_count},
    };
    for (size_t m = 0; m < COUNT_OF(figures); m++) {
        exposition_describe(out, &figures[m].metric);
        exposition_value(out, figures[m].value);
    }
    exposition_describe(out, &(struct metric){"build_info", "gauge", "The version of the daemon."});
    exposition_label(out, "version", SDIMON_VERSION);
    exposition_label(out, "site", api->options.plant->site);
    exposition_value(out, 1);
}

void get_metrics(struct request *request)
{
    if (!fair_queue_enter(request))
        return;
    struct api *api = request->api;
    const struct snapshot_copy *latest = channel_cache_latest(&api->channels);
    struct exposition out = {.text = g_string_new(NULL)};
    write_channels(&out, api->options.plant, latest);
    write_devices(&out, api->options.plant, latest);
    write_alarms(&out, &api->alarms.alarms);
    write_notifiers(&out, api->options.notifiers);
    write_daemon(&out, api);
    size_t size = out.text->len;
    reply_set(request, MHD_HTTP_OK,
              reply_make("text/plain; version=0.0.4; charset=utf-8", g_string_free(out.text, FALSE),
                         size));
}
