/* A whole SDI receiver in software, for SD, HD and 3G. It takes its input in pieces of any size,
 * and reads no clock. It takes under 1 MB, and only its decoder allocates later.
 *
 * Ownership: the caller destroys it; no input is borrowed past a call.
 * Threading: one thread at a time, for the status and thumbnail too. Their copies go anywhere. */
#pragma once

#include "core/sdi/content/decoder.h"
#include "core/sdi/rx/screen.h"

enum sdi_encoding {
    SDI_ST2022, /* each piece is the payload of one UDP datagram */
    SDI_WORDS,  /* a word in the low ten bits of each two bytes, low byte first */
    SDI_PACKED, /* words end to end, highest bit first, as ST 2022-6 has them */
    SDI_SERIAL, /* the scrambled NRZI bits of the cable, the earliest lowest in each byte */
    SDI_ENCODINGS
};

extern const char *const sdi_encoding_names[SDI_ENCODINGS];

struct sdi_receiver;

/* `kernels` is NULL for the fastest. Returns NULL if memory is short. */
struct sdi_receiver *sdi_receiver_create(enum sdi_encoding encoding,
                                         const struct sdi_kernels *kernels);
void sdi_receiver_destroy(struct sdi_receiver *receiver);

/* What decodes the audio and ancillary data, for the caller to set up and read. */
struct sdi_decoder *sdi_receiver_decoder(const struct sdi_receiver *receiver);

/* From here on it has none, and only checks and counts the packets. */
void sdi_receiver_drop_decoder(struct sdi_receiver *receiver);

/* Says what a raw input holds, as the headers do for ST 2022-6. The timing may still overrule it.
 */
void sdi_receiver_claim(struct sdi_receiver *receiver, struct sdi_claim claim);

void sdi_receiver_feed(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size);

/* ST 2022-6 datagrams of `each` bytes, end to end, as UDP receive offload hands them over. */
void sdi_receiver_feed_datagrams(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size,
                                 size_t each);

/* A datagram of ST 2110-40, for a receiver that is fed nothing else. */
void sdi_receiver_feed_ancillary(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size);

/* A datagram from one of the stream's FEC ports, for which it takes 4 to 35 MB. Returns whether
 * that is ahead of the media. */
bool sdi_receiver_feed_fec(struct sdi_receiver *receiver, const uint8_t *bytes, size_t size);

/* The input ends, through no fault of the signal: checks what is still held, and keeps the lock.
 * More may be fed, and need not follow on; so a file can play in a loop. */
void sdi_receiver_finish(struct sdi_receiver *receiver);

/* The input has gone silent: as above, but the lock is lost, and that counts once. */
void sdi_receiver_silence(struct sdi_receiver *receiver);

/* Copies a few kilobytes. */
void sdi_receiver_status(const struct sdi_receiver *receiver, struct sdi_status *status);

/* False while there is no picture, or it is not 4:2:2 YCbCr. */
bool sdi_receiver_thumbnail(const struct sdi_receiver *receiver, struct sdi_thumbnail *thumbnail);
