/* What `sdimon analyze` says of a stream's audio and ancillary data, from a finished decoder.
 *
 * Ownership: nothing is kept. Threading: the main thread. */
#pragma once

#include <jansson.h>

#include "core/sdi/content/decoder.h"

/* Adds the members that a channel has too, and the transcripts. */
void signal_content_add_json(json_t *stream, const struct sdi_decoder *decoder);

/* For people, on standard output. */
void signal_content_print(const struct sdi_decoder *decoder);
