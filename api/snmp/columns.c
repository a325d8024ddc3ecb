#include "api/snmp/columns.h"

#include <string.h>
#include <time.h>

#include "api/state/health.h"
#include "core/alarm/types/alarm_types.h"
#include "core/base/text.h"

/* The numbers of the columns and of their values are the MIB's, and never change. */
enum { DAEMON_SITE = 1, DAEMON_VERSION, DAEMON_HEALTHY, DAEMON_CHANNELS, DAEMON_ALARMS };
enum {
    CHANNEL_ID = 2,
    CHANNEL_NAME,
    CHANNEL_DEVICE,
    CHANNEL_GROUPS,
    CHANNEL_SOURCE,
    CHANNEL_STATE,
    CHANNEL_SINCE,
    CHANNEL_LEVEL,
    CHANNEL_CAUSE,
    CHANNEL_LINK,
    CHANNEL_FORMAT,
    CHANNEL_ERRORED_SECONDS,
    CHANNEL_CRC,
    CHANNEL_EDH,
    CHANNEL_LOCK_LOSSES,
    CHANNEL_PACKETS_LOST
};
enum { DEVICE_ID = 2, DEVICE_STATE, DEVICE_POLLS, DEVICE_OVERRUNS };
enum {
    ACTIVE_TYPE = 2,
    ACTIVE_SEVERITY,
    ACTIVE_CHANNEL,
    ACTIVE_DEVICE,
    ACTIVE_INCIDENT,
    ACTIVE_DETAIL,
    ACTIVE_SOURCE,
    ACTIVE_BEGAN,
    ACTIVE_ACKNOWLEDGED,
    ACTIVE_SILENCED
};
enum { DEVICE_REACHABLE = 1, DEVICE_UNREACHABLE, DEVICE_STALLED };

static const uint8_t state_numbers[] = {
    [STATE_LOCKED] = 1,    [STATE_ACQUIRING] = 2,   [STATE_UNKNOWN_FORMAT] = 3,
    [STATE_NO_SIGNAL] = 4, [STATE_UNREACHABLE] = 5, [STATE_DISABLED] = 6};
static const uint8_t level_numbers[] = {
    [LEVEL_IDLE] = 1,    [LEVEL_OK] = 2,          [LEVEL_MAINTENANCE] = 3, [LEVEL_UNOBSERVED] = 4,
    [LEVEL_WARNING] = 5, [LEVEL_UNREACHABLE] = 6, [LEVEL_CRITICAL] = 7};
_Static_assert(CHANNEL_STATES == 7 && VERDICT_LEVELS == 7, "each needs its number in the MIB");

static struct snmp_value number(enum snmp_syntax syntax, uint64_t value)
{
    return (struct snmp_value){.syntax = syntax, .number = value};
}

static struct snmp_value unknown(void)
{
    return number(SYNTAX_NO_SUCH_INSTANCE, 0);
}

static struct snmp_value truth(bool is_true)
{
    return number(SYNTAX_INTEGER, is_true ? 1 : 2);
}

/* NULL is empty. */
static struct snmp_value text(const char *words)
{
    struct snmp_value value = number(SYNTAX_OCTETS, 0);
    if (words) {
        value.number = text_utf8_prefix(words, strnlen(words, sizeof value.octets));
        memcpy(value.octets, words, (size_t)value.number);
    }
    return value;
}

/* A DateAndTime of RFC 2579, in UTC. */
static struct snmp_value date(int64_t wall_ms)
{
    struct tm utc;
    if (wall_ms <= 0 || !gmtime_r(&(time_t){(time_t)(wall_ms / MS_PER_S)}, &utc))
        return unknown();
    int year = utc.tm_year + 1900;
    return (struct snmp_value){SYNTAX_OCTETS,
                               11,
                               {(uint8_t)(year >> 8), (uint8_t)year, (uint8_t)(utc.tm_mon + 1),
                                (uint8_t)utc.tm_mday, (uint8_t)utc.tm_hour, (uint8_t)utc.tm_min,
                                (uint8_t)utc.tm_sec, (uint8_t)(wall_ms % MS_PER_S / 100), '+'}};
}

static struct snmp_value count(const struct channel_status *status, enum counter counter)
{
    return channel_is_counted(status, counter)
               ? number(SYNTAX_COUNTER64, status->totals.counts[counter])
               : unknown();
}

static bool is_stalled(const struct api_state *api, size_t device)
{
    return device_is_stalled(&api->options.plant->devices[device],
                             &api->channels.copy.devices[device], api->options.clock());
}

static bool is_healthy(const struct api_state *api)
{
    struct health health = health_of(api);
    return health_is_good(&health);
}

static size_t count_active(const struct alarm_list *list)
{
    size_t active = 0;
    for (size_t i = 0; i < list->alarms.count; i++)
        active += alarm_is_active(alarm_list_at(list, i));
    return active;
}

static struct snmp_value read_daemon(struct api_state *api, const struct snmp_row *row,
                                     uint32_t column)
{
    (void)row;
    switch (column) {
    case DAEMON_SITE:
        return text(api->options.plant->site);
    case DAEMON_VERSION:
        return text(SDIMON_VERSION);
    case DAEMON_HEALTHY:
        return truth(is_healthy(api));
    case DAEMON_CHANNELS:
        return number(SYNTAX_GAUGE, api->options.plant->channel_count);
    default:
        return number(SYNTAX_GAUGE, count_active(&api->alarms));
    }
}

static struct snmp_value read_channel(struct api_state *api, const struct snmp_row *row,
                                      uint32_t column)
{
    const struct plant *plant = api->options.plant;
    const struct snapshot_copy *latest = &api->channels.copy;
    const struct watched_channel *channel = &plant->channels[row->number];
    const struct channel_status *status = &latest->channels[row->number];
    struct channel_verdict verdict = latest->verdicts[row->number].verdict;
    struct channel_view view = status->view;
    int64_t since_ms = status->since_ms;
    view.state = channel_live_state(status);
    if (view.state != STATE_DISABLED && is_stalled(api, channel->device)) {
        view = (struct channel_view){.state = STATE_UNREACHABLE};
        verdict = (struct channel_verdict){LEVEL_UNREACHABLE, "polling_stalled", 0};
        since_ms = latest->devices[channel->device].last_poll.wall_ms;
    }
    switch (column) {
    case CHANNEL_ID:
        return text(row->id);
    case CHANNEL_NAME:
        return text(channel->setup.name);
    case CHANNEL_DEVICE:
        return text(plant->devices[channel->device].id);
    case CHANNEL_GROUPS:
        return text(channel->setup.groups);
    case CHANNEL_SOURCE:
        return text(api->channels.channels[row->number].source);
    case CHANNEL_STATE:
        return number(SYNTAX_INTEGER, state_numbers[view.state]);
    case CHANNEL_SINCE:
        return date(since_ms);
    case CHANNEL_LEVEL:
        return number(SYNTAX_INTEGER, level_numbers[verdict.level]);
    case CHANNEL_CAUSE:
        return text(verdict.cause);
    case CHANNEL_LINK:
        return text(sdi_standard_names[view.link.standard]);
    case CHANNEL_FORMAT:
        return text(sdi_format_name(view.format));
    case CHANNEL_ERRORED_SECONDS:
        return number(SYNTAX_COUNTER64, status->totals.errored_seconds);
    case CHANNEL_CRC:
        return count(status, COUNTER_CRC);
    case CHANNEL_EDH:
        return count(status, COUNTER_EDH);
    case CHANNEL_LOCK_LOSSES:
        return count(status, COUNTER_LOCK_LOSSES);
    default:
        return count(status, COUNTER_PACKETS_LOST);
    }
}

static struct snmp_value read_device(struct api_state *api, const struct snmp_row *row,
                                     uint32_t column)
{
    const struct device_status *status = &api->channels.copy.devices[row->number];
    switch (column) {
    case DEVICE_ID:
        return text(row->id);
    case DEVICE_STATE:
        if (is_stalled(api, (size_t)row->number))
            return number(SYNTAX_INTEGER, DEVICE_STALLED);
        return number(SYNTAX_INTEGER, status->unreachable ? DEVICE_UNREACHABLE : DEVICE_REACHABLE);
    case DEVICE_POLLS:
        return number(SYNTAX_COUNTER64, status->polls);
    default:
        return number(SYNTAX_COUNTER64, status->overruns);
    }
}

static struct snmp_value read_alarm(struct api_state *api, const struct snmp_row *row,
                                    uint32_t column)
{
    (void)api;
    const struct alarm *alarm = row->alarm;
    if (alarm->id != row->number || !alarm_is_active(alarm)) /* it ended after the row was made */
        return unknown();
    switch (column) {
    case ACTIVE_TYPE:
        return text(alarm_kind_of(alarm->type, &alarm->unknown_type).name);
    case ACTIVE_SEVERITY:
        return number(SYNTAX_INTEGER, 1U + alarm->severity);
    case ACTIVE_CHANNEL:
        return text(alarm->channel);
    case ACTIVE_DEVICE:
        return text(alarm->device);
    case ACTIVE_INCIDENT:
        return number(SYNTAX_GAUGE, (uint32_t)alarm->incident);
    case ACTIVE_DETAIL:
        return text(alarm->detail);
    case ACTIVE_SOURCE:
        return text(alarm->source);
    case ACTIVE_BEGAN:
        return date(alarm->began_ms);
    case ACTIVE_ACKNOWLEDGED:
        return truth(alarm->acknowledged_ms);
    default:
        return truth(alarm->silenced);
    }
}

const struct snmp_columns snmp_columns[SNMP_TABLES] = {
    [TABLE_DAEMON] = {DAEMON_SITE, DAEMON_ALARMS, read_daemon},
    [TABLE_CHANNELS] = {CHANNEL_ID, CHANNEL_PACKETS_LOST, read_channel},
    [TABLE_DEVICES] = {DEVICE_ID, DEVICE_OVERRUNS, read_device},
    [TABLE_ALARMS] = {ACTIVE_TYPE, ACTIVE_SILENCED, read_alarm}};
