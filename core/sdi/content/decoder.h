/* Decodes what a signal carries, from its ancillary packets, one at a time. It needs no raster, so
 * the packets may come from lines of SDI or from ST 2110-40. It reads no clock.
 *
 * Ownership: the caller destroys it; no packet is borrowed past a call. It takes 20 kB, and
 * allocates more only for loudness and for teletext. Threading: one thread at a time. */
#pragma once

#include "core/model/signal/content.h"
#include "core/sdi/content/presence.h"
#include "core/sdi/wire/anc.h"

struct sdi_decoder;

struct sdi_decoder *sdi_decoder_create(void);
void sdi_decoder_destroy(struct sdi_decoder *decoder);

/* Loudness starts anew if its programme or window changes. */
void sdi_decoder_set_up(struct sdi_decoder *decoder, struct audio_setup setup);

/* The packets that follow are of this time in the signal, counted from its start. A time before the
 * last is ignored. */
void sdi_decoder_advance(struct sdi_decoder *decoder, int64_t signal_ns);

/* Takes any packet from sdi_anc_read(). One with a bad checksum counts as an error of its service.
 * One that is cut off, has bad parity, or is of no service here, is ignored. */
void sdi_decoder_take(struct sdi_decoder *decoder, const struct sdi_anc_packet *packet);

/* Packets may be missing here through no fault of the signal, as after a loss on the network. Call
 * it before advancing over the hole. */
void sdi_decoder_gap(struct sdi_decoder *decoder);

/* The signal has gone, so nothing is known to be present or absent until it is back. */
void sdi_decoder_lose(struct sdi_decoder *decoder);

/* The input ends: measures the audio that is still held. More may follow, as after a gap. */
void sdi_decoder_finish(struct sdi_decoder *decoder);

/* The latest levels are those of a tenth of a second. */
void sdi_decoder_read(const struct sdi_decoder *decoder, enum sdi_extent extent,
                      struct content *content);

enum { SDI_TRANSCRIPT_SIZE = 2048 };

/* The first lines of CONTENT_CAPTIONS or CONTENT_TELETEXT, in the form of their `text`. */
void sdi_decoder_transcript(const struct sdi_decoder *decoder, enum content_service service,
                            char text[SDI_TRANSCRIPT_SIZE]);
