#include "tests/fuzz/targets.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/capture/analysis.h"
#include "core/capture/pcap_writer.h"
#include "core/model/signal/format_parse.h"
#include "tests/fuzz/text_targets.h"
#include "tests/support/anc_rig.h"

static struct sdi_signal seed_signal(unsigned index)
{
    static const char *const formats[FUZZ_SEEDS] = {"525i59.94", "720p60", "720p60"};
    return signal_named(formats[index], index == 2 ? SDI_MAP_LEVEL_B : SDI_MAP_USUAL);
}

struct tape tape_of(const void *bytes, size_t size)
{
    struct tape tape = {0};
    tape_add(&tape, bytes, size);
    return tape;
}

static void check_and_destroy(struct sdi_receiver *receiver, struct sdi_status *status)
{
    static struct sdi_thumbnail thumbnail;
    sdi_receiver_finish(receiver);
    sdi_receiver_thumbnail(receiver, &thumbnail);
    *status = conclude(receiver);
    sdi_status_picture(status);
    uint64_t faults = 0;
    for (size_t i = 0; i < SDI_FAULTS; i++)
        faults += status->faults[i];
    assert(faults == status->fault_count && status->crc_lines <= status->lines);
    assert(status->lock < SDI_LOCK_FRAME || status->timing.height);
}

/* The vector kernels on the whole must agree with the plain ones on pieces. */
static void run_raw(enum sdi_encoding encoding, const uint8_t *bytes, size_t size)
{
    struct sdi_receiver *whole = sdi_receiver_create(encoding, NULL);
    struct sdi_receiver *pieces = sdi_receiver_create(encoding, &sdi_plain_kernels);
    sdi_receiver_feed(whole, bytes, size);
    for (size_t at = 0; at < size; at += 999)
        sdi_receiver_feed(pieces, bytes + at, size - at < 999 ? size - at : 999);
    struct sdi_status a, b;
    check_and_destroy(whole, &a);
    check_and_destroy(pieces, &b);
    assert(a.lines == b.lines && memcmp(a.faults, b.faults, sizeof a.faults) == 0);
}

#define RAW_TARGET(name, encoding)                                                                 \
    static void run_##name(const uint8_t *bytes, size_t size)                                      \
    {                                                                                              \
        run_raw(encoding, bytes, size);                                                            \
    }                                                                                              \
    static struct tape seed_##name(unsigned index)                                                 \
    {                                                                                              \
        return record(seed_signal(index), encoding, 14);                                           \
    }

RAW_TARGET(words, SDI_WORDS)
RAW_TARGET(packed, SDI_PACKED)
RAW_TARGET(serial, SDI_SERIAL)

static void run_packets(const uint8_t *bytes, size_t size)
{
    struct sdi_receiver *receiver = sdi_receiver_create(SDI_ST2022, NULL);
    for (size_t at = 0; at < size; at += SDI_PACKET_BYTES)
        sdi_receiver_feed(receiver, bytes + at,
                          size - at < SDI_PACKET_BYTES ? size - at : SDI_PACKET_BYTES);
    struct sdi_status status;
    check_and_destroy(receiver, &status);
}

static struct tape seed_packets(unsigned index)
{
    return record(seed_signal(index), SDI_ST2022, 14);
}

/* Whole frames are too large to mutate, so here each four bytes say how to go on playing one. */
static void run_edits(const uint8_t *bytes, size_t size)
{
    static struct tape tapes[FUZZ_SEEDS];
    for (unsigned i = 0; i < FUZZ_SEEDS && !tapes[i].bytes; i++)
        tapes[i] = record(seed_signal(i), SDI_ST2022, seed_signal(i).mode.raster->lines);
    struct sdi_receiver *receiver = sdi_receiver_create(SDI_ST2022, NULL);
    const struct tape *tape = tapes;
    size_t place = 0, number = 0;
    for (size_t at = 0; at + 4 <= size && at < 128; at += 4) {
        unsigned edit = bytes[at] % 8U, amount = (unsigned)bytes[at + 1] << 8 | bytes[at + 2];
        place += edit == 1 || edit == 2 ? amount : 0;
        number += edit == 2 || edit == 3 ? amount : 0;
        tape = edit == 4 ? &tapes[amount % FUZZ_SEEDS] : tape;
        if (edit == 5)
            (amount % 2 ? sdi_receiver_finish : sdi_receiver_silence)(receiver);
        for (unsigned i = 0; i < bytes[at + 3]; i++, place++, number++) {
            uint8_t packet[SDI_PACKET_BYTES];
            memcpy(packet, tape->bytes + place * sizeof packet % tape->size, sizeof packet);
            packet[2] = (uint8_t)(number >> 8);
            packet[3] = (uint8_t)number;
            packet[amount % sizeof packet] ^= (uint8_t)(edit == 6 ? 1 << bytes[at] / 32 : 0);
            sdi_receiver_feed(receiver, packet, sizeof packet);
        }
    }
    struct sdi_status status;
    check_and_destroy(receiver, &status);
}

static struct tape seed_edits(unsigned index)
{
    const uint8_t script[] = {4, 0, (uint8_t)index, 255, 0, 0, 0, 255, 2, 3, 0, 90, 6, 0, 99, 90};
    return tape_of(script, sizeof script);
}

/* Each datagram is a kind, a size and its bytes. A short one of ST 2022 is filled up with zeros. */
static void run_flows(const uint8_t *bytes, size_t size)
{
    enum { HEAD = 2, FEC_BYTES = SDI_PACKET_BYTES + 16 };
    struct sdi_receiver *media = sdi_receiver_create(SDI_ST2022, NULL);
    struct sdi_receiver *ancillary = sdi_receiver_create(SDI_ST2022, NULL);
    for (size_t at = 0; at + HEAD <= size && at + HEAD + bytes[at + 1] <= size;
         at += HEAD + bytes[at + 1]) {
        uint8_t filled[FEC_BYTES] = {0};
        memcpy(filled, bytes + at + HEAD, bytes[at + 1]);
        if (bytes[at] % 3 == 0)
            sdi_receiver_feed(media, filled, SDI_PACKET_BYTES);
        else if (bytes[at] % 3 == 1)
            sdi_receiver_feed_fec(media, filled, FEC_BYTES);
        else
            sdi_receiver_feed_ancillary(ancillary, bytes + at + HEAD, bytes[at + 1]);
    }
    struct sdi_status status;
    check_and_destroy(media, &status);
    check_and_destroy(ancillary, &status);
}

/* Packets 1 and 3, the FEC of 1 to 3, and a datagram with one empty ancillary packet. */
static struct tape seed_flows(unsigned index)
{
    static const char datagrams[] = "\0\x04\x80\x62\0\x01"
                                    "\0\x04\x80\x62\0\x03"
                                    "\x01\x1c\x80\x63\0\0\0\0\0\0\0\0\0\0"
                                    "\0\0\0\x01\0\0\0\0\0\0\0\0\0\x40\0\xc0"
                                    "\x02\x20\x80\x64\0\0\0\0\0\0\0\0\0\0"
                                    "\0\0\0\x0c\x01\0\0\0\0\xb0\0\0\x90\x60\x58\x02\x46\0\0\0";
    struct tape tape = {0};
    for (unsigned i = 0; i <= index; i++)
        tape_add(&tape, (const uint8_t *)datagrams, sizeof datagrams - 1);
    return tape;
}

static void run_ancillary(const uint8_t *bytes, size_t size)
{
    size_t count = size / 2;
    uint16_t *words = alloc_zeroed(count, sizeof *words);
    for (size_t i = 0; i < count; i++)
        words[i] = (uint16_t)((bytes[2 * i] | bytes[2 * i + 1] << 8) & 0x3FF);
    for (size_t i = 0; i < 2 * count; i++) {
        struct sdi_anc_packet packet;
        if (!sdi_anc_read(words + i / 2, count - i / 2, 1 + i % 2, &packet) || packet.cut_off)
            continue;
        assert(packet.data + packet.count * packet.stride < words + count);
        assert(sdi_anc_type(packet.did, packet.sdid)->description);
        if (packet.count == SDI_EDH_BYTES)
            sdi_edh_check(&(struct sdi_edh){.whole = {true, true}}, &packet);
    }
    free(words);
}

static struct tape seed_ancillary(unsigned index)
{
    uint16_t words[2 * SDI_EDH_WORDS] = {0};
    sdi_anc_write(words, 1 + index % 2, SDI_DID_EDH, 0, (const uint8_t *)"sixteen letters.", 16);
    return tape_of(words, sizeof words);
}

/* Each packet is a kind, a size and its bytes. Sums are made right, to get past those checks. */
static void run_content(const uint8_t *bytes, size_t size)
{
    static const uint8_t kinds[][2] = {{0x61, 1}, {0x43, 2}, {0x41, 7}, {0x60, 0x60},
                                       {0x61, 2}, {0x41, 5}, {0xE7, 0}, {0xFF, 0}};
    struct sdi_decoder *decoder = sdi_decoder_create();
    sdi_decoder_set_up(decoder, (struct audio_setup){{2, {0, 2}}, DEFAULT_SILENCE_DBFS, 0});
    for (size_t at = 0; at + 2 <= size && at + 2 + bytes[at + 1] <= size; at += 2 + bytes[at + 1]) {
        uint8_t data[255], kind = bytes[at] % COUNT_OF(kinds), count = bytes[at + 1], sum = 0;
        for (size_t i = 0; i < count; i++) {
            data[i] = kind < 2 && i + 1 == count ? (uint8_t)-sum : bytes[at + 2 + i];
            sum += data[i];
        }
        sdi_decoder_advance(decoder, (int64_t)at << 24);
        take_bytes(decoder, kinds[kind][0], kinds[kind][1], data, count);
    }
    sdi_decoder_finish(decoder);
    struct content content = content_of(decoder, SDI_WHOLE_SIGNAL);
    char text[SDI_TRANSCRIPT_SIZE];
    for (enum content_service service = CONTENT_CAPTIONS; service <= CONTENT_TELETEXT; service++) {
        sdi_decoder_transcript(decoder, service, text);
        assert(text_utf8_prefix(text, strlen(text)) == strlen(text) && !strchr(text, '\x1b'));
    }
    trigger_describe(&content.triggers[0]);
    sdi_decoder_destroy(decoder);
}

static struct tape seed_content(unsigned index)
{
#define HEADER                                                                                     \
    "\x01\x3a\x51\x15\x3a\x02\x95\0\0\0\0\x55\x55\x27\x15\x15\x02\x15\x15\x15\x15\xd0\x2f\x15"     \
    "                                \x74\0\0\0"
    static const char captions[] = "\0\x1c\x96\x69\x1c\x4f\x43\0\0\x72\xe5\xfc\xc1\xbc\xfc\x92\xa1"
                                   "\xff\xc3\x22\xfePO\xfe\0\0\x74\0\0\0"
                                   "\x03\x10\x78\0\x50\0\x90\0\x40\0\x90\0\x10\0\0\0\x10\0";
    static const char teletext[] =
        HEADER "\x01\x3a\x51\x15\x3a\x02\x95\0\0\0\0\x55\x55\x27\x15\x9b"
               "\x0b\x0bThis                                  \x74\0\0\0" HEADER;
    static const char others[] = "\x02\x1f\x08\xff\xff\0\x1e\0\0\0\0\0\0\0\x01\x01\x01\0\x0e"
                                 "fourteen bytes\x06\x18twenty-four bytes of PCM\x07\x06HijJkl";
    const struct {
        const char *bytes;
        size_t size;
    } seeds[FUZZ_SEEDS] = {
        {captions, sizeof captions}, {teletext, sizeof teletext}, {others, sizeof others}};
    return tape_of(seeds[index].bytes, seeds[index].size);
}

static void run_datagram(const uint8_t *bytes, size_t size)
{
    static const int link_types[] = {0, 1, 12, 108, 113, 228, 229, 276};
    for (size_t i = 0; i < COUNT_OF(link_types); i++) {
        struct datagram datagram;
        if (!datagram_parse(link_types[i], bytes, size, &datagram))
            continue;
        assert(datagram.bytes + datagram.size <= bytes + size);
        recognise_traffic(&datagram, &(struct flow_memory){0});
        udp_end_format(&datagram.flow.to, datagram.flow.ip_version);
    }
}

static struct tape seed_file(unsigned index)
{
    struct tape packets = seed_packets(index), tape = {0};
    char *bytes;
    FILE *file = open_memstream(&bytes, &tape.size);
    struct pcap_writer *writer = pcap_writer_open(file);
    for (size_t at = 0; at < packets.size; at += SDI_PACKET_BYTES)
        pcap_writer_add(writer, packets.bytes + at, SDI_PACKET_BYTES, (int64_t)at);
    pcap_writer_close(writer);
    fclose(file);
    free(packets.bytes);
    tape.bytes = (uint8_t *)bytes;
    return tape;
}

static struct tape seed_datagram(unsigned index)
{
    enum { FIRST_FRAME = 40, ETHERNET = 14, FRAME_BYTES = 42 + SDI_PACKET_BYTES };
    struct tape file = seed_file(0);
    size_t skipped = index ? ETHERNET : 0;
    struct tape tape = tape_of(file.bytes + FIRST_FRAME + skipped, FRAME_BYTES - skipped);
    if (index == 2) /* IPv6, with an extension header */
        memcpy(tape.bytes, (uint8_t[56]){0x60, [40] = 17, [52] = 1}, 56);
    free(file.bytes);
    return tape;
}

static void run_file(const uint8_t *bytes, size_t size)
{
    int file = memfd_create("capture", 0);
    if (pwrite(file, bytes, size, 0) != (ssize_t)size)
        abort();
    struct capture_problem problem = {""};
    struct capture *capture = capture_open(file, SDI_ENCODINGS, &problem);
    assert(capture || problem.text[0]);
    if (capture) {
        struct analysis analysis = {.encoding = capture_encoding(capture)};
        for (struct capture_piece piece; capture_next(capture, &piece, &problem);)
            analysis_add(&analysis, &piece);
        analysis_finish(&analysis);
        analysis_free(&analysis);
    }
    capture_close(capture);
    close(file);
}

static void run_format(const uint8_t *bytes, size_t size)
{
    char *text = memcpy(alloc_zeroed(size + 1, 1), bytes, size), *list = text;
    for (char *item; (item = sdi_format_list_next(&list));) {
        const struct sdi_format *format = sdi_format_parse(item);
        assert(!format || sdi_format_parse(format->name) == format);
    }
    free(text);
}

static struct tape seed_format(unsigned index)
{
    static const char *const names[FUZZ_SEEDS] = {"1080I59,94, PAL", "2048x1080psf24",
                                                  "720p/50 Hz"};
    return tape_of(names[index], strlen(names[index]));
}

#define TARGET(name)                                                                               \
    {                                                                                              \
#name, run_##name, seed_##name                                                             \
    }

const struct fuzz_target fuzz_targets[] = {
    TARGET(words),   TARGET(packed),    TARGET(serial),      TARGET(packets),  TARGET(edits),
    TARGET(flows),   TARGET(ancillary), TARGET(content),     TARGET(datagram), TARGET(file),
    TARGET(format),  TARGET(config),    TARGET(map),         TARGET(litex),    TARGET(time),
    TARGET(command), TARGET(etherbone), TARGET(spreadsheet), TARGET(agentx)};
const size_t fuzz_target_count = COUNT_OF(fuzz_targets);
