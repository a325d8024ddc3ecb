/* Where an AgentX master agent, such as snmpd, listens.
 *
 * Ownership and threading: a plain value. */
#pragma once

#include <netinet/in.h>
#include <sys/un.h>

struct master_address {
    /* A socket's path, or "tcp:ADDRESS:PORT". Empty if there is to be no SNMP agent. */
    char text[sizeof((struct sockaddr_un *)0)->sun_path];
    struct sockaddr_storage tcp; /* of no family for a path */
};
