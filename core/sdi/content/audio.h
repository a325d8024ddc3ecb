/* Takes the samples out of audio packets, checks them, and hands them to the meters.
 *
 * Ownership: zeroed and then set up to start; sdi_audio_free() ends it. Threading: one thread. */
#pragma once

#include "core/sdi/content/loudness.h"
#include "core/sdi/content/meter.h"
#include "core/sdi/wire/anc.h"

struct sdi_audio_pair {
    struct meter meter;
    struct sdi_sighting sample;
    bool running;       /* so that a pause from here on is a dropout */
    bool status_is_due; /* the next frame has the channel status bit that marks data */
    uint32_t left;      /* in SD, the subframe that waits for its right */
    bool has_left;
    uint64_t dropouts, parity_errors[2];
};

struct sdi_audio_group {
    uint8_t block_number; /* 0: the next may be any */
    struct audio_group counts;
};

struct sdi_audio {
    int64_t window_end_ns;
    struct audio_setup setup;
    float silence; /* as a sample */
    struct sdi_audio_pair pairs[AUDIO_PAIRS];
    struct sdi_audio_group groups[AUDIO_GROUPS];
    struct sdi_loudness *loudness; /* NULL without a programme */
};

void sdi_audio_set_up(struct sdi_audio *audio, struct audio_setup setup);
void sdi_audio_free(struct sdi_audio *audio);

/* Ignores a packet that is not of audio data. */
void sdi_audio_take(struct sdi_audio *audio, const struct sdi_anc_packet *packet,
                    const struct sdi_clock *clock);

/* Call at `window_end_ns`, or before it at the end of the input. */
void sdi_audio_end_window(struct sdi_audio *audio, struct sdi_clock clock);

void sdi_audio_gap(struct sdi_audio *audio, struct sdi_clock clock);

void sdi_audio_read(const struct sdi_audio *audio, struct sdi_clock clock, enum sdi_extent extent,
                    struct content *content);
