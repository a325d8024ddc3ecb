/* Embeds line-up tone in the generator's lines: 1 kHz at 48 kHz, as ST 299-1 or, in SD, ST 272.
 *
 * Ownership: plain values. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"
#include "core/sdi/tx/mode.h"
#include "core/sdi/wire/audio_words.h"

/* A dropout begins this long into each second, so that a file of two frames has it. */
enum { SDI_TONE_DBFS = -18, SDI_DROPOUT_START_MS = 5, SDI_MAX_DROPOUT_MS = 900 };

struct sdi_tone {
    unsigned channels; /* 0: no audio. The rest of the last group is silent */
    int dbfs;
    uint16_t silent, inverted; /* a bit for each channel */
    unsigned dropout_ms;       /* without packets, in each second */
};

enum { SDI_TONE_PERIOD = AUDIO_SAMPLE_RATE / 1000 };

struct sdi_embedder {
    int32_t wave[SDI_TONE_PERIOD];
    uint8_t status[AES_BLOCK_FRAMES / 8];
    double samples_per_line;
    unsigned most_per_line;
    uint64_t lines, samples, packets; /* so far; the last of each group */
};

/* How many channels the horizontal blanking has room for. */
unsigned sdi_tone_capacity(const struct sdi_mode *mode);

void sdi_embedder_start(struct sdi_embedder *embedder, const struct sdi_mode *mode,
                        const struct sdi_tone *tone);

/* Call for each line of link A. `space` is its horizontal ancillary space, from the first free
 * word: in HD, that of C. Y is used only on lines that have no VPID. */
void sdi_embed_tone(struct sdi_embedder *embedder, const struct sdi_mode *mode,
                    const struct sdi_tone *tone, unsigned line, uint16_t *space);
