#include "core/sdi/content/audio.h"

#include <math.h>
#include <string.h>

#include "core/base/moment.h"
#include "core/sdi/wire/audio_words.h"

#define WINDOW_NS (100 * NS_PER_MS)
#define AUDIO_LIFE_NS (200 * NS_PER_MS)
/* Longer than the vertical blanking of SD, in which some equipment embeds nothing. */
#define DROPOUT_NS (3 * NS_PER_MS)

#define ALWAYS_INLINE inline __attribute__((always_inline))

enum { CHANNELS_PER_GROUP = 4, SUBFRAME_WORDS = 4, LAST_BLOCK_NUMBER = 255 };

void sdi_audio_set_up(struct sdi_audio *audio, struct audio_setup setup)
{
    if (memcmp(&setup.programme, &audio->setup.programme, sizeof setup.programme) != 0 ||
        setup.window_s != audio->setup.window_s) {
        sdi_loudness_destroy(audio->loudness);
        audio->loudness =
            setup.programme.count ? sdi_loudness_create(setup.programme, setup.window_s) : NULL;
    }
    audio->setup = setup;
    audio->silence = AES_FULL_SCALE * powf(10, (float)setup.silence_dbfs / 20);
}

void sdi_audio_free(struct sdi_audio *audio)
{
    sdi_loudness_destroy(audio->loudness);
}

static void measure_block(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                          struct sdi_clock clock)
{
    struct meter *meter = &pair->meter;
    size_t count = meter->held;
    meter_measure_block(meter, clock);
    if (audio->loudness && count && !meter_has_data(meter, clock))
        sdi_loudness_add(audio->loudness, (unsigned)(pair - audio->pairs), &meter->block[0][0],
                         count);
}

static ALWAYS_INLINE void check_for_dropout(struct sdi_audio_pair *pair, int64_t now_ns)
{
    if (now_ns - pair->sample.at_ns > DROPOUT_NS && pair->running) {
        pair->dropouts++;
        pair->running = false;
    }
}

static ALWAYS_INLINE void add_frame(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                                    int32_t left, int32_t right, const struct sdi_clock *clock)
{
    struct meter *meter = &pair->meter;
    check_for_dropout(pair, clock->now_ns);
    pair->running = true;
    pair->sample = sdi_sighted(*clock);
    meter->block[meter->held][0] = left;
    meter->block[meter->held][1] = right;
    if (++meter->held == METER_BLOCK_FRAMES)
        measure_block(audio, pair, *clock);
}

/* The second bit of a channel status block says that the samples are not linear PCM. */
static ALWAYS_INLINE void take_frame(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                                     uint32_t left, uint32_t right, const struct sdi_clock *clock)
{
    if (pair->status_is_due)
        pair->meter.flagged_as_data = left & AES_C;
    pair->status_is_due = left & AES_Z;
    add_frame(audio, pair, aes_sample(left), aes_sample(right), clock);
}

/* A wrong bit must not show as a peak, so a damaged frame is measured as one of silence. */
static void take_damaged_frame(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                               const struct sdi_clock *clock)
{
    pair->status_is_due = false;
    add_frame(audio, pair, 0, 0, clock);
}

/* The number counts from 1 to 255, or is always 0. */
static void check_block_number(struct sdi_audio_group *group, uint8_t number)
{
    unsigned due = group->block_number == LAST_BLOCK_NUMBER ? 1 : group->block_number + 1U;
    group->counts.block_errors += group->block_number && number != due;
    group->block_number = number;
}

static void take_damaged_hd(struct sdi_audio *audio, unsigned group,
                            const struct sdi_anc_packet *packet, const uint32_t *subframes,
                            const struct sdi_clock *clock)
{
    for (unsigned channel = 0; channel < CHANNELS_PER_GROUP; channel++) {
        bool fails = aes_parity_fails(subframes[channel]);
        for (unsigned i = 0; i < SUBFRAME_WORDS; i++) {
            uint16_t word =
                packet->data[(SDI_HD_CLOCK_WORDS + channel * SUBFRAME_WORDS + i) * packet->stride];
            fails |= word != sdi_with_parity(word);
        }
        audio->pairs[2 * group + channel / 2].parity_errors[channel % 2] += fails;
    }
    take_damaged_frame(audio, &audio->pairs[2 * group], clock);
    take_damaged_frame(audio, &audio->pairs[2 * group + 1], clock);
}

/* `stride` is a constant where it matters. A wrong parity bit of a word breaks the checksum, so
 * the words are looked at one by one only then. */
static ALWAYS_INLINE void take_hd(struct sdi_audio *audio, unsigned group,
                                  const struct sdi_anc_packet *packet, size_t stride,
                                  const struct sdi_clock *clock)
{
    const uint16_t *words = packet->data + SDI_HD_CLOCK_WORDS * stride;
    uint64_t syndrome = sdi_hd_audio_ecc(packet->data - SDI_ANC_HEAD_WORDS * stride, stride);
    uint32_t subframes[CHANNELS_PER_GROUP];
#pragma GCC unroll 4
    for (size_t i = 0; i < CHANNELS_PER_GROUP; i++, words += SUBFRAME_WORDS * stride)
        subframes[i] = (words[0] & 0xFFU) | (words[stride] & 0xFFU) << 8 |
                       (words[2 * stride] & 0xFFU) << 16 | (uint32_t)words[3 * stride] << 24;
#pragma GCC unroll 6
    for (size_t i = 0; i < SDI_HD_ECC_WORDS; i++)
        syndrome ^= (uint64_t)(words[i * stride] & 0xFFU) << 8 * i;
    audio->groups[group].counts.ecc_errors += syndrome != 0;
    if (packet->bad_checksum) {
        take_damaged_hd(audio, group, packet, subframes, clock);
        return;
    }
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        struct sdi_audio_pair *pair = &audio->pairs[2 * group + i];
        pair->parity_errors[0] += aes_parity_fails(subframes[2 * i]);
        pair->parity_errors[1] += aes_parity_fails(subframes[2 * i + 1]);
        take_frame(audio, pair, subframes[2 * i], subframes[2 * i + 1], clock);
    }
}

/* A packet has any number of samples, of either pair or both; each left comes before its right. */
static void take_sd(struct sdi_audio *audio, unsigned group, const struct sdi_anc_packet *packet,
                    const struct sdi_clock *clock)
{
    const uint16_t *words = packet->data;
    for (unsigned left = packet->count / SDI_SD_SAMPLE_WORDS; left--;
         words += SDI_SD_SAMPLE_WORDS) {
        unsigned channel = sdi_sd_audio_channel(words);
        struct sdi_audio_pair *pair = &audio->pairs[2 * group + channel / 2];
        pair->parity_errors[channel % 2] += sdi_sd_parity_fails(words);
        if (channel % 2 == 0)
            pair->left = sdi_sd_subframe(words);
        else if (pair->has_left && packet->bad_checksum)
            take_damaged_frame(audio, pair, clock);
        else if (pair->has_left)
            take_frame(audio, pair, pair->left, sdi_sd_subframe(words), clock);
        pair->has_left = channel % 2 == 0;
    }
}

void sdi_audio_take(struct sdi_audio *audio, const struct sdi_anc_packet *packet,
                    const struct sdi_clock *clock)
{
    unsigned hd_group = SDI_DID_HD_AUDIO - (unsigned)packet->did;
    unsigned sd_step = SDI_DID_SD_AUDIO - (unsigned)packet->did;
    if (hd_group < AUDIO_GROUPS && packet->count == SDI_HD_AUDIO_WORDS) {
        check_block_number(&audio->groups[hd_group], packet->block_number);
        if (packet->stride == 2)
            take_hd(audio, hd_group, packet, 2, clock);
        else
            take_hd(audio, hd_group, packet, packet->stride, clock);
    } else if (sd_step < 2 * AUDIO_GROUPS && sd_step % 2 == 0 && packet->stride == 1) {
        check_block_number(&audio->groups[sd_step / 2], packet->block_number);
        take_sd(audio, sd_step / 2, packet, clock);
    }
}

void sdi_audio_end_window(struct sdi_audio *audio, struct sdi_clock clock)
{
    for (struct sdi_audio_pair *pair = audio->pairs; pair < audio->pairs + AUDIO_PAIRS; pair++) {
        check_for_dropout(pair, clock.now_ns);
        measure_block(audio, pair, clock);
        meter_end_window(&pair->meter, clock, audio->silence);
    }
    if (audio->loudness)
        sdi_loudness_end_window(audio->loudness);
    audio->window_end_ns = clock.now_ns + WINDOW_NS;
}

void sdi_audio_gap(struct sdi_audio *audio, struct sdi_clock clock)
{
    for (struct sdi_audio_pair *pair = audio->pairs; pair < audio->pairs + AUDIO_PAIRS; pair++) {
        check_for_dropout(pair, clock.now_ns);
        pair->running = pair->status_is_due = pair->has_left = false;
    }
    for (size_t group = 0; group < AUDIO_GROUPS; group++)
        audio->groups[group].block_number = 0;
}

void sdi_audio_read(const struct sdi_audio *audio, struct sdi_clock clock, enum sdi_extent extent,
                    struct content *content)
{
    for (size_t i = 0; i < AUDIO_CHANNELS; i++) {
        const struct sdi_audio_pair *pair = &audio->pairs[i / 2];
        struct audio_channel *channel = &content->channels[i];
        channel->present = sdi_presence(pair->sample, clock, AUDIO_LIFE_NS);
        channel->listed =
            extent == SDI_WHOLE_SIGNAL ? pair->sample.ever : channel->present == SDI_YES;
        channel->parity_errors = pair->parity_errors[i % 2];
    }
    for (size_t i = 0; i < AUDIO_PAIRS; i++) {
        meter_read(&audio->pairs[i].meter, clock, extent, audio->silence, &content->channels[2 * i],
                   &content->pairs[i]);
        content->pairs[i].dropouts = audio->pairs[i].dropouts;
    }
    for (size_t i = 0; i < AUDIO_GROUPS; i++)
        content->groups[i] = audio->groups[i].counts;
    bool has_programme = audio->loudness;
    for (size_t i = 0; i < audio->setup.programme.count; i++) {
        unsigned channel = audio->setup.programme.channels[i];
        has_programme &= content->pairs[channel / 2].data == SDI_NO;
    }
    if (has_programme)
        sdi_loudness_read(audio->loudness, extent, &content->loudness);
}
