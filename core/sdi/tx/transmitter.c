#include "core/sdi/tx/transmitter.h"

#include <stdlib.h>
#include <string.h>

#include "core/sdi/wire/packer.h"

enum { HEADERS = SDI_PACKET_BYTES - SDI_MEDIA_BYTES };

struct sdi_transmitter {
    struct sdi_transmitter_setup setup;
    struct sdi_transmitted totals;
    uint64_t random;
    uint64_t clean_bits; /* before the next that flips */
    double now_ns, byte_ns;
    struct sdi_packer packer;
    struct sdi_scrambler scrambler;
    struct sdi_packet header;
    size_t media_size;
    bool is_delaying;
    uint8_t packet[SDI_PACKET_BYTES], delayed[SDI_PACKET_BYTES];
    uint16_t words[SDI_MAX_LINE_WORDS];
    uint8_t bytes[2 * SDI_MAX_LINE_WORDS];
    struct sdi_generator generator;
};

static bool occurs_by_chance(struct sdi_transmitter *tx, double chance)
{
    if (chance <= 0)
        return false;
    tx->random = tx->random * 6364136223846793005U + 1442695040888963407U;
    return (double)(tx->random >> 11) * 0x1p-53 < chance;
}

/* The binary digits of a geometric variable are independent, so it takes no logarithm to draw. */
static uint64_t draw_clean_bits(struct sdi_transmitter *tx)
{
    uint64_t bits = 0;
    double all_clean = 1 - tx->setup.damage.bit_errors;
    for (unsigned digit = 0; digit < 62 && all_clean > 0x1p-53; digit++) {
        bits |= (uint64_t)occurs_by_chance(tx, all_clean / (1 + all_clean)) << digit;
        all_clean *= all_clean;
    }
    return bits;
}

/* Of each `spacing` bits in memory, the lowest `used` are the signal's. */
static void flip_bits(struct sdi_transmitter *tx, size_t size, unsigned used, unsigned spacing)
{
    if (tx->setup.damage.bit_errors <= 0)
        return;
    uint64_t bits = size * 8 / spacing * used;
    for (; tx->clean_bits < bits; tx->clean_bits += 1 + draw_clean_bits(tx)) {
        uint64_t place = tx->clean_bits / used * spacing + tx->clean_bits % used;
        tx->bytes[place / 8] ^= (uint8_t)(1U << place % 8);
        tx->totals.bits_flipped++;
    }
    tx->clean_bits -= bits;
}

static void emit(struct sdi_transmitter *tx, const uint8_t *bytes, size_t size)
{
    tx->totals.packets += tx->setup.encoding == SDI_ST2022;
    tx->setup.sink(tx->setup.context, bytes, size, (int64_t)tx->now_ns);
}

/* The first packet always goes, so that a receiver has a number to count from. */
static void cross_network(struct sdi_transmitter *tx)
{
    const struct sdi_damage *damage = &tx->setup.damage;
    if (tx->totals.packets && occurs_by_chance(tx, damage->loss)) {
        tx->totals.lost++;
        return;
    }
    if (tx->totals.packets && !tx->is_delaying && occurs_by_chance(tx, damage->reordering)) {
        memcpy(tx->delayed, tx->packet, SDI_PACKET_BYTES);
        tx->is_delaying = true;
        return;
    }
    emit(tx, tx->packet, SDI_PACKET_BYTES);
    if (occurs_by_chance(tx, damage->duplication)) {
        emit(tx, tx->packet, SDI_PACKET_BYTES);
        tx->totals.duplicated++;
    }
    if (tx->is_delaying) {
        emit(tx, tx->delayed, SDI_PACKET_BYTES);
        tx->totals.reordered++;
        tx->is_delaying = false;
    }
}

static void send_packet(struct sdi_transmitter *tx, bool ends_frame)
{
    memset(tx->packet + HEADERS + tx->media_size, 0, SDI_MEDIA_BYTES - tx->media_size);
    tx->header.rtp.marker = ends_frame;
    tx->header.rtp.timestamp = (uint32_t)(uint64_t)(tx->now_ns * (SDI_RTP_CLOCK_HZ / 1e9));
    sdi_st2022_write(&tx->header, tx->packet);
    cross_network(tx);
    tx->header.rtp.sequence++;
    tx->header.frame_count += ends_frame;
    tx->now_ns += tx->byte_ns * (double)tx->media_size;
    tx->media_size = 0;
}

static void packetise(struct sdi_transmitter *tx, size_t size, bool ends_frame)
{
    for (size_t done = 0; done < size;) {
        size_t room = SDI_MEDIA_BYTES - tx->media_size;
        size_t piece = size - done < room ? size - done : room;
        memcpy(tx->packet + HEADERS + tx->media_size, tx->bytes + done, piece);
        tx->media_size += piece;
        done += piece;
        if (piece == room || (ends_frame && done == size))
            send_packet(tx, ends_frame && done == size);
    }
}

static void send_bits(struct sdi_transmitter *tx, size_t size, bool ends_frame)
{
    if (tx->setup.encoding == SDI_SERIAL)
        sdi_scramble(&tx->scrambler, tx->bytes, size);
    flip_bits(tx, size, 8, 8);
    if (tx->setup.encoding == SDI_ST2022) {
        packetise(tx, size, ends_frame);
    } else if (size) {
        emit(tx, tx->bytes, size);
        tx->now_ns += tx->byte_ns * (double)size;
    }
}

static void send_words(struct sdi_transmitter *tx, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        tx->bytes[2 * i] = (uint8_t)tx->words[i];
        tx->bytes[2 * i + 1] = (uint8_t)(tx->words[i] >> 8);
    }
    flip_bits(tx, 2 * count, 10, 16);
    emit(tx, tx->bytes, 2 * count);
    tx->now_ns += tx->byte_ns * (double)count * 10 / 8;
}

struct sdi_transmitter *sdi_transmitter_create(const struct sdi_transmitter_setup *setup,
                                               const struct sdi_signal *signal)
{
    struct sdi_transmitter *tx = calloc(1, sizeof *tx);
    if (!tx)
        return NULL;
    tx->setup = *setup;
    tx->random = setup->seed * 0x9E3779B97F4A7C15U;
    tx->clean_bits = draw_clean_bits(tx);
    tx->packer.order = setup->encoding == SDI_SERIAL ? SDI_LSB_FIRST : SDI_MSB_FIRST;
    tx->header.rtp.source = setup->rtp_source;
    sdi_transmitter_change(tx, signal);
    return tx;
}

void sdi_transmitter_destroy(struct sdi_transmitter *transmitter)
{
    free(transmitter);
}

void sdi_transmitter_change(struct sdi_transmitter *transmitter, const struct sdi_signal *signal)
{
    const struct sdi_mode *mode = &signal->mode;
    sdi_generator_start(&transmitter->generator, signal);
    transmitter->byte_ns = 8e9 / sdi_mode_bit_rate(mode);
    transmitter->header.format_code =
        sdi_st2022_format_code(mode->raster == &sdi_rasters[SDI_RASTER_ST295] ? NULL : mode->format,
                               mode->link, sdi_geometry_is_deep(mode->geometry));
}

void sdi_transmit_lines(struct sdi_transmitter *transmitter, unsigned count)
{
    struct sdi_transmitter *tx = transmitter;
    size_t words = tx->generator.signal.mode.geometry.line_words;
    for (unsigned i = 0; i < count; i++) {
        sdi_generator_next(&tx->generator, tx->words);
        bool ends_frame = tx->generator.line == 1;
        tx->totals.frames += ends_frame;
        if (tx->setup.encoding == SDI_WORDS)
            send_words(tx, words);
        else
            send_bits(tx, sdi_pack(&tx->packer, tx->words, words, tx->bytes), ends_frame);
    }
}

void sdi_transmit_frame(struct sdi_transmitter *transmitter)
{
    const struct sdi_generator *generator = &transmitter->generator;
    sdi_transmit_lines(transmitter, generator->signal.mode.raster->lines + 1 - generator->line);
}

struct sdi_transmitted sdi_transmitter_finish(struct sdi_transmitter *transmitter)
{
    send_bits(transmitter, sdi_pack_finish(&transmitter->packer, transmitter->bytes), false);
    if (transmitter->is_delaying)
        emit(transmitter, transmitter->delayed, SDI_PACKET_BYTES);
    transmitter->is_delaying = false;
    return transmitter->totals;
}
