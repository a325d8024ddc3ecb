#include "tests/support/signal_rig.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

void tape_add(struct tape *tape, const uint8_t *bytes, size_t size)
{
    if (!tape->bytes || tape->size + size > tape->room) {
        tape->room = 2 * (tape->size + size) + 1;
        tape->bytes = alloc_check(realloc(tape->bytes, tape->room));
    }
    memcpy(tape->bytes + tape->size, bytes, size);
    tape->size += size;
}

struct sdi_signal signal_named(const char *format, enum sdi_mapping mapping)
{
    struct sdi_signal signal = {.pattern = SDI_BARS_SMPTE};
    const char *refusal = sdi_mode_choose(sdi_format_named(format), mapping, &signal.mode);
    assert(!refusal);
    return signal;
}

static void add_to_tape(void *tape, const uint8_t *bytes, size_t size, int64_t due_ns)
{
    (void)due_ns;
    tape_add(tape, bytes, size);
}

struct tape record_damaged(struct sdi_signal signal, enum sdi_encoding encoding, unsigned lines,
                           struct sdi_damage damage)
{
    struct tape tape = {.room = (size_t)lines * signal.mode.geometry.line_words * 2 + 1};
    tape.bytes = alloc_check(malloc(tape.room));
    struct sdi_transmitter_setup setup = {encoding, damage, 1, 1, add_to_tape, &tape};
    struct sdi_transmitter *transmitter = alloc_check(sdi_transmitter_create(&setup, &signal));
    sdi_transmit_lines(transmitter, lines);
    tape.totals = sdi_transmitter_finish(transmitter);
    sdi_transmitter_destroy(transmitter);
    return tape;
}

struct tape record(struct sdi_signal signal, enum sdi_encoding encoding, unsigned lines)
{
    return record_damaged(signal, encoding, lines, (struct sdi_damage){0});
}

uint16_t *record_words(struct sdi_signal signal, unsigned lines)
{
    size_t line_words = signal.mode.geometry.line_words;
    uint16_t *words = alloc_zeroed(lines * line_words, sizeof *words);
    struct sdi_generator *generator = alloc_zeroed(1, sizeof *generator);
    sdi_generator_start(generator, &signal);
    for (size_t line = 0; line < lines; line++)
        sdi_generator_next(generator, words + line * line_words);
    free(generator);
    return words;
}

void play(struct sdi_receiver *receiver, enum sdi_encoding encoding, const uint8_t *bytes,
          size_t size)
{
    if (encoding == SDI_ST2022)
        sdi_receiver_feed_datagrams(receiver, bytes, size, SDI_PACKET_BYTES);
    else
        sdi_receiver_feed(receiver, bytes, size);
}

void play_words(struct sdi_receiver *receiver, const uint16_t *words, size_t count)
{
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words in memory are as in a file");
    sdi_receiver_feed(receiver, (const uint8_t *)words, 2 * count);
}

struct sdi_status status_of(const struct sdi_receiver *receiver)
{
    struct sdi_status status;
    sdi_receiver_status(receiver, &status);
    return status;
}

struct sdi_status conclude(struct sdi_receiver *receiver)
{
    sdi_receiver_finish(receiver);
    struct sdi_status status = status_of(receiver);
    sdi_receiver_destroy(receiver);
    return status;
}

struct sdi_status receive(enum sdi_encoding encoding, const uint8_t *bytes, size_t size)
{
    struct sdi_receiver *receiver = sdi_receiver_create(encoding, NULL);
    play(receiver, encoding, bytes, size);
    return conclude(receiver);
}

struct sdi_status receive_words(const uint16_t *words, size_t count)
{
    struct sdi_receiver *receiver = sdi_receiver_create(SDI_WORDS, NULL);
    play_words(receiver, words, count);
    return conclude(receiver);
}

const char *format_of(struct sdi_status status)
{
    return sdi_format_name(sdi_status_picture(&status).format);
}

static void list_counts(char *text, size_t size, const uint64_t *counts, const char *const *names,
                        size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(text);
        if (counts[i])
            snprintf(text + used, size - used, "%s%s=%" PRIu64, used ? " " : "", names[i],
                     counts[i]);
    }
}

const char *faults_of(struct sdi_status status)
{
    static char text[600];
    text[0] = '\0';
    list_counts(text, sizeof text, status.faults, sdi_fault_names, SDI_FAULTS);
    list_counts(text, sizeof text, status.network_faults, sdi_network_fault_names,
                SDI_NETWORK_FAULTS);
    return text;
}

uint32_t slow_crc(uint32_t crc, unsigned degree, uint32_t taps, const uint16_t *words, size_t count,
                  size_t stride)
{
    uint32_t mirrored = 0; /* bit 0 of the register is the highest power */
    for (unsigned power = 0; power < degree; power++)
        mirrored |= (taps >> power & 1) << (degree - 1 - power);
    for (size_t i = 0; i < count; i++)
        for (unsigned bit = 0; bit < 10; bit++)
            crc = crc >> 1 ^ ((crc ^ words[i * stride] >> bit) & 1 ? mirrored : 0);
    return crc;
}

struct tape slow_serialise(const uint16_t *words, size_t count, enum sdi_encoding encoding,
                           unsigned offset)
{
    size_t bits = offset + 10 * count;
    struct tape tape = {.size = (bits + 7) / 8, .room = (bits + 7) / 8 + SDI_SLACK};
    tape.bytes = alloc_zeroed(tape.room, 1);
    bool serial = encoding == SDI_SERIAL;
    unsigned shifted = 0, level = 0;
    for (size_t i = 0; i < bits; i++) {
        size_t place = (i - offset) % 10;
        unsigned bit = i % 2;
        if (i >= offset)
            bit = words[(i - offset) / 10] >> (serial ? place : 9 - place);
        if (serial) {
            shifted = shifted << 1 | ((bit ^ shifted >> 4 ^ shifted >> 8) & 1);
            bit = level ^= shifted;
        }
        tape.bytes[i / 8] |= (uint8_t)((bit & 1) << (serial ? i % 8 : 7 - i % 8));
    }
    return tape;
}
