/* Which of the configuration's values a comment sign or a quote can cut short. */
#include <string.h>

#include "core/alarm/alarm_types.h"
#include "core/base/alloc.h"
#include "core/base/ini_cut_values.h"
#include "core/model/format_parse.h"
#include "daemon/config/sections.h"

static bool is_format(const void *plant, const char *text)
{
    (void)plant;
    return sdi_format_parse(text);
}

static bool is_id(const void *plant, const char *text)
{
    (void)plant;
    return config_is_id(text);
}

/* A tag such as router=A, or a display such as cam1=0. */
static bool is_pair(const void *plant, const char *text)
{
    (void)plant;
    const char *equals = text + strcspn(text, " \t=");
    equals += strspn(equals, " \t");
    return *equals == '=' && config_is_id(equals + 1 + strspn(equals + 1, " \t"));
}

static bool is_host(const void *plant, const char *text)
{
    (void)plant;
    return *text && !strpbrk(text, " \t");
}

static bool is_alarm_type(const void *plant, const char *text)
{
    (void)plant;
    return names_find(NAMES(alarm_kinds), text) >= 0;
}

static bool is_channel(const void *context, const char *text)
{
    const struct plant *plant = context;
    return plant_find_channel(plant, text) < plant->channel_count;
}

static bool is_group(const void *context, const char *text)
{
    const struct plant *plant = context;
    for (size_t i = 0; i < plant->channel_count; i++)
        if (channel_in_group(&plant->channels[i].setup, text))
            return true;
    return false;
}

static const struct ini_value_rule rules[] = {
    {"channel", "expect", INI_LIST, is_format},
    {"channel", "group", INI_LIST, is_id},
    {"channel", "tags", INI_LIST, is_pair},
    {"server", "allowed_hosts", INI_LIST, is_host},
    {"alarm", "type", INI_LIST, is_alarm_type},
    {"alarm", "channel", INI_LIST, is_channel},
    {"link", "legs", INI_LIST, is_channel},
    {"notifier", "displays", INI_LIST, is_pair},
    {NULL, "group", INI_LIST, is_group},
    {NULL, "name", INI_PROSE, NULL},
    {NULL, "map", INI_TEXT, NULL},
    {"device", "bus", INI_TEXT, NULL},
    {"history", "path", INI_TEXT, NULL},
    {"server", "site", INI_TEXT, NULL},
    {"server", "tls_certificate", INI_TEXT, NULL},
    {"server", "tls_key", INI_TEXT, NULL},
    {"notifier", "ca_file", INI_TEXT, NULL},
    {"notifier", "topic", INI_TEXT, NULL},
    {"notifier", "username", INI_TEXT, NULL},
    {"notifier", "url", INI_SECRET, NULL},
    {"notifier", "secret", INI_SECRET, NULL},
    {"notifier", "token", INI_SECRET, NULL},
    {"notifier", "password", INI_SECRET, NULL},
    {"notifier", "community", INI_SECRET, NULL},
};

void config_warn_of_cut_values(struct config_reader *reader)
{
    const struct config *config = reader->config;
    ini_warn_of_cut_values(&config->document, rules, COUNT_OF(rules), &config->plant,
                           reader->findings);
}
