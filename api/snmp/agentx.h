/* The encodings of AgentX (RFC 2741, sections 5 and 6).
 *
 * Ownership: a reader borrows its bytes, and the caller owns each array that is written to.
 * Threading: any thread. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum { AGENTX_HEADER_SIZE = 20, AGENTX_MAX_PAYLOAD = 64 * 1024, OID_MAX_LENGTH = 128 };

enum agentx_type {
    AGENTX_OPEN = 1,
    AGENTX_CLOSE = 2,
    AGENTX_REGISTER = 3,
    AGENTX_GET = 5,
    AGENTX_GET_NEXT = 6,
    AGENTX_GET_BULK = 7,
    AGENTX_TEST_SET = 8,
    AGENTX_CLEANUP_SET = 11,
    AGENTX_PING = 13,
    AGENTX_RESPONSE = 18
};

enum agentx_error {
    AGENTX_NO_ERROR = 0,
    AGENTX_TOO_BIG = 1,
    AGENTX_NOT_WRITABLE = 17,
    AGENTX_UNSUPPORTED_CONTEXT = 262,
    AGENTX_DUPLICATE_REGISTRATION = 263,
    AGENTX_PARSE_ERROR = 266,
    AGENTX_PROCESSING_ERROR = 268
};

enum snmp_syntax {
    SYNTAX_INTEGER = 2,
    SYNTAX_OCTETS = 4,
    SYNTAX_GAUGE = 66,
    SYNTAX_COUNTER64 = 70,
    SYNTAX_NO_SUCH_OBJECT = 128,
    SYNTAX_NO_SUCH_INSTANCE = 129,
    SYNTAX_END_OF_VIEW = 130
};

struct oid {
    size_t length;
    uint32_t parts[OID_MAX_LENGTH];
};

struct snmp_value {
    enum snmp_syntax syntax;
    uint64_t number; /* for octets, how many there are */
    uint8_t octets[255];
};

struct agentx_header {
    enum agentx_type type;
    bool has_context;
    uint32_t session, transaction, packet, payload_size;
};

/* After a read past the end, `failed` is set and every read gives 0. */
struct agentx_reader {
    const uint8_t *at;
    size_t left;
    bool big_endian, failed;
};

/* Lexicographically, like strcmp(). */
int oid_compare(const struct oid *a, const struct oid *b);

/* Sets the reader's byte order. False if it is no header of version 1. */
bool agentx_read_header(struct agentx_reader *reader, struct agentx_header *header);
uint64_t agentx_read_number(struct agentx_reader *reader, size_t size);
/* Returns its `include` field. */
bool agentx_read_oid(struct agentx_reader *reader, struct oid *oid);

/* Starts a PDU in network byte order. agentx_finish() gives it its length. */
GByteArray *agentx_begin(const struct agentx_header *header);
GByteArray *agentx_finish(GByteArray *pdu);

void agentx_put_number(GByteArray *pdu, uint64_t number, size_t size);
void agentx_put_oid(GByteArray *pdu, const struct oid *oid);
void agentx_put_octets(GByteArray *pdu, const void *octets, size_t size);
void agentx_put_varbind(GByteArray *pdu, const struct oid *name, const struct snmp_value *value);
