/* Hands single ancillary packets to a decoder.
 *
 * Ownership: the caller destroys the decoder. Threading: one thread. */
#pragma once

#include <stdlib.h>

#include "core/sdi/content/decoder.h"

static inline void take_words(struct sdi_decoder *decoder, const uint16_t *words, size_t count)
{
    struct sdi_anc_packet packet;
    if (!sdi_anc_read(words, count, 1, &packet))
        abort();
    sdi_decoder_take(decoder, &packet);
}

static inline void take_bytes(struct sdi_decoder *decoder, uint8_t did, uint8_t sdid,
                              const uint8_t *bytes, size_t size)
{
    uint16_t words[SDI_ANC_EXTRA_WORDS + 255];
    sdi_anc_write(words, 1, did, sdid, bytes, (unsigned)size);
    take_words(decoder, words, SDI_ANC_EXTRA_WORDS + size);
}

static inline struct content content_of(const struct sdi_decoder *decoder, enum sdi_extent extent)
{
    struct content content;
    sdi_decoder_read(decoder, extent, &content);
    return content;
}
