/* TSL UMD 5.0: each channel's name and health under its picture on a multiviewer. Only the text
 * is coloured, because the two lamps mean "on air" to anyone who sees them. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/notify/message.h"
#include "daemon/notify/transport/connection.h"
#include "daemon/notify/transport/umd.h"

#define TEST_SHOWN_NS (3 * NS_PER_S)

struct label {
    enum umd_colour colour;
    char text[UMD_TEXT_SIZE];
};

struct tsl {
    struct connection connection;
    struct label *shown; /* on each display */
    json_t *worst;       /* alarms, by "channel ID" and "device ID" */
    int64_t resend_ns, test_until_ns;
};

/* A place on a multiviewer. */
struct display {
    size_t channel; /* which watched_channel */
    uint16_t index;
    struct place place;
};

struct settings {
    int64_t resend_ns;
    uint16_t screen;
    struct display *displays;
    size_t display_count;
    bool displays_are_listed;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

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
    const struct settings *settings = settings_of(notifier);
    struct umd_packet packet = umd_encode(settings->screen, index, label->colour, label->text,
                                          notifier->setup->scheme == SCHEME_TCP);
    return connection_send(notifier, packet.bytes, packet.size);
}

static bool show(struct notifier *notifier, size_t display, const struct label *label)
{
    ((struct tsl *)notifier->state)->shown[display] = *label;
    return send_label(notifier, settings_of(notifier)->displays[display].index, label);
}

static const struct watched_channel *channel_on(const struct notifier *notifier, size_t display)
{
    return &notifier->options->plant->channels[settings_of(notifier)->displays[display].channel];
}

static enum outcome refresh(struct notifier *notifier, const struct present_state *present)
{
    struct tsl *self = notifier->state;
    const struct settings *settings = settings_of(notifier);
    int64_t now_ns = notifier_now_ns(notifier);
    if (present->alarms_changed)
        index_alarms(self, present->alarms);
    bool all = now_ns >= self->resend_ns, any = false, good = true;
    for (size_t i = 0; good && i < settings->display_count; i++) {
        const struct watched_channel *channel = channel_on(notifier, i);
        json_t *alarm = worst_alarm(notifier, channel);
        struct label label =
            label_of(channel->setup.name, &present->channels[settings->displays[i].channel], alarm);
        bool same =
            label.colour == self->shown[i].colour && strcmp(label.text, self->shown[i].text) == 0;
        if ((same && !all) || (now_ns < self->test_until_ns && !alarm))
            continue;
        any = true;
        good = show(notifier, i, &label);
    }
    if (!any)
        return OUTCOME_IDLE;
    good = good && connection_confirm(notifier);
    if (all || !good)
        self->resend_ns = good ? now_ns + settings->resend_ns : 0;
    return good ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

/* Only a test comes this way. It shows which display is which, but hides no alarm. */
static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    struct tsl *self = notifier->state;
    if (message_event(message) != MESSAGE_TEST || !settings_of(notifier)->display_count)
        return OUTCOME_DELIVERED;
    self->resend_ns = 0;
    for (size_t i = 0; i < settings_of(notifier)->display_count; i++) {
        struct label label = {.colour = UMD_AMBER};
        TEXT_SET(label.text, "TEST %s %s", message_text(message, "site"),
                 channel_on(notifier, i)->setup.id);
        if (!show(notifier, i, &label))
            return OUTCOME_FAILED;
    }
    self->test_until_ns = notifier_now_ns(notifier) + TEST_SHOWN_NS;
    return connection_confirm(notifier) ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

static void open_notifier(struct notifier *notifier)
{
    struct tsl *self = notifier->state;
    self->shown = alloc_zeroed(settings_of(notifier)->display_count, sizeof *self->shown);
    self->worst = alloc_check(json_object());
}

/* A display keeps its last text, which must not go on saying that all is well. */
static void show_not_watched(struct notifier *notifier, const struct display *display,
                             const struct plant *plant)
{
    struct label label = label_of(plant->channels[display->channel].setup.name,
                                  &(struct live_channel){.view.state = STATE_UNOBSERVED}, NULL);
    if (((struct tsl *)notifier->state)->connection.connected)
        send_label(notifier, display->index, &label);
}

static void reconfigure(struct notifier *notifier, const struct notifier_setup *was,
                        const struct plant *before)
{
    struct tsl *self = notifier->state;
    const struct settings *settings = settings_of(notifier), *old = was->settings;
    bool *kept = alloc_zeroed(UINT16_MAX + 1, sizeof *kept);
    for (size_t i = 0; i < settings->display_count; i++)
        kept[settings->displays[i].index] = true;
    for (size_t i = 0; i < old->display_count; i++)
        if (!kept[old->displays[i].index])
            show_not_watched(notifier, &old->displays[i], before);
    free(kept);
    free(self->shown);
    self->shown = alloc_zeroed(settings->display_count, sizeof *self->shown);
    self->resend_ns = 0;
}

static void close_notifier(struct notifier *notifier)
{
    struct tsl *self = notifier->state;
    for (size_t i = 0; i < settings_of(notifier)->display_count; i++)
        show_not_watched(notifier, &settings_of(notifier)->displays[i], notifier->options->plant);
    connection_close(notifier);
    json_decref(self->worst);
    free(self->shown);
}

static void add_display(struct settings *settings, struct display display)
{
    settings->displays = alloc_append(settings->displays, settings->display_count, sizeof display);
    settings->displays[settings->display_count++] = display;
}

static void read_display(const struct config_value *value, char *item)
{
    const char *id = text_trim(strsep(&item, "="));
    uint64_t index;
    if (!item || !text_to_number(text_trim(item), &index) || index > UMD_MAX_INDEX) {
        config_refuse(
            value, "'%.80s' needs a display from 0 to %d. For example: displays = cam1=0, cam2=1",
            id, UMD_MAX_INDEX);
        return;
    }
    struct place place = value->entry->place;
    int channel = config_find_channel(value->reader, id);
    int earlier = config_claim(
        value->reader, alloc_printf("display %u of %s", (unsigned)index, value->section->id),
        place.line);
    if (channel < 0 && !value->reader->lost_channel)
        config_refuse(value, "There is no [channel %.80s] to display.", id);
    else if (channel >= 0 && earlier)
        config_refuse(value, "Display %u is already used on line %d.", (unsigned)index, earlier);
    else if (channel >= 0)
        add_display(value->target, (struct display){(size_t)channel, (uint16_t)index, place});
}

static void read_displays(const struct config_value *value)
{
    ((struct settings *)value->target)->displays_are_listed = true;
    for (char *rest = config_copy(value), *item; (item = strsep(&rest, ","));)
        if (*text_trim(item))
            read_display(value, item);
}

static void complete(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup)
{
    struct settings *settings = setup->settings;
    const struct plant *plant = reader->plant;
    for (size_t i = 0; i < settings->display_count; i++) {
        const struct channel_setup *channel = &plant->channels[settings->displays[i].channel].setup;
        if (!notifier_covers(setup, channel))
            findings_error(reader->findings, settings->displays[i].place,
                           "'%s' is outside this notifier's 'group', so its alarms would not show.",
                           channel->id);
    }
    for (size_t i = 0; !settings->displays_are_listed && i < plant->channel_count; i++)
        if (notifier_covers(setup, &plant->channels[i].setup))
            add_display(settings,
                        (struct display){i, (uint16_t)settings->display_count, section->place});
    config_own(reader, settings->displays);
}

static const struct config_key keys[] = {
    {"resend", KEY_DURATION, KEY_FIELD(struct settings, resend_ns), .fallback = "5s",
     .min = NS_PER_S, .max = 120 * NS_PER_S},
    {"screen", KEY_NUMBER, KEY_FIELD(struct settings, screen), .fallback = "0",
     .max = UMD_MAX_INDEX, .reconnects = true},
    {"displays", KEY_LIST, .repeats = true, .read = read_displays, .is_item = config_is_pair},
};

const struct notifier_kind notifier_tsl = {
    .name = "tsl",
    .schemes = 1U << SCHEME_UDP | 1U << SCHEME_TCP,
    .example_url = "udp://multiviewer.example:8900",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .complete = complete,
    .watches_channels = true,
    .state_only = true,
    .state_size = sizeof(struct tsl),
    .send = send_message,
    .open = open_notifier,
    .refresh = refresh,
    .reconfigure = reconfigure,
    .close = close_notifier,
};
