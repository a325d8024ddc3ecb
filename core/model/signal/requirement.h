/* What a channel must carry, and how what it does carry falls short of that.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/model/fault.h"
#include "core/model/signal/content.h"

/* Beside a bit for each enum content_service. */
enum { REQUIRE_CAPTION_TEXT = CONTENT_SERVICES, REQUIRE_TELETEXT_TEXT, REQUIRABLES };

extern const char *const requirable_names[REQUIRABLES];

struct requirement {
    int64_t silence_ns, empty_ns; /* how long sound, and text, may pause */
    uint16_t audio;               /* a bit for each channel that carries sound */
    uint8_t services;
    bool limits_loudness, limits_true_peak;
    int16_t loudness, tolerance, true_peak; /* in tenths of a decibel */
};

/* What the words for a fault need. */
struct shortfall {
    uint16_t missing, silent;    /* a bit for each audio channel */
    int16_t loudness, true_peak; /* in tenths of a decibel */
    uint16_t doubts;             /* the faults that cannot be told yet, from FIRST_CONTENT_FAULT */
};

struct content_verdict {
    bit_set faults;
    struct shortfall shortfall;
    bool unsettled; /* time alone may change it */
};

static inline bool requirement_is_empty(const struct requirement *requirement)
{
    return !requirement->audio && !requirement->services;
}

static inline bit_set shortfall_doubts(struct shortfall shortfall)
{
    return (bit_set)shortfall.doubts << FIRST_CONTENT_FAULT;
}

/* `before` has the faults of the last verdict, since a limit has hysteresis. */
struct content_verdict requirement_judge(const struct requirement *requirement,
                                         const struct content *content, bit_set before,
                                         int64_t now_ns);

/* Appends which channels a fault is on, or by how much; nothing for most faults. */
void shortfall_describe(struct shortfall shortfall, const struct requirement *requirement,
                        unsigned fault, char *text, size_t size);
