#include "api/snmp/requests.h"

struct search_range {
    struct oid start, end;
    bool include;
};

enum { MAX_RANGES = 512 };

static GByteArray *begin_response(const struct agentx_header *request, enum agentx_error error)
{
    struct agentx_header header = *request;
    header.type = AGENTX_RESPONSE;
    GByteArray *pdu = agentx_begin(&header);
    agentx_put_number(pdu, 0, 4); /* res.sysUpTime, which a master ignores */
    agentx_put_number(pdu, error, 2);
    agentx_put_number(pdu, error == AGENTX_NOT_WRITABLE, 2); /* res.index */
    return pdu;
}

static enum agentx_error read_ranges(struct agentx_reader *payload, GArray *ranges)
{
    while (payload->left && !payload->failed) {
        if (ranges->len == MAX_RANGES)
            return AGENTX_TOO_BIG;
        struct search_range range = {0};
        range.include = agentx_read_oid(payload, &range.start);
        agentx_read_oid(payload, &range.end);
        g_array_append_val(ranges, range);
    }
    return payload->failed ? AGENTX_PARSE_ERROR : AGENTX_NO_ERROR;
}

/* Answers the ranges from `first` on, and moves each past its answer. False once all have ended. */
static bool put_round(GByteArray *pdu, const struct snmp_tables *tables, bool is_get,
                      GArray *ranges, size_t first)
{
    bool any = false;
    for (size_t i = first; i < ranges->len; i++) {
        struct search_range *range = &g_array_index(ranges, struct search_range, i);
        struct snmp_value value =
            is_get ? snmp_tables_get(tables, &range->start)
                   : snmp_tables_next(tables, &range->start, range->include, &range->end);
        agentx_put_varbind(pdu, &range->start, &value);
        range->include = false;
        any |= value.syntax != SYNTAX_END_OF_VIEW;
    }
    return any;
}

static GByteArray *answer_read(struct snmp_tables *tables, const struct agentx_header *request,
                               struct agentx_reader *payload)
{
    size_t non_repeaters = 0, repetitions = 1;
    if (request->type == AGENTX_GET_BULK) {
        non_repeaters = (size_t)agentx_read_number(payload, 2);
        repetitions = (size_t)agentx_read_number(payload, 2);
    }
    GArray *ranges = g_array_new(FALSE, FALSE, sizeof(struct search_range));
    enum agentx_error error = read_ranges(payload, ranges);
    GByteArray *pdu = begin_response(request, error);
    if (!repetitions && non_repeaters < ranges->len)
        g_array_set_size(ranges, (guint)non_repeaters);
    snmp_tables_refresh(tables);
    bool more = !error && put_round(pdu, tables, request->type == AGENTX_GET, ranges, 0);
    for (size_t round = 1; more && round < repetitions && pdu->len < AGENTX_MAX_PAYLOAD / 4;
         round++)
        more = put_round(pdu, tables, false, ranges, non_repeaters);
    g_array_free(ranges, TRUE);
    if (pdu->len <= AGENTX_MAX_PAYLOAD)
        return pdu;
    g_byte_array_unref(pdu);
    return begin_response(request, AGENTX_TOO_BIG);
}

GByteArray *snmp_answer(struct snmp_tables *tables, const struct agentx_header *request,
                        struct agentx_reader *payload)
{
    if (request->type == AGENTX_CLEANUP_SET)
        return NULL;
    if (request->has_context)
        return agentx_finish(begin_response(request, AGENTX_UNSUPPORTED_CONTEXT));
    if (request->type >= AGENTX_GET && request->type <= AGENTX_GET_BULK)
        return agentx_finish(answer_read(tables, request, payload));
    return agentx_finish(begin_response(
        request, request->type == AGENTX_TEST_SET ? AGENTX_NOT_WRITABLE : AGENTX_PROCESSING_ERROR));
}
