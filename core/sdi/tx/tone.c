#include "core/sdi/tx/tone.h"

#include <math.h>

enum { GROUP_CHANNELS = 4, SD_MOST_SAMPLES = 4, VPID_WORDS = SDI_ANC_EXTRA_WORDS + 4 };
enum { HD_PACKET_WORDS = SDI_ANC_EXTRA_WORDS + SDI_HD_AUDIO_WORDS, CONTROL_WORDS = 11 };

static double samples_per_line(const struct sdi_mode *mode)
{
    return AUDIO_SAMPLE_RATE / sdi_mode_frame_rate(mode) / mode->raster->lines;
}

/* A little more than the mean, to make up for the lines that may have none. */
static unsigned most_per_line(const struct sdi_mode *mode)
{
    return (unsigned)ceil(samples_per_line(mode) * 1.01);
}

unsigned sdi_tone_capacity(const struct sdi_mode *mode)
{
    if (mode->link.standard == SDI_SD)
        return AUDIO_CHANNELS;
    struct sdi_geometry link = sdi_geometry_of_link(mode->geometry);
    unsigned room =
        (link.line_words - link.active_words) / 2 - SDI_HEADER_WORDS - SDI_TRS_WORDS - VPID_WORDS;
    unsigned groups = room / (most_per_line(mode) * HD_PACKET_WORDS);
    return GROUP_CHANNELS * (groups < AUDIO_GROUPS ? groups : AUDIO_GROUPS);
}

void sdi_embedder_start(struct sdi_embedder *embedder, const struct sdi_mode *mode,
                        const struct sdi_tone *tone)
{
    *embedder = (struct sdi_embedder){.samples_per_line = samples_per_line(mode),
                                      .most_per_line = most_per_line(mode),
                                      .status = {1}}; /* professional, and no more is said */
    double peak = fmin(AES_FULL_SCALE * pow(10, tone->dbfs / 20.0), AES_FULL_SCALE - 1);
    for (size_t i = 0; i < SDI_TONE_PERIOD; i++)
        embedder->wave[i] = (int32_t)lround(peak * sin(2 * M_PI * (double)i / SDI_TONE_PERIOD));
    uint8_t crc = 0xFF; /* x^8 + x^4 + x^3 + x^2 + 1, lowest bit first */
    for (size_t bit = 0; bit < AES_BLOCK_FRAMES - 8; bit++)
        crc = crc >> 1 ^ ((crc ^ embedder->status[bit / 8] >> bit % 8) & 1 ? 0xB8 : 0);
    embedder->status[sizeof embedder->status - 1] = crc;
}

static uint32_t subframe_of(const struct sdi_embedder *embedder, const struct sdi_tone *tone,
                            unsigned channel, uint64_t number)
{
    bool sounds = channel < tone->channels && !(tone->silent >> channel & 1);
    int32_t sample = sounds ? embedder->wave[number % SDI_TONE_PERIOD] : 0;
    unsigned frame = number % AES_BLOCK_FRAMES;
    uint32_t subframe = ((uint32_t)(tone->inverted >> channel & 1 ? -sample : sample) & 0xFFFFFF)
                        << 4;
    subframe |= embedder->status[frame / 8] >> frame % 8 & 1 ? AES_C : 0;
    return subframe | (uint32_t)aes_parity_fails(subframe) << 31 | (frame ? 0 : AES_Z);
}

static uint8_t block_number(const struct sdi_embedder *embedder, unsigned ahead)
{
    return (uint8_t)((embedder->packets + ahead) % 255 + 1);
}

/* Each returns the word after the packet. */
static uint16_t *write_hd(const struct sdi_embedder *embedder, const struct sdi_mode *mode,
                          const struct sdi_tone *tone, unsigned group, unsigned ahead,
                          uint16_t *words)
{
    /* The clock is where in its line the sample fell, which is one line back or two. */
    uint64_t number = embedder->samples + ahead;
    double line, phase = modf((double)number / embedder->samples_per_line, &line);
    unsigned clock = (unsigned)(phase * sdi_geometry_of_link(mode->geometry).line_words / 2);
    bool is_late = (uint64_t)line + 1 < embedder->lines;
    uint8_t bytes[SDI_HD_AUDIO_WORDS] = {clock & 0xFF, (clock >> 8 & 0xF) | is_late << 4 |
                                                           (clock >> 12 & 1) << 5};
    for (unsigned i = 0; i < GROUP_CHANNELS; i++) {
        uint32_t subframe = subframe_of(embedder, tone, GROUP_CHANNELS * group + i, number);
        subframe &= i % 2 ? ~(uint32_t)AES_Z : ~0U; /* a pair has one Z */
        for (unsigned byte = 0; byte < 4; byte++)
            bytes[SDI_HD_CLOCK_WORDS + 4 * i + byte] = (uint8_t)(subframe >> 8 * byte);
    }
    uint8_t did = (uint8_t)(SDI_DID_HD_AUDIO - group);
    sdi_anc_write(words, 2, did, block_number(embedder, ahead), bytes, sizeof bytes);
    uint64_t ecc = sdi_hd_audio_ecc(words, 2);
    for (size_t i = 0; i < SDI_HD_ECC_WORDS; i++)
        words[2 * (SDI_HD_AUDIO_WORDS + i)] = sdi_with_parity(ecc >> 8 * i & 0xFF);
    sdi_anc_seal(words, 2);
    return words + 2 * HD_PACKET_WORDS;
}

static uint16_t *write_sd(const struct sdi_embedder *embedder, const struct sdi_tone *tone,
                          unsigned group, unsigned samples, uint16_t *words)
{
    static const uint8_t nothing[SD_MOST_SAMPLES * GROUP_CHANNELS * SDI_SD_SAMPLE_WORDS];
    unsigned count = samples * GROUP_CHANNELS * SDI_SD_SAMPLE_WORDS;
    sdi_anc_write(words, 1, (uint8_t)(SDI_DID_SD_AUDIO - 2 * group), block_number(embedder, 0),
                  nothing, count);
    for (unsigned i = 0; i < samples * GROUP_CHANNELS; i++)
        sdi_sd_write_sample(words + SDI_ANC_HEAD_WORDS + i * SDI_SD_SAMPLE_WORDS,
                            i % GROUP_CHANNELS,
                            subframe_of(embedder, tone, GROUP_CHANNELS * group + i % GROUP_CHANNELS,
                                        embedder->samples + i / GROUP_CHANNELS));
    sdi_anc_seal(words, 1);
    return words + SDI_ANC_EXTRA_WORDS + count;
}

/* No frame number, 48 kHz that is not locked to the video, and which channels are active. */
static uint16_t *write_control(const struct sdi_tone *tone, unsigned group, uint16_t *words)
{
    const uint8_t bytes[CONTROL_WORDS] = {
        [2] = ((1U << tone->channels) - 1) >> GROUP_CHANNELS * group & 0xF};
    sdi_anc_write(words, 2, (uint8_t)(SDI_DID_HD_AUDIO_CONTROL - group), 0, bytes, sizeof bytes);
    words[2 * (SDI_ANC_HEAD_WORDS + 1)] = sdi_nine_bits(1);
    sdi_anc_seal(words, 2);
    return words + 2 * (SDI_ANC_EXTRA_WORDS + CONTROL_WORDS);
}

void sdi_embed_tone(struct sdi_embedder *embedder, const struct sdi_mode *mode,
                    const struct sdi_tone *tone, unsigned line, uint16_t *space)
{
    const struct sdi_raster *raster = mode->raster;
    bool sd = mode->link.standard == SDI_SD;
    unsigned groups = (tone->channels + GROUP_CHANNELS - 1) / GROUP_CHANNELS;
    uint64_t due = (uint64_t)ceil((double)embedder->lines * embedder->samples_per_line);
    unsigned samples = (unsigned)(due - embedder->samples);
    samples = samples < embedder->most_per_line ? samples : embedder->most_per_line;
    if (sdi_is_either_line(raster->switching_line, line - 1) ||
        sdi_is_either_line(raster->edh_line, line))
        samples = 0;
    uint64_t ms = embedder->samples / SDI_TONE_PERIOD % 1000;
    bool dropped = ms >= SDI_DROPOUT_START_MS && ms - SDI_DROPOUT_START_MS < tone->dropout_ms;

    uint16_t *words = space, *y = space + 1;
    for (unsigned group = 0; group < groups && !dropped; group++) {
        if (sd && samples)
            words = write_sd(embedder, tone, group, samples, words);
        for (unsigned i = 0; !sd && i < samples; i++)
            words = write_hd(embedder, mode, tone, group, i, words);
        if (!sd && line > 2 && sdi_is_either_line(raster->switching_line, line - 2))
            y = write_control(tone, group, y);
    }
    embedder->packets += sd ? samples > 0 : samples;
    embedder->samples += samples;
    embedder->lines++;
}
