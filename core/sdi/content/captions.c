#include "core/sdi/content/captions.h"

#include "core/base/moment.h"
#include "core/base/text.h"

#define PREFER_608_NS (10 * NS_PER_S)

enum { HEADER_BYTES = 7, FOOTER_BYTES = 4, LINE_21_BYTES = 3 };
enum { TIME_CODE = 0x71, CC_DATA = 0x72, SERVICE_INFO = 0x73, FOOTER = 0x74, LAST_FUTURE = 0xEF };
enum { CC_VALID = 4, CC_708 = 2, CC_708_START = 3 };

/* With its id; 0 if there is no such section. */
static size_t section_size(const uint8_t *section)
{
    switch (section[0]) {
    case TIME_CODE:
        return 5;
    case CC_DATA:
        return 2 + 3 * (section[1] & 0x1FU);
    case SERVICE_INFO:
        return 2 + 7 * (section[1] & 0xFU);
    default:
        return section[0] > FOOTER && section[0] <= LAST_FUTURE ? 2U + section[1] : 0;
    }
}

static bool has_sound_frame(const uint8_t *bytes, size_t size)
{
    if (size < HEADER_BYTES + FOOTER_BYTES || bytes[0] != 0x96 || bytes[1] != 0x69 ||
        bytes[2] != size)
        return false;
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    const uint8_t *footer = bytes + size - FOOTER_BYTES;
    return !sum && footer[0] == FOOTER && footer[1] == bytes[5] && footer[2] == bytes[6];
}

static bool take_pair(struct sdi_captions *captions, unsigned type, const uint8_t *pair,
                      struct sdi_clock clock)
{
    bool is_708 = type & CC_708, sound = true;
    const uint64_t *count = is_708 ? &captions->cea708.characters : &captions->cea608.characters;
    uint64_t before = *count;
    if (is_708)
        cea708_take(&captions->cea708, type == CC_708_START, pair);
    else
        sound = cea608_take(&captions->cea608, type, pair);
    if (*count != before)
        captions->text = *(is_708 ? &captions->text_708 : &captions->text_608) = sdi_sighted(clock);
    return sound;
}

bool sdi_captions_take_cdp(struct sdi_captions *captions, const uint8_t *bytes, size_t size,
                           struct sdi_clock clock)
{
    if (size > HEADER_BYTES && bytes[2] < size) /* some equipment pads the packet */
        size = bytes[2];
    if (!has_sound_frame(bytes, size))
        return false;
    bool sound = true;
    for (size_t at = HEADER_BYTES, length; at < size - FOOTER_BYTES; at += length) {
        length = section_size(bytes + at);
        if (!length || at + length > size - FOOTER_BYTES)
            return false;
        for (size_t cc = at + 2; bytes[at] == CC_DATA && cc < at + length; cc += 3)
            if (bytes[cc] & CC_VALID)
                sound &= take_pair(captions, bytes[cc] & 3, bytes + cc + 1, clock);
    }
    return sound;
}

bool sdi_captions_take_608(struct sdi_captions *captions, const uint8_t *bytes, size_t size,
                           struct sdi_clock clock)
{
    return size == LINE_21_BYTES && take_pair(captions, bytes[0] & 0x80 ? 0 : 1, bytes + 1, clock);
}

const struct transcript *sdi_captions_transcript(const struct sdi_captions *captions)
{
    const struct transcript *cc1 = &captions->cea608.cc1;
    bool stale = captions->text_708.at_ns - captions->text_608.at_ns > PREFER_608_NS;
    return cc1->lines[TRANSCRIPT_LINES - 1][0] && !stale ? cc1 : &captions->cea708.primary;
}

void sdi_captions_read(const struct sdi_captions *captions, struct caption_state *state)
{
    const struct transcript *transcript = sdi_captions_transcript(captions);
    transcript_latest(transcript, state->text);
    if (*state->text)
        TEXT_SET(state->service, "%s", transcript == &captions->cea608.cc1 ? "CC1" : "service 1");
}
