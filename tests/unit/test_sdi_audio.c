/* Embedded audio: its checks, its levels, and the generator's tone. */
#include <math.h>

#include "core/base/moment.h"
#include "core/sdi/wire/audio_words.h"
#include "tests/support/anc_rig.h"
#include "tests/support/check.h"
#include "tests/support/signal_rig.h"

#define assert_near(actual, expected) assert_float_equal(actual, expected, 0.02)

/* The first two packets of group 1 in the real capture of 720p59.94. */
static const uint16_t real[2][31] = {
    {0x000, 0x3FF, 0x3FF, 0x2E7, 0x13B, 0x218, 0x1C2, 0x104, 0x200, 0x22E, 0x10B,
     0x180, 0x200, 0x22E, 0x10B, 0x180, 0x200, 0x200, 0x200, 0x200, 0x200, 0x200,
     0x200, 0x200, 0x236, 0x29A, 0x295, 0x15E, 0x293, 0x2F6, 0x2BE},
    {0x000, 0x3FF, 0x3FF, 0x2E7, 0x23C, 0x218, 0x259, 0x104, 0x200, 0x2AF, 0x214,
     0x200, 0x200, 0x2AF, 0x214, 0x200, 0x200, 0x200, 0x200, 0x200, 0x200, 0x200,
     0x200, 0x200, 0x2B2, 0x183, 0x296, 0x140, 0x209, 0x170, 0x1A2}};

static struct content finish(struct sdi_decoder *decoder)
{
    sdi_decoder_finish(decoder);
    struct content content = content_of(decoder, SDI_WHOLE_SIGNAL);
    sdi_decoder_destroy(decoder);
    return content;
}

TEST(each_fault_in_a_real_packet_is_counted_as_what_it_is)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    uint16_t spoilt[31];
    memcpy(spoilt, real[1], sizeof spoilt);
    spoilt[15] ^= 8; /* the sign of channel 2 */
    take_words(decoder, real[0], 31);
    take_words(decoder, spoilt, 31);
    take_words(decoder, real[0], 31);
    sdi_decoder_gap(decoder);
    take_words(decoder, real[0], 31);
    struct content content = finish(decoder);
    assert_int_equal(content.channels[0].samples, 4);
    assert_near(content.channels[1].peak, 20 * log10(45792.0 / 8388608));
    assert_int_equal(content.channels[0].parity_errors, 0);
    assert_int_equal(content.channels[1].parity_errors, 1);
    assert_int_equal(content.groups[0].ecc_errors, 1);
    assert_int_equal(content.groups[0].block_errors, 1);
    assert_true(content.channels[2].peak == -INFINITY);
    assert_false(content.channels[4].listed);
}

/* As ST 272, in 20 bits. */
static void take_frame(struct sdi_decoder *decoder, int32_t left, int32_t right, uint32_t flags)
{
    uint16_t words[SDI_ANC_EXTRA_WORDS + 6];
    sdi_anc_write(words, 1, 0xFF, 0, (uint8_t[6]){0}, 6);
    sdi_sd_write_sample(words + 6, 0, ((uint32_t)left & 0xFFFFFF) << 4 | flags);
    sdi_sd_write_sample(words + 9, 1, ((uint32_t)right & 0xFFFFFF) << 4 | flags);
    sdi_anc_seal(words, 1);
    take_words(decoder, words, COUNT_OF(words));
}

TEST(an_sd_sample_has_its_bits_where_st_272_puts_them)
{
    /* Z, channel 3, the sample 40001h, C, and even parity over those 26 bits. */
    const uint16_t words[] = {0x20D, 0x200, 0x188};
    assert_int_equal(sdi_sd_audio_channel(words), 2);
    assert_int_equal(sdi_sd_subframe(words), 0x400010 << 4 | AES_Z | AES_C);
    assert_false(sdi_sd_parity_fails(words));
    assert_true(sdi_sd_parity_fails((uint16_t[]){0x20D, 0x201, 0x188}));
}

TEST(aes_parity_is_checked_under_a_good_checksum)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    uint16_t hd[31], sd[SDI_ANC_EXTRA_WORDS + 12];
    memcpy(hd, real[0], sizeof hd);
    hd[19] = 0x180; /* P of channel 3 */
    sdi_anc_seal(hd, 1);
    take_words(decoder, hd, COUNT_OF(hd));
    sdi_anc_write(sd, 1, 0xFD, 0, (uint8_t[12]){0}, 12);
    for (unsigned channel = 0; channel < 4; channel++)
        sdi_sd_write_sample(sd + 6 + 3 * channel, channel, 0x400000 << 4);
    sd[17] ^= 0x300; /* P of channel 8 */
    sdi_anc_seal(sd, 1);
    take_words(decoder, sd, COUNT_OF(sd));
    struct content content = finish(decoder);
    for (size_t i = 0; i < 8; i++)
        assert_int_equal(content.channels[i].parity_errors, i == 2 || i == 7);
    assert_near(content.channels[7].peak, -6.02);
}

TEST(a_pair_with_data_has_no_level)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    take_frame(decoder, 16, 0, 0);
    take_frame(decoder, 0x6F8720, 0x54E1F0, 0);
    take_frame(decoder, 0x003C00, 0x100000, 0);
    sdi_decoder_finish(decoder);
    assert_int_equal(content_of(decoder, SDI_LATEST).pairs[0].data, SDI_NO);
    take_frame(decoder, 0, 0, 0);
    take_frame(decoder, 0x6F8720, 0x54E1F0, 0);
    take_frame(decoder, 0x003C00, 0x100000, 0);
    struct content content = finish(decoder);
    assert_int_equal(content.pairs[0].data, SDI_YES);
    assert_text(audio_data_type_name((unsigned)content.pairs[0].data_type).text, "Dolby E");
    assert_true(isnan(content.channels[0].peak) && isnan(content.pairs[0].phase));
    assert_int_equal(content.channels[1].silent, SDI_CANNOT_TELL);

    decoder = sdi_decoder_create();
    take_frame(decoder, 0, 0, AES_Z | AES_C);
    take_frame(decoder, 0, 0, AES_C);
    assert_int_equal(finish(decoder).pairs[0].data, SDI_YES);
}

TEST(three_samples_at_full_scale_are_a_clip)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    for (int i = 0; i < 200; i++)
        take_frame(decoder, i % 100 >= 62 && i % 100 < 68 ? -0x800000 : 0, i % 3 ? 0x7FFFF0 : 16,
                   0);
    struct content content = finish(decoder);
    assert_int_equal(content.channels[0].clips, 2);
    assert_int_equal(content.channels[1].clips, 0);
    assert_near(content.channels[0].peak, 0);
}

/* EBU Tech 3341, case 1: 1 kHz at -23 dBFS in both channels is -23.0 LUFS. */
TEST(loudness_is_that_of_the_programme)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    sdi_decoder_set_up(decoder, (struct audio_setup){{2, {0, 1}}, -60, 4});
    for (int64_t i = 0; i < 9 * AUDIO_SAMPLE_RATE; i++) {
        double level = i < 4 * AUDIO_SAMPLE_RATE ? -10 : -23;
        int32_t sample =
            (int32_t)(AES_FULL_SCALE * pow(10, level / 20) * sin((double)i * M_PI / 24));
        sdi_decoder_advance(decoder, i * NS_PER_S / AUDIO_SAMPLE_RATE);
        take_frame(decoder, sample, sample, 0);
        if (i == AUDIO_SAMPLE_RATE)
            assert_false(content_of(decoder, SDI_LATEST).loudness.settled);
    }
    struct loudness latest = content_of(decoder, SDI_LATEST).loudness;
    assert_true(latest.settled);
    assert_near(latest.short_term, -23);
    assert_near(latest.integrated, -23);
    assert_near(latest.true_peak, -23);
    assert_float_equal(finish(decoder).loudness.true_peak, -10, 0.05);
}

static struct content round_trip(struct sdi_signal signal, unsigned frames,
                                 struct sdi_damage damage)
{
    struct tape tape =
        record_damaged(signal, SDI_ST2022, frames * signal.mode.raster->lines, damage);
    struct sdi_receiver *receiver = sdi_receiver_create(SDI_ST2022, NULL);
    play(receiver, SDI_ST2022, tape.bytes, tape.size);
    sdi_receiver_finish(receiver);
    struct content content = content_of(sdi_receiver_decoder(receiver), SDI_WHOLE_SIGNAL);
    struct sdi_status status = conclude(receiver);
    assert_int_equal(status.fault_count, 0);
    free(tape.bytes);
    return content;
}

TEST(tone_comes_back_on_every_kind_of_link)
{
    static const struct {
        const char *format;
        enum sdi_mapping mapping;
    } links[] = {{"525i59.94", SDI_MAP_USUAL}, {"625i50", SDI_MAP_USUAL},
                 {"720p60", SDI_MAP_USUAL},    {"1080i59.94", SDI_MAP_USUAL},
                 {"1080p60", SDI_MAP_USUAL},   {"1080p50", SDI_MAP_LEVEL_B}};
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        struct sdi_signal signal = signal_named(links[i].format, links[i].mapping);
        signal.tone = (struct sdi_tone){16, -20, .silent = 1 << 2, .inverted = 1 << 15};
        signal.with_data = true;
        assert_int_equal(sdi_tone_capacity(&signal.mode), 16);
        struct content content = round_trip(signal, 1, (struct sdi_damage){0});
        double due = AUDIO_SAMPLE_RATE / sdi_mode_frame_rate(&signal.mode);
        for (size_t channel = 0; channel < AUDIO_CHANNELS; channel++) {
            assert_in_range(content.channels[channel].samples, due - 6, due + 1);
            assert_int_equal(content.channels[channel].silent, sdi_answer_of(channel == 2));
            assert_int_equal(
                content.channels[channel].parity_errors + content.groups[channel / 4].ecc_errors +
                    content.groups[channel / 4].block_errors + content.pairs[channel / 2].dropouts,
                0);
        }
        assert_near(content.channels[15].peak, -20);
        assert_float_equal(content.channels[15].rms, -23.01, 0.05);
        assert_near(content.pairs[0].phase, 1);
        assert_near(content.pairs[7].phase, -1);
        assert_int_equal(content.timecode.first.hours, 10);
        assert_int_equal(content.services[CONTENT_CAPTIONS].packets, 1);
        assert_int_equal(content.services[CONTENT_CAPTIONS].errors, 0);
    }
}

TEST(lost_packets_are_no_fault_of_what_the_signal_carries)
{
    struct sdi_signal signal = signal_named("625i50", SDI_MAP_USUAL);
    signal.tone = (struct sdi_tone){.channels = 2, .dbfs = -18};
    signal.with_data = true;
    struct content content = round_trip(signal, 12, (struct sdi_damage){.loss = 0.2});
    assert_in_range(content.channels[0].samples, 1920, 11 * 1920);
    assert_int_equal(content.groups[0].block_errors + content.pairs[0].dropouts, 0);
    assert_int_equal(content.timecode.jumps, 0);
}

RUN_TESTS(CASE(each_fault_in_a_real_packet_is_counted_as_what_it_is),
          CASE(an_sd_sample_has_its_bits_where_st_272_puts_them),
          CASE(aes_parity_is_checked_under_a_good_checksum), CASE(a_pair_with_data_has_no_level),
          CASE(three_samples_at_full_scale_are_a_clip), CASE(loudness_is_that_of_the_programme),
          CASE(tone_comes_back_on_every_kind_of_link),
          CASE(lost_packets_are_no_fault_of_what_the_signal_carries))
