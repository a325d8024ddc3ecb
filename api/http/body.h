/* Reads a small JSON object of strings. Whatever returns false or NULL has replied with a 400.
 *
 * Ownership: the caller releases the object, which owns its strings. Threading: the server's. */
#pragma once

#include "api/http/request.h"

/* An empty body is an empty object. `members` ends with NULL; each may be absent or null. */
json_t *body_of_strings(struct request *request, const char *const *members);

/* NULL where it is absent, null or empty. */
const char *body_string(json_t *body, const char *member);

bool body_copy(struct request *request, json_t *body, const char *member, char *text, size_t size);

/* The route's {id} as a number. Replies 404 that there is no such `what` if it is none. */
bool request_number(struct request *request, const char *what, int64_t *id);
