/* Moves a plan's registers over the bus: selects their pages, raises their latches, and puts right
 * their byte order and any field that was torn between two reads.
 *
 * Ownership: it borrows the bus, the plan and the shadow; make it again for a new plan.
 * Threading: its device's thread. */
#pragma once

#include "core/hal/regs/access/scan_steps.h"
#include "core/hal/regs/access/shadow.h"

struct hal_scan {
    struct hal_bus *bus;
    const struct hal_plan *plan;
    const struct hal_shadow *shadow;
    uint32_t *words; /* borrowed: one for each register of the plan, as last read or written */
    /* Asked before the first write of a poll, when the registers that need none have been read. */
    bool (*may_write)(void *context, struct moment now);
    void *context;

    struct hal_wide_field *wide;
    size_t wide_count;
    bool has_big_endian;
    bool ended_on_ones;             /* the last word that it read was all ones */
    struct hal_scan_steps steps[2]; /* of a poll, and of a complete one */
    /* The poll that is under way. */
    const struct hal_scan_steps *running;
    size_t at;
    unsigned retries;
    bool has_selected;
    uint32_t selected; /* the word in the page select, where `has_selected` */
};

/* For one whose members up to `context` are filled in, and whose others are zero or its own. */
void hal_scan_prepare(struct hal_scan *scan);
void hal_scan_free(struct hal_scan *scan);

/* Reads into `words`. After HAL_PENDING, call it again to go on. HAL_FAILED has its cause in the
 * bus's `fault`. Where may_write() says no, it is done with the rest of the words as they were. */
enum hal_transfer hal_scan_read(struct hal_scan *scan, bool complete, struct moment now);

/* Ends a read that is pending, and puts back its latches and its page. Call it before the bus is
 * closed. */
void hal_scan_abandon(struct hal_scan *scan, struct moment now);

/* A register's value, with its write-only bits from the shadow. */
uint32_t hal_scan_word(const struct hal_scan *scan, size_t slot);

/* Writes `word` so that it clears and triggers nothing but the bits `act`. Then reads the register
 * into `read_back`, unless that is NULL, as it must be on a bus that may be pending. */
bool hal_scan_write(struct hal_scan *scan, size_t slot, uint32_t word, uint32_t act,
                    uint32_t *read_back, struct moment now);

/* Waits for the writes to arrive. */
enum hal_transfer hal_scan_flush(struct hal_scan *scan, struct moment now);
