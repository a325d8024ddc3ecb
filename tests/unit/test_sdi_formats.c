/* From generator to receiver, for every format and mapping. */
#include <stdlib.h>

#include "core/sdi/rx/framer.h"
#include "core/sdi/wire/packer.h"
#include "tests/support/check.h"
#include "tests/support/signal_rig.h"

/* Returns how many it tried. */
static unsigned for_each_signal(void (*attempt)(struct sdi_signal signal, bool is_new_layout))
{
    struct sdi_mode modes[256];
    unsigned count = 0;
    for (size_t i = 0; i < sdi_format_count * SDI_MAPPINGS; i++) {
        struct sdi_mode *mode = &modes[count];
        if (sdi_mode_choose(&sdi_formats[i / SDI_MAPPINGS], i % SDI_MAPPINGS, mode))
            continue;
        const struct sdi_mode *same = modes;
        while (same->raster != mode->raster ||
               memcmp(&same->geometry, &mode->geometry, sizeof mode->geometry) != 0)
            same++;
        attempt((struct sdi_signal){.mode = *mode, .pattern = SDI_BARS_SMPTE}, same == mode);
        count++;
    }
    return count;
}

static void assert_identified(struct sdi_status status, const struct sdi_mode *mode)
{
    assert_text(faults_of(status), "");
    assert_text(format_of(status), mode->format->name);
    assert_true(sdi_link_equal(sdi_status_picture(&status).link, mode->link));
    assert_int_equal(status.vpid[0].raw, mode->vpid);
    assert_int_equal(status.vpid[1].present, mode->vpid && mode->link.level == SDI_LEVEL_B);
    assert_int_not_equal(status.claim_agrees, SDI_NO);
}

/* Formats with the same layout differ only in their headers and VPID, which the start shows. */
static void send_over_the_network(struct sdi_signal signal, bool is_new_layout)
{
    unsigned lines = is_new_layout ? signal.mode.raster->lines + 10 : 45;
    struct tape tape = record(signal, SDI_ST2022, lines);
    struct sdi_status status = receive(SDI_ST2022, tape.bytes, tape.size);
    free(tape.bytes);
    assert_identified(status, &signal.mode);
    assert_int_equal(status.lines, lines);
    assert_int_equal(status.crc_lines, signal.mode.link.standard == SDI_SD ? 0 : lines - 1);
    assert_int_equal(status.frames, is_new_layout);
    assert_int_equal(status.lock, is_new_layout ? SDI_LOCK_FRAME : SDI_LOCK_TRS);
}

TEST(every_format_comes_through_st_2022_6)
{
    assert_int_equal(for_each_signal(send_over_the_network), 130);
}

/* What the framer hands on must be the very words that were sent. */
static void assert_framed(const uint16_t *words, struct sdi_geometry geometry, unsigned lines,
                          enum sdi_bit_order order, unsigned offset)
{
    static struct sdi_framer framer;
    sdi_framer_reset(&framer);
    framer.bits.kernels = sdi_kernels_best();
    framer.bits.order = order;
    size_t count = (size_t)lines * geometry.line_words;
    uint8_t *bytes = alloc_zeroed(SDI_PACKED_ROOM(count) + 2, 1);
    struct sdi_packer packer = {.order = order, .count = offset % 8};
    size_t size = offset / 8 + sdi_pack(&packer, words, count, bytes + offset / 8);
    size += sdi_pack_finish(&packer, bytes + size);
    struct sdi_line line;
    for (size_t at = 0, piece; at < size; at += piece) {
        piece = size - at;
        uint8_t *room = sdi_framer_add(&framer, &piece);
        memcpy(room, bytes + at, piece);
        for (; sdi_framer_next(&framer, at + piece == size, &line) == SDI_FRAMER_LINE; lines--) {
            assert_int_equal(line.count, geometry.line_words);
            assert_true(memcmp(line.words, words, line.count * sizeof *words) == 0);
            words += line.count;
        }
    }
    assert_int_equal(lines, 0);
    free(bytes);
}

static void shift_bit_by_bit(struct sdi_signal signal, bool is_new_layout)
{
    enum { LINES = 10 };
    if (!is_new_layout)
        return;
    unsigned skipped = signal.mode.raster->active[0].first - LINES / 2;
    uint16_t *words = record_words(signal, skipped + LINES);
    for (unsigned offset = 0; offset < 20; offset++)
        assert_framed(words + skipped * signal.mode.geometry.line_words, signal.mode.geometry,
                      LINES, offset < 10 ? SDI_MSB_FIRST : SDI_LSB_FIRST, offset % 10);
    free(words);
}

TEST(every_format_is_exact_at_every_bit_offset)
{
    for_each_signal(shift_bit_by_bit);
}

TEST(an_independent_serialiser_is_received_by_every_kernel_set_in_either_polarity)
{
    enum { LINES = 44 };
    struct sdi_signal signals[] = {signal_named("625i50", SDI_MAP_USUAL),
                                   signal_named("1080p50", SDI_MAP_USUAL),
                                   signal_named("720p50", SDI_MAP_LEVEL_B)};
    for (unsigned offset = 1; offset <= 10; offset++) {
        struct sdi_signal signal = signals[offset % COUNT_OF(signals)];
        uint16_t *words = record_words(signal, LINES);
        struct tape tape =
            slow_serialise(words, LINES * signal.mode.geometry.line_words, SDI_SERIAL, 10 + offset);
        for (size_t i = 0; offset % 2 && i < tape.size; i++)
            tape.bytes[i] ^= 0xFF;
        for (size_t rank = 0; sdi_kernels_at(rank); rank++) {
            struct sdi_receiver *receiver = sdi_receiver_create(SDI_SERIAL, sdi_kernels_at(rank));
            sdi_receiver_feed(receiver, tape.bytes, tape.size);
            struct sdi_status status = conclude(receiver);
            assert_identified(status, &signal.mode);
            assert_int_equal(status.lines, LINES);
        }
        free(tape.bytes);
        free(words);
    }
}

TEST(raw_input_may_come_in_pieces_of_any_size)
{
    uint64_t seed = 1;
    struct sdi_signal signal = signal_named("720p24", SDI_MAP_USUAL);
    for (enum sdi_encoding encoding = SDI_WORDS; encoding < SDI_ENCODINGS; encoding++) {
        struct tape tape = record(signal, encoding, 41);
        struct sdi_receiver *receiver = sdi_receiver_create(encoding, NULL);
        for (size_t at = 0, piece; at < tape.size; at += piece) {
            piece = random_below(&seed, 1U << random_below(&seed, 14));
            piece = piece < tape.size - at ? piece : tape.size - at;
            sdi_receiver_feed(receiver, tape.bytes + at, piece);
        }
        struct sdi_status status = conclude(receiver);
        assert_identified(status, &signal.mode);
        assert_int_equal(status.crc_lines, 40);
        free(tape.bytes);
    }
}

static struct sdi_status receive_lines(struct sdi_signal signal, unsigned first, unsigned last,
                                       const char *claimed)
{
    size_t length = signal.mode.geometry.line_words;
    uint16_t *words = record_words(signal, last);
    struct sdi_receiver *receiver = sdi_receiver_create(SDI_WORDS, NULL);
    const struct sdi_format *format = sdi_format_named(claimed);
    if (format)
        sdi_receiver_claim(receiver,
                           (struct sdi_claim){format, 0, sdi_answer_of(format->rate.fractional)});
    play_words(receiver, words + (first - 1) * length, (last - first + 1) * length);
    free(words);
    return conclude(receiver);
}

TEST(what_words_cannot_show_stays_in_doubt)
{
    struct sdi_signal signal = signal_named("1080p59.94", SDI_MAP_USUAL);
    signal.without_vpid = true;
    struct sdi_status status = receive_lines(signal, 1, 50, NULL);
    assert_text(format_of(status), "1080p30");
    assert_true(status.link_assumed);
    assert_int_equal(status.link.fractional, SDI_CANNOT_TELL);
    assert_true(sdi_set_has(sdi_status_picture(&status).candidates, signal.mode.format));

    /* From line 42 to 557, three rasters look alike. */
    assert_text(format_of(receive_lines(signal, 50, 70, NULL)), NULL);
    assert_text(format_of(receive_lines(signal, 50, 70, "1080p59.94")), "1080p59.94");
    assert_text(format_of(receive_lines(signal, 30, 50, NULL)), NULL);

    /* HD or 3G is open until the line for a VPID has come by, and so is the lock. */
    assert_int_equal(receive_lines(signal, 30, 1125, NULL).lock, SDI_LOCK_TRS);

    status = receive_lines(signal_named("1080i50", SDI_MAP_USUAL), 1, 30, "720p59.94");
    assert_text(format_of(status), "1080i50");
    assert_int_equal(status.claim_agrees, SDI_NO);
}

TEST(lines_of_no_known_raster_are_checked_but_not_named)
{
    struct sdi_signal signal = signal_named("720p60", SDI_MAP_USUAL);
    signal.mode.geometry.line_words += 20;
    struct sdi_status status = receive_lines(signal, 1, 40, NULL);
    assert_int_equal(status.lock, SDI_LOCK_TRS);
    assert_text(format_of(status), NULL);
    assert_int_equal(status.crc_lines, 39);
    assert_text(faults_of(status), "");
}

RUN_TESTS(CASE(every_format_comes_through_st_2022_6),
          CASE(every_format_is_exact_at_every_bit_offset),
          CASE(an_independent_serialiser_is_received_by_every_kernel_set_in_either_polarity),
          CASE(raw_input_may_come_in_pieces_of_any_size),
          CASE(what_words_cannot_show_stays_in_doubt),
          CASE(lines_of_no_known_raster_are_checked_but_not_named))
