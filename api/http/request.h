/* One HTTP request, from its first header to its reply.
 *
 * Ownership: freed when the library completes it. Threading: the server's thread, but for the
 * worker that request_defer() lends it to. */
#pragma once

#include <jansson.h>

#include "api/http/server.h"
#include "core/base/zone.h"
#include "core/store/alarm_rows.h"
#include "core/store/read/history.h"
#include "core/store/read/query.h"

struct request {
    struct api *api;
    struct MHD_Connection *connection;
    const char *path;
    const char *method;
    const char *version; /* of HTTP */

    char *body;
    size_t body_size; /* as sent, which may be more than was kept */
    bool dispatched;
    bool admitted;

    char id[2 * ID_SIZE]; /* the {id} of its route */
    char actor[ID_SIZE];  /* the token's name */
    enum access_role role;

    unsigned status;
    struct MHD_Response *response;
    bool response_is_shared;

    struct pool_task task;
    const struct plant *plant; /* for the worker, as it was when the request was deferred */
    void (*deferred)(struct request *request, sqlite3 *db);
    void (*then)(struct request *request); /* back on the server's thread, if no reply is set */
    union {
        struct {
            size_t channel;
            struct hal_request request;
            char id[COMMAND_ID_SIZE];
        } command;
        struct incident_query incidents;
        struct event_query events;
        struct history_query history;
        struct record note;
    } query;
    unsigned counted; /* for a history: bit 1 << counter for each count that exists */
    struct selection *selection;
    struct sdi_thumbnail *thumbnail;
    const struct zone *zone; /* of the times in its parameters, if it names one */
};

/* The two callbacks of libmicrohttpd. */
enum MHD_Result request_handle(void *api, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *upload,
                               size_t *upload_size, void **state);
void request_complete(void *api, struct MHD_Connection *connection, void **state,
                      enum MHD_RequestTerminationCode why);

/* NULL where there is none. */
const char *request_header(const struct request *request, const char *name);

/* Has a worker call `run` with the request and a read connection; it sets the reply, or leaves
 * that to `then`. */
void request_defer(struct request *request, void (*run)(struct request *request, sqlite3 *db));

/* The channel that the route names. Returns false after replying 404. */
bool request_channel(struct request *request, size_t *channel);
