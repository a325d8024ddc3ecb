/* SNMP v2c traps and informs, as SDIMON-MIB.txt defines them. Net-SNMP only encodes and decodes,
 * so it reads no configuration and no MIB, and writes no file. */
#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>
#include <pthread.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/notify/message_fields.h"
#include "daemon/notify/transport/connection.h"

/* Under netSnmpPlaypen, for want of an enterprise number. */
#define SDIMON_MIB 1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 8352

enum { PACKET_SIZE = 2048, ADMIN_STRING_SIZE = 256, NS_PER_TICK = 10000000 };

/* The UDP payload of one Ethernet frame, and a size of texts with which any message fits that. */
enum { UNFRAGMENTED_SIZE = 1472, SHORT_STRING_SIZE = 128 };

enum object {
    SITE = 1,
    ID,
    TIME,
    SUMMARY,
    INCIDENT,
    TYPE,
    SEVERITY,
    COUNT,
    CHANNELS,
    DEVICE,
    CAUSE,
    ALARM_ID,
    ALARM_IDS,
    SOURCE,
    CLEARED_BECAUSE,
    STILL_ACTIVE
};

struct settings {
    const char *community;
    bool inform;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

static const oid notifications[MESSAGE_EVENTS] = {
    [MESSAGE_RAISED] = 1,   [MESSAGE_CLEARED] = 2, [MESSAGE_ACKNOWLEDGED] = 3,
    [MESSAGE_REMINDER] = 4, [MESSAGE_TEST] = 5,    [MESSAGE_HEARTBEAT] = 6};

/* Net-SNMP keeps request ids and error details in globals. */
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

struct snmp {
    struct connection connection;
    int64_t started_ns;
};

static void add(netsnmp_pdu *pdu, enum object object, u_char type, const void *value, size_t size)
{
    const oid name[] = {SDIMON_MIB, 1, object, 0};
    snmp_pdu_add_variable(pdu, name, COUNT_OF(name), type, value, size);
}

static void add_text(netsnmp_pdu *pdu, enum object object, const char *text)
{
    add(pdu, object, ASN_OCTET_STR, text,
        text_utf8_prefix(text, strnlen(text, ADMIN_STRING_SIZE - 1)));
}

static void add_number(netsnmp_pdu *pdu, enum object object, u_char type, long number)
{
    add(pdu, object, type, &number, sizeof number);
}

static void add_objects(netsnmp_pdu *pdu, json_t *message, size_t text_size)
{
    char text[ADMIN_STRING_SIZE];
    snprintf(text, text_size, "%s", message_text(message, "summary"));
    add_text(pdu, SITE, message_text(message, "site"));
    add_text(pdu, ID, message_text(message, "id"));
    add_text(pdu, TIME, message_text(message, "time"));
    add_text(pdu, SUMMARY, text);
    json_t *worst = message_worst(message);
    if (!worst)
        return;
    add_number(pdu, INCIDENT, ASN_UNSIGNED, (long)(uint32_t)message_number(message, "incident"));
    add_text(pdu, TYPE, message_text(worst, "type"));
    add_number(pdu, SEVERITY, ASN_INTEGER, 1L + message_severity(message));
    add_number(pdu, COUNT, ASN_UNSIGNED, (long)json_array_size(message_alarms(message)));
    message_channels(message, text, text_size);
    add_text(pdu, CHANNELS, text);
    add_text(pdu, DEVICE, message_text(worst, "device"));
    add_text(pdu, CAUSE, message_text(worst, "cause"));
    add_number(pdu, ALARM_ID, ASN_UNSIGNED, (long)(uint32_t)message_number(worst, "id"));
    message_alarm_ids(message, text, text_size);
    add_text(pdu, ALARM_IDS, text);
    add_text(pdu, SOURCE, message_text(worst, "source"));
    if (message_event(message) != MESSAGE_CLEARED)
        return;
    add_text(pdu, CLEARED_BECAUSE, message_cleared_because(message));
    add_number(pdu, STILL_ACTIVE, ASN_UNSIGNED, (long)message_still_active(message));
}

/* Returns the packet's size, or 0. */
static size_t encode(struct notifier *notifier, json_t *message, size_t text_size, u_char *packet,
                     long *request)
{
    static const oid up_time[] = {1, 3, 6, 1, 2, 1, 1, 3, 0};
    static const oid trap_oid[] = {1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0};
    const struct snmp *self = notifier->state;
    const oid notification[] = {SDIMON_MIB, 0, notifications[message_event(message)]};
    u_long ticks = (uint32_t)((notifier_now_ns(notifier) - self->started_ns) / NS_PER_TICK);
    netsnmp_pdu *pdu = alloc_check(
        snmp_pdu_create(settings_of(notifier)->inform ? SNMP_MSG_INFORM : SNMP_MSG_TRAP2));
    pdu->errstat = pdu->errindex = 0;
    *request = pdu->reqid;
    snmp_pdu_add_variable(pdu, up_time, COUNT_OF(up_time), ASN_TIMETICKS, &ticks, sizeof ticks);
    snmp_pdu_add_variable(pdu, trap_oid, COUNT_OF(trap_oid), ASN_OBJECT_ID, notification,
                          sizeof notification);
    add_objects(pdu, message, text_size);

    u_char body[PACKET_SIZE];
    size_t room = sizeof body;
    const u_char *end = snmp_pdu_build(pdu, body, &room);
    snmp_free_pdu(pdu);
    if (!end)
        return 0;
    size_t size = (size_t)(end - body), community_size = strlen(settings_of(notifier)->community);
    room = PACKET_SIZE;
    u_char *at = snmp_comstr_build(packet, &room, (u_char *)settings_of(notifier)->community,
                                   &community_size, &(long){SNMP_VERSION_2c}, size);
    if (!at || size > room)
        return 0;
    memcpy(at, body, size);
    return (size_t)(at - packet) + size;
}

static bool is_response_to(u_char *packet, size_t size, long request)
{
    u_char community[COMMUNITY_MAX_LEN];
    long version;
    pthread_mutex_lock(&library_lock);
    netsnmp_pdu *pdu = alloc_check(snmp_pdu_create(0));
    u_char *at = snmp_comstr_parse(packet, &size, community, &(size_t){sizeof community}, &version);
    bool good = at && snmp_pdu_parse(pdu, at, &size) == 0 && pdu->command == SNMP_MSG_RESPONSE &&
                pdu->reqid == request && pdu->errstat == SNMP_ERR_NOERROR;
    snmp_free_pdu(pdu);
    pthread_mutex_unlock(&library_lock);
    return good;
}

static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    u_char packet[PACKET_SIZE];
    long request;
    pthread_mutex_lock(&library_lock);
    size_t size = encode(notifier, message, ADMIN_STRING_SIZE, packet, &request);
    if (size > UNFRAGMENTED_SIZE)
        size = encode(notifier, message, SHORT_STRING_SIZE, packet, &request);
    pthread_mutex_unlock(&library_lock);
    if (!size) {
        notifier_fail(notifier, "the message does not fit in a packet");
        return OUTCOME_REJECTED;
    }
    if (!connection_send(notifier, packet, size))
        return OUTCOME_FAILED;
    if (!settings_of(notifier)->inform)
        return OUTCOME_DELIVERED;
    for (size = sizeof packet; connection_receive(notifier, packet, &size); size = sizeof packet)
        if (is_response_to(packet, size, request))
            return OUTCOME_DELIVERED;
    return OUTCOME_FAILED;
}

static enum outcome send_batch(struct notifier *notifier, json_t *batch)
{
    size_t i;
    json_t *message;
    json_array_foreach (batch, i, message) {
        enum outcome outcome = send_message(notifier, message);
        if (outcome != OUTCOME_DELIVERED)
            return outcome;
    }
    return settings_of(notifier)->inform || connection_confirm(notifier) ? OUTCOME_DELIVERED
                                                                         : OUTCOME_FAILED;
}

static void open_notifier(struct notifier *notifier)
{
    ((struct snmp *)notifier->state)->started_ns = notifier_now_ns(notifier);
}

static void complete(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup)
{
    (void)reader;
    (void)section;
    setup->is_answered = ((struct settings *)setup->settings)->inform;
}

static const struct config_key keys[] = {
    {"community", KEY_SECRET, KEY_FIELD(struct settings, community), .fallback = "public",
     .max = 64},
    {"inform", KEY_SWITCH, KEY_FIELD(struct settings, inform), .fallback = "no"},
};

const struct notifier_kind notifier_snmp = {
    .name = "snmp",
    .schemes = 1U << SCHEME_UDP,
    .port = 162,
    .example_url = "udp://nms.example:162",
    .shared_keys = "remind,heartbeat",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .complete = complete,
    .state_size = sizeof(struct snmp),
    .send_batch = send_batch,
    .batch_has_room = connection_batch_has_room,
    .open = open_notifier,
    .close = connection_close,
};
