#include "api/snmp/agentx.h"

#include <string.h>

#include "core/base/alloc.h"

enum { VERSION = 1, NON_DEFAULT_CONTEXT = 1 << 3, NETWORK_BYTE_ORDER = 1 << 4 };

int oid_compare(const struct oid *a, const struct oid *b)
{
    for (size_t i = 0; i < a->length && i < b->length; i++)
        if (a->parts[i] != b->parts[i])
            return a->parts[i] < b->parts[i] ? -1 : 1;
    return (a->length > b->length) - (a->length < b->length);
}

uint64_t agentx_read_number(struct agentx_reader *reader, size_t size)
{
    reader->failed |= size > reader->left;
    if (reader->failed)
        return 0;
    uint64_t number = 0;
    for (size_t i = 0; i < size; i++)
        number = number << 8 | reader->at[reader->big_endian ? i : size - 1 - i];
    reader->at += size;
    reader->left -= size;
    return number;
}

bool agentx_read_header(struct agentx_reader *reader, struct agentx_header *header)
{
    uint64_t version = agentx_read_number(reader, 1);
    header->type = (enum agentx_type)agentx_read_number(reader, 1);
    uint64_t flags = agentx_read_number(reader, 1);
    agentx_read_number(reader, 1);
    reader->big_endian = flags & NETWORK_BYTE_ORDER;
    header->has_context = flags & NON_DEFAULT_CONTEXT;
    header->session = (uint32_t)agentx_read_number(reader, 4);
    header->transaction = (uint32_t)agentx_read_number(reader, 4);
    header->packet = (uint32_t)agentx_read_number(reader, 4);
    header->payload_size = (uint32_t)agentx_read_number(reader, 4);
    return !reader->failed && version == VERSION;
}

bool agentx_read_oid(struct agentx_reader *reader, struct oid *oid)
{
    size_t count = (size_t)agentx_read_number(reader, 1);
    const uint32_t prefix[] = {1, 3, 6, 1, (uint32_t)agentx_read_number(reader, 1)};
    bool include = agentx_read_number(reader, 1);
    agentx_read_number(reader, 1);
    memcpy(oid->parts, prefix, sizeof prefix);
    oid->length = prefix[4] ? COUNT_OF(prefix) : 0;
    reader->failed |= oid->length + count > OID_MAX_LENGTH;
    for (size_t i = 0; i < count && !reader->failed; i++)
        oid->parts[oid->length++] = (uint32_t)agentx_read_number(reader, 4);
    return include;
}

void agentx_put_number(GByteArray *pdu, uint64_t number, size_t size)
{
    uint64_t bytes = GUINT64_TO_BE(number);
    g_byte_array_append(pdu, (const uint8_t *)&bytes + sizeof bytes - size, (guint)size);
}

GByteArray *agentx_begin(const struct agentx_header *header)
{
    const uint8_t start[] = {VERSION, (uint8_t)header->type, NETWORK_BYTE_ORDER, 0};
    GByteArray *pdu = g_byte_array_append(g_byte_array_sized_new(256), start, sizeof start);
    agentx_put_number(pdu, header->session, 4);
    agentx_put_number(pdu, header->transaction, 4);
    agentx_put_number(pdu, header->packet, 4);
    agentx_put_number(pdu, 0, 4);
    return pdu;
}

GByteArray *agentx_finish(GByteArray *pdu)
{
    uint32_t size = GUINT32_TO_BE(pdu->len - AGENTX_HEADER_SIZE);
    memcpy(pdu->data + AGENTX_HEADER_SIZE - sizeof size, &size, sizeof size);
    return pdu;
}

void agentx_put_oid(GByteArray *pdu, const struct oid *oid)
{
    agentx_put_number(pdu, oid->length, 1);
    agentx_put_number(pdu, 0, 3);
    for (size_t i = 0; i < oid->length; i++)
        agentx_put_number(pdu, oid->parts[i], 4);
}

void agentx_put_octets(GByteArray *pdu, const void *octets, size_t size)
{
    agentx_put_number(pdu, size, 4);
    g_byte_array_append(pdu, octets, (guint)size);
    agentx_put_number(pdu, 0, -size % 4);
}

void agentx_put_varbind(GByteArray *pdu, const struct oid *name, const struct snmp_value *value)
{
    agentx_put_number(pdu, value->syntax, 2);
    agentx_put_number(pdu, 0, 2);
    agentx_put_oid(pdu, name);
    if (value->syntax == SYNTAX_OCTETS)
        agentx_put_octets(pdu, value->octets, (size_t)value->number);
    else if (value->syntax < SYNTAX_NO_SUCH_OBJECT)
        agentx_put_number(pdu, value->number, value->syntax == SYNTAX_COUNTER64 ? 8 : 4);
}
