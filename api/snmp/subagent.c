#include "api/snmp/subagent.h"

#include <stdlib.h>
#include <string.h>

#include "api/snmp/requests.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

enum {
    RETRY_MS = 1000,
    PATIENCE_MS = 5000,
    PING_EVERY_MS = 10000,
    MAX_UNSENT_BYTES = 1024 * 1024,
    DEFAULT_PRIORITY = 127
};

/* It outlasts its session, until the loop has closed its socket. */
struct master_socket {
    union {
        uv_handle_t handle;
        uv_stream_t stream;
        uv_pipe_t pipe;
        uv_tcp_t tcp;
    };
    uv_connect_t connecting;
    struct subagent *subagent; /* NULL once it is closing */
    size_t received;
    uint8_t inbox[AGENTX_HEADER_SIZE + AGENTX_MAX_PAYLOAD];
};

struct subagent {
    uv_timer_t timer;
    struct master_socket *socket; /* NULL between attempts */
    enum agentx_type awaited;     /* the PDU whose response is due, or 0 */
    uint32_t session, packet;
    struct snmp_tables tables;
    struct subagent_status status;
};

static void on_timer(uv_timer_t *timer);

static void free_handle(uv_handle_t *handle)
{
    free(handle->data);
}

/* The master then ends the session, and drops its registration. */
static void close_socket(struct subagent *self)
{
    if (!self->socket)
        return;
    self->socket->subagent = NULL;
    uv_close(&self->socket->handle, free_handle);
    self->socket = NULL;
}

static void set_connected(struct subagent *self, bool connected)
{
    if (self->status.connected != connected)
        self->status.since_ms = self->tables.api->options.clock().wall_ms;
    self->status.connected = connected;
}

static void fail(struct subagent *self, const char *cause)
{
    if (!*self->status.error)
        self->tables.api->options.log("the SNMP agent has no session with %s: %s. Trying again.",
                                      self->status.master.text, cause);
    TEXT_SET(self->status.error, "%s", cause);
    set_connected(self, false);
    close_socket(self);
    uv_timer_start(&self->timer, on_timer, RETRY_MS, 0);
}

static void on_written(uv_write_t *request, int status)
{
    struct master_socket *socket = request->handle->data;
    g_byte_array_unref(request->data);
    free(request);
    if (status < 0 && socket->subagent)
        fail(socket->subagent, uv_strerror(status));
}

/* Takes the PDU. */
static void send_pdu(struct subagent *self, GByteArray *pdu)
{
    uv_stream_t *stream = &self->socket->stream;
    uv_write_t *request = alloc_zeroed(1, sizeof *request);
    uv_buf_t bytes = uv_buf_init((char *)pdu->data, pdu->len);
    request->data = pdu;
    int status = uv_write(request, stream, &bytes, 1, on_written);
    if (status < 0) {
        g_byte_array_unref(pdu);
        free(request);
        fail(self, uv_strerror(status));
    } else if (uv_stream_get_write_queue_size(stream) > MAX_UNSENT_BYTES) {
        fail(self, "the master agent does not read the answers");
    }
}

/* Sends an Open, a Register or a Ping (RFC 2741, section 6.2). */
static void ask(struct subagent *self, enum agentx_type type)
{
    static const char description[] = "sdimon " SDIMON_VERSION;
    GByteArray *pdu = agentx_begin(
        &(struct agentx_header){.type = type, .session = self->session, .packet = ++self->packet});
    if (type != AGENTX_PING) {
        agentx_put_number(pdu, PATIENCE_MS / MS_PER_S, 1);
        agentx_put_number(pdu, type == AGENTX_REGISTER ? DEFAULT_PRIORITY : 0, 1);
        agentx_put_number(pdu, 0, 2);
        agentx_put_oid(pdu, &snmp_status_oid);
    }
    if (type == AGENTX_OPEN)
        agentx_put_octets(pdu, description, strlen(description));
    self->awaited = type;
    uv_timer_start(&self->timer, on_timer, PATIENCE_MS, 0);
    send_pdu(self, agentx_finish(pdu));
}

static void take_response(struct subagent *self, const struct agentx_header *header,
                          struct agentx_reader *payload)
{
    if (!self->awaited || header->packet != self->packet)
        return;
    agentx_read_number(payload, 4); /* res.sysUpTime */
    uint64_t error = agentx_read_number(payload, 2);
    if (error == AGENTX_DUPLICATE_REGISTRATION) {
        fail(self, "another sdimon already serves its tables through this master agent");
    } else if (error || payload->failed) {
        char cause[DETAIL_SIZE];
        TEXT_SET(cause, "the master agent answers with AgentX error %u",
                 payload->failed ? AGENTX_PARSE_ERROR : (unsigned)error);
        fail(self, cause);
    } else if (self->awaited == AGENTX_OPEN) {
        self->session = header->session;
        ask(self, AGENTX_REGISTER);
    } else {
        if (self->awaited == AGENTX_REGISTER) {
            self->tables.api->options.log("the SNMP agent serves its tables through %s",
                                          self->status.master.text);
            self->status.sessions++;
            *self->status.error = '\0';
            set_connected(self, true);
        }
        self->awaited = 0;
        uv_timer_start(&self->timer, on_timer, PING_EVERY_MS, 0);
    }
}

static void take_pdu(struct subagent *self, const struct agentx_header *header,
                     struct agentx_reader *payload)
{
    if (header->type == AGENTX_RESPONSE) {
        take_response(self, header, payload);
    } else if (header->type == AGENTX_CLOSE) {
        fail(self, "the master agent closed the session");
    } else {
        self->status.requests++;
        GByteArray *response = snmp_answer(&self->tables, header, payload);
        if (response)
            send_pdu(self, response);
    }
}

static void offer_inbox(uv_handle_t *handle, size_t wanted, uv_buf_t *room)
{
    (void)wanted;
    struct master_socket *socket = handle->data;
    *room = uv_buf_init((char *)socket->inbox + socket->received,
                        (unsigned)(sizeof socket->inbox - socket->received));
}

static void on_read(uv_stream_t *stream, ssize_t size, const uv_buf_t *room)
{
    (void)room;
    struct master_socket *socket = stream->data;
    if (size < 0) {
        fail(socket->subagent,
             size == UV_EOF ? "the master agent closed the connection" : uv_strerror((int)size));
        return;
    }
    socket->received += (size_t)size;
    size_t taken = 0;
    while (socket->subagent && socket->received - taken >= AGENTX_HEADER_SIZE) {
        struct agentx_reader reader = {.at = socket->inbox + taken,
                                       .left = socket->received - taken};
        struct agentx_header header;
        if (!agentx_read_header(&reader, &header) || header.payload_size > AGENTX_MAX_PAYLOAD) {
            fail(socket->subagent, "what it sends is not AgentX, or is over the limit of 64 KiB");
        } else if (reader.left < header.payload_size) {
            break;
        } else {
            reader.left = header.payload_size;
            taken += AGENTX_HEADER_SIZE + header.payload_size;
            take_pdu(socket->subagent, &header, &reader);
        }
    }
    socket->received -= taken;
    memmove(socket->inbox, socket->inbox + taken, socket->received);
}

static void on_connected(uv_connect_t *request, int status)
{
    struct subagent *self = ((struct master_socket *)request->handle->data)->subagent;
    if (!self)
        return;
    if (status == 0)
        status = uv_read_start(request->handle, offer_inbox, on_read);
    if (status == 0)
        ask(self, AGENTX_OPEN);
    else if (status == UV_EACCES)
        fail(self, "permission denied; agentXPerms in snmpd.conf must let this user in");
    else
        fail(self, uv_strerror(status));
}

static void connect_to_master(struct subagent *self)
{
    const struct master_address *master = &self->status.master;
    struct master_socket *socket = self->socket = alloc_zeroed(1, sizeof *socket);
    int status = 0;
    socket->subagent = self;
    self->session = 0;
    self->awaited = AGENTX_OPEN;
    uv_timer_start(&self->timer, on_timer, PATIENCE_MS, 0);
    if (master->tcp.ss_family) {
        uv_tcp_init(self->timer.loop, &socket->tcp);
        uv_tcp_nodelay(&socket->tcp, true);
        status = uv_tcp_connect(&socket->connecting, &socket->tcp,
                                (const struct sockaddr *)&master->tcp, on_connected);
    } else {
        uv_pipe_init(self->timer.loop, &socket->pipe, false);
        uv_pipe_connect(&socket->connecting, &socket->pipe, master->text, on_connected);
    }
    socket->handle.data = socket;
    if (status < 0)
        fail(self, uv_strerror(status));
}

static void on_timer(uv_timer_t *timer)
{
    struct subagent *self = timer->data;
    if (!self->socket)
        connect_to_master(self);
    else if (self->awaited)
        fail(self, "the master agent does not answer");
    else
        ask(self, AGENTX_PING);
}

void subagent_configure(struct api_state *api, uv_loop_t *loop, const struct master_address *master)
{
    struct subagent *self = api->subagent;
    if (self) {
        snmp_tables_clear(&self->tables);
        if (strcmp(self->status.master.text, master->text) == 0)
            return;
        close_socket(self);
        uv_close((uv_handle_t *)&self->timer, free_handle);
        api->subagent = NULL;
    }
    if (!*master->text)
        return;
    self = api->subagent = alloc_zeroed(1, sizeof *self);
    self->tables.api = api;
    self->status.master = *master;
    self->status.since_ms = api->options.clock().wall_ms;
    uv_timer_init(loop, &self->timer);
    self->timer.data = self;
    connect_to_master(self);
}

const struct subagent_status *subagent_status(const struct subagent *subagent)
{
    return &subagent->status;
}
