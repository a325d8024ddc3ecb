#include "core/sdi/rx/status.h"

const char *const sdi_lock_names[SDI_LOCKS] = {"none", "aligned", "trs", "frame"};

const char *const sdi_fault_names[SDI_FAULTS] = {
    "crc_y",        "crc_c",        "trs",        "line_number",    "edh",
    "edh_upstream", "anc_checksum", "anc_parity", "switching_line", "lock_losses"};

const char *const sdi_network_fault_names[SDI_NETWORK_FAULTS] = {
    "packets_lost",    "packets_reordered", "packets_duplicated",
    "packets_ignored", "stream_restarts",   "packets_repaired"};

struct sdi_carried sdi_status_carried(const struct sdi_status *status, bool ever)
{
    struct sdi_carried carried = {0};
    for (size_t i = 0; i < status->anc_kinds; i++) {
        if (!ever && !status->anc[i].present)
            continue;
        const struct sdi_anc_type *type = sdi_anc_type(status->anc[i].did, status->anc[i].sdid);
        carried.services |= 1U << type->service;
        if (type->service == SDI_SERVICE_AUDIO)
            carried.audio_groups |= 1U << (type->group - 1);
    }
    return carried;
}

struct sdi_picture sdi_status_picture(const struct sdi_status *status)
{
    if (!status->timing.height)
        return (struct sdi_picture){.link = status->link};
    const uint32_t *vpid = status->vpid[0].present ? &status->vpid[0].raw : NULL;
    struct sdi_picture picture = sdi_identify(status->link, status->timing, vpid);
    if (status->link_assumed)
        sdi_allow_double_rate(&picture, status->timing);
    return picture;
}
