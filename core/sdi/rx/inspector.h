/* Checks each line that the framer finds, and keeps the status.
 *
 * Ownership: the caller's; zeroed but for `kernels` and `decoder` to start. Threading: one thread.
 */
#pragma once

#include "core/sdi/content/decoder.h"
#include "core/sdi/rx/screen.h"
#include "core/sdi/rx/vertical.h"
#include "core/sdi/wire/edh.h"

struct sdi_inspector {
    _Alignas(64) uint16_t links[SDI_MAX_LINKS][(SDI_MAX_LINE_WORDS / 2 + 31) / 32 * 32];
    const struct sdi_kernels *kernels;
    struct sdi_decoder *decoder;  /* of link A; NULL to decode nothing */
    struct sdi_prefetch prefetch; /* the caller may set it before a line */
    struct sdi_status status;     /* but for what sdi_inspector_status() works out */
    struct sdi_vertical vertical;
    uint64_t locked_lines; /* since the framer locked */
    uint64_t frames_passed;
    unsigned last_known_line; /* outlasts a loss of lock */
    bool in_frame;            /* the start of this frame's picture was not missed */
    bool vpid_was_due;
    bool has_crc;                         /* of the active video of the line before */
    uint64_t vpid_seen_at[SDI_MAX_LINKS]; /* in lines */
    uint64_t line_ps, spare_ps;
    uint64_t last_errored_second; /* from 1 */
    struct sdi_crc crc[SDI_MAX_LINKS];
    struct sdi_edh edh;
    struct sdi_screen screen;
};

/* One link's share of a line. */
struct sdi_link_line {
    unsigned link;
    struct sdi_geometry geometry;
    const uint16_t *words;
    size_t count;
};

void sdi_inspect_line(struct sdi_inspector *inspector, struct sdi_geometry geometry,
                      const struct sdi_line *line);

/* The lines have stopped, after `missed` timing references failed to come. */
void sdi_inspector_lose_lock(struct sdi_inspector *inspector, unsigned missed);

void sdi_inspector_status(const struct sdi_inspector *inspector, struct sdi_status *status);

/* The rest is for the inspector's own files. */

/* Drops what was learnt of the content, but no count. */
void sdi_inspector_forget_signal(struct sdi_inspector *inspector);

/* Works out anew how long a line takes. */
void sdi_inspector_time_lines(struct sdi_inspector *inspector);

/* Counts a fault at the line that `vertical` is at: apart, if `switching`. */
void sdi_inspector_note(struct sdi_inspector *inspector, enum sdi_fault fault, unsigned link,
                        bool switching);

struct sdi_packet_place {
    unsigned link;
    char channel;   /* as in a tally */
    bool whole;     /* no hole has cut its part of the line short */
    bool switching; /* a switch falls in that part */
};

/* Checks, counts and decodes one ancillary packet. */
void sdi_inspect_packet(struct sdi_inspector *inspector, const struct sdi_anc_packet *packet,
                        struct sdi_packet_place place);

/* Reads the packets in horizontal blanking, and with `vertical_blanking` in the rest too. */
void sdi_inspect_ancillary(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                           bool vertical_blanking);
