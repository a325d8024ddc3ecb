#include "core/sdi/content/timecode.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"

#define TRACK_LIFE_NS NS_PER_S
/* Above 30 Hz each value comes twice, and in pull-down up to three times. */
#define STALL_NS (200 * NS_PER_MS)

enum { PACKET_BYTES = 16, DROP_FRAME_RATE = 30 };

/* The high half of every second word is a decimal digit, the units first. */
static bool read_digits(const uint8_t *bytes, unsigned tens_mask, unsigned limit, uint8_t *value)
{
    unsigned units = bytes[0] >> 4;
    *value = (uint8_t)((bytes[2] >> 4 & tens_mask) * 10 + units);
    return units < 10 && *value < limit;
}

static bool read_value(const uint8_t *bytes, struct timecode *value)
{
    value->drop_frame = bytes[2] & 0x40;
    return read_digits(bytes, 3, DROP_FRAME_RATE, &value->frames) &&
           read_digits(bytes + 4, 7, 60, &value->seconds) &&
           read_digits(bytes + 8, 7, 60, &value->minutes) &&
           read_digits(bytes + 12, 3, 24, &value->hours);
}

/* Since midnight. Drop frame leaves out frames 0 and 1 of each minute but every tenth. */
static int64_t frame_number(struct timecode value, int rate)
{
    int minutes = value.hours * 60 + value.minutes;
    int dropped = value.drop_frame ? 2 * (minutes - minutes / 10) : 0;
    return (int64_t)(minutes * 60 + value.seconds) * rate + value.frames - dropped;
}

static bool is_dropped(struct timecode value)
{
    return value.drop_frame && value.minutes % 10 && !value.seconds && value.frames < 2;
}

/* Whether it follows at any rate that the frame numbers so far allow. Where packets were missing,
 * it must have gone on by as many frames as fit the time. */
static bool follows(const struct sdi_timecode_track *track, struct timecode value, int64_t now_ns)
{
    static const int rates[] = {24, 25, DROP_FRAME_RATE};
    if (value.drop_frame != track->last.drop_frame || is_dropped(value))
        return false;
    for (size_t i = 0; i < COUNT_OF(rates); i++) {
        int rate = rates[i];
        if (rate <= track->highest_frame || rate <= value.frames ||
            (value.drop_frame && rate != DROP_FRAME_RATE))
            continue;
        int64_t day =
            frame_number((struct timecode){.hours = 24, .drop_frame = value.drop_frame}, rate);
        int64_t step = (frame_number(value, rate) - frame_number(track->last, rate) + day) % day;
        int64_t due = ((now_ns - track->packet.at_ns) / NS_PER_MS * rate + 500) / 1000;
        if (step <= 1 || (due > 1 && llabs(step - due) <= 1 + due / 500))
            return true;
    }
    return false;
}

static bool is_same(struct timecode a, struct timecode b)
{
    return a.frames == b.frames && a.seconds == b.seconds && a.minutes == b.minutes &&
           a.hours == b.hours && a.drop_frame == b.drop_frame;
}

/* The first that is present, or SDI_TIMECODE_SOURCES. */
static unsigned preferred_source(const struct sdi_timecode *timecode, struct sdi_clock clock)
{
    unsigned source = 0;
    while (source < SDI_TIMECODE_SOURCES &&
           sdi_presence(timecode->tracks[source].packet, clock, TRACK_LIFE_NS) != SDI_YES)
        source++;
    return source;
}

static void follow(struct sdi_timecode *timecode, unsigned source, struct timecode value,
                   struct sdi_clock clock)
{
    struct sdi_timecode_track *track = &timecode->tracks[source];
    bool counts = source <= preferred_source(timecode, clock);
    /* How long a lost signal was away is not known. */
    bool unbroken = track->packet.ever && track->packet.at_ns >= clock.since_ns;
    if (unbroken && is_same(value, track->last)) {
        bool stalled = clock.now_ns - track->changed_ns > STALL_NS;
        timecode->stalls += counts && stalled && !track->stalled;
        track->stalled = stalled;
    } else {
        bool jumped = unbroken && !follows(track, value, clock.now_ns);
        if (jumped && counts) {
            timecode->jumps++;
            timecode->jumped_from = track->last;
            timecode->jumped_to = value;
        }
        if (jumped || !unbroken || value.frames > track->highest_frame)
            track->highest_frame = value.frames;
        track->changed_ns = clock.now_ns;
        track->stalled = false;
    }
    if (!track->packet.ever)
        track->first = value;
    track->last = value;
    track->packet = sdi_sighted(clock);
}

bool sdi_timecode_take(struct sdi_timecode *timecode, const uint8_t *bytes, size_t size,
                       struct sdi_clock clock)
{
    if (size != PACKET_BYTES)
        return false;
    unsigned source = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        source |= (bytes[bit] >> 3 & 1U) << bit;
    if (source >= SDI_TIMECODE_SOURCES) /* film data, or a user's */
        return true;
    struct timecode value;
    if (!read_value(bytes, &value))
        return false;
    follow(timecode, source, value, clock);
    return true;
}

void sdi_timecode_read(const struct sdi_timecode *timecode, struct sdi_clock clock,
                       enum sdi_extent extent, struct timecode_state *state)
{
    unsigned source = extent == SDI_LATEST ? preferred_source(timecode, clock) : 0;
    while (source < SDI_TIMECODE_SOURCES && !timecode->tracks[source].packet.ever)
        source++;
    state->jumps = timecode->jumps;
    state->stalls = timecode->stalls;
    state->jumped_from = timecode->jumped_from;
    state->jumped_to = timecode->jumped_to;
    if (source == SDI_TIMECODE_SOURCES)
        return;
    const struct sdi_timecode_track *track = &timecode->tracks[source];
    state->source = source == SDI_LTC ? "LTC" : "VITC";
    state->has_value = true;
    state->stalled = track->stalled;
    state->first = track->first;
    state->last = track->last;
}
