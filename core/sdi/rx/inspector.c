#include "core/sdi/rx/inspector.h"

#include "core/sdi/rx/describe.h"

enum { NS_PER_SECOND = 1000000000 };

void sdi_inspector_note(struct sdi_inspector *inspector, enum sdi_fault fault, unsigned link,
                        bool switching)
{
    struct sdi_status *status = &inspector->status;
    if (switching)
        fault = SDI_FAULT_SWITCHING_LINE;
    status->faults[fault]++;
    status->places[status->fault_count++ % SDI_FAULTS_KEPT] = (struct sdi_fault_place){
        fault, link, inspector->vertical.line, inspector->frames_passed + 1};
    uint64_t second = status->signal_ns / NS_PER_SECOND + 1;
    if (!switching && fault != SDI_FAULT_EDH_UPSTREAM && second != inspector->last_errored_second) {
        inspector->last_errored_second = second;
        status->errored_seconds++;
    }
}

void sdi_inspector_forget_signal(struct sdi_inspector *inspector)
{
    struct sdi_status *status = &inspector->status;
    for (size_t link = 0; link < SDI_MAX_LINKS; link++)
        status->vpid[link] = (struct sdi_vpid_reading){0};
    for (size_t i = 0; i < status->anc_kinds; i++)
        status->anc[i].present = false;
    status->black.now = status->frozen.now = SDI_CANNOT_TELL;
    status->black.run = status->frozen.run = 0;
    inspector->in_frame = inspector->vpid_was_due = false;
    sdi_screen_reset(&inspector->screen);
    if (inspector->decoder)
        sdi_decoder_lose(inspector->decoder);
}

void sdi_inspector_lose_lock(struct sdi_inspector *inspector, unsigned missed)
{
    if (inspector->locked_lines >= SDI_LINES_TO_LOCK) {
        for (unsigned i = 0; i < missed; i++)
            sdi_inspector_note(inspector, SDI_FAULT_TRS, 0, false);
        sdi_inspector_note(inspector, SDI_FAULT_LOCK_LOSS, 0, false);
    }
    sdi_inspector_forget_signal(inspector);
    inspector->locked_lines = 0;
    inspector->vertical = (struct sdi_vertical){0};
    inspector->status.geometry = (struct sdi_geometry){0};
}

void sdi_inspector_status(const struct sdi_inspector *inspector, struct sdi_status *status)
{
    *status = inspector->status;
    if (!inspector->locked_lines)
        return;
    const struct sdi_vertical *vertical = &inspector->vertical;
    const struct sdi_raster *any = sdi_vertical_any(vertical);
    status->frame_lines = any ? any->lines : 0;
    sdi_describe(status, sdi_vertical_raster(vertical, status->claim.format),
                 inspector->vpid_was_due);
    status->lock = inspector->locked_lines >= SDI_LINES_TO_LOCK ? SDI_LOCK_TRS : SDI_LOCK_ALIGNED;
    if (vertical->locked && status->timing.height)
        status->lock = SDI_LOCK_FRAME;
    for (size_t i = 0; i < status->anc_kinds; i++)
        if (status->signal_ns - status->anc[i].last_seen_ns > NS_PER_SECOND)
            status->anc[i].present = false;
}

void sdi_inspector_time_lines(struct sdi_inspector *inspector)
{
    struct sdi_status status;
    sdi_inspector_status(inspector, &status);
    bool slow = sdi_status_picture(&status).link.fractional == SDI_YES;
    inspector->line_ps = UINT64_C(1000000000) * (slow ? 1001 : 1000) * status.geometry.line_words /
                         sdi_word_rate(status.link.standard);
}
