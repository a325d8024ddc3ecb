#include "core/sdi/rx/inspector.h"
#include "core/sdi/wire/words.h"

enum { VPID_BYTES = 4 };

static void tally(struct sdi_inspector *inspector, const struct sdi_anc_packet *packet,
                  unsigned link, char channel)
{
    struct sdi_status *status = &inspector->status;
    struct sdi_anc_tally *kind = status->anc, *end = kind + status->anc_kinds;
    while (kind < end && (kind->did != packet->did || kind->sdid != packet->sdid ||
                          kind->link != link || kind->channel != channel))
        kind++;
    if (kind == status->anc + SDI_MAX_ANC_KINDS) {
        status->anc_unlisted++;
        return;
    }
    if (kind == end) {
        *kind = (struct sdi_anc_tally){
            .did = packet->did, .sdid = packet->sdid, .link = (uint8_t)link, .channel = channel};
        status->anc_kinds++;
    }
    kind->packets++;
    kind->present = true;
    kind->last_line = inspector->vertical.line;
    kind->last_seen_ns = status->signal_ns;
}

static void take_vpid(struct sdi_inspector *inspector, const struct sdi_anc_packet *packet,
                      unsigned link)
{
    uint32_t raw = 0;
    for (unsigned i = 0; i < VPID_BYTES; i++)
        raw = raw << 8 | sdi_anc_byte(packet, i);
    inspector->status.vpid[link] = (struct sdi_vpid_reading){true, raw};
    inspector->vpid_seen_at[link] = inspector->status.lines;
}

static void take_edh(struct sdi_inspector *inspector, const struct sdi_anc_packet *packet)
{
    const struct sdi_raster *raster = sdi_vertical_any(&inspector->vertical);
    if (!raster || !sdi_is_either_line(raster->edh_line, inspector->vertical.line))
        return;
    struct sdi_edh_verdict verdict = sdi_edh_check(&inspector->edh, packet);
    inspector->status.edh_fields += verdict.checked;
    if (verdict.mismatch)
        sdi_inspector_note(inspector, SDI_FAULT_EDH, 0, false);
    if (verdict.upstream)
        sdi_inspector_note(inspector, SDI_FAULT_EDH_UPSTREAM, 0, false);
}

void sdi_inspect_packet(struct sdi_inspector *inspector, const struct sdi_anc_packet *packet,
                        struct sdi_packet_place place)
{
    if (packet->bad_parity)
        sdi_inspector_note(inspector, SDI_FAULT_ANC_PARITY, place.link, place.switching);
    if (packet->cut_off ? place.whole : packet->bad_checksum)
        sdi_inspector_note(inspector, SDI_FAULT_ANC_CHECKSUM, place.link, place.switching);
    if (inspector->decoder && place.link == 0)
        sdi_decoder_take(inspector->decoder, packet);
    if (packet->cut_off || packet->bad_parity || packet->bad_checksum)
        return;
    tally(inspector, packet, place.link, place.channel);
    if (packet->did == SDI_DID_VPID && packet->sdid == SDI_SDID_VPID && packet->count == VPID_BYTES)
        take_vpid(inspector, packet, place.link);
    if (packet->did == SDI_DID_EDH && packet->count == SDI_EDH_BYTES)
        take_edh(inspector, packet);
}

/* Among the words from `start` to `end`, or as many of them as came. */
static void read_space(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                       size_t start, size_t end, bool switching)
{
    bool whole = end <= line->count;
    end = whole ? end : line->count;
    unsigned channels = line->geometry.channels;
    for (size_t at = start; at < end; at++) {
        at += inspector->kernels->find_flag(line->words + at, end - at);
        struct sdi_anc_packet packet;
        if (sdi_anc_read(line->words + at, end - at, channels, &packet))
            sdi_inspect_packet(inspector, &packet,
                               (struct sdi_packet_place){line->link,
                                                         (char)(channels == 1 ? 0 : "CY"[at % 2]),
                                                         whole, switching});
    }
}

void sdi_inspect_ancillary(struct sdi_inspector *inspector, const struct sdi_link_line *line,
                           bool vertical_blanking)
{
    struct sdi_geometry geometry = line->geometry;
    size_t header = geometry.channels == 1 ? SDI_TRS_WORDS : 2 * SDI_HEADER_WORDS;
    size_t active = geometry.line_words - geometry.active_words;
    read_space(inspector, line, header, active - geometry.channels * SDI_TRS_WORDS, false);
    if (vertical_blanking) /* a switch falls in this part of its line */
        read_space(inspector, line, active, geometry.line_words,
                   sdi_vertical_is_switching(&inspector->vertical, inspector->vertical.line));
}
