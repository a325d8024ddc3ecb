/* The generator's colour bars with a moving box, tone and test data, straight into the receiver. */
#include <endian.h>
#include <glib.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/hal/stream/feed.h"
#include "core/model/signal/format_parse.h"
#include "core/sdi/tx/generator.h"

enum { LINES_BETWEEN_PAUSES = 160, USUAL_BURST = 10, FRAMES_BETWEEN_MARGINAL_ERRORS = 8 };
enum { TONE_CHANNELS = 4 };
#define GLITCH_NS (2 * NS_PER_MS)
#define SILENT_STEP_NS (10 * NS_PER_MS)

struct test_card {
    struct sdi_generator generator;
    struct sdi_signal usual;
    int64_t pulled_until_ns, marginal_until_ns;
    int64_t silent_until_ns, no_audio_until_ns, no_data_until_ns;
    unsigned errors_due;
    uint16_t line[SDI_MAX_LINE_WORDS];
};

static const char *choose(const char *text, struct sdi_mode *mode)
{
    const struct sdi_format *format = sdi_format_parse(text);
    return format && !sdi_mode_choose(format, SDI_MAP_USUAL, mode)
               ? NULL
               : "Name an SD, HD or 3G format, such as 625i50.";
}

static void *open_card(const char *text, char fault[FAULT_SIZE])
{
    (void)fault;
    struct test_card *card = alloc_zeroed(1, sizeof *card);
    card->usual = (struct sdi_signal){.pattern = SDI_BARS_SMPTE,
                                      .moving = true,
                                      .with_data = true,
                                      .tone = {.channels = TONE_CHANNELS, .dbfs = SDI_TONE_DBFS}};
    choose(text, &card->usual.mode);
    return card;
}

static void start_signal(struct test_card *card, struct feed *feed, const struct sdi_signal *signal)
{
    sdi_generator_start(&card->generator, signal);
    sdi_receiver_claim(feed_receiver(feed),
                       (struct sdi_claim){.format = signal->mode.format,
                                          .fractional = signal->mode.link.fractional});
}

static bool takes_fault(const struct sim_fault *fault)
{
    const bit_set plain = BIT(SIM_CABLE_PULL) | BIT(SIM_GLITCH) | BIT(SIM_CRC_BURST) |
                          BIT(SIM_MARGINAL_CABLE) | BIT(SIM_AUDIO_SILENCE) | BIT(SIM_AUDIO_LOSS) |
                          BIT(SIM_DATA_LOSS) | BIT(SIM_RESTORE);
    const struct sim_signal *signal = &fault->signal;
    if (fault->type != SIM_FORMAT_CHANGE)
        return bit_set_has(plain, fault->type);
    return signal->format && !signal->leg && !signal->level_b &&
           !sdi_mode_choose(signal->format, SDI_MAP_USUAL, &(struct sdi_mode){0});
}

static void play_fault(struct test_card *card, struct feed *feed, const struct sim_fault *fault,
                       int64_t now_ns)
{
    int64_t until_ns = fault->duration_ns ? now_ns + fault->duration_ns : INT64_MAX;
    struct sdi_signal signal = card->usual;
    switch (fault->type) {
    case SIM_GLITCH:
        feed_silence(feed, 0);
        card->pulled_until_ns = fault->duration_ns ? until_ns : now_ns + GLITCH_NS;
        return;
    case SIM_CABLE_PULL:
        card->pulled_until_ns = until_ns;
        return;
    case SIM_MARGINAL_CABLE:
        card->marginal_until_ns = until_ns;
        return;
    case SIM_AUDIO_SILENCE:
        card->silent_until_ns = until_ns;
        return;
    case SIM_AUDIO_LOSS:
        card->no_audio_until_ns = until_ns;
        return;
    case SIM_DATA_LOSS:
        card->no_data_until_ns = until_ns;
        return;
    case SIM_CRC_BURST:
        card->errors_due += fault->count ? fault->count : USUAL_BURST;
        return;
    case SIM_FORMAT_CHANGE:
        sdi_mode_choose(fault->signal.format, SDI_MAP_USUAL, &signal.mode);
        signal.without_vpid = fault->signal.no_vpid;
        break;
    default:
        card->pulled_until_ns = card->marginal_until_ns = card->errors_due = 0;
        card->silent_until_ns = card->no_audio_until_ns = card->no_data_until_ns = 0;
        break;
    }
    const struct sdi_signal *sent = &card->generator.signal;
    if (signal.mode.format != sent->mode.format || signal.without_vpid != sent->without_vpid) {
        feed_silence(feed, SILENT_STEP_NS);
        start_signal(card, feed, &signal);
    }
}

/* An error is one wrong bit of picture in a frame, which SD's EDH counts as a CRC would. */
static void send_line(struct test_card *card, struct feed *feed, bool marginal)
{
    size_t words = card->generator.signal.mode.geometry.line_words;
    bool spoilt = card->generator.line == SDI_BAD_CRC_LINE &&
                  (card->errors_due ||
                   (marginal && card->generator.frame % FRAMES_BETWEEN_MARGINAL_ERRORS == 0));
    sdi_generator_next(&card->generator, card->line);
    card->line[words - 1] ^= spoilt ? 4 : 0;
    card->errors_due -= spoilt && card->errors_due;
    for (size_t i = 0; i < words && BYTE_ORDER != LITTLE_ENDIAN; i++)
        card->line[i] = htole16(card->line[i]);
    feed_take(feed, (const uint8_t *)card->line, words * sizeof *card->line);
}

static void send_card(struct sampler *sampler, void *state)
{
    struct test_card *card = state;
    struct feed *feed = feed_create(sampler, SDI_WORDS);
    start_signal(card, feed, &card->usual);
    while (feed_pace(feed)) {
        int64_t now_ns = g_get_monotonic_time() * NS_PER_US;
        for (struct sim_fault fault; sampler_take_fault(sampler, &fault);)
            play_fault(card, feed, &fault, now_ns);
        if (now_ns < card->pulled_until_ns) {
            feed_silence(feed, time_min(card->pulled_until_ns - now_ns, SILENT_STEP_NS));
            continue;
        }
        struct sdi_signal *signal = &card->generator.signal;
        signal->tone.silent = now_ns < card->silent_until_ns ? UINT16_MAX : 0;
        signal->tone.channels = now_ns < card->no_audio_until_ns ? 0 : TONE_CHANNELS;
        signal->with_data = now_ns >= card->no_data_until_ns;
        for (int line = 0; line < LINES_BETWEEN_PAUSES; line++)
            send_line(card, feed, now_ns < card->marginal_until_ns);
    }
    feed_destroy(feed);
}

static const char *check_address(const char *text)
{
    struct sdi_mode mode;
    return choose(text, &mode);
}

const struct sampler_kind generator_input = {{.name = "generator",
                                              .address_example = "625i50",
                                              .simulated = true,
                                              .unshared = true,
                                              .check_address = check_address,
                                              .takes_fault = takes_fault,
                                              STREAM_KIND_MEMBERS},
                                             open_card,
                                             send_card,
                                             free};
