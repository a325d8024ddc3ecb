#include "core/sdi/content/loudness.h"

#include <ebur128.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* The pairs of a programme come in turns, and never this far apart. */
enum { QUEUE_FRAMES = 512 };
/* The latest true peak is the highest of so many windows: three seconds. */
enum { PEAK_WINDOWS = 30 };
enum { MOMENTARY_FRAMES = AUDIO_SAMPLE_RATE * 4 / 10, SHORT_TERM_FRAMES = AUDIO_SAMPLE_RATE * 3 };

struct sdi_loudness {
    ebur128_state *state;
    struct programme programme;
    unsigned window_s;
    uint64_t frames;
    size_t queued[PROGRAMME_MAX_CHANNELS];
    int queue[QUEUE_FRAMES * PROGRAMME_MAX_CHANNELS]; /* interleaved */
    double peak, highest_peak, peaks[PEAK_WINDOWS];
    size_t windows;
};

struct sdi_loudness *sdi_loudness_create(struct programme programme, unsigned window_s)
{
    struct sdi_loudness *loudness = alloc_zeroed(1, sizeof *loudness);
    loudness->programme = programme;
    loudness->window_s = window_s;
    /* The library's own order of channels is that of a programme. */
    loudness->state =
        alloc_check(ebur128_init(programme.count, AUDIO_SAMPLE_RATE,
                                 EBUR128_MODE_I | EBUR128_MODE_LRA | EBUR128_MODE_TRUE_PEAK));
    if (window_s)
        ebur128_set_max_history(loudness->state, window_s * 1000UL);
    return loudness;
}

void sdi_loudness_destroy(struct sdi_loudness *loudness)
{
    if (loudness)
        ebur128_destroy(&loudness->state);
    free(loudness);
}

static void measure(struct sdi_loudness *loudness, size_t ready)
{
    size_t channels = loudness->programme.count, longest = 0;
    ebur128_add_frames_int(loudness->state, loudness->queue, ready);
    loudness->frames += ready;
    for (size_t i = 0; i < channels; i++) {
        double peak = 0;
        ebur128_prev_true_peak(loudness->state, (unsigned)i, &peak);
        loudness->peak = fmax(loudness->peak, peak);
        loudness->queued[i] -= ready;
        longest = loudness->queued[i] > longest ? loudness->queued[i] : longest;
    }
    memmove(loudness->queue, loudness->queue + ready * channels,
            longest * channels * sizeof *loudness->queue);
}

void sdi_loudness_add(struct sdi_loudness *loudness, unsigned pair, const int32_t *frames,
                      size_t count)
{
    size_t channels = loudness->programme.count, ready = QUEUE_FRAMES;
    for (size_t i = 0; i < channels; i++) {
        unsigned channel = loudness->programme.channels[i];
        size_t *queued = &loudness->queued[i];
        if (channel / 2 == pair && *queued + count > QUEUE_FRAMES)
            *queued = 0;
        for (size_t frame = 0; channel / 2 == pair && frame < count; frame++)
            loudness->queue[(*queued)++ * channels + i] = frames[2 * frame + channel % 2] * 256;
        ready = *queued < ready ? *queued : ready;
    }
    if (ready)
        measure(loudness, ready);
}

void sdi_loudness_end_window(struct sdi_loudness *loudness)
{
    loudness->peaks[loudness->windows++ % PEAK_WINDOWS] = loudness->peak;
    loudness->highest_peak = fmax(loudness->highest_peak, loudness->peak);
    loudness->peak = 0;
}

static float figure(const struct sdi_loudness *loudness, int (*get)(ebur128_state *, double *),
                    uint64_t frames_needed)
{
    double value;
    bool known = loudness->frames >= frames_needed && get(loudness->state, &value) == 0;
    return known ? (float)value : NAN;
}

void sdi_loudness_read(const struct sdi_loudness *loudness, enum sdi_extent extent,
                       struct loudness *result)
{
    double peak = extent == SDI_WHOLE_SIGNAL ? loudness->highest_peak : 0;
    for (size_t i = 0; i < PEAK_WINDOWS; i++)
        peak = fmax(peak, loudness->peaks[i]);
    result->measured = loudness->frames;
    result->settled = loudness->frames >= (uint64_t)loudness->window_s * AUDIO_SAMPLE_RATE;
    result->momentary = figure(loudness, ebur128_loudness_momentary, MOMENTARY_FRAMES);
    result->short_term = figure(loudness, ebur128_loudness_shortterm, SHORT_TERM_FRAMES);
    result->integrated = figure(loudness, ebur128_loudness_global, MOMENTARY_FRAMES);
    result->range = figure(loudness, ebur128_loudness_range, SHORT_TERM_FRAMES);
    result->true_peak = peak > 0 ? (float)(20 * log10(peak)) : -INFINITY;
}
