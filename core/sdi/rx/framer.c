#include "core/sdi/rx/framer.h"

#include <string.h>

#include "core/sdi/wire/words.h"

enum {
    LONGEST_LINE_BITS = SDI_MAX_LINE_WORDS * SDI_WORD_BITS,
    LINES_TRIED = SDI_LINES_TO_LOCK + SDI_LINES_TO_UNLOCK - 1,
    /* Between close holes there may be no EAV for a while, though the signal is good. */
    LINES_SEARCHED_IN_PIECES = 64,
    /* Old bytes go early, which keeps the buffer in the nearest caches. */
    SPENT_BYTES_KEPT = 32 * 1024,
    HUNTING_STEP_BYTES = 4096,
};

_Static_assert((LINES_TRIED + 1) * LONGEST_LINE_BITS / 8 + SPENT_BYTES_KEPT + HUNTING_STEP_BYTES <
                   SDI_FRAMER_BYTES,
               "the buffer holds the longest look ahead");

static size_t end_of(const struct sdi_framer *framer)
{
    return 8 * framer->bits.size;
}

static size_t bits_in_line(struct sdi_geometry geometry)
{
    return (size_t)geometry.line_words * SDI_WORD_BITS;
}

/* Whether to wait for the bits up to `end`. */
static bool must_wait(struct sdi_framer *framer, size_t end, bool ending)
{
    if (ending || end <= end_of(framer))
        return false;
    framer->wanted = (end + 7) / 8;
    return true;
}

uint8_t *sdi_framer_add(struct sdi_framer *framer, size_t *size)
{
    /* A line that slips may start half a line early. */
    size_t look_back = SDI_LONGEST_TRS_BITS +
                       (framer->state == SDI_FOLLOWING ? bits_in_line(framer->geometry) / 2 : 0);
    if (framer->at > look_back + 8 * SPENT_BYTES_KEPT) {
        size_t spent = (framer->at - look_back) / 8;
        framer->bits.size -= spent;
        framer->wanted -= spent;
        framer->at -= 8 * spent;
        memmove(framer->bits.bytes, framer->bits.bytes + spent, framer->bits.size);
    }
    size_t room = framer->wanted > framer->bits.size ? framer->wanted - framer->bits.size : 0;
    if (room < HUNTING_STEP_BYTES)
        room = HUNTING_STEP_BYTES;
    if (*size > room)
        *size = room;
    framer->bits.size += *size;
    return framer->bits.bytes + framer->bits.size - *size;
}

/* Whether enough of the next lines have the geometry; before a hole, all that there are. */
static bool is_steady(const struct sdi_framer *framer, struct sdi_geometry geometry)
{
    unsigned tried = 0, good = 0;
    for (size_t start = framer->at;
         tried < LINES_TRIED && start + SDI_LONGEST_TRS_BITS <= end_of(framer);
         start += bits_in_line(geometry), tried++)
        good += sdi_line_is_framed(&framer->bits, geometry, start) &&
                !sdi_line_hides_an_eav(&framer->bits, geometry, start);
    return good >= SDI_LINES_TO_LOCK || good == tried;
}

static void skip_to(struct sdi_framer *framer, size_t bit)
{
    if (bit <= framer->at)
        return;
    size_t passed = bit - framer->at;
    framer->mark_credit -= passed < framer->mark_credit ? passed : framer->mark_credit;
    framer->at = bit;
}

/* Returns whether it locked. */
static bool hunt(struct sdi_framer *framer, bool ending)
{
    struct sdi_trs trs;
    while ((trs = sdi_find_trs(&framer->bits, framer->at, end_of(framer))).channels) {
        framer->mark_credit = 2 * LONGEST_LINE_BITS;
        if (trs.is_eav) {
            framer->at = trs.start;
            if (must_wait(framer, trs.end + LONGEST_LINE_BITS, ending))
                return false;
            struct sdi_geometry geometry = sdi_measure_line(&framer->bits, trs);
            if (must_wait(framer, trs.start + LINES_TRIED * bits_in_line(geometry), ending))
                return false;
            if (geometry.channels && is_steady(framer, geometry)) {
                framer->geometry = geometry;
                framer->state = SDI_FOLLOWING;
                framer->first = true;
                return true;
            }
        }
        framer->at = trs.end;
    }
    if (end_of(framer) > SDI_LONGEST_TRS_BITS)
        skip_to(framer, end_of(framer) - SDI_LONGEST_TRS_BITS);
    framer->wanted = framer->bits.size + 1;
    return false;
}

static enum sdi_framer_event lose(struct sdi_framer *framer, size_t from)
{
    framer->state = SDI_HUNTING;
    framer->at = from;
    framer->mark_credit = 0;
    framer->wanted = 0;
    return SDI_FRAMER_LOST;
}

static enum sdi_framer_event emit_line(struct sdi_framer *framer, struct sdi_line *line)
{
    struct sdi_geometry geometry = framer->geometry;
    size_t count = (end_of(framer) - framer->at) / SDI_WORD_BITS;
    line->count = count < geometry.line_words ? count : geometry.line_words;
    line->words = framer->words;
    framer->bits.kernels->unpack(framer->bits.bytes, framer->at, framer->bits.order, framer->words,
                                 line->count);
    framer->at += bits_in_line(geometry);
    framer->first = false;
    return SDI_FRAMER_LINE;
}

static bool holds_header(const struct sdi_framer *framer, size_t start)
{
    return start != SDI_NOT_FOUND &&
           start + (size_t)framer->geometry.channels * SDI_HEADER_WORDS * SDI_WORD_BITS <=
               end_of(framer);
}

/* Two references in a row at a new place move the lock there, as after a switch. */
static size_t find_near(const struct sdi_framer *framer, size_t due)
{
    size_t half = bits_in_line(framer->geometry) / 2;
    size_t start =
        sdi_find_line(&framer->bits, framer->geometry, due > half ? due - half : 0, due + half);
    return holds_header(framer, start) ? start : SDI_NOT_FOUND;
}

static bool is_beyond_recovery(const struct sdi_framer *framer)
{
    size_t line_bits = bits_in_line(framer->geometry);
    for (size_t ahead = 1; ahead < SDI_LINES_TO_UNLOCK; ahead++) {
        size_t due = framer->at + ahead * line_bits;
        if (!holds_header(framer, due) || sdi_line_is_framed(&framer->bits, framer->geometry, due))
            return false;
    }
    /* A slip between this line's EAV and its SAV shows only in the next line. */
    size_t next = find_near(framer, framer->at + line_bits);
    return next == SDI_NOT_FOUND ||
           !sdi_line_is_framed(&framer->bits, framer->geometry, next + line_bits);
}

static enum sdi_framer_event track_lines(struct sdi_framer *framer, bool ending,
                                         struct sdi_line *line)
{
    size_t line_bits = bits_in_line(framer->geometry);
    if (must_wait(framer, framer->at + line_bits, ending) || !holds_header(framer, framer->at))
        return SDI_FRAMER_WAITS;
    *line = (struct sdi_line){.start = framer->first ? SDI_LINE_FIRST : SDI_LINE_FOLLOWS};
    if (sdi_line_is_framed(&framer->bits, framer->geometry, framer->at))
        return emit_line(framer, line);

    if (must_wait(framer, framer->at + (SDI_LINES_TO_UNLOCK + 1) * line_bits, ending))
        return SDI_FRAMER_WAITS;
    size_t moved = find_near(framer, framer->at);
    if (moved != SDI_NOT_FOUND) {
        framer->at = moved;
        line->start = SDI_LINE_SLIPPED;
    } else if (is_beyond_recovery(framer)) {
        return lose(framer, framer->at - line_bits / 2);
    } else if (ending && !sdi_line_is_in_step(&framer->bits, framer->geometry, framer->at)) {
        return SDI_FRAMER_WAITS; /* perhaps another signal: what follows the hole will tell */
    }
    return emit_line(framer, line);
}

static enum sdi_framer_event resume(struct sdi_framer *framer, bool ending, struct sdi_line *line)
{
    size_t line_bits = bits_in_line(framer->geometry);
    size_t reach = SDI_LINES_TO_UNLOCK * line_bits;
    if (must_wait(framer, reach + line_bits, ending))
        return SDI_FRAMER_WAITS;
    size_t start = sdi_find_line(&framer->bits, framer->geometry, 0, reach);
    if (!holds_header(framer, start)) {
        bool hopeless = end_of(framer) >= reach + line_bits ||
                        framer->searched_bits > LINES_SEARCHED_IN_PIECES * line_bits;
        return hopeless ? lose(framer, 0) : SDI_FRAMER_WAITS;
    }
    int64_t skipped_bits = framer->gap_bits + (int64_t)start;
    *line = (struct sdi_line){.start = SDI_LINE_AFTER_GAP,
                              .skipped = skipped_bits > 0 ? (uint64_t)skipped_bits / line_bits : 0};
    framer->state = SDI_FOLLOWING;
    framer->at = start;
    return emit_line(framer, line);
}

enum sdi_framer_event sdi_framer_next(struct sdi_framer *framer, bool ending, struct sdi_line *line)
{
    if (!ending && sdi_framer_needs_more(framer))
        return SDI_FRAMER_WAITS;
    if (framer->state == SDI_RESUMING)
        return resume(framer, ending, line);
    if (framer->state == SDI_HUNTING && !hunt(framer, ending))
        return SDI_FRAMER_WAITS;
    return track_lines(framer, ending, line);
}

void sdi_framer_gap(struct sdi_framer *framer, uint64_t missing)
{
    if (framer->state == SDI_FOLLOWING) {
        framer->state = SDI_RESUMING;
        framer->gap_bits = -(int64_t)framer->at;
        framer->searched_bits = 0;
    } else {
        framer->searched_bits += end_of(framer);
    }
    framer->gap_bits += (int64_t)(end_of(framer) + 8 * missing);
    framer->at = framer->bits.size = framer->wanted = 0;
}

void sdi_framer_reset(struct sdi_framer *framer)
{
    lose(framer, 0);
    framer->bits.size = 0;
}

bool sdi_framer_is_aligned(const struct sdi_framer *framer)
{
    return framer->state != SDI_HUNTING || framer->mark_credit;
}
