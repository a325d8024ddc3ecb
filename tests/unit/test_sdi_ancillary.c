/* Timecode, captions, teletext, AFD and SCTE 104, from packets with no raster around them. */
#include <stdio.h>

#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/capture/capture.h"
#include "tests/support/anc_rig.h"
#include "tests/support/check.h"

static unsigned bits_at(const uint8_t *bytes, size_t at, unsigned count)
{
    unsigned value = 0;
    for (size_t bit = at; bit < at + count; bit++)
        value = value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

/* RFC 8331, as far as these captures need it. */
static struct sdi_decoder *decode_capture(const char *name)
{
    enum { RTP_BYTES = 12, PAYLOAD_HEADER_BYTES = 8 };
    char path[512];
    TEXT_SET(path, "%.*s../shared/captures/st2110-40/%s",
             (int)(strlen(__FILE__) - strlen("tests/unit/test_sdi_ancillary.c")), __FILE__, name);
    FILE *file = fopen(path, "rb");
    if (!file)
        skip();
    struct capture_problem problem = {""};
    struct capture *capture = capture_open(fileno(file), SDI_ENCODINGS, &problem);
    struct sdi_decoder *decoder = sdi_decoder_create();
    int64_t start_ns = 0;
    for (struct capture_piece piece; capture_next(capture, &piece, &problem);) {
        const uint8_t *bytes = piece.datagram.bytes;
        start_ns = start_ns ? start_ns : piece.time_ns;
        sdi_decoder_advance(decoder, piece.time_ns - start_ns);
        size_t at = 8 * (RTP_BYTES + PAYLOAD_HEADER_BYTES);
        for (unsigned left = bytes[RTP_BYTES + 4]; left; left--) {
            uint16_t words[SDI_ANC_EXTRA_WORDS + 255] = {0, 0x3FF, 0x3FF};
            size_t count = SDI_ANC_EXTRA_WORDS + bits_at(bytes, at + 32 + 22, 8);
            at += 32;
            for (size_t i = 3; i < count; i++, at += 10)
                words[i] = (uint16_t)bits_at(bytes, at, 10);
            at = (at + 31) / 32 * 32;
            take_words(decoder, words, count);
        }
    }
    capture_close(capture);
    fclose(file);
    return decoder;
}

static struct content finish(struct sdi_decoder *decoder)
{
    struct content content = content_of(decoder, SDI_WHOLE_SIGNAL);
    sdi_decoder_destroy(decoder);
    return content;
}

TEST(real_captions)
{
    struct sdi_decoder *decoder = decode_capture("ST2110-40-Closed_Captions.cap");
    char text[SDI_TRANSCRIPT_SIZE];
    sdi_decoder_transcript(decoder, CONTENT_CAPTIONS, text);
    assert_ptr_equal(strstr(text, "POLITICAL CLIMATE AS A NATURAL\nEVENT AND LEND A HAND?\n"),
                     text);
    struct content content = finish(decoder);
    assert_int_equal(content.services[CONTENT_CAPTIONS].packets, 1799);
    assert_int_equal(content.services[CONTENT_CAPTIONS].errors, 0);
    assert_int_equal(content.captions.health, CAPTIONS_PRESENT);
    assert_text(content.captions.service, "CC1");
    assert_contains(content.captions.text, "KNOW THAT YOU HAVE DONE RIGHT\nRATHER THAN SIMPLY BE");
    assert_false(content.services[CONTENT_TIMECODE].listed);
}

TEST(real_teletext)
{
    struct sdi_decoder *decoder = decode_capture("ST2110-40-OP47_Teletext.pcap");
    char text[SDI_TRANSCRIPT_SIZE];
    sdi_decoder_transcript(decoder, CONTENT_TELETEXT, text);
    assert_contains(text, "**\nThis is a one row subtitle\nThis subtitle has two rows\nand is at");
    struct content content = finish(decoder);
    assert_text(content.teletext.service, "801");
    assert_text(content.teletext.text, "** TELETEXT SUBTITLE **\n** TEST SEQUENCE **");
    assert_int_equal(content.services[CONTENT_TELETEXT].errors, 0);
    assert_text(timecode_format(content.timecode.first).text, "00:00:50:19");
    assert_text(timecode_format(content.timecode.last).text, "00:00:21:19");
    assert_int_equal(content.timecode.jumps, 1);
}

TEST(real_timecode_afd_and_trigger)
{
    struct content content = finish(decode_capture("anc_with_timecode_CC_AFD.pcap"));
    assert_text(content.timecode.source, "LTC");
    assert_text(timecode_format(content.timecode.first).text, "10:19:49;17");
    assert_text(timecode_format(content.timecode.last).text, "10:19:50;11");
    assert_int_equal(content.timecode.jumps + content.timecode.stalls, 0);
    assert_int_equal(content.services[CONTENT_CAPTIONS].packets, 25);
    assert_int_equal(content.services[CONTENT_CAPTIONS].errors, 0);
    assert_int_equal(content.afd.code, 8);
    assert_int_equal(content.afd.wide, SDI_YES);
    assert_int_equal(content.trigger_count, 1);
    assert_text(trigger_describe(&content.triggers[0]).text, "alive_request");

    content = finish(decode_capture("anc_with_some_rtp_padding.pcap"));
    assert_text(content.timecode.source, "VITC");
    assert_text(timecode_format(content.timecode.first).text, "11:16:44;02");
    assert_text(timecode_format(content.timecode.last).text, "11:16:44;10");
    assert_int_equal(content.timecode.jumps + content.timecode.stalls, 0);
}

/* Each value takes 40 ms, and each "-" is a frame without a packet. */
static struct timecode_state follow(const char *values)
{
    struct sdi_decoder *decoder = sdi_decoder_create();
    for (int64_t frame = 0; *values; frame++, values += strspn(values, " ")) {
        sdi_decoder_advance(decoder, frame * 40 * NS_PER_MS);
        if (*values == '-') {
            values++;
            continue;
        }
        uint8_t bytes[16] = {0};
        for (size_t i = 0; i < 8; i++)
            bytes[2 * i] = (uint8_t)(values[10 - i - i / 2] << 4);
        bytes[2] |= values[8] == ';' ? 0x40 : 0;
        take_bytes(decoder, 0x60, 0x60, bytes, sizeof bytes);
        values += strlen("00:00:00:00");
    }
    return finish(decoder).timecode;
}

TEST(timecode_jumps_only_where_it_does_not_follow)
{
    static const struct {
        const char *values;
        unsigned jumps;
    } cases[] = {
        {"00:00:59;29 00:01:00;02", 0},
        {"00:09:59;29 00:10:00;00", 0},
        {"23:59:59;29 00:00:00;00", 0},
        {"23:59:59:24 00:00:00:00", 0},
        {"00:00:59:23 00:01:00:00", 0},
        {"00:00:59:29 00:01:00:00", 0},
        {"00:00:00:01 00:00:00:01 00:00:00:02 00:00:00:02", 0},
        {"00:00:00:01 - - - - 00:00:00:06", 0},
        {"00:00:59;29 00:01:00;00", 1},
        {"00:09:59;29 00:10:00;02", 1},
        {"00:00:59:29 00:01:00:02", 1},
        {"00:00:00;24 00:00:01;00", 1},
        {"00:00:00:01 00:00:00:03", 1},
        {"00:00:00:02 00:00:00:01", 1},
        {"00:00:00:29 00:00:01:00 00:00:01:01 - - - - - - - - - - - - - - - - - - 00:00:01:24 "
         "00:00:02:00",
         1},
        {"00:00:00:01 - - - - 00:00:00:16", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        if (follow(cases[i].values).jumps != cases[i].jumps)
            fail_msg("%s", cases[i].values);
}

TEST(timecode_that_stands_still_is_one_stall)
{
#define STILL "01:00:00:05 01:00:00:05 01:00:00:05 01:00:00:05 "
    assert_int_equal(follow(STILL).stalls, 0);
    assert_true(follow(STILL STILL).stalled);
    struct timecode_state after = follow(STILL STILL STILL "01:00:00:06");
    assert_false(after.stalled);
    assert_int_equal(after.stalls, 1);
    assert_int_equal(after.jumps, 0);
}

static void take_cdp(struct sdi_decoder *decoder, const uint8_t *data, size_t size, uint8_t spoil)
{
    uint8_t bytes[128] = {0x96, 0x69, (uint8_t)(size + 13),      0x4F, 0x43, 0,
                          7,    0x72, (uint8_t)(0xE0 | size / 3)};
    memcpy(mempcpy(bytes + 9, data, size), (uint8_t[]){0x74, 0, 7, spoil}, 4);
    for (size_t i = 0; i < size + 12; i++)
        bytes[size + 12] -= bytes[i];
    take_bytes(decoder, 0x61, 0x01, bytes, size + 13);
}

TEST(captions_are_empty_present_damaged_and_gone)
{
    static const uint8_t padding[] = {0xFC, 0x80, 0x80, 0xFA, 0, 0};
    /* "A<", "e" and the extended É that replaces it, twice as it is sent; then a music note. */
    static const uint8_t text[] = {0xFC, 0xC1, 0xBC, 0xFC, 0xE5, 0x80, 0xFC, 0x92,
                                   0xA1, 0xFC, 0x92, 0xA1, 0xFC, 0x91, 0x37};
    struct sdi_decoder *decoder = sdi_decoder_create();
    assert_int_equal(content_of(decoder, SDI_LATEST).services[CONTENT_CAPTIONS].present,
                     SDI_CANNOT_TELL);
    take_cdp(decoder, padding, sizeof padding, 0);
    assert_int_equal(content_of(decoder, SDI_LATEST).captions.health, CAPTIONS_EMPTY);
    take_cdp(decoder, text, sizeof text, 0);
    assert_int_equal(content_of(decoder, SDI_LATEST).captions.health, CAPTIONS_PRESENT);
    take_cdp(decoder, text, sizeof text, 1);
    struct content content = content_of(decoder, SDI_LATEST);
    assert_text(content.captions.text, "A<É♪");
    assert_int_equal(content.captions.health, CAPTIONS_DAMAGED);
    assert_int_equal(content.services[CONTENT_CAPTIONS].errors, 1);
    sdi_decoder_advance(decoder, 2 * NS_PER_S);
    assert_int_equal(content_of(decoder, SDI_LATEST).services[CONTENT_CAPTIONS].present, SDI_NO);
    sdi_decoder_lose(decoder);
    assert_int_equal(finish(decoder).services[CONTENT_CAPTIONS].present, SDI_CANNOT_TELL);
}

TEST(captions_in_708_alone_have_their_text)
{
    /* Three packets of the real capture: "PO", a window's definition, and "EV". */
    static const uint8_t data[] = {
        0xFF, 0xC3, 0x22, 0xFE, 0x50, 0x4F, 0xFE, 0x00, 0x00, 0xFF, 0xC9, 0x2E, 0xFE, 0x98, 0x3B,
        0xFE, 0xCF, 0x00, 0xFE, 0x61, 0x1F, 0xFE, 0x10, 0x90, 0xFE, 0x05, 0x03, 0xFE, 0x91, 0x2A,
        0xFE, 0x00, 0x00, 0xFE, 0x00, 0x00, 0xFF, 0x03, 0x22, 0xFE, 0x45, 0x56, 0xFE, 0x00, 0x00};
    struct sdi_decoder *decoder = sdi_decoder_create();
    take_cdp(decoder, data, sizeof data, 0);
    struct content content = finish(decoder);
    assert_text(content.captions.service, "service 1");
    assert_text(content.captions.text, "PO\nEV");
}

TEST(a_trigger_is_read_whole_in_parts_and_only_once)
{
    uint8_t splice[] = {0x08, 0xFF, 0xFF, 0,    30,   0,    0, 1, 0, 0,    0,
                        0,    1,    0x01, 0x01, 0,    14,   1, 0, 0, 0x04, 0xD2,
                        0,    1,    0x0F, 0xA0, 0x01, 0x2C, 0, 0, 1};
    static const uint8_t start[] = {0x0C, 0xFF, 0xFF, 0, 44, 0,    0,    2, 0, 0,    0,   2,
                                    1,    2,    3,    4, 2,  0x01, 0x04, 0, 2, 0x09, 0xC4};
    static const uint8_t end[] = {0x0A, 0x01, 0x0B, 0, 18, 0, 0, 0, 9, 0, 0, 60,
                                  0,    0,    0x34, 0, 0,  0, 0, 0, 0, 0, 0};
    struct sdi_decoder *decoder = sdi_decoder_create();
    take_bytes(decoder, 0x41, 0x07, splice, sizeof splice);
    splice[0] = 0x09;
    take_bytes(decoder, 0x41, 0x07, splice, sizeof splice);
    take_bytes(decoder, 0x41, 0x07, start, sizeof start);
    take_bytes(decoder, 0x41, 0x07, end, sizeof end);
    take_bytes(decoder, 0x41, 0x07, splice, sizeof splice - 1);
    struct content content = finish(decoder);
    assert_int_equal(content.trigger_count, 2);
    assert_int_equal(content.services[CONTENT_SCTE104].errors, 1);
    assert_text(trigger_describe(&content.triggers[0]).text,
                "splice_request, start_normal, event 1234, pre-roll 4000 ms, duration 30 s");
    assert_text(trigger_describe(&content.triggers[1]).text,
                "time_signal + insert_segmentation_descriptor, type 0x34, event 9, "
                "pre-roll 2500 ms, duration 60 s");
}

RUN_TESTS(CASE(real_captions), CASE(real_teletext), CASE(real_timecode_afd_and_trigger),
          CASE(timecode_jumps_only_where_it_does_not_follow),
          CASE(timecode_that_stands_still_is_one_stall),
          CASE(captions_are_empty_present_damaged_and_gone),
          CASE(captions_in_708_alone_have_their_text),
          CASE(a_trigger_is_read_whole_in_parts_and_only_once))
