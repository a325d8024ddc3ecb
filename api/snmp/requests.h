/* Answers a master agent's requests (RFC 2741, section 7.2).
 *
 * Ownership: the caller frees the response. Threading: the server's thread. */
#pragma once

#include "api/snmp/tables.h"

/* `payload` is what follows the header. NULL if the request takes no response. */
GByteArray *snmp_answer(struct snmp_tables *tables, const struct agentx_header *request,
                        struct agentx_reader *payload);
