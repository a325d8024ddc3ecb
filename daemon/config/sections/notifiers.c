/* The [notifier] sections: the keys that several kinds share. A kind's own are in its file. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/text.h"
#include "daemon/config/sections.h"
#include "daemon/notify/notifier.h"

#define DAY_NS (86400 * NS_PER_S)

/* A misspelt group is an error, since it would mean that nobody is told. */
static void read_groups(const struct config_value *value)
{
    char *list = config_copy(value), *end = list;
    for (char *rest = config_copy(value), *group; (group = config_next_word(&rest));) {
        if (!value->reader->lost_channel && !config_is_group(value->reader, group))
            config_refuse(value,
                          "No channel is in the group '%.80s'. Put one there with its 'group'.",
                          group);
        end = stpcpy(end == list ? end : stpcpy(end, ","), group);
    }
    *(const char **)value->field = end == list ? NULL : list;
}

static const char *const severities[] = {[SEVERITY_INFO] = "info",
                                         [SEVERITY_WARNING] = "warning",
                                         [SEVERITY_CRITICAL] = "critical",
                                         [ALARM_SEVERITIES] = "none"};

#define FIELD(member) KEY_FIELD(struct notifier_setup, member)

/* Every kind takes the first four, and names the others that it takes in its `shared_keys`. */
enum { TYPE_ROW, URL_ROW, ROWS_OF_EVERY_KIND = 4 };
static const struct config_key keys[] = {
    {"type", KEY_OTHER, .required = "webhook"},
    {"url", KEY_SECRET, .required = "https://ops.example/hooks/sdimon"},
    {"severity", KEY_CHOICE, FIELD(min_severity), .fallback = "info", KEY_CHOICES(severities)},
    {"group", KEY_LIST, FIELD(groups), .read = read_groups, .is_item = config_is_group},
    {"remind", KEY_DURATION, FIELD(remind_ns), .min = NS_PER_S, .max = 7 * DAY_NS},
    {"heartbeat", KEY_DURATION, FIELD(heartbeat_ns), .min = NS_PER_S, .max = DAY_NS},
    {"token", KEY_SECRET, FIELD(token)},
    {"username", KEY_TEXT, FIELD(username)},
    {"password", KEY_SECRET, FIELD(password)},
    {"ca_file", KEY_PATH, FIELD(ca_file)},
};

static const struct notifier_kind *read_type(struct config_reader *reader,
                                             const struct ini_section *section)
{
    const char **names = alloc_zeroed(notifier_kind_count, sizeof *names);
    for (size_t i = 0; i < notifier_kind_count; i++)
        names[i] = notifier_kinds[i]->name;
    struct names types = NAMES_N(names, notifier_kind_count);
    if (!ini_find(section, "type"))
        findings_error(reader->findings, section->place, "[notifier %s] needs a 'type'. %s",
                       section->id, names_suggest(types, "(none of these)").text);
    int kind = ini_choice(section, "type", types, -1, reader->findings);
    free(names);
    return kind < 0 ? NULL : notifier_kinds[kind];
}

static void read_keys(struct config_reader *reader, const struct ini_section *section,
                      struct notifier_setup *setup)
{
    const struct notifier_kind *kind = setup->kind;
    struct config_key rows[MAX_SECTION_KEYS];
    size_t shared = 0;
    assert(COUNT_OF(keys) + kind->keys.count <= COUNT_OF(rows));
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (i < ROWS_OF_EVERY_KIND ||
            (kind->shared_keys && text_list_has(kind->shared_keys, keys[i].name)))
            rows[shared++] = keys[i];
    rows[TYPE_ROW].required = kind->name;
    rows[URL_ROW].required = kind->url_is_optional ? NULL : kind->example_url;
    for (size_t i = 0; i < kind->keys.count; i++)
        rows[shared + i] = kind->keys.rows[i];
    config_check_keys(reader, section, (struct config_keys){rows, shared + kind->keys.count});
    config_read_notifier_url(reader, section, setup);
    config_read_keys(reader, section, (struct config_keys){rows, shared}, setup);
    setup->settings = config_own(reader, alloc_zeroed(kind->settings_size, 1));
    config_read_keys(reader, section, kind->keys, setup->settings);
}

static void refuse(struct config_reader *reader, const struct ini_section *section, const char *key,
                   const char *why)
{
    findings_error(reader->findings, ini_find(section, key)->place, "'%s' %s.", key, why);
}

static void check_credentials(struct config_reader *reader, const struct ini_section *section,
                              const struct notifier_setup *setup)
{
    if (setup->password && !setup->username)
        refuse(reader, section, "password", "needs a 'username'");
    if (setup->token && setup->username)
        refuse(reader, section, "token", "cannot go with a 'username'. Remove one");
    if (!setup->ca_file)
        return;
    if (setup->host && (setup->scheme == SCHEME_HTTP || setup->scheme == SCHEME_MQTT))
        refuse(reader, section, "ca_file", "is of no use without TLS. Use https:// or mqtts://");
    else if (access(setup->ca_file, R_OK) != 0)
        findings_warning(reader->findings, ini_find(section, "ca_file")->place,
                         "%s cannot be read, so nothing would be delivered.", setup->ca_file);
}

static void read_notifier(struct config_reader *reader, const struct ini_section *section)
{
    const struct notifier_kind *kind = read_type(reader, section);
    if (!kind)
        return;
    struct notifier_setup *setup = &reader->config->notifiers[reader->config->notifier_count++];
    *setup = (struct notifier_setup){.id = section->id, .kind = kind};
    read_keys(reader, section, setup);
    check_credentials(reader, section, setup);
    if (kind->complete)
        kind->complete(reader, section, setup);
}

const struct section_kind config_notifier = {
    "notifier", "ops", MAX_NOTIFIERS, CONFIG_KEYS(keys), .keys_vary = true, .read = read_notifier};
