/* MQTT: each message as an event, and the state of each alarm and channel retained. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/plant_change.h"
#include "daemon/notify/message.h"
#include "daemon/notify/transport/broker.h"

struct mqtt {
    struct broker broker;
    uint64_t refreshed_connection; /* the one on which everything was last published */
    struct live_channel *published;
};

static bool publish_alarm(struct notifier *notifier, json_t *alarm)
{
    const char *channel = message_text(alarm, "channel"), *device = message_text(alarm, "device");
    const char *type = message_text(alarm, "type");
    char topic[4 * ID_SIZE];
    if (*channel)
        TEXT_SET(topic, "channels/%s/alarms/%s", channel, type);
    else if (*device)
        TEXT_SET(topic, "devices/%s/alarms/%s", device, type);
    else
        TEXT_SET(topic, "alarms/%s", type);
    if (*message_text(alarm, "rule"))
        text_append(topic, sizeof topic, "/%s", message_text(alarm, "rule"));
    json_t *state = json_pack("{so sb}", "site", message_string(notifier->options->plant->site),
                              "active", !*message_text(alarm, "cleared_at"));
    json_object_update(state, alarm);
    json_object_del(state, "silenced"); /* it changes without a message */
    return broker_publish(notifier, topic, state, true);
}

static bool publish_alarms(struct notifier *notifier, json_t *alarms)
{
    size_t i;
    json_t *alarm;
    json_array_foreach (alarms, i, alarm)
        if (!publish_alarm(notifier, alarm))
            return false;
    return true;
}

static json_t *fault_names(const struct extras *extras, bit_set faults)
{
    json_t *names = json_array();
    FOR_EACH_BIT (fault, faults)
        json_array_append_new(names, json_string(fault_kind_of(extras, fault).name));
    return names;
}

static bool publish_channel(struct notifier *notifier, const struct channel_setup *setup,
                            const struct live_channel *live)
{
    char topic[2 * ID_SIZE];
    TEXT_SET(topic, "channels/%s/state", setup->id);
    const struct channel_view *view = &live->view;
    json_t *state = json_pack(
        "{so ss so ss so ss? ss? so sb}", "site", message_string(notifier->options->plant->site),
        "channel", setup->id, "name", message_string(setup->name), "state",
        channel_state_names[view->state], "since", message_time(live->since_ms), "standard",
        sdi_standard_names[view->link.standard], "format", sdi_format_name(view->format), "faults",
        fault_names(setup->extras, live->faults), "test_mode", notifier_in_test_mode(live));
    return broker_publish(notifier, topic, state, true);
}

static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    const char *topic = message_event(message) == MESSAGE_HEARTBEAT ? "heartbeat" : "events";
    bool sent = broker_connect(notifier) && publish_alarms(notifier, message_alarms(message)) &&
                broker_publish(notifier, topic, json_incref(message), false) &&
                broker_flush(notifier);
    return sent ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

/* A broker that was restarted may have lost what it retained, so each connection gets it all. */
static enum outcome refresh(struct notifier *notifier, const struct present_state *present)
{
    struct mqtt *self = notifier->state;
    const struct plant *plant = notifier->options->plant;
    if (!broker_connect(notifier))
        return OUTCOME_FAILED;
    bool all = self->refreshed_connection != self->broker.connections, any = all;
    if (all && !publish_alarms(notifier, present->alarms))
        return OUTCOME_FAILED;
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct live_channel *live = &present->channels[i], *was = &self->published[i];
        bool same = channel_view_equal(&live->view, &was->view) &&
                    live->since_ms == was->since_ms && live->faults == was->faults;
        if ((same && !all) || !notifier_covers(notifier->setup, &plant->channels[i].setup))
            continue;
        if (!publish_channel(notifier, &plant->channels[i].setup, live))
            return OUTCOME_FAILED;
        self->published[i] = *live;
        any = true;
    }
    if (!broker_flush(notifier))
        return OUTCOME_FAILED;
    self->refreshed_connection = self->broker.connections;
    return any ? OUTCOME_DELIVERED : OUTCOME_IDLE;
}

static void open_notifier(struct notifier *notifier)
{
    struct mqtt *self = notifier->state;
    self->published =
        alloc_zeroed(notifier->options->plant->channel_count, sizeof *self->published);
    broker_open(notifier);
}

/* What is retained of a channel that it no longer tells of must not go on saying "locked". */
static void reconfigure(struct notifier *notifier, const struct notifier_setup *was,
                        const struct plant *before)
{
    struct mqtt *self = notifier->state;
    const struct plant *plant = notifier->options->plant;
    struct plant_change change = plant_change_find(before, plant);
    struct live_channel gone = {.view.state = STATE_UNOBSERVED,
                                .since_ms = notifier->options->now().wall_ms};
    for (size_t i = 0; self->broker.client && i < before->channel_count; i++) {
        size_t place = change.channels.becomes[i];
        if (notifier_covers(was, &before->channels[i].setup) &&
            (place == PLANT_NOWHERE ||
             !notifier_covers(notifier->setup, &plant->channels[place].setup)))
            publish_channel(notifier, &before->channels[i].setup, &gone);
    }
    plant_change_free(&change);
    free(self->published);
    self->published = alloc_zeroed(plant->channel_count, sizeof *self->published);
    self->refreshed_connection = 0;
}

static void close_notifier(struct notifier *notifier)
{
    broker_close(notifier);
    free(((struct mqtt *)notifier->state)->published);
}

static void read_topic(const struct config_value *value)
{
    char *topic = config_copy(value);
    size_t length = strlen(text_make_printable(topic));
    if (!length || length > value->key->max || *topic == '$' || strpbrk(topic, "+#") ||
        strcmp(topic, value->entry->value) != 0)
        config_refuse(value,
                      "'topic' takes up to %zu bytes of text, without '+', '#' or a leading '$'.",
                      (size_t)value->key->max);
    while (length > 1 && topic[length - 1] == '/')
        topic[--length] = '\0';
    *(const char **)value->field = topic;
}

static void complete(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup)
{
    (void)section;
    struct broker_settings *settings = setup->settings;
    if (settings->topic)
        return;
    char *topic = alloc_printf("sdimon/%s", reader->plant->site);
    for (char *at = strchr(topic, '/') + 1; (at = strpbrk(at, "/+# "));)
        *at = '_';
    settings->topic = config_own(reader, text_make_printable(topic));
}

static const struct config_key keys[] = {
    {"topic", KEY_TEXT, KEY_FIELD(struct broker_settings, topic), .max = 200, .reconnects = true,
     .read = read_topic},
};

const struct notifier_kind notifier_mqtt = {
    .name = "mqtt",
    .schemes = 1U << SCHEME_MQTT | 1U << SCHEME_MQTTS,
    .example_url = "mqtt://broker.example:1883",
    .shared_keys = "remind,heartbeat,username,password,ca_file",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct broker_settings),
    .complete = complete,
    .watches_channels = true,
    .state_size = sizeof(struct mqtt),
    .send = send_message,
    .open = open_notifier,
    .refresh = refresh,
    .reconfigure = reconfigure,
    .close = close_notifier,
};
