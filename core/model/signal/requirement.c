#include "core/model/signal/requirement.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/text.h"

/* In tenths of a decibel. Below the gate, R128 does not count sound as programme. */
enum { LOUDNESS_HYSTERESIS = 5, ABSOLUTE_GATE_LUFS = -70 };

_Static_assert(FAULTS - FIRST_CONTENT_FAULT <= 16, "the doubts have a bit for each");

const char *const requirable_names[REQUIRABLES] = {
    "timecode", "captions", "teletext", "afd", "scte104", "caption_text", "teletext_text"};

struct judge {
    const struct requirement *requirement;
    const struct content *content;
    int64_t age_ns; /* of the content */
    struct content_verdict verdict;
};

/* What a board has no register for is never known, and so is no doubt that will pass. */
static bool find(struct judge *judge, enum fault fault, enum sdi_answer answer)
{
    if (answer == SDI_YES)
        judge->verdict.faults |= BIT(fault);
    if (answer == SDI_CANNOT_TELL && judge->content->decoded)
        judge->verdict.shortfall.doubts |= (uint16_t)(1U << (fault - FIRST_CONTENT_FAULT));
    return answer == SDI_YES;
}

static bool find_absence(struct judge *judge, enum fault fault, enum sdi_answer present)
{
    return find(judge, fault,
                present == SDI_CANNOT_TELL ? present : sdi_answer_of(present == SDI_NO));
}

/* A pause that was under way when the watch began may be of any length. */
static bool find_pause(struct judge *judge, enum fault fault, struct pause pause, int64_t limit_ns)
{
    bool too_long = pause.duration_ns + judge->age_ns >= limit_ns;
    judge->verdict.unsettled |= !too_long && !judge->content->decoded;
    if (!too_long && !pause.began_in_sight)
        judge->verdict.shortfall.doubts |= (uint16_t)(1U << (fault - FIRST_CONTENT_FAULT));
    return find(judge, fault, sdi_answer_of(too_long));
}

static void judge_audio(struct judge *judge)
{
    struct shortfall *shortfall = &judge->verdict.shortfall;
    FOR_EACH_BIT (i, judge->requirement->audio) {
        const struct audio_channel *channel = &judge->content->channels[i];
        if (find_absence(judge, FAULT_AUDIO_MISSING, channel->present))
            shortfall->missing |= (uint16_t)(1U << i);
        else if (channel->silent == SDI_YES && find_pause(judge, FAULT_AUDIO_SILENT, channel->pause,
                                                          judge->requirement->silence_ns))
            shortfall->silent |= (uint16_t)(1U << i);
        else if (channel->silent == SDI_CANNOT_TELL && judge->content->pairs[i / 2].data != SDI_YES)
            find(judge, FAULT_AUDIO_SILENT, SDI_CANNOT_TELL);
    }
}

static int16_t tenths(float decibels)
{
    return (int16_t)(decibels > -1000 ? decibels * 10 + (decibels < 0 ? -0.5F : 0.5F) : INT16_MIN);
}

static void judge_loudness(struct judge *judge, bit_set before)
{
    const struct requirement *requirement = judge->requirement;
    const struct loudness *loudness = &judge->content->loudness;
    struct shortfall *shortfall = &judge->verdict.shortfall;
    if (!loudness->measured)
        return;
    shortfall->loudness = tenths(loudness->integrated);
    shortfall->true_peak = tenths(loudness->true_peak);
    int tolerance = requirement->tolerance;
    if (bit_set_has(before, FAULT_LOUDNESS) && tolerance > LOUDNESS_HYSTERESIS)
        tolerance -= LOUDNESS_HYSTERESIS;
    bool known = loudness->settled && isfinite(loudness->integrated) &&
                 loudness->short_term > ABSOLUTE_GATE_LUFS;
    if (requirement->limits_loudness)
        find(judge, FAULT_LOUDNESS,
             known ? sdi_answer_of(abs(shortfall->loudness - requirement->loudness) > tolerance)
                   : SDI_CANNOT_TELL);
    if (requirement->limits_true_peak)
        find(judge, FAULT_TRUE_PEAK, sdi_answer_of(shortfall->true_peak > requirement->true_peak));
}

/* Returns whether it is required, and there. */
static bool judge_service(struct judge *judge, enum content_service service, enum fault missing)
{
    enum sdi_answer present = judge->content->services[service].present;
    return judge->requirement->services >> service & 1 && !find_absence(judge, missing, present) &&
           present == SDI_YES;
}

static void judge_text(struct judge *judge, const struct caption_state *state, unsigned requirable,
                       enum fault damaged, enum fault empty)
{
    find(judge, damaged, sdi_answer_of(state->health == CAPTIONS_DAMAGED));
    if (judge->requirement->services >> requirable & 1 && state->health != CAPTIONS_UNJUDGED)
        find_pause(judge, empty, state->pause, judge->requirement->empty_ns);
}

struct content_verdict requirement_judge(const struct requirement *requirement,
                                         const struct content *content, bit_set before,
                                         int64_t now_ns)
{
    struct judge judge = {.requirement = requirement,
                          .content = content,
                          .age_ns = content->decoded ? 0 : now_ns - content->read_ns};
    judge_audio(&judge);
    judge_loudness(&judge, before);
    if (judge_service(&judge, CONTENT_TIMECODE, FAULT_TIMECODE_MISSING))
        find(&judge, FAULT_TIMECODE_STALLED, sdi_answer_of(content->timecode.stalled));
    if (judge_service(&judge, CONTENT_CAPTIONS, FAULT_CAPTIONS_MISSING))
        judge_text(&judge, &content->captions, REQUIRE_CAPTION_TEXT, FAULT_CAPTIONS_DAMAGED,
                   FAULT_CAPTIONS_EMPTY);
    if (judge_service(&judge, CONTENT_TELETEXT, FAULT_TELETEXT_MISSING))
        judge_text(&judge, &content->teletext, REQUIRE_TELETEXT_TEXT, FAULT_TELETEXT_DAMAGED,
                   FAULT_TELETEXT_EMPTY);
    judge_service(&judge, CONTENT_AFD, FAULT_AFD_MISSING);
    judge_service(&judge, CONTENT_SCTE104, FAULT_SCTE104_MISSING);
    return judge.verdict;
}

void shortfall_describe(struct shortfall shortfall, const struct requirement *requirement,
                        unsigned fault, char *text, size_t size)
{
    if (fault == FAULT_AUDIO_MISSING || fault == FAULT_AUDIO_SILENT)
        text_append(text, size, " on %s",
                    audio_channels_format(fault == FAULT_AUDIO_MISSING ? shortfall.missing
                                                                       : shortfall.silent)
                        .text);
    if (fault == FAULT_LOUDNESS)
        text_append(text, size, " (%.1f LUFS, where it should be %g)", shortfall.loudness / 10.0,
                    requirement->loudness / 10.0);
    if (fault == FAULT_TRUE_PEAK)
        text_append(text, size, " (%.1f dBTP, above %g)", shortfall.true_peak / 10.0,
                    requirement->true_peak / 10.0);
}
