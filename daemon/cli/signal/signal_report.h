/* What `sdimon analyze` says of a finished analysis.
 *
 * Ownership: the caller releases the JSON. Threading: the main thread. */
#pragma once

#include <jansson.h>

#include "core/capture/analysis.h"

/* `warning` is empty, or says why the file was not read to its end. */
json_t *signal_report_json(const struct analysis *analysis, const char *warning);

/* For people, on standard output. */
void signal_report_print(const struct analysis *analysis);
