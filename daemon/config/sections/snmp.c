/* The [snmp] section. */
#include <string.h>
#include <strings.h>

#include "core/base/text.h"
#include "daemon/config/sections.h"

/* It is written as in snmpd's agentXSocket. */
static void read_master(const struct config_value *value)
{
    struct master_address *master = value->field;
    const char *text = value->entry->value;
    union listen_address tcp;
    *master = (struct master_address){0};
    if (strncasecmp(text, "tcp:", 4) == 0 && listen_parse(text + 4, &tcp)) {
        memcpy(&master->tcp, &tcp, tcp.any.sa_family == AF_INET ? sizeof tcp.four : sizeof tcp.six);
        TEXT_SET(master->text, "tcp:%s", listen_format(&tcp).text);
        return;
    }
    bool says_unix = strncasecmp(text, "unix:", 5) == 0 && text[5];
    const char *path = config_path(value->reader, says_unix ? text + 5 : text);
    if (!says_unix && *text != '/' && strchr(text, ':'))
        config_refuse(value,
                      "'%.80s' is no AgentX address. Write a socket's path, such as "
                      "/var/agentx/master, or tcp:ADDRESS:PORT, such as tcp:127.0.0.1:705.",
                      text);
    else if (strlen(path) >= sizeof master->text)
        config_refuse(value, "This path is over the limit of %zu bytes for a socket.",
                      sizeof master->text - 1);
    else
        TEXT_SET(master->text, "%s", path);
}

static const struct config_key keys[] = {
    {"agentx", KEY_OTHER, KEY_FIELD(struct config, agentx), .fallback = "/var/agentx/master",
     .read = read_master},
};

static void read_snmp(struct config_reader *reader, const struct ini_section *section)
{
    if (section->kind) /* without the section there is no agent */
        config_read_keys(reader, section, config_snmp.keys, reader->config);
}

const struct section_kind config_snmp = {"snmp", NULL, 1, CONFIG_KEYS(keys), .read = read_snmp};
