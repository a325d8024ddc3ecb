#include "core/capture/capture.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/capture/recognise.h"

enum { PIECE_BYTES = 128 * 1024 };

struct capture {
    gzFile file;
    enum sdi_encoding encoding;
    pcap_t *pcap;
    uint64_t frames;
    uint64_t bytes_read;
    size_t head_size;
    uint8_t *head; /* read to tell the encoding, and then handed out again */
    uint8_t *buffer;
};

/* Why the file could not be read on, or NULL. */
static const char *failure(const struct capture *capture)
{
    int code;
    const char *text = gzerror(capture->file, &code), *after_name = strstr(text, ": ");
    return code == Z_OK ? NULL : after_name ? after_name + strlen(": ") : text;
}

static ssize_t read_bytes(void *context, char *bytes, size_t size)
{
    struct capture *capture = context;
    if (capture->bytes_read < capture->head_size) {
        size_t left = capture->head_size - (size_t)capture->bytes_read;
        size = size < left ? size : left;
        memcpy(bytes, capture->head + capture->bytes_read, size);
    } else {
        size = gzfread(bytes, 1, size, capture->file);
    }
    capture->bytes_read += size;
    return size == 0 && failure(capture) ? -1 : (ssize_t)size;
}

static bool open_pcap(struct capture *capture, struct capture_problem *problem)
{
    char why[PCAP_ERRBUF_SIZE];
    FILE *stream =
        alloc_check(fopencookie(capture, "r", (cookie_io_functions_t){.read = read_bytes}));
    setvbuf(stream, (char *)capture->buffer, _IOFBF, PIECE_BYTES);
    capture->pcap =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, why);
    if (!capture->pcap) {
        fclose(stream);
        TEXT_SET(problem->text, "cannot be read as a packet capture: %s", why);
        return false;
    }
    int link_type = pcap_datalink(capture->pcap);
    if (datagram_link_is_known(link_type))
        return true;
    TEXT_SET(problem->text, "is a capture of %s, and not of Ethernet or IP",
             pcap_datalink_val_to_description_or_dlt(link_type));
    return false;
}

static uint64_t count_lines(const struct capture *capture, enum sdi_encoding encoding)
{
    struct sdi_receiver *receiver = alloc_check(sdi_receiver_create(encoding, NULL));
    struct sdi_status status;
    sdi_receiver_feed(receiver, capture->head, capture->head_size);
    sdi_receiver_finish(receiver);
    sdi_receiver_status(receiver, &status);
    sdi_receiver_destroy(receiver);
    return status.lines;
}

static bool tell_encoding(struct capture *capture, struct capture_problem *problem)
{
    capture->encoding = SDI_ST2022;
    if (recognise_pcap(capture->head, capture->head_size))
        return true;
    for (capture->encoding = SDI_WORDS; capture->encoding < SDI_ENCODINGS; capture->encoding++)
        if (count_lines(capture, capture->encoding))
            return true;
    const char *kind = recognise_file(capture->head, capture->head_size);
    if (kind)
        TEXT_SET(problem->text, "is %s, and not a capture of SDI", kind);
    else
        TEXT_SET(problem->text,
                 "is no packet capture, and its first %zu bytes hold no whole line of SDI as "
                 "16-bit words, packed words or serial bits",
                 capture->head_size);
    return false;
}

static bool start(struct capture *capture, struct capture_problem *problem)
{
    capture->head_size = gzfread(capture->head, 1, CAPTURE_HEAD_BYTES, capture->file);
    if (!capture->head_size && failure(capture)) {
        TEXT_SET(problem->text, "cannot be read: %s", failure(capture));
        return false;
    }
    if (capture->encoding == SDI_ENCODINGS && !tell_encoding(capture, problem))
        return false;
    return capture->encoding != SDI_ST2022 || open_pcap(capture, problem);
}

struct capture *capture_open(int descriptor, enum sdi_encoding encoding,
                             struct capture_problem *problem)
{
    int own = fcntl(descriptor, F_DUPFD_CLOEXEC, 0); /* since zlib closes it */
    if (own < 0) {
        TEXT_SET(problem->text, "cannot be read: %s", strerror(errno));
        return NULL;
    }
    struct capture *capture = alloc_zeroed(1, sizeof *capture);
    capture->file = alloc_check(gzdopen(own, "rb"));
    capture->encoding = encoding;
    capture->head = alloc_check(malloc(CAPTURE_HEAD_BYTES));
    capture->buffer = alloc_check(malloc(PIECE_BYTES));
    if (start(capture, problem))
        return capture;
    capture_close(capture);
    return NULL;
}

void capture_close(struct capture *capture)
{
    if (!capture)
        return;
    if (capture->pcap)
        pcap_close(capture->pcap);
    gzclose(capture->file);
    free(capture->head);
    free(capture->buffer);
    free(capture);
}

enum sdi_encoding capture_encoding(const struct capture *capture)
{
    return capture->encoding;
}

uint64_t capture_bytes_read(const struct capture *capture)
{
    return capture->bytes_read;
}

static bool next_datagram(struct capture *capture, struct capture_piece *piece,
                          struct capture_problem *problem)
{
    struct pcap_pkthdr *header;
    const uint8_t *bytes;
    int result;
    while ((result = pcap_next_ex(capture->pcap, &header, &bytes)) == 1) {
        capture->frames++;
        if (!datagram_parse(pcap_datalink(capture->pcap), bytes, header->caplen, &piece->datagram))
            continue;
        /* Whatever a file says, the sum stays in range. */
        piece->time_ns = (uint32_t)header->ts.tv_sec * NS_PER_S + (uint32_t)header->ts.tv_usec;
        return true;
    }
    if (result != PCAP_ERROR_BREAK)
        TEXT_SET(problem->text, "is cut off or damaged after packet %" PRIu64 ": %s",
                 capture->frames, failure(capture) ? failure(capture) : pcap_geterr(capture->pcap));
    return false;
}

bool capture_next(struct capture *capture, struct capture_piece *piece,
                  struct capture_problem *problem)
{
    if (capture->pcap)
        return next_datagram(capture, piece, problem);
    ssize_t size = read_bytes(capture, (char *)capture->buffer, PIECE_BYTES);
    if (size < 0)
        TEXT_SET(problem->text, "cannot be read past byte %" PRIu64 ": %s", capture->bytes_read,
                 failure(capture));
    if (size <= 0)
        return false;
    *piece = (struct capture_piece){.datagram = {.bytes = capture->buffer, .size = (size_t)size}};
    return true;
}
