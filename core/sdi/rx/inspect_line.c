#include "core/sdi/rx/inspector.h"
#include "core/sdi/wire/words.h"

/* A VPID comes with every frame. */
enum { VPID_LIFE_LINES = 4 * SDI_MAX_LINES };

/* The F and V of a TRS that is flawless in every channel, or SDI_NO_FLAGS. */
static int read_trs(const uint16_t *words, unsigned channels, int h)
{
    uint16_t xyz = words[3 * channels];
    int flags = sdi_xyz_flags(xyz);
    bool sound = sdi_is_preamble(words, channels) && words[4 * channels - 1] == xyz &&
                 flags != SDI_NO_FLAGS && (flags & SDI_H) == h;
    return sound ? flags & ~SDI_H : SDI_NO_FLAGS;
}

/* The number that both channels give, or 0. */
static unsigned read_number(const struct sdi_link_line *line)
{
    const uint16_t *words = line->words + 2 * SDI_TRS_WORDS;
    if (line->geometry.channels == 1 || words[0] != words[1] || words[2] != words[3])
        return 0;
    return sdi_line_number(words[0], words[2]);
}

static size_t active_start(struct sdi_geometry geometry)
{
    return geometry.line_words - geometry.active_words;
}

/* The CRC after an EAV covers the active video before it, the EAV and the line number. */
static void check_crc(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                      bool switching)
{
    struct sdi_crc crc =
        sdi_crc_extend(inspector->crc[line->link], line->words, SDI_NUMBERED_WORDS);
    const uint16_t *sent = line->words + 2 * SDI_NUMBERED_WORDS;
    if (sent[1] != sdi_crc_word(crc.y, 0) || sent[3] != sdi_crc_word(crc.y, 1))
        sdi_inspector_note(inspector, SDI_FAULT_CRC_Y, line->link, switching);
    if (sent[0] != sdi_crc_word(crc.c, 0) || sent[2] != sdi_crc_word(crc.c, 1))
        sdi_inspector_note(inspector, SDI_FAULT_CRC_C, line->link, switching);
}

/* Returns the line's F and V, from whichever of its references is sound. */
static int check_references(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                            bool out_of_place, bool switched)
{
    unsigned channels = line->geometry.channels;
    int flags = read_trs(line->words, channels, SDI_H);
    if (flags == SDI_NO_FLAGS || out_of_place)
        sdi_inspector_note(inspector, SDI_FAULT_TRS, line->link, switched);
    size_t active = active_start(line->geometry);
    if (line->count < active)
        return flags;
    int sav = read_trs(line->words + active - channels * SDI_TRS_WORDS, channels, 0);
    if (sav == SDI_NO_FLAGS || (flags != SDI_NO_FLAGS && sav != flags))
        sdi_inspector_note(inspector, SDI_FAULT_TRS, line->link, false);
    return flags == SDI_NO_FLAGS ? sav : flags;
}

/* Byte 3 of a VPID names the sampling, and these codes are YCbCr. */
static bool is_plain_video(const struct sdi_status *status)
{
    enum { YCBCR = 1 << 0 | 1 << 1 | 1 << 3 | 1 << 4 | 1 << 5 | 1 << 8 | 1 << 9 };
    return !sdi_geometry_is_deep(status->geometry) &&
           (!status->vpid[0].present || YCBCR >> (status->vpid[0].raw >> 8 & 0xF) & 1);
}

static void end_frame(struct sdi_inspector *inspector, const struct sdi_raster *raster)
{
    sdi_screen_end_frame(&inspector->screen, raster,
                         inspector->in_frame ? &inspector->status : NULL);
    inspector->status.frames += inspector->in_frame;
    inspector->in_frame = false;
}

static void watch_picture(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                          bool wrapped)
{
    struct sdi_status *status = &inspector->status;
    const struct sdi_raster *raster =
        sdi_vertical_raster(&inspector->vertical, status->claim.format);
    unsigned number = inspector->vertical.line;
    if (!raster || !number)
        return;
    if (wrapped && inspector->in_frame) /* a hole took the end of the picture */
        end_frame(inspector, raster);
    if (!inspector->in_frame && (wrapped || number <= raster->active[0].first)) {
        inspector->in_frame = true;
        sdi_inspector_time_lines(inspector);
    }
    if (number == raster->vpid_line[0] + 1)
        sdi_inspector_time_lines(inspector);
    if (line->count == line->geometry.line_words && sdi_raster_row(raster, number) >= 0) {
        const struct sdi_crc *crc = inspector->crc;
        struct sdi_picture_line picture = {
            .raster = raster,
            .number = number,
            .fingerprint = (uint64_t)crc[0].y << 44 ^ (uint64_t)crc[0].c << 26 ^
                           (uint64_t)crc[1].y << 13 ^ crc[1].c,
            .words = is_plain_video(status) ? line->words + active_start(line->geometry) : NULL,
            .width = line->geometry.active_words / 2};
        sdi_screen_add_line(&inspector->screen, inspector->kernels, &picture);
    }
    if (number == raster->active[!sdi_raster_is_progressive(raster)].last)
        end_frame(inspector, raster);
}

static void follow_edh(struct sdi_inspector *inspector, const struct sdi_link_line *line)
{
    const struct sdi_vertical *vertical = &inspector->vertical;
    const struct sdi_raster *raster = sdi_vertical_any(vertical);
    if (raster && vertical->line && line->count == line->geometry.line_words)
        sdi_edh_add_line(&inspector->edh, inspector->kernels, raster, line->geometry,
                         vertical->line, line->words);
}

static void start_lock(struct sdi_inspector *inspector, struct sdi_geometry geometry)
{
    inspector->status.geometry = geometry;
    inspector->vertical = sdi_vertical_start(geometry);
    inspector->has_crc = false;
    inspector->crc[1] = (struct sdi_crc){0};
    inspector->edh = (struct sdi_edh){0};
    sdi_inspector_time_lines(inspector);
}

/* Level B interleaves its links word by word, link B first. Returns how many there are. */
static unsigned split_links(struct sdi_inspector *inspector, const struct sdi_line *line,
                            struct sdi_link_line links[SDI_MAX_LINKS])
{
    struct sdi_geometry geometry = inspector->status.geometry;
    if (sdi_geometry_links(geometry) == 1) {
        links[0] = (struct sdi_link_line){0, geometry, line->words, line->count};
        return 1;
    }
    inspector->kernels->split(line->words, line->count / 2, inspector->links[1],
                              inspector->links[0]);
    for (unsigned link = 0; link < SDI_MAX_LINKS; link++)
        links[link] = (struct sdi_link_line){link, sdi_geometry_of_link(geometry),
                                             inspector->links[link], line->count / 2};
    return SDI_MAX_LINKS;
}

/* Moves on to the line. Returns whether its F or V is wrong. */
static bool advance(struct sdi_inspector *inspector, const struct sdi_line *line,
                    const struct sdi_link_line *link_a, bool switched)
{
    struct sdi_vertical *vertical = &inspector->vertical;
    unsigned before = vertical->line, number = read_number(link_a);
    struct sdi_vertical_step step = sdi_vertical_next(
        vertical, line, number, read_trs(link_a->words, link_a->geometry.channels, SDI_H));
    if (vertical->line) {
        inspector->frames_passed += vertical->line < inspector->last_known_line && !step.jumped;
        inspector->last_known_line = vertical->line;
    }
    if (step.jumped ||
        (!vertical->sd && vertical->fitting && (!number || number != vertical->line)))
        sdi_inspector_note(inspector, SDI_FAULT_LINE_NUMBER, 0, switched);
    if (step.lost) {
        sdi_inspector_note(inspector, SDI_FAULT_LOCK_LOSS, 0, false);
        sdi_inspector_forget_signal(inspector);
    }
    if (step.jumped || vertical->estimated || line->start == SDI_LINE_AFTER_GAP)
        inspector->edh = (struct sdi_edh){0};
    const struct sdi_raster *raster = sdi_vertical_any(vertical);
    inspector->vpid_was_due |= raster && before == raster->vpid_line[0];
    return step.wrong_flags;
}

static void count_line(struct sdi_inspector *inspector, const struct sdi_line *line)
{
    struct sdi_status *status = &inspector->status;
    status->lines++;
    inspector->spare_ps += (1 + line->skipped) * inspector->line_ps;
    status->signal_ns += inspector->spare_ps / 1000;
    inspector->spare_ps %= 1000;
    for (size_t link = 0; link < SDI_MAX_LINKS; link++)
        if (status->lines - inspector->vpid_seen_at[link] > VPID_LIFE_LINES)
            status->vpid[link] = (struct sdi_vpid_reading){0};
}

static void time_content(const struct sdi_inspector *inspector, const struct sdi_line *line)
{
    if (line->start == SDI_LINE_AFTER_GAP)
        sdi_decoder_gap(inspector->decoder);
    sdi_decoder_advance(inspector->decoder, (int64_t)(inspector->status.signal_ns +
                                                      line->skipped * inspector->line_ps / 1000));
}

void sdi_inspect_line(struct sdi_inspector *inspector, struct sdi_geometry geometry,
                      const struct sdi_line *line)
{
    inspector->locked_lines++;
    if (line->start == SDI_LINE_FIRST)
        start_lock(inspector, geometry);
    struct sdi_link_line links[SDI_MAX_LINKS];
    unsigned link_count = split_links(inspector, line, links);
    unsigned before = inspector->vertical.line;
    bool after_gap = line->start == SDI_LINE_AFTER_GAP;
    bool switched = !after_gap && sdi_vertical_is_switching(&inspector->vertical, before);
    bool sd = geometry.channels == 1;

    if (inspector->has_crc && !after_gap && !sd) {
        inspector->status.crc_lines++;
        for (unsigned link = 0; link < link_count; link++)
            check_crc(inspector, &links[link], switched);
    }
    bool wrong_flags = advance(inspector, line, &links[0], switched);
    if (inspector->decoder)
        time_content(inspector, line);
    inspector->has_crc = line->count == geometry.line_words;
    for (const struct sdi_link_line *link = links; link < links + link_count; link++) {
        bool out_of_place = link == links && (wrong_flags || line->start == SDI_LINE_SLIPPED);
        int flags = check_references(inspector, link, out_of_place, switched);
        sdi_inspect_ancillary(inspector, link, flags != SDI_NO_FLAGS && flags & SDI_V);
        /* SD sends no line CRC, but one serves to tell whether the picture changed. */
        if (inspector->has_crc)
            inspector->crc[link->link] =
                inspector->kernels->crc(link->words + active_start(link->geometry),
                                        link->geometry.active_words / 2, &inspector->prefetch);
    }
    if (sd)
        follow_edh(inspector, &links[0]);
    watch_picture(inspector, &links[0], inspector->vertical.line < before);
    count_line(inspector, line);
}
