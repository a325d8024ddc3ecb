/* What the software receiver knows of its signal.
 *
 * Ownership: a plain value that points only to static tables. Threading: copy it between threads.
 */
#pragma once

#include "core/sdi/wire/anc.h"
#include "core/sdi/wire/raster.h"
#include "core/sdi/wire/st2022.h"

/* Each stage includes those before it. */
enum sdi_lock {
    SDI_LOCK_NONE,
    SDI_LOCK_ALIGNED, /* a TRS has shown where words start */
    SDI_LOCK_TRS,     /* lines of one length */
    SDI_LOCK_FRAME,   /* F and V have followed a known raster for half a frame; `timing` is known */
    SDI_LOCKS
};

enum sdi_fault {
    SDI_FAULT_CRC_Y,
    SDI_FAULT_CRC_C,
    SDI_FAULT_TRS,
    SDI_FAULT_LINE_NUMBER,
    SDI_FAULT_EDH,
    SDI_FAULT_EDH_UPSTREAM,
    SDI_FAULT_ANC_CHECKSUM,
    SDI_FAULT_ANC_PARITY,
    SDI_FAULT_SWITCHING_LINE, /* any of those above at an RP 168 switching point, and only here */
    SDI_FAULT_LOCK_LOSS,
    SDI_FAULTS
};

enum sdi_network_fault {
    SDI_PACKETS_LOST, /* and not repaired */
    SDI_PACKETS_REORDERED,
    SDI_PACKETS_DUPLICATED,
    SDI_PACKETS_IGNORED, /* not ST 2022-6, or not of this stream */
    SDI_STREAM_RESTARTS, /* the sender or its numbering changed: more may have been lost */
    SDI_PACKETS_REPAIRED,
    SDI_NETWORK_FAULTS
};

extern const char *const sdi_lock_names[SDI_LOCKS];
extern const char *const sdi_fault_names[SDI_FAULTS];
extern const char *const sdi_network_fault_names[SDI_NETWORK_FAULTS];

enum { SDI_FAULTS_KEPT = 32, SDI_MAX_ANC_KINDS = 48 };

struct sdi_fault_place {
    enum sdi_fault fault;
    unsigned link;  /* 1 is link B of level B */
    unsigned line;  /* 0: not known. For a CRC, the line whose active video it covers */
    uint64_t frame; /* from 1 */
};

/* The good packets of one type in one channel. */
struct sdi_anc_tally {
    uint8_t did, sdid;
    uint8_t link;
    char channel; /* 'Y' or 'C'; 0 in SD */
    bool present; /* seen within the last second of this lock */
    unsigned last_line;
    uint64_t last_seen_ns;
    uint64_t packets;
};

/* Black or frozen, frame by frame. Whoever raises an alarm decides how long a run it takes. */
struct sdi_condition {
    enum sdi_answer now;
    uint64_t run; /* frames in a row, up to the last */
    uint64_t longest_run;
    uint64_t frames;
};

struct sdi_vpid_reading {
    bool present;
    uint32_t raw; /* byte 1 highest */
};

struct sdi_fec_status {
    bool announced; /* by the latest media packet */
    uint64_t packets;
    unsigned columns, rows; /* of the matrix, as far as its packets have shown them */
};

/* Counts only ever grow. */
struct sdi_status {
    bool ancillary_only; /* it is ST 2110-40, which has no lines and no lock */
    enum sdi_lock lock;
    struct sdi_geometry geometry; /* zeroed until lines are found */
    unsigned frame_lines;         /* 0 if no raster has such lines */
    struct sdi_link link;
    bool link_assumed;        /* HD, because nothing says that the same words run at 3G */
    struct sdi_timing timing; /* often known before the frame lock; `height` is 0 until then */
    struct sdi_vpid_reading vpid[SDI_MAX_LINKS];
    struct sdi_claim claim;
    enum sdi_answer claim_agrees;

    uint64_t frames; /* on the wire: one of level B may hold two pictures */
    uint64_t lines;
    uint64_t crc_lines;  /* whose CRC could be checked */
    uint64_t edh_fields; /* whose EDH could be checked */
    uint64_t signal_ns;  /* how long the lines so far take on the wire */
    uint64_t errored_seconds;
    uint64_t faults[SDI_FAULTS];
    uint64_t packets;
    uint64_t network_faults[SDI_NETWORK_FAULTS];
    struct sdi_fec_status fec;

    /* The latest faults: number n is at n % SDI_FAULTS_KEPT. */
    uint64_t fault_count;
    struct sdi_fault_place places[SDI_FAULTS_KEPT];

    struct sdi_condition black, frozen;
    size_t anc_kinds;
    struct sdi_anc_tally anc[SDI_MAX_ANC_KINDS];
    uint64_t anc_unlisted; /* packets of further kinds */
};

struct sdi_carried {
    unsigned services;     /* bit 1 << sdi_service */
    unsigned audio_groups; /* bit 0 is group 1 */
};

/* What the signal carries now, or `ever` did. */
struct sdi_carried sdi_status_carried(const struct sdi_status *status, bool ever);

/* sdi_identify() of its link, timing and first VPID; zeroed while there is no timing. Where the
 * link is assumed, the same picture at twice the rate is a candidate too. */
struct sdi_picture sdi_status_picture(const struct sdi_status *status);
