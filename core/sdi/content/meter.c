#include "core/sdi/content/meter.h"

#include <math.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/sdi/wire/audio_words.h"

/* Bursts of every ST 337 type come many times in this. */
#define DATA_LIFE_NS (500 * NS_PER_MS)

/* A clip is a run of samples at full scale, which for 16 bits is a little below that of 24. */
enum { CLIP_LEVEL = 0x7FFF00, CLIP_RUN = 3 };
enum { NULL_BURST = 0, PAUSE_BURST = 3 };

typedef int32_t integers __attribute__((vector_size(16)));
typedef float reals __attribute__((vector_size(16)));

static void count_clips(struct meter *meter, unsigned side)
{
    for (unsigned i = 0; i < meter->held; i++) {
        int32_t sample = meter->block[i][side];
        bool full = sample >= CLIP_LEVEL || sample <= -CLIP_LEVEL;
        meter->window_clips[side] += full && meter->clip_run[side] == CLIP_RUN - 1;
        meter->clip_run[side] =
            full ? meter->clip_run[side] + (meter->clip_run[side] < CLIP_RUN) : 0;
    }
}

/* ST 337 has zeros before a preamble, so that sound is not taken for one by chance. */
static void find_bursts(struct meter *meter, struct sdi_clock clock)
{
    static const struct {
        uint32_t pa, pb;
    } preambles[] = {{0xF87200, 0x4E1F00}, {0x6F8720, 0x54E1F0}, {0x96F872, 0xA54E1F}};
    const int32_t *before = meter->last;
    for (unsigned i = 0; i < meter->held; before = meter->block[i++]) {
        uint32_t left = (uint32_t)meter->block[i][0] & 0xFFFFFF;
        uint32_t right = (uint32_t)meter->block[i][1] & 0xFFFFFF;
        if (meter->after_preamble) {
            unsigned type = left >> 8 & 0x1F; /* in the same bits at each word length */
            if (type != NULL_BURST && type != PAUSE_BURST) {
                meter->has_data_type = true;
                meter->data_type = (uint8_t)type;
            }
            meter->after_preamble = false;
        }
        if (before[0] | before[1])
            continue;
        for (size_t p = 0; p < COUNT_OF(preambles); p++) {
            if (left == preambles[p].pa && right == preambles[p].pb) {
                meter->after_preamble = true;
                meter->data = sdi_sighted(clock);
            }
        }
    }
}

void meter_measure_block(struct meter *meter, struct sdi_clock clock)
{
    enum { SMALLEST_PREAMBLE = 0x4E1F00 }; /* of the right channel, in magnitude */
    if (!meter->held)
        return;
    if (meter->held % 2)
        memset(meter->block[meter->held], 0, sizeof meter->block[0]);
    reals squares = {0}, products = {0};
    integers peaks = {0};
    for (unsigned i = 0; i < meter->held; i += 2) {
        integers samples;
        memcpy(&samples, &meter->block[i][0], sizeof samples);
        reals values = __builtin_convertvector(samples, reals);
        squares += values * values;
        products += values * (reals){values[1], values[0], values[3], values[2]};
        integers sizes = (samples ^ samples >> 31) - (samples >> 31), higher = sizes > peaks;
        peaks = (sizes & higher) | (peaks & ~higher);
    }
    struct meter_sums *sums = &meter->window;
    sums->frames += meter->held;
    sums->product += (double)products[0] + products[2];
    for (unsigned side = 0; side < 2; side++) {
        int32_t peak = peaks[side] > peaks[side + 2] ? peaks[side] : peaks[side + 2];
        sums->peak[side] = (float)peak > sums->peak[side] ? (float)peak : sums->peak[side];
        sums->squares[side] += (double)squares[side] + squares[side + 2];
        if (peak >= CLIP_LEVEL)
            count_clips(meter, side);
        else
            meter->clip_run[side] = 0;
        if (side == 1 && (peak >= SMALLEST_PREAMBLE || meter->after_preamble))
            find_bursts(meter, clock);
    }
    if (meter->flagged_as_data)
        meter->data = sdi_sighted(clock);
    memcpy(meter->last, meter->block[meter->held - 1], sizeof meter->last);
    meter->frames += meter->held;
    meter->held = 0;
}

void meter_lose(struct meter *meter)
{
    meter->latest = (struct meter_sums){0};
    meter->silent_frames[0] = meter->silent_frames[1] = 0;
    meter->heard[0] = meter->heard[1] = meter->flagged_as_data = false;
}

bool meter_has_data(const struct meter *meter, struct sdi_clock clock)
{
    return sdi_presence(meter->data, clock, DATA_LIFE_NS) == SDI_YES;
}

void meter_end_window(struct meter *meter, struct sdi_clock clock, float silence)
{
    const struct meter_sums *window = &meter->window;
    if (!window->frames)
        return;
    bool is_sound = !meter_has_data(meter, clock);
    for (unsigned side = 0; side < 2; side++) {
        bool silent = is_sound && window->peak[side] < silence;
        meter->silent_frames[side] = silent ? meter->silent_frames[side] + window->frames : 0;
        meter->heard[side] |= !silent;
        if (meter->silent_frames[side] > meter->longest_silence[side])
            meter->longest_silence[side] = meter->silent_frames[side];
        if (is_sound) {
            meter->whole.peak[side] = fmaxf(meter->whole.peak[side], window->peak[side]);
            meter->whole.squares[side] += window->squares[side];
            meter->clips[side] += meter->window_clips[side];
        }
        meter->window_clips[side] = 0;
    }
    meter->whole.frames += is_sound ? window->frames : 0;
    meter->whole.product += is_sound ? window->product : 0;
    meter->latest = is_sound ? *window : (struct meter_sums){0};
    meter->window = (struct meter_sums){0};
}

static float decibels(double amplitude)
{
    return amplitude > 0 ? (float)(20 * log10(amplitude / AES_FULL_SCALE)) : -INFINITY;
}

void meter_read(const struct meter *meter, struct sdi_clock clock, enum sdi_extent extent,
                float silence, struct audio_channel channels[2], struct audio_pair *pair)
{
    bool whole = extent == SDI_WHOLE_SIGNAL;
    bool is_data = whole ? meter->data.ever : meter_has_data(meter, clock);
    const struct meter_sums *sums = whole ? &meter->whole : &meter->latest;
    for (unsigned side = 0; side < 2; side++) {
        struct audio_channel *channel = &channels[side];
        channel->samples = meter->frames;
        channel->clips = meter->clips[side];
        channel->longest_silence_s = (float)meter->longest_silence[side] / AUDIO_SAMPLE_RATE;
        if (channel->listed && !is_data && sums->frames) {
            channel->peak = decibels(sums->peak[side]);
            channel->rms = decibels(sqrt(sums->squares[side] / (double)sums->frames));
            channel->silent = sdi_answer_of(sums->peak[side] < silence);
            channel->pause = (struct pause){
                (int64_t)(meter->silent_frames[side] / (AUDIO_SAMPLE_RATE / MS_PER_S)) * NS_PER_MS,
                meter->heard[side]};
        }
    }
    if (!channels[0].listed)
        return;
    pair->data = sdi_answer_of(is_data);
    if (is_data && meter->has_data_type)
        pair->data_type = (int8_t)meter->data_type;
    if (!is_data && sums->squares[0] > 0 && sums->squares[1] > 0)
        pair->phase = (float)(sums->product / sqrt(sums->squares[0] * sums->squares[1]));
}
