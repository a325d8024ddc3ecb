/* Encodes a thumbnail for a browser.
 *
 * Ownership: the caller frees the result. Threading: any thread. */
#pragma once

#include "core/sdi/rx/screen.h"

#define THUMBNAIL_MEDIA_TYPE "image/png"

uint8_t *thumbnail_png(const struct sdi_thumbnail *thumbnail, size_t *size);
