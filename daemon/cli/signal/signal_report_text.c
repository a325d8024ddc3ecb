#include <inttypes.h>

#include "core/sdi/vpid.h"
#include "daemon/cli/signal/signal_content.h"
#include "daemon/cli/signal/signal_report.h"

enum { PLACES_SHOWN = 10 };

static const char *const fault_words[SDI_FAULTS] = {
    "CRC in Y",     "CRC in C",   "TRS",
    "line number",  "EDH",        "EDH flagged upstream",
    "ANC checksum", "ANC parity", "at the switching line",
    "loss of lock"};

static const char *const network_words[SDI_NETWORK_FAULTS] = {
    "lost", "reordered", "duplicated", "ignored", "restarts", "repaired by FEC"};

static void label(const char *name)
{
    printf("  %-9s ", name);
}

static void print_count(uint64_t count, const char *noun)
{
    printf("%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

static void print_ends(const struct udp_flow *key)
{
    printf("%s from %s", udp_end_format(&key->to, key->ip_version).text,
           udp_end_format(&key->from, key->ip_version).text);
    if (key->vlan)
        printf(", VLAN %u", key->vlan);
}

static void print_format(const struct analysis_stream *stream, const struct sdi_picture *picture)
{
    const struct sdi_status *status = &stream->status;
    label("Format");
    if (picture->format)
        fputs(picture->format->name, stdout);
    else
        fputs(status->lines && !status->frame_lines ? "unknown" : "cannot tell", stdout);
    if (picture->link.standard)
        printf(" on %s", sdi_standard_names[picture->link.standard]);
    if (picture->link.level)
        printf(" level %s", sdi_level_names[picture->link.level]);
    const char *joint = picture->format ? "; could also be " : "; could be ";
    for (const struct sdi_format *f = sdi_formats; f < sdi_formats + sdi_format_count; f++) {
        if (f != picture->format && sdi_set_has(picture->candidates, f)) {
            printf("%s%s", joint, f->name);
            joint = ", ";
        }
    }
    if (status->link_assumed)
        printf("\n  %-9s Taken for HD, since 3G would have to send a VPID.", "");
    if (status->claim_agrees == SDI_NO)
        printf("\n  %-9s The timing contradicts %s, which says %s.", "",
               status->packets ? "the ST 2022-6 header" : "--format",
               status->claim.format ? status->claim.format->name
                                    : sdi_standard_names[status->claim.standard]);
    putchar('\n');
    for (size_t i = 0; stream->run_count > 1 && i < stream->run_count; i++) {
        label(i ? "" : "Changes");
        printf("%s from frame %" PRIu64 "\n", stream->runs[i].format->name,
               stream->runs[i].first_frame);
    }
}

static void print_lines(const struct sdi_status *status)
{
    static const char *const locks[SDI_LOCKS] = {"none at the end", "words only: too few lines",
                                                 "lines, but not yet a frame", "frame"};
    label("Lock");
    puts(locks[status->lock]);
    label("Length");
    print_count(status->frames, "frame");
    fputs(", ", stdout);
    print_count(status->lines, "line");
    if (status->geometry.line_words)
        printf(" of %u words", status->geometry.line_words);
    if (status->crc_lines)
        printf("; CRC checked on %" PRIu64, status->crc_lines);
    if (status->edh_fields) {
        fputs("; EDH checked on ", stdout);
        print_count(status->edh_fields, "field");
    } else if (status->link.standard == SDI_SD) {
        fputs("; no EDH to check, so bit errors in the picture go unseen", stdout);
    }
    putchar('\n');
}

static void print_vpid(const struct sdi_status *status, const struct sdi_picture *picture)
{
    label("VPID");
    if (!status->vpid[0].present) {
        puts("none");
        return;
    }
    struct sdi_vpid vpid = sdi_vpid_decode(status->vpid[0].raw);
    const char *parts[] = {sdi_format_name(sdi_vpid_format(&vpid)),
                           vpid.payload ? vpid.payload->description : NULL, vpid.sampling,
                           picture->vpid_agrees == SDI_NO ? "which the timing contradicts" : NULL};
    printf("%08" PRIx32, status->vpid[0].raw);
    for (size_t i = 0; i < sizeof parts / sizeof parts[0]; i++)
        if (parts[i])
            printf(", %s", parts[i]);
    if (status->vpid[1].present)
        printf("; link B %08" PRIx32, status->vpid[1].raw);
    putchar('\n');
}

/* The counts that are not zero, or else `none`. */
static void print_counts(const uint64_t *counts, const char *const *words, size_t size,
                         const char *none)
{
    const char *joint = "";
    for (size_t i = 0; i < size; i++) {
        if (counts[i]) {
            printf("%s%" PRIu64 " %s", joint, counts[i], words[i]);
            joint = ", ";
        }
    }
    fputs(*joint ? "" : none, stdout);
}

static void print_errors(const struct sdi_status *status)
{
    label("Errors");
    print_counts(status->faults, fault_words, SDI_FAULTS,
                 status->lines || status->ancillary_only ? "none"
                                                         : "cannot tell: no line of SDI was found");
    putchar('\n');
    uint64_t first = status->fault_count > PLACES_SHOWN ? status->fault_count - PLACES_SHOWN : 0;
    if (first)
        printf("  %-9s The last %d:\n", "", PLACES_SHOWN);
    for (uint64_t i = first; i < status->fault_count; i++) {
        const struct sdi_fault_place *place = &status->places[i % SDI_FAULTS_KEPT];
        label("");
        printf("frame %" PRIu64, place->frame);
        if (place->line)
            printf(", line %u", place->line);
        printf("%s: %s\n", place->link ? ", link B" : "", fault_words[place->fault]);
    }
}

static void print_condition(const char *name, const struct sdi_condition *condition)
{
    label(name);
    if (!condition->frames) {
        puts(condition->now == SDI_NO ? "no" : "cannot tell");
        return;
    }
    print_count(condition->frames, "frame");
    printf(", at most %" PRIu64 " in a row\n", condition->longest_run);
}

static void print_ancillary(const struct sdi_status *status)
{
    if (!status->anc_kinds) {
        label("Carries");
        puts("no ancillary data");
    }
    for (size_t i = 0; i < status->anc_kinds; i++) {
        const struct sdi_anc_tally *kind = &status->anc[i];
        label(i ? "" : "Carries");
        printf("%s (DID %02X", sdi_anc_type(kind->did, kind->sdid)->description, kind->did);
        if (!(kind->did & 0x80))
            printf(", SDID %02X", kind->sdid);
        fputs("): ", stdout);
        print_count(kind->packets, "packet");
        if (kind->channel)
            printf(" in %c", kind->channel);
        puts(kind->link ? " of link B" : "");
    }
    if (status->anc_unlisted)
        printf("  %-9s and %" PRIu64 " of further kinds\n", "", status->anc_unlisted);
}

static void print_fec(const struct sdi_status *status)
{
    const uint64_t *counts = status->network_faults;
    label("FEC");
    if (!status->fec.packets) {
        puts("announced, but the capture has none");
        return;
    }
    print_count(status->fec.columns, "column");
    if (status->fec.rows)
        printf(" of %u", status->fec.rows);
    printf("; %" PRIu64 " lost before repair, and %" PRIu64 " after\n",
           counts[SDI_PACKETS_LOST] + counts[SDI_PACKETS_REPAIRED], counts[SDI_PACKETS_LOST]);
}

static void print_stream(const struct analysis_flow *flow)
{
    const struct sdi_status *status = &flow->stream->status;
    struct sdi_picture picture = sdi_status_picture(status);
    if (!status->ancillary_only) {
        print_format(flow->stream, &picture);
        print_vpid(status, &picture);
        print_lines(status);
    }
    print_errors(status);
    if (status->packets) {
        label("Network");
        print_count(status->packets, "packet");
        fputs("; ", stdout);
        print_counts(status->network_faults, network_words, SDI_NETWORK_FAULTS,
                     "none lost, reordered or duplicated");
        printf("; longest pause %.3f ms\n", (double)flow->stream->longest_pause_ns / 1e6);
    }
    if (status->fec.packets || status->fec.announced)
        print_fec(status);
    if (!status->ancillary_only) {
        print_condition("Black", &status->black);
        print_condition("Frozen", &status->frozen);
    }
    print_ancillary(status);
    signal_content_print(sdi_receiver_decoder(flow->stream->receiver));
}

void signal_report_print(const struct analysis *analysis)
{
    static const char *const titles[SDI_ENCODINGS] = {"ST 2022-6 to ", "SDI as 16-bit words",
                                                      "SDI as packed words", "SDI as serial bits"};
    size_t streams = 0, others = 0;
    for (size_t i = 0; i < analysis->flow_count; i++) {
        if (!analysis->flows[i].stream)
            continue;
        streams++;
        printf("%sStream %zu: %s", streams > 1 ? "\n" : "", streams,
               analysis->flows[i].stream->ancillary_only ? "ST 2110-40 to "
                                                         : titles[analysis->encoding]);
        if (analysis->encoding == SDI_ST2022)
            print_ends(&analysis->flows[i].flow);
        putchar('\n');
        print_stream(&analysis->flows[i]);
    }
    for (size_t i = 0; i < analysis->flow_count; i++) {
        if (analysis->flows[i].stream)
            continue;
        printf("%s  %s: ", others++ ? "" : "\nNot analysed:\n",
               traffic_names[analysis->flows[i].traffic]);
        print_count(analysis->flows[i].packets, "packet");
        fputs(" to ", stdout);
        print_ends(&analysis->flows[i].flow);
        putchar('\n');
    }
}
