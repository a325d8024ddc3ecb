#include "core/sdi/rx/receiver.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

#include "core/sdi/rx/anc_stream.h"
#include "core/sdi/rx/sequence.h"
#include "core/sdi/wire/packer.h"

enum {
    WORDS_AT_ONCE = 2048,
    /* A new header describes the lines that are arriving, not those still waiting in the framer. */
    CLAIM_DELAY_LINES = 2,
};

const char *const sdi_encoding_names[SDI_ENCODINGS] = {"st2022-6", "words", "packed", "serial"};

struct sdi_receiver {
    enum sdi_encoding encoding;
    uint64_t serial_history;
    struct sdi_packer packer;
    bool has_half_word;
    uint8_t half_word;
    bool has_format_code;
    uint32_t format_code;
    unsigned claim_delay;
    struct sdi_inspector inspector;
    struct sdi_framer framer;
    struct sdi_sequence sequence;
    struct sdi_anc_stream anc_stream;
};

_Static_assert(sizeof(struct sdi_receiver) / 1000 < 1000, "as the header promises");

static void adopt_claim(struct sdi_receiver *receiver)
{
    receiver->claim_delay = 0;
    sdi_receiver_claim(receiver, sdi_st2022_claim(receiver->format_code));
}

static void drain(struct sdi_receiver *receiver, bool ending)
{
    struct sdi_line line;
    for (enum sdi_framer_event event;
         (event = sdi_framer_next(&receiver->framer, ending, &line)) != SDI_FRAMER_WAITS;) {
        if (event == SDI_FRAMER_LINE)
            sdi_inspect_line(&receiver->inspector, receiver->framer.geometry, &line);
        else
            sdi_inspector_lose_lock(&receiver->inspector, SDI_LINES_TO_UNLOCK);
        if (receiver->claim_delay && (--receiver->claim_delay == 0 || event == SDI_FRAMER_LOST))
            adopt_claim(receiver);
    }
}

static void take_bits(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    while (size) {
        size_t piece = size;
        uint8_t *room = sdi_framer_add(&receiver->framer, &piece);
        if (receiver->encoding == SDI_SERIAL)
            receiver->serial_history = receiver->framer.bits.kernels->descramble(
                bytes, piece, room, receiver->serial_history);
        else
            memcpy(room, bytes, piece);
        bytes += piece;
        size -= piece;
        if (receiver->encoding != SDI_ST2022)
            receiver->inspector.prefetch = (struct sdi_prefetch){bytes, size};
        if (!sdi_framer_needs_more(&receiver->framer))
            drain(receiver, false);
    }
}

static void take_words(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    uint16_t words[WORDS_AT_ONCE];
    uint8_t packed[SDI_PACKED_ROOM(WORDS_AT_ONCE)];
    while (size) {
        size_t count = 0;
        if (receiver->has_half_word) {
            words[count++] = (uint16_t)(receiver->half_word | *bytes++ << 8);
            size--;
        }
        size_t whole = size / 2 < WORDS_AT_ONCE - count ? size / 2 : WORDS_AT_ONCE - count;
        memcpy(words + count, bytes, 2 * whole);
        for (size_t i = count; i < count + whole; i++)
            words[i] = le16toh(words[i]);
        count += whole;
        bytes += 2 * whole;
        size -= 2 * whole;
        receiver->has_half_word = size == 1;
        if (receiver->has_half_word) {
            receiver->half_word = *bytes;
            size = 0;
        }
        take_bits(receiver, packed, sdi_pack(&receiver->packer, words, count, packed));
    }
}

static void take_hole(struct sdi_receiver *receiver, uint64_t missing_bytes)
{
    drain(receiver, true);
    sdi_framer_gap(&receiver->framer, missing_bytes);
}

/* How much of a frame's last packet is not padding; 0 while the size of a frame is unknown. */
static size_t bytes_in_last_packet(const struct sdi_receiver *receiver)
{
    const struct sdi_raster *raster = sdi_vertical_any(&receiver->inspector.vertical);
    if (!raster)
        return 0;
    size_t frame_bytes = (size_t)receiver->framer.geometry.line_words * raster->lines * 10 / 8;
    return (frame_bytes - 1) % SDI_MEDIA_BYTES + 1;
}

static void take_media(void *context, const struct sdi_packet *packet, bool hole, unsigned missing)
{
    struct sdi_receiver *receiver = context;
    if (hole)
        take_hole(receiver, (uint64_t)missing * SDI_MEDIA_BYTES);
    if (!receiver->has_format_code || packet->format_code != receiver->format_code) {
        receiver->has_format_code = true;
        receiver->format_code = packet->format_code;
        receiver->claim_delay = CLAIM_DELAY_LINES;
        if (receiver->framer.state == SDI_HUNTING)
            adopt_claim(receiver);
    }
    size_t size = packet->rtp.marker ? bytes_in_last_packet(receiver) : SDI_MEDIA_BYTES;
    if (size)
        take_bits(receiver, packet->rtp.payload, size);
    else
        take_hole(receiver, SDI_MEDIA_BYTES);
}

static void take_packet(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    struct sdi_status *status = &receiver->inspector.status;
    struct sdi_packet packet;
    status->packets++;
    if (!sdi_st2022_parse(bytes, size, &packet)) {
        status->network_faults[SDI_PACKETS_IGNORED]++;
        return;
    }
    status->fec.announced = packet.announces_fec;
    sdi_sequence_add(&receiver->sequence, &packet);
}

struct sdi_receiver *sdi_receiver_create(enum sdi_encoding encoding,
                                         const struct sdi_kernels *kernels)
{
    struct sdi_receiver *receiver = aligned_alloc(_Alignof(struct sdi_receiver), sizeof *receiver);
    if (!receiver)
        return NULL;
    memset(receiver, 0, sizeof *receiver);
    receiver->encoding = encoding;
    receiver->inspector.decoder = sdi_decoder_create();
    receiver->framer.bits.kernels = receiver->inspector.kernels =
        kernels ? kernels : sdi_kernels_best();
    receiver->framer.bits.order = encoding == SDI_SERIAL ? SDI_LSB_FIRST : SDI_MSB_FIRST;
    receiver->sequence.deliver = take_media;
    receiver->sequence.context = receiver;
    receiver->sequence.faults = receiver->inspector.status.network_faults;
    return receiver;
}

void sdi_receiver_destroy(struct sdi_receiver *receiver)
{
    if (!receiver)
        return;
    sdi_decoder_destroy(receiver->inspector.decoder);
    sdi_sequence_free(&receiver->sequence);
    free(receiver);
}

struct sdi_decoder *sdi_receiver_decoder(const struct sdi_receiver *receiver)
{
    return receiver->inspector.decoder;
}

void sdi_receiver_drop_decoder(struct sdi_receiver *receiver)
{
    sdi_decoder_destroy(receiver->inspector.decoder);
    receiver->inspector.decoder = NULL;
}

void sdi_receiver_claim(struct sdi_receiver *receiver, struct sdi_claim claim)
{
    receiver->inspector.status.claim = claim;
}

void sdi_receiver_feed(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    if (receiver->encoding == SDI_ST2022)
        take_packet(receiver, bytes, size);
    else if (receiver->encoding == SDI_WORDS)
        take_words(receiver, bytes, size);
    else
        take_bits(receiver, bytes, size);
}

void sdi_receiver_feed_datagrams(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size,
                                 size_t each)
{
    while (size) {
        size_t length = size < each ? size : each;
        receiver->inspector.prefetch = (struct sdi_prefetch){bytes + length, size - length};
        take_packet(receiver, bytes, length);
        bytes += length;
        size -= length;
    }
}

void sdi_receiver_feed_ancillary(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    sdi_anc_stream_take(&receiver->anc_stream, &receiver->inspector, bytes, size);
}

bool sdi_receiver_feed_fec(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size)
{
    struct sdi_fec_status *status = &receiver->inspector.status.fec;
    struct sdi_fec_packet fec;
    if (!sdi_fec_parse(bytes, size, &fec))
        return false;
    status->packets++;
    status->columns = fec.step > 1 ? fec.step : fec.count;
    status->rows = fec.step > 1 ? fec.count : status->rows;
    return sdi_sequence_add_fec(&receiver->sequence, &fec);
}

void sdi_receiver_finish(struct sdi_receiver *receiver)
{
    uint8_t last;
    take_bits(receiver, &last, sdi_pack_finish(&receiver->packer, &last));
    sdi_sequence_finish(&receiver->sequence);
    take_hole(receiver, 0);
    if (receiver->inspector.decoder)
        sdi_decoder_finish(receiver->inspector.decoder);
    receiver->has_half_word = false;
    receiver->serial_history = 0;
}

void sdi_receiver_silence(struct sdi_receiver *receiver)
{
    sdi_receiver_finish(receiver);
    sdi_inspector_lose_lock(&receiver->inspector, 0);
    sdi_framer_reset(&receiver->framer);
    if (receiver->has_format_code)
        sdi_receiver_claim(receiver, (struct sdi_claim){0});
    receiver->has_format_code = false;
    receiver->claim_delay = 0;
}

void sdi_receiver_status(const struct sdi_receiver *receiver, struct sdi_status *status)
{
    sdi_inspector_status(&receiver->inspector, status);
    if (status->lock == SDI_LOCK_NONE && sdi_framer_is_aligned(&receiver->framer))
        status->lock = SDI_LOCK_ALIGNED;
}

bool sdi_receiver_thumbnail(const struct sdi_receiver *receiver, struct sdi_thumbnail *thumbnail)
{
    return sdi_screen_thumbnail(&receiver->inspector.screen, thumbnail);
}
