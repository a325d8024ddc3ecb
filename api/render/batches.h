/* The JSON of presets and cable tests. openapi.json describes each member.
 *
 * Ownership: the caller releases each result. Threading: any thread. */
#pragma once

#include <jansson.h>

#include "core/monitor/batch/cable_plan.h"
#include "core/monitor/batch/preset_run.h"

json_t *render_preset(const struct plant *plant, const struct preset *preset);
json_t *render_preset_plan(const struct preset *preset, const struct preset_plan *plan);
json_t *render_preset_run(const struct preset_run *run);

json_t *render_cable_plan(const struct plant *plant, const struct cable_plan *plan,
                          int64_t duration_ms);
json_t *render_cable_test(const struct cable_test *test);
