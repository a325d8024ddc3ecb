/* The metrics. A figure that is not known has no sample. */
#include "api/http/defer.h"
#include "api/http/reply.h"
#include "api/render/exposition.h"
#include "api/routes/routes.h"
#include "api/snmp/subagent.h"
#include "core/alarm/types/alarm_types.h"
#include "core/base/alloc.h"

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

static void write_pairs(struct exposition *out, const struct plant *plant,
                        const struct snapshot_copy *latest, struct moment now)
{
    exposition_describe(out,
                        &(struct metric){"pair_state", "gauge",
                                         "1 for the state that a main and its backup are in."});
    for (size_t i = 0; i < plant->pair_count; i++) {
        struct pair_leg legs[PAIR_LEGS];
        snapshot_copy_pair(latest, plant, &plant->pairs[i], now, legs);
        for (enum pair_state state = 0; state < PAIR_STATES; state++) {
            exposition_label(out, "pair", plant->pairs[i].id);
            exposition_label(out, "state", pair_state_names[state]);
            exposition_value(out, state == pair_state_of(&legs[0], &legs[1]));
        }
    }
}

static void write_alarms(struct exposition *out, const struct alarm_list *list)
{
    exposition_describe(out,
                        &(struct metric){"alarm", "gauge", "1 for each alarm that is active."});
    for (size_t i = 0; i < list->alarms.count; i++) {
        const struct alarm *alarm = alarm_list_at(list, i);
        if (!alarm_is_active(alarm))
            continue;
        exposition_label(out, "type", alarm_kinds[alarm->type].name);
        exposition_label(out, "severity", alarm_severity_names[alarm->severity]);
        exposition_label(out, "channel", alarm->channel);
        exposition_label(out, "device", alarm->device);
        exposition_label(out, "silenced", alarm->silenced ? "true" : "false");
        if (alarm->rule[0])
            exposition_label(out, "rule", alarm->rule);
        if (alarm->pair[0])
            exposition_label(out, "pair", alarm->pair);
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

static void write_subagent(struct exposition *out, const struct subagent_status *status)
{
    static const struct metric metrics[] = {
        {"snmp_agent_connected", "gauge", "1 if the master agent has the tables registered."},
        {"snmp_agent_sessions_total", "counter", "AgentX sessions that were set up."},
        {"snmp_agent_requests_total", "counter", "AgentX requests that were answered."}};
    const uint64_t values[COUNT_OF(metrics)] = {status->connected, status->sessions,
                                                status->requests};
    for (size_t m = 0; m < COUNT_OF(metrics); m++) {
        exposition_describe(out, &metrics[m]);
        exposition_value(out, values[m]);
    }
}

static void write_daemon(struct exposition *out, const struct api_state *api)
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
        {{"config_rejected", "gauge", "1 if the latest reload was refused."},
         api->config_rejected[0] != 0},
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
    if (!request_is_admitted(request))
        return;
    struct api_state *api = request->api;
    struct cached_body *channels = channel_cache_metrics(&api->channels, api->options.clock());
    struct exposition rest = {.text = g_string_new(NULL)};
    write_devices(&rest, api->options.plant, &api->channels.copy);
    write_pairs(&rest, api->options.plant, &api->channels.copy, api->options.clock());
    write_alarms(&rest, &api->alarms);
    write_notifiers(&rest, api->options.notifiers);
    if (api->subagent)
        write_subagent(&rest, subagent_status(api->subagent));
    write_daemon(&rest, api);
    reply_cached(request, "text/plain; version=0.0.4; charset=utf-8", channels,
                 g_string_free_to_bytes(rest.text));
}
