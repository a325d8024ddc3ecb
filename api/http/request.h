/* One HTTP request, from its first header to its reply.
 *
 * Ownership: freed when the library completes it. Threading: the server's thread, but for the
 * worker that request_defer() lends it to. */
#pragma once

#include <jansson.h>

#include "api/state/state.h"
#include "core/base/alloc.h"

struct request {
    struct api_state *api;
    struct MHD_Connection *connection;
    const char *path;
    const char *method;
    const char *version; /* of HTTP */

    char *body;
    size_t body_size; /* as sent, which may be more than was kept */
    bool dispatched;
    bool admitted; /* it has been through the fair queue */

    char id[2 * ID_SIZE]; /* the {id} of its route */
    char actor[ID_SIZE];  /* the token's name */
    enum access_role role;

    unsigned status;
    struct MHD_Response *response;

    /* These three are freed with it, and are NULL where its route has no use for them. */
    void *query; /* what the handler has read, for its worker */
    struct selection *selection;
    struct deferred *deferred;
    const struct zone *zone; /* of the times in its parameters, if it names one */
};

/* NULL where there is none. */
static inline const char *request_header(const struct request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

/* Sets `query` to zeroed memory, and returns that. */
static inline void *request_make_query(struct request *request, size_t size)
{
    return request->query = alloc_zeroed(1, size);
}
