#include "daemon/notify/transport/umd.h"

#include <string.h>

enum { DLE = 0xFE, STX = 0x02, MINOR_VERSION = 0, FLAG_UTF16 = 0x01 };
enum { TEXT_TALLY_SHIFT = 2, FULL_BRIGHTNESS = 3 << 6, BYTES_BEFORE_TEXT = 10 };

static void put_byte(struct umd_packet *packet, unsigned byte, bool stream)
{
    if (stream && byte == DLE)
        packet->bytes[packet->size++] = DLE;
    packet->bytes[packet->size++] = (uint8_t)byte;
}

static void put_word(struct umd_packet *packet, size_t word, bool stream)
{
    put_byte(packet, word & 0xFF, stream);
    put_byte(packet, word >> 8 & 0xFF, stream);
}

static size_t to_utf16(const char *text, uint16_t units[UMD_TEXT_SIZE])
{
    size_t count = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        unsigned more = (*at >= 0xC0) + (*at >= 0xE0) + (*at >= 0xF0);
        uint32_t code = *at++ & (more ? 0x3FU >> more : 0x7FU);
        for (; more && *at; more--)
            code = code << 6 | (*at++ & 0x3FU);
        if (code > 0xFFFF) {
            units[count++] = (uint16_t)(0xD800 | (code - 0x10000) >> 10);
            code = 0xDC00 | (code & 0x3FF);
        }
        units[count++] = (uint16_t)code;
    }
    return count;
}

struct umd_packet umd_encode(uint16_t screen, uint16_t index, enum umd_colour colour,
                             const char *text, bool stream)
{
    uint16_t units[UMD_TEXT_SIZE];
    size_t count = to_utf16(text, units);
    bool ascii = count == strlen(text); /* which more displays understand */
    size_t length = ascii ? count : 2 * count;

    struct umd_packet packet = {.size = stream ? 2 : 0, .bytes = {DLE, STX}};
    put_word(&packet, BYTES_BEFORE_TEXT + length, stream);
    put_byte(&packet, MINOR_VERSION, stream);
    put_byte(&packet, ascii ? 0 : FLAG_UTF16, stream);
    put_word(&packet, screen, stream);
    put_word(&packet, index, stream);
    put_word(&packet, colour << TEXT_TALLY_SHIFT | FULL_BRIGHTNESS, stream);
    put_word(&packet, length, stream);
    for (size_t i = 0; i < count; i++)
        if (ascii)
            put_byte(&packet, units[i], stream);
        else
            put_word(&packet, units[i], stream);
    return packet;
}
