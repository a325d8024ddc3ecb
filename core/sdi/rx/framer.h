/* Finds the lines in a stream of bits, at any offset, and keeps hold of them through errors.
 *
 * It looks ahead before it locks or gives up, so that it hands on every line of a good signal and
 * nothing from between two signals.
 *
 * Ownership: the caller's; zeroed but for its bits' `kernels` and `order` to start. Threading: one
 * thread. */
#pragma once

#include "core/sdi/rx/trs_search.h"

/* As the vendor cores have it: six lines of one length lock, and three bad ones in a row unlock. */
enum { SDI_LINES_TO_LOCK = 6, SDI_LINES_TO_UNLOCK = 3 };

enum sdi_framer_state { SDI_HUNTING, SDI_FOLLOWING, SDI_RESUMING };

struct sdi_framer {
    struct sdi_bits bits;
    uint16_t words[SDI_MAX_LINE_WORDS];
    enum sdi_framer_state state;
    struct sdi_geometry geometry; /* unless hunting */
    bool first;                   /* no line has left since it locked */
    size_t at;                    /* the bit at which to go on */
    size_t wanted;                /* nothing can be done with fewer bytes */
    size_t mark_credit;           /* while hunting: bits until the last TRS is forgotten */
    int64_t gap_bits;             /* while resuming: from the line that was due to bit 0 */
    size_t searched_bits;         /* while resuming: in earlier pieces, in vain */
};

enum sdi_line_start {
    SDI_LINE_FOLLOWS,
    SDI_LINE_FIRST,     /* of a new lock */
    SDI_LINE_SLIPPED,   /* its EAV was not where it was due */
    SDI_LINE_AFTER_GAP, /* the input had a hole before it */
};

struct sdi_line {
    const uint16_t *words; /* until the next call */
    size_t count;          /* less than a line only before a hole; never less than its header */
    enum sdi_line_start start;
    uint64_t skipped; /* about how many whole lines the hole took */
};

enum sdi_framer_event { SDI_FRAMER_WAITS, SDI_FRAMER_LINE, SDI_FRAMER_LOST };

/* Where to put more bytes; `*size` shrinks to as many as it wants now. Call sdi_framer_next() until
 * it waits before adding again. */
uint8_t *sdi_framer_add(struct sdi_framer *framer, size_t *size);

static inline bool sdi_framer_needs_more(const struct sdi_framer *framer)
{
    return framer->bits.size < framer->wanted;
}

/* `ending`: no bytes will follow on from these, so it makes do with them. */
enum sdi_framer_event sdi_framer_next(struct sdi_framer *framer, bool ending,
                                      struct sdi_line *line);

/* After an ending: the next bytes come about `missing` bytes later. A lock is kept. */
void sdi_framer_gap(struct sdi_framer *framer, uint64_t missing);

/* Drops the bytes and the lock. */
void sdi_framer_reset(struct sdi_framer *framer);

/* Whether it has lately seen a TRS, and so knows where words start. */
bool sdi_framer_is_aligned(const struct sdi_framer *framer);
