/* Checks OP-47 subtitle distribution packets, and has libzvbi decode one subtitle page of them.
 *
 * Ownership: zeroed to start; sdi_teletext_free() ends it. Threading: one thread. */
#pragma once

#include "core/sdi/content/presence.h"
#include "core/sdi/content/transcript.h"

struct vbi_decoder;

struct sdi_teletext {
    struct vbi_decoder *zvbi; /* from the first subtitle page on */
    unsigned page, text_page; /* such as 0x801: the one being received, or 0; that of the text */
    bool has_rows;
    struct sdi_sighting text;
    struct transcript transcript;
};

/* Returns whether the packet is sound. */
bool sdi_teletext_take(struct sdi_teletext *teletext, const uint8_t *bytes, size_t size,
                       struct sdi_clock clock);

/* Fills the text, and what it is of. */
void sdi_teletext_read(const struct sdi_teletext *teletext, struct caption_state *state);

void sdi_teletext_free(struct sdi_teletext *teletext);
