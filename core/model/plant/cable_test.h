/* A test of a cable with the checkfield: what was asked, what was found, and what is to be put
 * back.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/model/channel.h"

enum cable_result { CABLE_RUNNING, CABLE_PASS, CABLE_FAIL, CABLE_INCONCLUSIVE, CABLE_RESULTS };

/* How the receiver is shown to be fed by the transmitter. */
enum cable_proof {
    PROOF_VPID,         /* it follows a change of the VPID, and the change back */
    PROOF_INTERRUPTION, /* it loses lock when the transmitter is reset */
    CABLE_PROOFS
};

enum restoration { RESTORATION_PENDING, RESTORATION_DONE, RESTORATION_FAILED, RESTORATIONS };

extern const char *const cable_result_names[CABLE_RESULTS];
extern const char *const cable_proof_names[CABLE_PROOFS];
extern const char *const restoration_names[RESTORATIONS];

enum { CABLE_TEST_ID_SIZE = 17, CABLE_MIN_MS = 100, CABLE_MAX_MS = 86400000 };

#define CABLE_CONFIDENCE 0.95

struct cable_test {
    char id[CABLE_TEST_ID_SIZE];
    char by[ID_SIZE], transmitter[ID_SIZE], receiver[ID_SIZE];
    char label[SOURCE_SIZE]; /* of the cable */
    bool forced, simulated;
    enum cable_proof proof;
    int64_t duration_ms; /* as asked for */
    int64_t started_ms, finished_ms;

    enum cable_result result;
    char detail[DETAIL_SIZE];
    const struct sdi_format *format; /* as received */
    enum sdi_standard standard;
    int64_t counted_ms;
    uint64_t errors, lock_losses;
    uint64_t bits; /* that were checked; 0 where the count does not vouch for any */

    enum restoration restoration;
    char restoration_detail[DETAIL_SIZE];
    struct hal_settings transmitter_before, receiver_before; /* those that it may change */
};

/* Those of the active picture, which are all that a line CRC or EDH is sure to cover. */
uint64_t cable_bits_checked(const struct sdi_format *format, int64_t duration_ms);

/* The ratio that the true one is below, with CABLE_CONFIDENCE, if errors are independent. */
double cable_ber_bound(uint64_t errors, uint64_t bits);
