/* TSL UMD 5.0: each channel's name and health under its picture on a multiviewer. Only the text
 * is coloured, because the two lamps mean "on air" to anyone who sees them. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/notify/message.h"
#include "daemon/notify/umd.h"
#include "daemon/notify/wire.h"

#define TEST_SHOWN_NS (3 * NS_PER_S)

struct label {
    enum umd_colour colour;
    char text[UMD_TEXT_SIZE];
};

struct tsl {
    struct wire wire;
    struct label *shown; /* on each display */
    json_t *worst;       /* alarms, by "channel ID" and "device ID" */
    int64_t resend_ns, test_until_ns;
};

static const struct {
    const char *words;
    enum umd_colour colour;
} states[CHANNEL_STATES] = {
    [STATE_UNOBSERVED] = {"not watched", UMD_AMBER},
    [STATE_LOCKED] = {"locked", UMD_GREEN},
    [STATE_ACQUIRING] = {"acquiring", UMD_AMBER},
    [STATE_UNKNOWN_FORMAT] = {"unknown format", UMD_AMBER},
    [STATE_NO_SIGNAL] = {"no signal", UMD_AMBER},
    [STATE_UNREACHABLE] = {"unreachable", UMD_AMBER},
    [STATE_DISABLED] = {"off", UMD_OFF},
};

static void index_alarms(struct tsl *self, json_t *alarms)
{
    size_t i;
    json_t *alarm;
    json_object_clear(self->worst);
    json_array_foreach (alarms, i, alarm) {
        const char *member = *message_text(alarm, "channel") ? "channel" : "device";
        char key[2 * ID_SIZE];
        TEXT_SET(key, "%s %s", member, message_text(alarm, member));
        json_t *other = json_object_get(self->worst, key);
        if (!other || message_severity(alarm) > message_severity(other))
            json_object_set(self->worst, key, alarm);
    }
}

static json_t *worst_alarm(struct notifier *notifier, const struct watched_channel *channel)
{
    const struct tsl *self = notifier->state;
    char key[2 * ID_SIZE];
    TEXT_SET(key, "channel %s", channel->setup.id);
    json_t *own = json_object_get(self->worst, key);
    TEXT_SET(key, "device %s", notifier->options->plant->devices[channel->device].id);
    json_t *device = json_object_get(self->worst, key);
    return !own || (device && message_severity(device) > message_severity(own)) ? device : own;
}

static struct label label_of(const char *name, const struct live_channel *live, json_t *alarm)
{
    const struct channel_view *view = &live->view;
    struct label label = {.colour = states[view->state].colour};
    const char *words = states[view->state].words;
    if (alarm) {
        words = message_text(alarm, "title");
        label.colour = message_severity(alarm) == SEVERITY_CRITICAL ? UMD_RED : UMD_AMBER;
    } else if (view->state == STATE_LOCKED && notifier_in_test_mode(live)) {
        words = "test mode"; /* its alarm may be silenced, or below this notifier's severity */
        label.colour = UMD_AMBER;
    } else if (view->state == STATE_LOCKED && view->format) {
        words = sdi_format_name(view->format);
    } else if (view->state == STATE_NO_SIGNAL && view->optional) {
        label.colour = UMD_OFF;
    }
    TEXT_SET(label.text, "%s: %s", name, words);
    return label;
}

static bool send_label(struct notifier *notifier, uint16_t index, const struct label *label)
{
    const struct notifier_setup *setup = notifier->setup;
    struct umd_packet packet =
        umd_encode(setup->screen, index, label->colour, label->text, setup->scheme == SCHEME_TCP);
    return wire_send(notifier, packet.bytes, packet.size);
}

static bool show(struct notifier *notifier, size_t display, const struct label *label)
{
    ((struct tsl *)notifier->state)->shown[display] = *label;
    return send_label(notifier, notifier->setup->displays[display].index, label);
}

static const struct watched_channel *channel_on(const struct notifier *notifier, size_t display)
{
    return &notifier->options->plant->channels[notifier->setup->displays[display].channel];
}

static enum outcome refresh(struct notifier *notifier, const struct present_state *present)
{
    struct tsl *self = notifier->state;
    const struct notifier_setup *setup = notifier->setup;
    int64_t now_ns = notifier_now_ns(notifier);
    if (present->alarms_changed)
        index_alarms(self, present->alarms);
    bool all = now_ns >= self->resend_ns, any = false, good = true;
    for (size_t i = 0; good && i < setup->display_count; i++) {
        const struct watched_channel *channel = channel_on(notifier, i);
        json_t *alarm = worst_alarm(notifier, channel);
        struct label label =
            label_of(channel->setup.name, &present->channels[setup->displays[i].channel], alarm);
        bool same =
            label.colour == self->shown[i].colour && strcmp(label.text, self->shown[i].text) == 0;
        if ((same && !all) || (now_ns < self->test_until_ns && !alarm))
            continue;
        any = true;
        good = show(notifier, i, &label);
    }
    if (!any)
        return OUTCOME_IDLE;
    good = good && wire_confirm(notifier);
    if (all || !good)
        self->resend_ns = good ? now_ns + setup->resend_ns : 0;
    return good ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

/* Only a test comes this way. It shows which display is which, but hides no alarm. */
static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    struct tsl *self = notifier->state;
    if (message_event(message) != MESSAGE_TEST || !notifier->setup->display_count)
        return OUTCOME_DELIVERED;
    self->resend_ns = 0;
    for (size_t i = 0; i < notifier->setup->display_count; i++) {
        struct label label = {.colour = UMD_AMBER};
        TEXT_SET(label.text, "TEST %s %s", message_text(message, "site"),
                 channel_on(notifier, i)->setup.id);
        if (!show(notifier, i, &label))
            return OUTCOME_FAILED;
    }
    self->test_until_ns = notifier_now_ns(notifier) + TEST_SHOWN_NS;
    return wire_confirm(notifier) ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

static void open_notifier(struct notifier *notifier)
{
    struct tsl *self = notifier->state;
    self->shown = alloc_zeroed(notifier->setup->display_count, sizeof *self->shown);
    self->worst = alloc_check(json_object());
}

/* A display keeps its last text, which must not go on saying that all is well. */
static void abandon(struct notifier *notifier, const struct display *display,
                    const struct plant *plant)
{
    struct label label = label_of(plant->channels[display->channel].setup.name,
                                  &(struct live_channel){.view.state = STATE_UNOBSERVED}, NULL);
    if (((struct tsl *)notifier->state)->wire.connected)
        send_label(notifier, display->index, &label);
}

static void reconfigure(struct notifier *notifier, const struct notifier_setup *was,
                        const struct plant *before)
{
    struct tsl *self = notifier->state;
    const struct notifier_setup *setup = notifier->setup;
    bool *kept = alloc_zeroed(UINT16_MAX + 1, sizeof *kept);
    for (size_t i = 0; i < setup->display_count; i++)
        kept[setup->displays[i].index] = true;
    for (size_t i = 0; i < was->display_count; i++)
        if (!kept[was->displays[i].index])
            abandon(notifier, &was->displays[i], before);
    free(kept);
    free(self->shown);
    self->shown = alloc_zeroed(setup->display_count, sizeof *self->shown);
    self->resend_ns = 0;
}

static void close_notifier(struct notifier *notifier)
{
    struct tsl *self = notifier->state;
    for (size_t i = 0; i < notifier->setup->display_count; i++)
        abandon(notifier, &notifier->setup->displays[i], notifier->options->plant);
    wire_close(notifier);
    json_decref(self->worst);
    free(self->shown);
}

const struct notifier_kind notifier_tsl = {
    .name = "tsl",
    .schemes = 1U << SCHEME_UDP | 1U << SCHEME_TCP,
    .example_url = "udp://multiviewer.example:8900",
    .keys = "resend,screen,displays",
    .resend_ns = 5 * NS_PER_S,
    .watches_channels = true,
    .state_only = true,
    .state_size = sizeof(struct tsl),
    .send = send_message,
    .open = open_notifier,
    .refresh = refresh,
    .reconfigure = reconfigure,
    .close = close_notifier,
};
