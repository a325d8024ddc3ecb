#include "core/hal/stream/registers.h"

#include <byteswap.h>

/* Repeated frames are normal in converted material, and a black frame or two in any. */
enum { MIN_RUN = 12 };

/* The top bit stays clear, so that no register ever reads all ones like a dead board's. */
#define COUNT_BITS UINT32_C(0x7FFFFFFF)

static uint32_t condition_code(const struct sdi_condition *condition)
{
    return condition->now == SDI_YES && condition->run < MIN_RUN ? SDI_NO : condition->now;
}

void feed_lay_out(const struct sdi_status *status, const struct feed_facts *facts,
                  uint32_t words[FEED_WORDS])
{
    const struct sdi_timing *timing = &status->timing;
    *words++ = ((1U << status->lock) - 1) | (uint32_t)facts->carrier << 3 |
               status->link.standard << 4 | status->link.level << 6 | status->link.fractional << 8 |
               (uint32_t)status->link_assumed << 10 | (uint32_t)timing->progressive << 11 |
               (uint32_t)status->vpid[0].present << 12 | (uint32_t)status->vpid[1].present << 13 |
               (uint32_t)facts->has_picture << 14 | condition_code(&status->black) << 16 |
               condition_code(&status->frozen) << 18 | (uint32_t)facts->overrun << 20 |
               (uint32_t)facts->of_packets << 21;
    *words++ = timing->width | timing->height << 12 | timing->rate << 24;
    *words++ = bswap_32(status->vpid[0].raw);
    *words++ = bswap_32(status->vpid[1].raw);
    *words++ = facts->heartbeat & COUNT_BITS;
    for (size_t i = 0; i < SDI_FAULTS; i++)
        *words++ = status->faults[i] & COUNT_BITS;
    for (size_t i = 0; i < SDI_NETWORK_FAULTS; i++)
        *words++ = status->network_faults[i] & COUNT_BITS;
    *words++ = facts->socket_drops & COUNT_BITS;
    *words = status->frames & COUNT_BITS;
}
