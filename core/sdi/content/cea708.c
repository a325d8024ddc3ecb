#include "core/sdi/content/cea708.h"

#include <string.h>

enum { PRIMARY_SERVICE = 1, EXTENDED_SERVICE = 7 };
enum {
    BACKSPACE = 0x08,
    FORM_FEED = 0x0C,
    HORIZONTAL_RETURN = 0x0E,
    EXTENSION = 0x10,
    WIDE_CHARACTER = 0x18,
    MUSIC_NOTE = 0x7F,
    SET_PEN_LOCATION = 0x92,
    DEFINE_WINDOW = 0x98,
};

static bool is_character(unsigned code)
{
    return code & 0x60;
}

/* Of the code at `bytes`, with its parameters. It may be more than `size`. */
static size_t code_length(const uint8_t *bytes, size_t size)
{
    static const uint8_t c0[4] = {1, 1, 2, 3};
    static const uint8_t c1[32] = {1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 1, 1,
                                   3, 4, 3, 1, 1, 1, 1, 5, 7, 7, 7, 7, 7, 7, 7, 7};
    if (is_character(bytes[0]))
        return 1;
    if (bytes[0] != EXTENSION)
        return bytes[0] < 0x80 ? c0[bytes[0] / 8] : c1[bytes[0] - 0x80];
    if (size < 2 || is_character(bytes[1]))
        return 2;
    if (bytes[1] < 0x90)
        return bytes[1] < 0x80 ? 2U + bytes[1] / 8 : 6U + (bytes[1] - 0x80U) / 8;
    return size < 3 ? 3 : 3U + (bytes[2] & 0x1F);
}

/* Those of the extended set that are letters or punctuation; any other shows as a blank. */
static uint32_t extended_character(unsigned code)
{
    static const uint16_t g2[0x40] = {
        [0x25] = 0x2026, [0x2A] = 0x0160, [0x2C] = 0x0152, [0x31] = 0x2018,
        [0x32] = 0x2019, [0x33] = 0x201C, [0x34] = 0x201D, [0x35] = 0x2022,
        [0x39] = 0x2122, [0x3A] = 0x0161, [0x3C] = 0x0153, [0x3F] = 0x0178};
    return code < 0x40 && g2[code] ? g2[code] : ' ';
}

/* 0 for a command. */
static uint32_t character_of(const uint8_t *code)
{
    if (is_character(code[0]))
        return code[0] == MUSIC_NOTE ? 0x266A : code[0];
    if (code[0] == EXTENSION && is_character(code[1]))
        return extended_character(code[1]);
    /* Which set these are of depends on the language, so they are counted and not read. */
    return code[0] == WIDE_CHARACTER ? 0xFFFD : 0;
}

static void take_block(struct cea708 *decoder, unsigned service, const uint8_t *bytes, size_t size)
{
    for (size_t length; size && (length = code_length(bytes, size)) <= size; size -= length) {
        unsigned code = bytes[0];
        uint32_t character = character_of(bytes);
        bytes += length;
        decoder->characters += character > ' ';
        if (service != PRIMARY_SERVICE)
            continue;
        if (character)
            transcript_add(&decoder->primary, character);
        else if (code == BACKSPACE)
            transcript_backspace(&decoder->primary);
        else if ((code >= FORM_FEED && code <= HORIZONTAL_RETURN) || code == SET_PEN_LOCATION ||
                 code >= DEFINE_WINDOW)
            transcript_end_line(&decoder->primary);
    }
}

static void take_packet(struct cea708 *decoder)
{
    const uint8_t *packet = decoder->packet;
    for (size_t at = 1; at < decoder->size && packet[at] >> 5;) {
        unsigned service = packet[at] >> 5;
        size_t size = packet[at] & 0x1F;
        at += service == EXTENDED_SERVICE ? 2 : 1;
        if (at + size > decoder->size)
            break;
        take_block(decoder, service, packet + at, size);
        at += size;
    }
    decoder->size = 0;
}

void cea708_take(struct cea708 *decoder, bool starts, const uint8_t pair[2])
{
    if (starts)
        take_packet(decoder); /* one that was shorter than it said */
    else if (!decoder->size)
        return;
    memcpy(decoder->packet + decoder->size, pair, 2);
    decoder->size += 2;
    size_t pairs = decoder->packet[0] & 0x3F;
    if (decoder->size == (pairs ? 2 * pairs : CEA708_MAX_PACKET_BYTES))
        take_packet(decoder);
}
