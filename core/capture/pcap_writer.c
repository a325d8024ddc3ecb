#include "core/capture/pcap_writer.h"

#include <assert.h>
#include <pcap/pcap.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/sdi/kernel/bytes.h"

enum { IP_AT = 14, UDP_AT = 34, PAYLOAD_AT = 42, SNAPSHOT_BYTES = 65535 };

/* clang-format off */
static const uint8_t headers[PAYLOAD_AT] = {
    0x01, 0x00, 0x5E, 0x7C, 0x00, 0x01,  0x00, 0x00, 0x5E, 0x00, 0x53, 0x01,  0x08, 0x00,
    0x45, 0, 0, 0,  0, 0, 0x40, 0,  64, 17, 0, 0,  192, 0, 2, 1,  233, 252, 0, 1,
    0x4E, 0x20, 0x4E, 0x20,  0, 0, 0, 0,
};
/* clang-format on */

struct pcap_writer {
    pcap_t *pcap;
    pcap_dumper_t *dumper;
};

static ssize_t pass_on(void *file, const char *bytes, size_t size)
{
    fwrite(bytes, 1, size, file);
    return (ssize_t)size;
}

struct pcap_writer *pcap_writer_open(FILE *file)
{
    struct pcap_writer *writer = alloc_zeroed(1, sizeof *writer);
    writer->pcap = alloc_check(pcap_open_dead(DLT_EN10MB, SNAPSHOT_BYTES));
    /* libpcap closes its stream and hides the errors, so it gets one of its own. */
    FILE *stream = alloc_check(fopencookie(file, "w", (cookie_io_functions_t){.write = pass_on}));
    writer->dumper = alloc_check(pcap_dump_fopen(writer->pcap, stream));
    return writer;
}

static unsigned ip_checksum(const uint8_t *header)
{
    unsigned sum = 0;
    for (size_t i = 0; i < UDP_AT - IP_AT; i += 2)
        sum += load_be16(header + i);
    sum = (sum & 0xFFFF) + (sum >> 16);
    return ~(sum + (sum >> 16));
}

void pcap_writer_add(struct pcap_writer *writer, const uint8_t *bytes, size_t size, int64_t time_ns)
{
    assert(size <= PCAP_WRITER_MAX_BYTES);
    uint8_t frame[PAYLOAD_AT + PCAP_WRITER_MAX_BYTES];
    unsigned length = PAYLOAD_AT + (unsigned)size;
    memcpy(frame, headers, PAYLOAD_AT);
    memcpy(frame + PAYLOAD_AT, bytes, size);
    store_be16(frame + IP_AT + 2, length - IP_AT);
    store_be16(frame + IP_AT + 10, ip_checksum(frame + IP_AT));
    store_be16(frame + UDP_AT + 4, length - UDP_AT);
    struct pcap_pkthdr header = {
        {time_ns / NS_PER_S, time_ns % NS_PER_S / NS_PER_US}, length, length};
    pcap_dump((uint8_t *)writer->dumper, &header, frame);
}

void pcap_writer_close(struct pcap_writer *writer)
{
    pcap_dump_close(writer->dumper);
    pcap_close(writer->pcap);
    free(writer);
}
