#include "core/hal/stream/stream_reading.h"

#include <byteswap.h>
#include <string.h>

#include "core/base/alloc.h"

/* Repeated frames are normal in converted material, and a black frame or two in any. */
enum { MIN_RUN = 12, PACKED_WORDS = 23 };

/* Each signal's name, the word and bit where stream_pack() puts it, and its value. */
#define SIGNALS(ROW)                                                                               \
    ROW(lock_losses, 14, 0, status->faults[SDI_FAULT_LOCK_LOSS])                                   \
    ROW(heartbeat, 4, 0, facts->heartbeat)                                                         \
    ROW(carrier_detect, 0, 3, facts->carrier)                                                      \
    ROW(switching_errors, 13, 0, status->faults[SDI_FAULT_SWITCHING_LINE])                         \
    ROW(aligned, 0, 0, status->lock >= SDI_LOCK_ALIGNED)                                           \
    ROW(trs_locked, 0, 1, status->lock >= SDI_LOCK_TRS)                                            \
    ROW(frame_locked, 0, 2, status->lock >= SDI_LOCK_FRAME)                                        \
    ROW(standard, 0, 4, status->link.standard)                                                     \
    ROW(level, 0, 6, status->link.level)                                                           \
    ROW(fractional, 0, 8, status->link.fractional)                                                 \
    ROW(link_assumed, 0, 10, status->link_assumed)                                                 \
    ROW(width, 1, 0, status->timing.width)                                                         \
    ROW(height, 1, 12, status->timing.height)                                                      \
    ROW(progressive, 0, 11, status->timing.progressive)                                            \
    ROW(rate, 1, 24, status->timing.rate)                                                          \
    ROW(vpid_valid, 0, 12, status->vpid[0].present)                                                \
    ROW(vpid, 2, 0, bswap_32(status->vpid[0].raw))                                                 \
    ROW(vpid_b_valid, 0, 13, status->vpid[1].present)                                              \
    ROW(vpid_b, 3, 0, bswap_32(status->vpid[1].raw))                                               \
    ROW(has_picture, 0, 14, facts->has_picture)                                                    \
    ROW(black, 0, 16, lasting(&status->black))                                                     \
    ROW(frozen, 0, 18, lasting(&status->frozen))                                                   \
    ROW(overrun, 0, 20, facts->overrun)                                                            \
    ROW(of_packets, 0, 21, facts->of_packets)                                                      \
    ROW(crc_y, 5, 0, status->faults[SDI_FAULT_CRC_Y])                                              \
    ROW(crc_c, 6, 0, status->faults[SDI_FAULT_CRC_C])                                              \
    ROW(trs, 7, 0, status->faults[SDI_FAULT_TRS])                                                  \
    ROW(edh, 9, 0, status->faults[SDI_FAULT_EDH])                                                  \
    ROW(anc_checksum, 11, 0, status->faults[SDI_FAULT_ANC_CHECKSUM])                               \
    ROW(packets_lost, 15, 0, status->network_faults[SDI_PACKETS_LOST])                             \
    ROW(packets_reordered, 16, 0, status->network_faults[SDI_PACKETS_REORDERED])                   \
    ROW(packets_duplicated, 17, 0, status->network_faults[SDI_PACKETS_DUPLICATED])                 \
    ROW(stream_restarts, 19, 0, status->network_faults[SDI_STREAM_RESTARTS])                       \
    ROW(line_number, 8, 0, status->faults[SDI_FAULT_LINE_NUMBER])                                  \
    ROW(edh_upstream, 10, 0, status->faults[SDI_FAULT_EDH_UPSTREAM])                               \
    ROW(anc_parity, 12, 0, status->faults[SDI_FAULT_ANC_PARITY])                                   \
    ROW(packets_ignored, 18, 0, status->network_faults[SDI_PACKETS_IGNORED])                       \
    ROW(socket_drops, 20, 0, facts->socket_drops)                                                  \
    ROW(frames, 21, 0, status->frames)                                                             \
    ROW(packets_repaired, 22, 0, status->network_faults[SDI_PACKETS_REPAIRED])

#define AS_INDEX(name, word, bit, value) SIGNAL_##name,
#define AS_NAME(name, word, bit, value) #name,
#define AS_VALUE(name, word, bit, value) (uint32_t)(value),
#define AS_PACKING(name, word, bit, value) packed[word] |= signals[SIGNAL_##name] << (bit);

enum { SIGNALS(AS_INDEX) SIGNAL_COUNT };
_Static_assert((int)SIGNAL_COUNT == STREAM_SIGNALS, "the header counts the rows");

const char *const stream_signal_names[STREAM_SIGNALS] = {SIGNALS(AS_NAME)};

size_t stream_pack(const uint32_t *signals, uint32_t packed[INPUT_MAX_WORDS])
{
    memset(packed, 0, PACKED_WORDS * sizeof *packed);
    SIGNALS(AS_PACKING)
    return PACKED_WORDS;
}

static enum sdi_answer lasting(const struct sdi_condition *condition)
{
    return condition->now == SDI_YES && condition->run < MIN_RUN ? SDI_NO : condition->now;
}

static void describe(const struct sdi_status *status, const struct stream_facts *facts,
                     struct reading *reading)
{
    struct signal_details *details = &reading->details;
    bool locked = status->lock == SDI_LOCK_FRAME;
    details->flags[HAL_CARRIER] = sdi_answer_of(facts->carrier);
    details->flags[HAL_ALIGNMENT] = sdi_answer_of(status->lock >= SDI_LOCK_ALIGNED);
    details->flags[HAL_TRS_LOCK] = sdi_answer_of(status->lock >= SDI_LOCK_TRS);
    details->flags[HAL_FRAME_LOCK] = sdi_answer_of(locked);
    details->flags[HAL_HAS_PICTURE] = sdi_answer_of(facts->has_picture);
    reading->faults = facts->overrun ? BIT(FAULT_OVERRUN) : 0;
    if (status->lock < SDI_LOCK_TRS)
        return;
    reading->lock = locked ? HAL_LOCK_FULL : HAL_LOCK_RATE;
    reading->link = status->link;
    reading->link_assumed = status->link_assumed;
    details->two_streams = status->link.standard == SDI_3G && status->link.level != SDI_LEVEL_A;
    details->reads_vpid = true;
    if (!locked)
        return;
    for (size_t i = 0; i < HAL_STREAMS; i++) {
        details->has_vpid[i] = status->vpid[i].present;
        details->vpid[i] = status->vpid[i].present ? status->vpid[i].raw : 0;
    }
    reading->timing = status->timing;
    details->flags[HAL_BLACK] = lasting(&status->black);
    details->flags[HAL_FROZEN] = lasting(&status->frozen);
}

static void count(const uint32_t *before, const uint32_t *now, struct tally *tallies)
{
    enum basis { ALWAYS, LINES, PACKETS };
    static const struct {
        enum counter counter;
        unsigned signal;
        enum basis basis;
    } rows[] = {{COUNTER_LOCK_LOSSES, SIGNAL_lock_losses, ALWAYS},
                {COUNTER_SWITCHING_LINE, SIGNAL_switching_errors, ALWAYS},
                {COUNTER_CRC_Y, SIGNAL_crc_y, LINES},
                {COUNTER_CRC_C, SIGNAL_crc_c, LINES},
                {COUNTER_TRS, SIGNAL_trs, LINES},
                {COUNTER_EDH, SIGNAL_edh, LINES},
                {COUNTER_ANC, SIGNAL_anc_checksum, LINES},
                {COUNTER_PACKETS_LOST, SIGNAL_packets_lost, PACKETS},
                {COUNTER_PACKETS_REPAIRED, SIGNAL_packets_repaired, PACKETS},
                {COUNTER_PACKETS_REORDERED, SIGNAL_packets_reordered, PACKETS},
                {COUNTER_PACKETS_DUPLICATED, SIGNAL_packets_duplicated, PACKETS}};
    bool restarted = now[SIGNAL_stream_restarts] != before[SIGNAL_stream_restarts];
    /* The lines in a hole go unchecked. */
    bool hole = restarted || now[SIGNAL_packets_lost] != before[SIGNAL_packets_lost];
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        if (rows[i].basis != PACKETS || now[SIGNAL_of_packets])
            tallies[rows[i].counter] =
                (struct tally){.count = now[rows[i].signal] - before[rows[i].signal],
                               .precision = HAL_EXACT,
                               .missed = hole && rows[i].basis == LINES};
    tallies[COUNTER_PACKETS_LOST].missed = restarted;
    tallies[COUNTER_CRC] = tallies[COUNTER_CRC_Y];
    tallies[COUNTER_CRC].count += tallies[COUNTER_CRC_C].count;
}

struct reading stream_read(const struct sdi_status *status, const struct stream_facts *facts,
                           uint32_t signals[STREAM_SIGNALS])
{
    const uint32_t now[STREAM_SIGNALS] = {SIGNALS(AS_VALUE)};
    struct reading reading = {0};
    describe(status, facts, &reading);
    count(signals, now, reading.tallies);
    memcpy(signals, now, sizeof now);
    return reading;
}
