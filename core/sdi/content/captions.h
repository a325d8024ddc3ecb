/* Checks caption packets (ST 334), and hands their data to the CEA-608 and CEA-708 decoders.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/sdi/content/cea608.h"
#include "core/sdi/content/cea708.h"
#include "core/sdi/content/presence.h"

struct sdi_captions {
    struct cea608 cea608;
    struct cea708 cea708;
    struct sdi_sighting text, text_608, text_708;
};

/* Each returns whether the packet is sound. The first is a caption distribution packet. */
bool sdi_captions_take_cdp(struct sdi_captions *captions, const uint8_t *bytes, size_t size,
                           struct sdi_clock clock);
bool sdi_captions_take_608(struct sdi_captions *captions, const uint8_t *bytes, size_t size,
                           struct sdi_clock clock);

/* That of CC1, unless only the primary service of CEA-708 has had text of late. */
const struct transcript *sdi_captions_transcript(const struct sdi_captions *captions);

/* Fills the text, and what it is of. */
void sdi_captions_read(const struct sdi_captions *captions, struct caption_state *state);
