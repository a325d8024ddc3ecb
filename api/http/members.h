/* Reads the members of a JSON object in a body. Whatever returns false or NULL has replied with a
 * 400 that names the mistake.
 *
 * Ownership: the caller releases the body. Threading: the server's thread. */
#pragma once

#include "api/http/request.h"

/* An object with no members but these. An empty body is an empty object. */
json_t *members_read(struct request *request, struct names allowed);

/* Leaves `flag` alone where the member is absent. */
bool members_flag(struct request *request, json_t *body, const char *name, bool *flag);
