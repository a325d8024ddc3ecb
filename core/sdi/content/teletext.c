#include "core/sdi/content/teletext.h"

#include <libzvbi.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"

/* Another page is followed once this one has had no text for so long. */
#define KEEP_PAGE_NS (10 * NS_PER_S)

enum { HEADER_BYTES = 9, FOOTER_BYTES = 4, FOOTER = 0x74, FORMAT_WST = 2 };
/* A line has a run-in and a framing code before its address and its 40 bytes. */
enum { LINE_BYTES = 45, LINE_START = 3, PACKET_BYTES = 42, FRAMING_CODE = 0x27 };
enum { LAST_ROW = 24, ENHANCEMENT = 26, CHARACTER_SET = 28, NO_PAGE = 0xFF };
/* Where a header has each, after its address: two bytes hold eight bits. */
enum { PAGE_AT = 2, SUBCODE_AT = 4, ERASE_AT = 5, SUBTITLE_AT = 7, SERIAL_AT = 9, TITLE_AT = 10 };

/* libzvbi decodes teletext only while something listens. */
static void ignore_event(vbi_event *event, void *context)
{
    (void)event;
    (void)context;
}

static void pass_on(struct sdi_teletext *teletext, const uint8_t *packet)
{
    vbi_sliced sliced = {.id = VBI_SLICED_TELETEXT_B};
    memcpy(sliced.data, packet, PACKET_BYTES);
    vbi_decode(teletext->zvbi, &sliced, 1, 0); /* without a time, it misses no frame */
}

static size_t write_page(const vbi_page *page, struct transcript *transcript)
{
    size_t characters = 0;
    transcript_new_page(transcript);
    for (int row = 1; row < page->rows; row++) {
        for (int column = 0; column < page->columns; column++) {
            const vbi_char *cell = &page->text[row * page->columns + column];
            if (cell->size <= VBI_DOUBLE_SIZE) /* and not the rest of a large character */
                characters += transcript_add(transcript, cell->unicode);
        }
        transcript_end_line(transcript);
    }
    return characters;
}

/* A subtitle is often sent twice, so one that is the same as the last is not added. */
static void read_page(struct sdi_teletext *teletext, struct sdi_clock clock)
{
    vbi_page page;
    if (!vbi_fetch_vt_page(teletext->zvbi, &page, (vbi_pgno)teletext->page, VBI_ANY_SUBNO,
                           VBI_WST_LEVEL_1p5, LAST_ROW + 1, 0))
        return;
    struct transcript with_page = teletext->transcript;
    char before[CAPTION_TEXT_SIZE], after[CAPTION_TEXT_SIZE];
    size_t characters = write_page(&page, &with_page);
    vbi_unref_page(&page);
    if (!characters)
        return;
    transcript_latest(&teletext->transcript, before);
    transcript_latest(&with_page, after);
    if (strcmp(before, after) != 0)
        teletext->transcript = with_page;
    teletext->text_page = teletext->page;
    teletext->text = sdi_sighted(clock);
}

static void end_page(struct sdi_teletext *teletext, struct sdi_clock clock)
{
    uint8_t filler[PACKET_BYTES];
    memset(filler, (int)vbi_ham8(0), sizeof filler);
    filler[0] = (uint8_t)vbi_ham8(teletext->page >> 8 & 7);
    filler[PAGE_AT] = filler[PAGE_AT + 1] = (uint8_t)vbi_ham8(NO_PAGE);
    pass_on(teletext, filler);
    if (teletext->has_rows)
        read_page(teletext, clock);
    teletext->page = 0;
    teletext->has_rows = false;
}

/* libzvbi keeps every page and subpage that it is given, so it gets no subcode. */
static void start_page(struct sdi_teletext *teletext, unsigned page, const uint8_t *packet)
{
    if (!teletext->zvbi) {
        teletext->zvbi = alloc_check(vbi_decoder_new());
        vbi_event_handler_register(teletext->zvbi, VBI_EVENT_TTX_PAGE, ignore_event, NULL);
    }
    uint8_t header[PACKET_BYTES];
    memcpy(header, packet, sizeof header);
    for (size_t at = SUBCODE_AT; at <= SUBTITLE_AT; at++) {
        unsigned flags = at == ERASE_AT ? 0x8 : at == SUBTITLE_AT ? 0xC : 0;
        header[at] = (uint8_t)vbi_ham8((unsigned)vbi_unham8(packet[at]) & flags);
    }
    teletext->page = page;
    pass_on(teletext, header);
}

static bool take_header(struct sdi_teletext *teletext, unsigned magazine, const uint8_t *packet,
                        struct sdi_clock clock)
{
    for (size_t at = PAGE_AT; at < TITLE_AT; at++)
        if (vbi_unham8(packet[at]) < 0)
            return false;
    unsigned page = magazine << 8 | (unsigned)vbi_unham16p(packet + PAGE_AT);
    bool is_serial = vbi_unham8(packet[SERIAL_AT]) & 1;
    bool is_subtitle = vbi_unham8(packet[SUBTITLE_AT]) & 8 && vbi_is_bcd(page);
    if (teletext->page && (is_serial || teletext->page >> 8 == magazine))
        end_page(teletext, clock);
    bool is_free = sdi_presence(teletext->text, clock, KEEP_PAGE_NS) != SDI_YES;
    if (is_subtitle && (page == teletext->text_page || (is_free && !teletext->has_rows))) {
        if (teletext->page)
            end_page(teletext, clock);
        start_page(teletext, page, packet);
    }
    return true;
}

static bool take_line(struct sdi_teletext *teletext, const uint8_t *line, struct sdi_clock clock)
{
    const uint8_t *packet = line + LINE_START;
    if (line[LINE_START - 1] != FRAMING_CODE || vbi_unham8(packet[0]) < 0 ||
        vbi_unham8(packet[1]) < 0)
        return false;
    unsigned address = (unsigned)vbi_unham16p(packet);
    unsigned magazine = address & 7 ? address & 7 : 8, row = address >> 3;
    if (row == 0)
        return take_header(teletext, magazine, packet, clock);
    if (teletext->page >> 8 != magazine ||
        (row > LAST_ROW && row != ENHANCEMENT && row != CHARACTER_SET))
        return true;
    bool sound = true;
    for (size_t at = 2; row <= LAST_ROW && at < PACKET_BYTES; at++)
        sound &= vbi_unpar8(packet[at]) >= 0;
    teletext->has_rows = true;
    pass_on(teletext, packet);
    return sound;
}

bool sdi_teletext_take(struct sdi_teletext *teletext, const uint8_t *bytes, size_t size,
                       struct sdi_clock clock)
{
    if (size < HEADER_BYTES + FOOTER_BYTES || bytes[0] != 0x51 || bytes[1] != 0x15 ||
        bytes[2] != size || bytes[3] != FORMAT_WST || bytes[size - FOOTER_BYTES] != FOOTER)
        return false;
    uint8_t sum = 0;
    for (size_t i = 0; i < size; i++)
        sum += bytes[i];
    size_t line_bytes = size - HEADER_BYTES - FOOTER_BYTES;
    /* Some inserters send the ones' complement of the sum, and others the two's. */
    if ((sum != 0 && sum != 0xFF) || line_bytes % LINE_BYTES)
        return false;
    bool sound = true;
    for (size_t at = 0; at < line_bytes; at += LINE_BYTES)
        sound &= take_line(teletext, bytes + HEADER_BYTES + at, clock);
    return sound;
}

void sdi_teletext_read(const struct sdi_teletext *teletext, struct caption_state *state)
{
    transcript_latest(&teletext->transcript, state->text);
    if (teletext->text_page)
        TEXT_SET(state->service, "%03x", teletext->text_page);
}

void sdi_teletext_free(struct sdi_teletext *teletext)
{
    if (teletext->zvbi)
        vbi_decoder_delete(teletext->zvbi);
}
