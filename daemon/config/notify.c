/* The [notifier] sections. */
#include "daemon/config/notify.h"

#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/notify/umd.h"

#define DAY_NS (86400 * NS_PER_S)

enum { FACILITY_DAEMON = 3, LONGEST_TOPIC = 200 };

/* RFC 5424, table 1. */
static const char *const facilities[] = {[1] = "user",    [FACILITY_DAEMON] = "daemon",
                                         [16] = "local0", "local1",
                                         "local2",        "local3",
                                         "local4",        "local5",
                                         "local6",        "local7"};

static const char *const formats[] = {[SYSLOG_RFC5424] = "rfc5424", [SYSLOG_RFC3164] = "rfc3164"};

static const struct notifier_kind *read_type(struct config_reader *reader,
                                             const struct ini_section *section)
{
    const char *names[NOTIFIER_KINDS];
    for (size_t i = 0; i < NOTIFIER_KINDS; i++)
        names[i] = notifier_kinds[i]->name;
    if (!ini_find(section, "type"))
        findings_error(reader->findings, section->place, "[notifier %s] needs a 'type'. %s",
                       section->id, names_suggest(NAMES(names), "(none of these)").text);
    int kind = ini_choice(section, "type", NAMES(names), -1, reader->findings);
    return kind < 0 ? NULL : notifier_kinds[kind];
}

static void check_keys(struct config_reader *reader, const struct ini_section *section,
                       const struct notifier_kind *kind)
{
    enum { MAX_KEYS = 16 };
    struct ini_key keys[MAX_KEYS] = {
        {"type", INI_REQUIRED, kind->name},
        {"url", kind->url_is_optional ? INI_OPTIONAL : INI_REQUIRED, kind->example_url},
        {"severity", INI_OPTIONAL, NULL},
        {"group", INI_OPTIONAL, NULL}};
    size_t count = 4;
    char *rest = config_own(reader->config, alloc_string(kind->keys));
    for (char *key; count < MAX_KEYS && (key = strsep(&rest, ","));)
        keys[count++] =
            (struct ini_key){key, strcmp(key, "displays") ? INI_OPTIONAL : INI_REPEATED, NULL};
    ini_check_keys(section, keys, count, reader->findings);
}

static bool group_exists(const struct plant *plant, const char *group)
{
    for (size_t i = 0; i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, group))
            return true;
    return false;
}

/* A misspelt group is an error, since it would mean that nobody is told. */
static const char *read_groups(struct config_reader *reader, const struct ini_entry *entry)
{
    if (!entry)
        return NULL;
    char *rest = config_own(reader->config, alloc_string(entry->value));
    char *list = config_own(reader->config, alloc_zeroed(strlen(rest) + 1, 1)), *end = list;
    for (char *group; (group = strsep(&rest, ", \t\"'"));) {
        if (!*group)
            continue;
        if (!reader->lost_channel && !group_exists(&reader->config->plant, group))
            findings_error(reader->findings, entry->place,
                           "No channel is in the group '%.80s'. Put one there with its 'group'.",
                           group);
        end = stpcpy(end == list ? end : stpcpy(end, ","), group);
    }
    return *list ? list : NULL;
}

static void read_routing(struct config_reader *reader, const struct ini_section *section,
                         struct notifier_setup *setup)
{
    struct findings *findings = reader->findings;
    const char *severities[ALARM_SEVERITIES + 1] = {[ALARM_SEVERITIES] = "none"};
    memcpy(severities, alarm_severity_names, sizeof alarm_severity_names);
    setup->min_severity =
        ini_choice(section, "severity", NAMES(severities), SEVERITY_INFO, findings);
    setup->groups = read_groups(reader, ini_find(section, "group"));
    setup->remind_ns = ini_duration(section, "remind", NS_PER_S, 7 * DAY_NS, 0, findings);
    setup->heartbeat_ns = ini_duration(section, "heartbeat", NS_PER_S, DAY_NS, 0, findings);
    setup->resend_ns =
        ini_duration(section, "resend", NS_PER_S, 120 * NS_PER_S, setup->kind->resend_ns, findings);
}

static const char *text_of(const struct ini_section *section, const char *key, const char *fallback)
{
    const struct ini_entry *entry = ini_find(section, key);
    return entry ? entry->value : fallback;
}

static void refuse(struct config_reader *reader, const struct ini_section *section, const char *key,
                   const char *why)
{
    findings_error(reader->findings, ini_find(section, key)->place, "'%s' %s.", key, why);
}

/* No message repeats a value. */
static void read_credentials(struct config_reader *reader, const struct ini_section *section,
                             struct notifier_setup *setup)
{
    static const char *const secrets[] = {"secret", "token", "password", "community"};
    for (size_t i = 0; i < COUNT_OF(secrets); i++)
        if (!*text_of(section, secrets[i], "absent"))
            refuse(reader, section, secrets[i], "starts with '#', as a comment does. Quote it");
    setup->secret = text_of(section, "secret", NULL);
    setup->token = text_of(section, "token", NULL);
    setup->username = text_of(section, "username", NULL);
    setup->password = text_of(section, "password", NULL);
    setup->community = text_of(section, "community", "public");
    if (setup->password && !setup->username)
        refuse(reader, section, "password", "needs a 'username'");
    if (setup->token && setup->username)
        refuse(reader, section, "token", "cannot go with a 'username'. Remove one");
    if (strlen(setup->community) > LONGEST_COMMUNITY)
        refuse(reader, section, "community", "is over the limit of 64 bytes");

    const struct ini_entry *ca_file = ini_find(section, "ca_file");
    if (!ca_file)
        return;
    setup->ca_file = config_path(reader->config, ca_file->value);
    if (setup->host && setup->scheme != SCHEME_HTTPS && setup->scheme != SCHEME_MQTTS)
        refuse(reader, section, "ca_file", "is of no use without TLS. Use https:// or mqtts://");
    else if (access(setup->ca_file, R_OK) != 0)
        findings_warning(reader->findings, ca_file->place,
                         "%s cannot be read, so nothing would be delivered.", setup->ca_file);
}

static const char *read_topic(struct config_reader *reader, const struct ini_section *section)
{
    const struct ini_entry *entry = ini_find(section, "topic");
    if (!entry) {
        char *topic = alloc_printf("sdimon/%s", reader->config->plant.site);
        for (char *at = strchr(topic, '/') + 1; (at = strpbrk(at, "/+# "));)
            *at = '_';
        return config_own(reader->config, text_make_printable(topic));
    }
    char *topic = config_own(reader->config, alloc_string(entry->value));
    size_t length = strlen(text_make_printable(topic));
    if (!length || length > LONGEST_TOPIC || *topic == '$' || strpbrk(topic, "+#") ||
        strcmp(topic, entry->value) != 0)
        refuse(reader, section, "topic",
               "takes up to 200 bytes of text, without '+', '#' or a leading '$'");
    while (length > 1 && topic[length - 1] == '/')
        topic[--length] = '\0';
    return topic;
}

void config_read_notifier(struct config_reader *reader, const struct ini_section *section)
{
    struct notifier_setup setup = {.id = section->id, .kind = read_type(reader, section)};
    if (!setup.kind)
        return;
    check_keys(reader, section, setup.kind);
    config_read_notifier_url(reader, section, &setup);
    read_routing(reader, section, &setup);
    read_credentials(reader, section, &setup);
    setup.inform = ini_switch(section, "inform", reader->findings);
    setup.facility =
        ini_choice(section, "facility", NAMES(facilities), FACILITY_DAEMON, reader->findings);
    /* Neither rsyslog nor the journal parses RFC 5424 on /dev/log. */
    setup.format =
        ini_choice(section, "format", NAMES(formats),
                   setup.scheme == SCHEME_UNIX ? SYSLOG_RFC3164 : SYSLOG_RFC5424, reader->findings);
    setup.topic = read_topic(reader, section);
    setup.screen =
        (uint16_t)ini_number(section, "screen", 0, UMD_HIGHEST_INDEX, 0, reader->findings);
    if (text_list_has(setup.kind->keys, "displays"))
        config_read_notifier_displays(reader, section, &setup);
    reader->config->notifiers[reader->config->notifier_count++] = setup;
}
