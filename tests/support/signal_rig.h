/* Signals in memory for the tests of the software receiver, and the standard's arithmetic done a
 * bit at a time, which shares nothing with the product.
 *
 * Ownership: the caller frees each `bytes` and `words`. Threading: one thread. */
#pragma once

#include "core/sdi/tx/transmitter.h"

struct tape {
    uint8_t *bytes; /* for ST 2022-6, packets of SDI_PACKET_BYTES */
    size_t size, room;
    struct sdi_transmitted totals;
};

void tape_add(struct tape *tape, const uint8_t *bytes, size_t size);

/* SMPTE bars. */
struct sdi_signal signal_named(const char *format, enum sdi_mapping mapping);

struct tape record(struct sdi_signal signal, enum sdi_encoding encoding, unsigned lines);
struct tape record_damaged(struct sdi_signal signal, enum sdi_encoding encoding, unsigned lines,
                           struct sdi_damage damage);
uint16_t *record_words(struct sdi_signal signal, unsigned lines);

void play(struct sdi_receiver *receiver, enum sdi_encoding encoding, const uint8_t *bytes,
          size_t size);
void play_words(struct sdi_receiver *receiver, const uint16_t *words, size_t count);

struct sdi_status status_of(const struct sdi_receiver *receiver);

/* Finishes the receiver, and destroys it. */
struct sdi_status conclude(struct sdi_receiver *receiver);

struct sdi_status receive(enum sdi_encoding encoding, const uint8_t *bytes, size_t size);
struct sdi_status receive_words(const uint16_t *words, size_t count);

const char *format_of(struct sdi_status status);

/* "crc_y=1 trs=2 packets_lost=1", or "" for a flawless signal. Lasts until the next call. */
const char *faults_of(struct sdi_status status);

/* A shift register with feedback at the powers in `taps`, over every `stride`th word. */
uint32_t slow_crc(uint32_t crc, unsigned degree, uint32_t taps, const uint16_t *words, size_t count,
                  size_t stride);

#define CRC18_TAPS (1U << 5 | 1U << 4 | 1U)
#define CRC16_TAPS (1U << 12 | 1U << 5 | 1U)

/* `offset` bits of 0101..., then the words: packed, or scrambled for the cable. */
struct tape slow_serialise(const uint16_t *words, size_t count, enum sdi_encoding encoding,
                           unsigned offset);
