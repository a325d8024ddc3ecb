/* Requests for a bulky reply take turns, one to each round of the server. However many of them
 * wait, an event or a small request then waits for only one.
 *
 * Ownership: the line is the server's; its requests are the library's. Threading: the server's
 * thread. */
#pragma once

#include "api/http/request.h"

/* Returns false after suspending the request, which is dispatched anew when its turn has come. */
bool fair_queue_enter(struct request *request);

/* Lets the first in line go on. Returns false if none waits. */
bool fair_queue_admit_next(struct api *api);
