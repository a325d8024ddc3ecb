/* Reads a file that holds SDI, piece by piece: pcap or pcapng through libpcap, or raw bits, and
 * gzipped or not. It never seeks, so a pipe will do.
 *
 * Ownership: it borrows the descriptor; a piece lasts until the next. Threading: one thread. */
#pragma once

#include "core/capture/datagram.h"
#include "core/sdi/rx/receiver.h"

/* A raw file has to show its lines within so many bytes, unless its encoding is given. */
enum { CAPTURE_HEAD_BYTES = 1 << 20 };

/* Continues a sentence that starts with the file's name. */
struct capture_problem {
    char text[400];
};

struct capture_piece {
    struct datagram datagram; /* of a raw file: just its `bytes` and `size` */
    int64_t time_ns;          /* when it was captured; 0 in a raw file */
};

struct capture;

/* `encoding` is SDI_ENCODINGS to tell it from the content. Returns NULL with a problem. */
struct capture *capture_open(int descriptor, enum sdi_encoding encoding,
                             struct capture_problem *problem);
void capture_close(struct capture *capture);

/* What a receiver of its pieces has to be made for. */
enum sdi_encoding capture_encoding(const struct capture *capture);

/* Skips frames that hold no UDP. False at the end, with a problem if that came too early. */
bool capture_next(struct capture *capture, struct capture_piece *piece,
                  struct capture_problem *problem);

/* After decompression. */
uint64_t capture_bytes_read(const struct capture *capture);
