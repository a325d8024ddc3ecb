/* The generator's colour bars with a moving box, straight into the receiver. */
#include <endian.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/hal/stream/feed.h"
#include "core/model/format_parse.h"
#include "core/sdi/tx/generator.h"

enum { LINES_BETWEEN_PAUSES = 160 };

struct test_card {
    struct sdi_generator generator;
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
    struct sdi_signal signal = {.pattern = SDI_BARS_SMPTE, .moving = true};
    choose(text, &signal.mode);
    sdi_generator_start(&card->generator, &signal);
    return card;
}

static void send_card(struct sampler *sampler, void *state)
{
    struct test_card *card = state;
    const struct sdi_mode *mode = &card->generator.signal.mode;
    size_t words = mode->geometry.line_words;
    struct feed *feed = feed_create(sampler, SDI_WORDS);
    sdi_receiver_claim(
        feed_receiver(feed),
        (struct sdi_claim){.format = mode->format, .fractional = mode->link.fractional});
    while (feed_pace(feed)) {
        for (int line = 0; line < LINES_BETWEEN_PAUSES; line++) {
            sdi_generator_next(&card->generator, card->line);
            for (size_t i = 0; i < words && BYTE_ORDER != LITTLE_ENDIAN; i++)
                card->line[i] = htole16(card->line[i]);
            feed_take(feed, (const uint8_t *)card->line, words * sizeof *card->line);
        }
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
                                              STREAM_KIND_MEMBERS},
                                             open_card,
                                             send_card,
                                             free};
