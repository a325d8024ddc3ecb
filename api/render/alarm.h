/* The JSON of alarms, incidents and silences. openapi.json describes each member.
 *
 * Ownership: the caller releases each result. Threading: any thread. */
#pragma once

#include "api/render/render.h"

json_t *render_alarm(const struct alarm *alarm);

/* `alarms` are all of one incident's, the first first. */
json_t *render_incident(const struct alarm *alarms, size_t count);

json_t *render_silence(const struct silence *silence);
