#include "core/sdi/content/audio.h"

#include <endian.h>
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

/* A lane for each channel of a group. */
typedef uint32_t quad __attribute__((vector_size(16)));
typedef int32_t signed_quad __attribute__((vector_size(16)));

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

/* Call once for each packet that has samples of the pair. */
static ALWAYS_INLINE void note_packet(struct sdi_audio_pair *pair, const struct sdi_clock *clock)
{
    check_for_dropout(pair, clock->now_ns);
    pair->running = true;
    pair->sample = sdi_sighted(*clock);
}

/* The second bit of a channel status block says that the samples are not linear PCM. `left` is a
 * subframe, of which only the flags count. */
static ALWAYS_INLINE void add_frame(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                                    uint32_t left, const void *samples,
                                    const struct sdi_clock *clock)
{
    struct meter *meter = &pair->meter;
    if (__builtin_expect(pair->status_is_due || left & AES_Z, 0)) {
        meter->flagged_as_data = pair->status_is_due ? left & AES_C : meter->flagged_as_data;
        pair->status_is_due = left & AES_Z;
    }
    unsigned held = meter->held++;
    memcpy(meter->block[held], samples, sizeof meter->block[0]);
    if (held + 1 == METER_BLOCK_FRAMES)
        measure_block(audio, pair, *clock);
}

/* A wrong bit must not show as a peak, so a damaged frame is measured as one of silence. */
static void take_damaged_frame(struct sdi_audio *audio, struct sdi_audio_pair *pair,
                               const struct sdi_clock *clock)
{
    pair->status_is_due = false;
    note_packet(pair, clock);
    add_frame(audio, pair, 0, (int32_t[2]){0}, clock);
}

static ALWAYS_INLINE bool any_of(quad values)
{
    uint64_t halves[2];
    memcpy(halves, &values, sizeof halves);
    return halves[0] | halves[1];
}

/* One subframe of each channel of a group. Each lane of `covered` has even parity if it is sound.
 */
static ALWAYS_INLINE void take_group(struct sdi_audio *audio, struct sdi_audio_pair pairs[2],
                                     quad subframes, quad covered, const struct sdi_clock *clock)
{
    covered ^= covered >> 8;
    covered ^= covered >> 4;
    covered ^= covered >> 2;
    covered = (covered ^ covered >> 1) & 1;
    if (__builtin_expect(any_of(covered), 0))
        for (size_t i = 0; i < CHANNELS_PER_GROUP; i++)
            pairs[i / 2].parity_errors[i % 2] += covered[i];
    signed_quad samples = (signed_quad)(subframes << 4) >> 8;
    add_frame(audio, &pairs[0], subframes[0], &samples, clock);
    add_frame(audio, &pairs[1], subframes[2], (const int32_t *)&samples + 2, clock);
}

/* The number counts from 1 to 255, or is always 0. */
static void check_block_number(struct sdi_audio_group *group, uint8_t number)
{
    unsigned due = group->block_number == LAST_BLOCK_NUMBER ? 1 : group->block_number + 1U;
    group->counts.block_errors += group->block_number && number != due;
    group->block_number = number;
}

static void take_damaged_hd(struct sdi_audio *audio, struct sdi_audio_pair pairs[2],
                            const struct sdi_anc_packet *packet, const struct sdi_clock *clock)
{
    const uint16_t *word = packet->data + SDI_HD_CLOCK_WORDS * packet->stride;
    for (unsigned channel = 0; channel < CHANNELS_PER_GROUP; channel++) {
        uint32_t subframe = 0;
        bool fails = false;
        for (unsigned i = 0; i < SUBFRAME_WORDS; i++, word += packet->stride) {
            subframe |= (*word & 0xFFU) << 8 * i;
            fails |= *word != sdi_with_parity(*word);
        }
        pairs[channel / 2].parity_errors[channel % 2] += fails || aes_parity_fails(subframe);
    }
    take_damaged_frame(audio, &pairs[0], clock);
    take_damaged_frame(audio, &pairs[1], clock);
}

/* The low bytes of 16 words, which the compiler gathers in vectors. */
static ALWAYS_INLINE quad read_hd_subframes(const uint16_t *words, size_t stride)
{
    uint8_t bytes[sizeof(quad)];
    uint32_t pairs[sizeof bytes];
    if (stride == 2)
        memcpy(pairs, words, sizeof pairs);
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = stride == 2 && BYTE_ORDER == LITTLE_ENDIAN ? (uint8_t)pairs[i]
                                                              : (uint8_t)words[i * stride];
    quad raw;
    memcpy(&raw, bytes, sizeof raw);
    return (quad){le32toh(raw[0]), le32toh(raw[1]), le32toh(raw[2]), le32toh(raw[3])};
}

/* `stride` is a constant where it matters. A wrong parity bit of a word breaks the checksum, so
 * the words are looked at one by one only then. */
static ALWAYS_INLINE void take_hd(struct sdi_audio *audio, unsigned group,
                                  const struct sdi_anc_packet *packet, size_t stride,
                                  const struct sdi_clock *clock)
{
    struct sdi_audio_pair *pairs = &audio->pairs[2 * group];
    const uint16_t *ecc = packet->data + (SDI_HD_AUDIO_WORDS - SDI_HD_ECC_WORDS) * stride;
    uint64_t syndrome = sdi_hd_audio_ecc(packet->data - SDI_ANC_HEAD_WORDS * stride, stride);
#pragma GCC unroll 6
    for (size_t i = 0; i < SDI_HD_ECC_WORDS; i++)
        syndrome ^= (uint64_t)(ecc[i * stride] & 0xFFU) << 8 * i;
    audio->groups[group].counts.ecc_errors += syndrome != 0;
    if (packet->bad_checksum) {
        take_damaged_hd(audio, pairs, packet, clock);
        return;
    }
    quad subframes = read_hd_subframes(packet->data + SDI_HD_CLOCK_WORDS * stride, stride);
    note_packet(&pairs[0], clock);
    note_packet(&pairs[1], clock);
    take_group(audio, pairs, subframes, subframes >> 4 ^ subframes >> 20, clock);
}

/* Samples of either pair or both, in any order but that each left comes before its right. */
static void take_sd_samples(struct sdi_audio *audio, struct sdi_audio_pair pairs[2],
                            const uint16_t *words, const uint16_t *end, bool damaged,
                            const struct sdi_clock *clock)
{
    for (; end - words >= SDI_SD_SAMPLE_WORDS; words += SDI_SD_SAMPLE_WORDS) {
        unsigned channel = sdi_sd_audio_channel(words);
        struct sdi_audio_pair *pair = &pairs[channel / 2];
        uint32_t subframe = sdi_sd_subframe(words);
        pair->parity_errors[channel % 2] += sdi_sd_parity_fails(words);
        if (channel % 2 == 0) {
            pair->left = subframe;
        } else if (pair->has_left && damaged) {
            take_damaged_frame(audio, pair, clock);
        } else if (pair->has_left) {
            note_packet(pair, clock);
            add_frame(audio, pair, pair->left,
                      (int32_t[2]){aes_sample(pair->left), aes_sample(subframe)}, clock);
        }
        pair->has_left = channel % 2 == 0;
    }
}

/* As a rule a packet has all four channels in turn, and those are taken together. */
static void take_sd(struct sdi_audio *audio, unsigned group, const struct sdi_anc_packet *packet,
                    const struct sdi_clock *clock)
{
    enum { GROUP_WORDS = CHANNELS_PER_GROUP * SDI_SD_SAMPLE_WORDS };
    struct sdi_audio_pair *pairs = &audio->pairs[2 * group];
    const uint16_t *words = packet->data, *end = words + packet->count;
    for (; !packet->bad_checksum && end - words >= GROUP_WORDS; words += GROUP_WORDS) {
        uint32_t starts[CHANNELS_PER_GROUP], ends[CHANNELS_PER_GROUP];
#pragma GCC unroll 4
        for (size_t i = 0; i < CHANNELS_PER_GROUP; i++) {
            const uint16_t *sample = words + SDI_SD_SAMPLE_WORDS * i;
            starts[i] = sample[0] | (uint32_t)sample[1] << 16;
            ends[i] = sample[2];
        }
        quad first = {starts[0], starts[1], starts[2], starts[3]}, second = first >> 16;
        quad third = {ends[0], ends[1], ends[2], ends[3]};
        if (any_of((first >> 1 & 3) ^ (quad){0, 1, 2, 3}))
            break;
        if (words == packet->data) {
            note_packet(&pairs[0], clock);
            note_packet(&pairs[1], clock);
        }
        take_group(audio, pairs, SDI_SD_SUBFRAME(first, second, third),
                   (first ^ second ^ third) & 0x1FF, clock);
    }
    if (words < end)
        take_sd_samples(audio, pairs, words, end, packet->bad_checksum, clock);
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
