#include "core/sdi/tx/test_data.h"

#include <math.h>
#include <string.h>

#include "core/sdi/wire/anc.h"

enum { FIRST_HOUR = 10, FULL_FRAME_AFD = 8, MAX_CDP_BYTES = 7 + 2 + 3 * 25 + 4 };

struct writer {
    uint16_t *words;
    unsigned stride;
};

static void write_packet(struct writer *writer, uint8_t did, uint8_t sdid, const uint8_t *bytes,
                         unsigned count)
{
    sdi_anc_write(writer->words, writer->stride, did, sdid, bytes, count);
    writer->words += (SDI_ANC_EXTRA_WORDS + count) * writer->stride;
}

/* `count` is of timecode frames, of which there are `rate` in a second. */
static void write_timecode(struct writer *writer, uint64_t count, unsigned rate, bool drop_frame)
{
    enum { DROP_MINUTE = 60 * 30 - 2, DROP_TEN_MINUTES = 10 * DROP_MINUTE + 2 };
    if (drop_frame) {
        uint64_t rest = count % DROP_TEN_MINUTES;
        count += 18 * (count / DROP_TEN_MINUTES) + (rest < 2 ? 0 : 2 * ((rest - 2) / DROP_MINUTE));
    }
    uint64_t seconds = count / rate;
    const uint64_t parts[] = {count % rate, seconds % 60, seconds / 60 % 60,
                              (seconds / 3600 + FIRST_HOUR) % 24};
    uint8_t bytes[16] = {0};
    for (size_t i = 0; i < 4; i++) {
        bytes[4 * i] = (uint8_t)(parts[i] % 10 << 4);
        bytes[4 * i + 2] = (uint8_t)(parts[i] / 10 << 4);
    }
    bytes[2] |= drop_frame ? 0x40 : 0;
    write_packet(writer, 0x60, 0x60, bytes, sizeof bytes);
}

static uint8_t with_odd_parity(uint8_t byte)
{
    return (uint8_t)(byte | !__builtin_parity(byte) << 7);
}

/* Roll up in two rows, a carriage return, the bottom row, and the text. */
static void write_captions(struct writer *writer, uint64_t frame, unsigned rate, bool fractional)
{
    static const char script[] =
        "\x14\x25\x14\x25\x14\x2D\x14\x2D\x14\x70\x14\x70SDIMON TEST SIGNAL";
    enum { SCRIPT_PAIRS = sizeof script / 2, PAIRS_BETWEEN_LINES = 60 };
    static const uint8_t rate_codes[] = {[24] = 2, [25] = 3, [30] = 5, [50] = 6, [60] = 8};
    if (rate >= sizeof rate_codes || !rate_codes[rate])
        return;
    unsigned pairs = 600 / rate, size = 9;
    uint8_t high = frame >> 8 & 0xFF, low = frame & 0xFF;
    uint8_t bytes[MAX_CDP_BYTES] = {0x96,
                                    0x69,
                                    (uint8_t)(13 + 3 * pairs),
                                    (uint8_t)((rate_codes[rate] - fractional) << 4 | 0xF),
                                    0x43,
                                    high,
                                    low,
                                    0x72,
                                    (uint8_t)(0xE0 | pairs)};
    for (; size < 9 + 3 * pairs; size += 3)
        bytes[size] = 0xFA; /* padding */
    /* Above 30 Hz, the frames take turns at the two fields. */
    bool second_field = rate > 30 && frame % 2;
    uint64_t at = (rate > 30 ? frame / 2 : frame) % PAIRS_BETWEEN_LINES;
    bytes[9] = 0xFC | second_field;
    for (size_t i = 0; i < 2; i++)
        bytes[10 + i] =
            with_odd_parity(at < SCRIPT_PAIRS && !second_field ? (uint8_t)script[2 * at + i] : 0);
    memcpy(bytes + size, (uint8_t[]){0x74, high, low}, 3);
    for (size_t i = 0; i < size + 3; i++)
        bytes[size + 3] -= bytes[i];
    write_packet(writer, 0x61, 0x01, bytes, size + 4);
}

void sdi_write_test_data(const struct sdi_mode *mode, uint64_t frame, unsigned line,
                         uint16_t *active)
{
    if (line != mode->raster->vpid_line[0] + 1)
        return;
    bool sd = mode->link.standard == SDI_SD;
    struct writer writer = {.stride = sd ? 1 : 2};
    writer.words = active + !sd;
    double exact_rate = sdi_mode_frame_rate(mode);
    unsigned rate = (unsigned)lround(exact_rate), repeats = rate > 30 ? 2 : 1;
    bool fractional = rate - exact_rate > 0.01;
    write_timecode(&writer, frame / repeats, rate / repeats, fractional && rate % 30 == 0);
    write_captions(&writer, frame, rate, fractional);
    const uint8_t afd[8] = {FULL_FRAME_AFD << 3 | (sd ? 0 : 4)};
    write_packet(&writer, 0x41, 0x05, afd, sizeof afd);
}
