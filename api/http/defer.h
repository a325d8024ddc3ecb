/* Has a request answered later: by a worker, or in its turn among the bulky replies.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

struct deferred {
    struct task task;
    const struct plant *plant; /* for the worker, as it was when the request was deferred */
    void (*run)(struct request *request, sqlite3 *db);
    void (*then)(struct request *request); /* back on the server's thread, if no reply is set */
};

/* Has a worker call `run`, which sets the reply or leaves that to `then`. Returns false after
 * replying 503. */
bool request_defer(struct request *request, enum task_kind kind,
                   void (*run)(struct request *request, sqlite3 *db));

/* Returns false after putting the request into the fair queue, from which it is dispatched anew. */
bool request_is_admitted(struct request *request);
