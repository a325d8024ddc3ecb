#include "core/sdi/wire/st2022_fec.h"

#include "core/sdi/kernel/bytes.h"

enum { HEADER_BYTES = 16, EXTENDED_OR_RESERVED = 0xC0, MARKER = 0x80, RESERVED_BITS = 6 };
/* The header of ST 2022-6 may grow by a timestamp, and by 15 words more. */
enum { MOST_EXTRA_BYTES = 4 + 15 * 4 };

/* The length recovery field is not read. Media packets have one length, and real senders put other
 * things there. */
bool sdi_fec_parse(const uint8_t *bytes, size_t size, struct sdi_fec_packet *fec)
{
    const size_t least = HEADER_BYTES + SDI_ST2022_HEADER_BYTES + SDI_MEDIA_BYTES;
    struct sdi_rtp rtp;
    if (!sdi_rtp_parse(bytes, size, &rtp) || rtp.size < least ||
        rtp.size > least + MOST_EXTRA_BYTES || (rtp.size - least) % 4)
        return false;
    const uint8_t *header = rtp.payload;
    unsigned step = load_be16(header + 12), count = load_be16(header + 14);
    *fec = (struct sdi_fec_packet){.base = load_be16(header + 2),
                                   .step = step >> RESERVED_BITS,
                                   .count = count >> RESERVED_BITS,
                                   .marker = header[1] & MARKER,
                                   .timestamp = load_be32(header + 4),
                                   .media = rtp.payload + rtp.size - SDI_MEDIA_BYTES};
    return !(header[0] & EXTENDED_OR_RESERVED) && !load_be16(header + 10) &&
           (step | count) % (1U << RESERVED_BITS) == 0 && fec->step && fec->count;
}
