/* Reads a request's query parameters and JSON body. Whatever returns false or NULL for a mistake
 * has replied with a 400 that names it.
 *
 * Ownership: strings are the request's. Threading: the server's thread. */
#pragma once

#include "api/http/request.h"

/* Refuses parameters that are not in `allowed`, a list that ends with NULL, or that come twice. */
bool input_check_parameters(struct request *request, const char *const *allowed);

/* NULL where it is absent or empty. */
const char *input_text(const struct request *request, const char *name);

/* These leave their result alone where the parameter is absent or empty. */
bool input_time(struct request *request, const char *name, int64_t now_ms, int64_t *wall_ms);
bool input_number(struct request *request, const char *name, int64_t min, int64_t max,
                  int64_t *number);

/* "from" and "to", which must be in order. */
bool input_period(struct request *request, int64_t now_ms, int64_t *from_ms, int64_t *to_ms);

/* The same, up to now at the latest, since the future has no history. Without "from" it is
 * `default_ms` long. */
bool input_past_period(struct request *request, int64_t now_ms, int64_t default_ms,
                       int64_t *from_ms, int64_t *to_ms);

/* "type": event types, split on commas, as a bit for each. */
bool input_event_types(struct request *request, bit_set *types);

/* The body as JSON. The caller releases it. */
json_t *input_body(struct request *request);

/* The same, for an object whose "type" is one of `types`. */
json_t *input_typed_body(struct request *request, struct names types, int *type);

/* Refuses members other than "type" and `other`, which may be NULL. */
bool input_check_members(struct request *request, json_t *body, const char *other);

/* Copies a member's string, without the white space around it. */
bool input_free_text(struct request *request, const char *name, json_t *value, bool many_lines,
                     char *text, size_t size);

/* The channel that the route names. Returns false after replying 404. */
bool request_channel(struct request *request, size_t *channel);

/* Returns false after replying with `status` that no channel is in this group. */
bool request_group(struct request *request, const char *group, unsigned status);

/* Reads "step": whole seconds or minutes, as `unit_ms` says, that cut the period into at most
 * `max_steps`. By default it is the shortest round one that keeps them few. */
bool input_step(struct request *request, int64_t period_ms, int64_t unit_ms, int max_steps,
                int64_t *step_ms);

/* Reads "include", which can only be `extra`. */
bool input_include(struct request *request, const char *extra, bool *included);

/* Reads "format", which is json unless it says csv. */
bool input_format(struct request *request, bool *is_csv);
