#include "core/model/reading.h"

const uint32_t *hal_sound_vpid(const struct signal_details *details)
{
    bool damaged = details->flags[HAL_VPID_CHECKSUM_ERROR] == SDI_YES ||
                   details->flags[HAL_VPID_PARITY_ERROR] == SDI_YES;
    return details->has_vpid[0] && !damaged ? &details->vpid[0] : NULL;
}

const struct sdi_format *hal_format_sent(const struct hal_settings *settings)
{
    bool known = hal_knows(settings, HAL_FORMAT) && !settings->of[HAL_PASSTHROUGH];
    return known ? &sdi_formats[settings->of[HAL_FORMAT]] : NULL;
}

struct sdi_link hal_link_sent(const struct hal_settings *settings)
{
    struct sdi_link link = {settings->of[HAL_STANDARD], settings->of[HAL_LEVEL_3G],
                            SDI_CANNOT_TELL};
    if (link.standard == SDI_SD || hal_knows(settings, HAL_FRACTIONAL))
        link.fractional = sdi_answer_of(link.standard != SDI_SD && settings->of[HAL_FRACTIONAL]);
    return link;
}
