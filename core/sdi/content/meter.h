/* Measures one AES3 pair: levels, phase, silence, clipping, and whether it carries data.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"
#include "core/sdi/content/presence.h"

/* Samples wait until there are so many frames, which are then measured in vectors. */
enum { METER_BLOCK_FRAMES = 64 };

struct meter_sums {
    uint64_t frames;
    float peak[2];
    double squares[2], product;
};

struct meter {
    int32_t block[METER_BLOCK_FRAMES][2];
    unsigned held;
    int32_t last[2]; /* the frame before the block */
    uint64_t frames;
    struct meter_sums window, latest, whole;
    uint64_t clips[2], window_clips[2];
    unsigned clip_run[2];
    uint64_t silent_frames[2], longest_silence[2];
    bool heard[2]; /* since the signal was last lost */

    bool flagged_as_data; /* by its channel status */
    bool after_preamble;  /* the next frame names the burst's type */
    bool has_data_type;
    uint8_t data_type;
    struct sdi_sighting data;
};

/* Measures the frames that it holds, and drops them. */
void meter_measure_block(struct meter *meter, struct sdi_clock clock);

/* What was measured since the last call becomes the latest. A peak below `silence` is silent. */
void meter_end_window(struct meter *meter, struct sdi_clock clock, float silence);

/* The signal has gone, so a silence ends here. */
void meter_lose(struct meter *meter);

bool meter_has_data(const struct meter *meter, struct sdi_clock clock);

/* Fills in the counts of samples and clips, and for channels that are `listed`, the levels. */
void meter_read(const struct meter *meter, struct sdi_clock clock, enum sdi_extent extent,
                float silence, struct audio_channel channels[2], struct audio_pair *pair);
