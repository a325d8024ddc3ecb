/* Ancillary data packets (ST 291-1), and what their identifiers stand for.
 *
 * Ownership: a packet points into the caller's words. Threading: any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Flag, DID, SDID and count before the data, and a checksum after. */
enum { SDI_ANC_HEAD_WORDS = 6, SDI_ANC_EXTRA_WORDS = 7 };
enum { SDI_DID_VPID = 0x41, SDI_SDID_VPID = 0x01, SDI_DID_EDH = 0xF4 };

enum sdi_service {
    SDI_SERVICE_OTHER,
    SDI_SERVICE_AUDIO,
    SDI_SERVICE_AUDIO_CONTROL,
    SDI_SERVICE_TIMECODE,
    SDI_SERVICE_CAPTIONS,
    SDI_SERVICE_SCTE104,
    SDI_SERVICE_AFD,
    SDI_SERVICE_VPID,
    SDI_SERVICE_EDH,
    SDI_SERVICES
};

extern const char *const sdi_service_names[SDI_SERVICES];

struct sdi_anc_type {
    uint8_t did, sdid;
    enum sdi_service service;
    unsigned group; /* of audio, from 1 */
    const char *description;
};

struct sdi_anc_packet {
    uint8_t did;
    uint8_t sdid;         /* 0 from DID 80h on, where that word only numbers the packets */
    uint8_t block_number; /* that word, from DID 80h on */
    unsigned count;
    const uint16_t *data; /* `stride` words apart, as are those from the flag on before it */
    unsigned stride;
    bool cut_off; /* it runs past the words given: only `bad_parity` means anything */
    bool bad_parity;
    bool bad_checksum;
};

/* Reads the packet that starts at words[0], in a channel that has every `stride`th of `count`
 * words. False if none starts there. */
bool sdi_anc_read(const uint16_t *words, size_t count, unsigned stride,
                  struct sdi_anc_packet *packet);

/* The low eight bits of a data word. */
static inline unsigned sdi_anc_byte(const struct sdi_anc_packet *packet, unsigned index)
{
    return packet->data[index * packet->stride] & 0xFFU;
}

void sdi_anc_write(uint16_t *words, unsigned stride, uint8_t did, uint8_t sdid, const uint8_t *data,
                   unsigned count);

/* Makes the checksum anew, after the data of a written packet was changed. */
void sdi_anc_seal(uint16_t *words, unsigned stride);

/* Never NULL. */
const struct sdi_anc_type *sdi_anc_type(uint8_t did, uint8_t sdid);
