#include "core/sdi/identify.h"

#include "core/sdi/vpid.h"

/* The link has no say in a picture that a card has already put together. */
static struct sdi_picture identify_whole(const struct reading *reading)
{
    struct sdi_link link = reading->link;
    struct sdi_picture picture =
        sdi_identify((struct sdi_link){.fractional = link.fractional}, reading->timing, NULL);
    picture.link.standard = link.standard;
    picture.link.level = link.level;
    if (link.standard == SDI_SD) /* its bit rate is the same for both rasters */
        picture.link.fractional = SDI_NO;
    return picture;
}

/* PsF is seldom flagged, so it may pass for interlaced. */
static struct sdi_picture identify_named(const struct reading *reading)
{
    const struct sdi_format *format = reading->format;
    struct sdi_picture picture = {.link = reading->link, .format = format};
    sdi_set_add(&picture.candidates, format);
    if (format->scan == SDI_INTERLACED || reading->may_be_psf)
        sdi_set_add(&picture.candidates,
                    sdi_format_find(format->width, format->height, SDI_PSF, format->rate));
    const uint32_t *raw = hal_sound_vpid(&reading->details);
    struct sdi_vpid vpid = raw ? sdi_vpid_decode(*raw) : (struct sdi_vpid){0};
    const struct sdi_format *claimed = raw ? sdi_vpid_format(&vpid) : NULL;
    if (!claimed)
        return picture;
    /* A leg of a larger picture says what the whole is, and a dual link may carry twice the rate.
     */
    bool is_leg =
        claimed->height == 2 * format->height && vpid.payload->standard == reading->link.standard;
    bool doubled = claimed->height == format->height &&
                   claimed->rate.whole == 2 * format->rate.whole &&
                   vpid.payload->standard == SDI_HD && claimed->height == 1080;
    if (!is_leg && !doubled)
        picture.vpid_agrees = sdi_answer_of(sdi_set_has(picture.candidates, claimed));
    return picture;
}

struct sdi_picture sdi_identify_reading(const struct reading *reading)
{
    const struct sdi_format *sent = hal_format_sent(&reading->details.settings);
    if (reading->transmits_only && sent) {
        struct sdi_picture picture = {.link = reading->link, .format = sent};
        sdi_set_add(&picture.candidates, sent);
        return picture;
    }
    if (reading->format)
        return identify_named(reading);
    if (reading->timing_is_picture)
        return identify_whole(reading);
    const uint32_t *vpid =
        reading->lock == HAL_LOCK_FULL ? hal_sound_vpid(&reading->details) : NULL;
    struct sdi_picture picture = sdi_identify(reading->link, reading->timing, vpid);
    if (reading->link_assumed)
        sdi_allow_double_rate(&picture, reading->timing);
    if (reading->may_be_psf && picture.vpid_agrees != SDI_YES) {
        struct sdi_timing timing = reading->timing;
        timing.progressive = false;
        struct sdi_picture segmented = sdi_identify(reading->link, timing, vpid);
        if (segmented.vpid_agrees == SDI_YES && segmented.format->scan == SDI_PSF)
            return segmented;
        for (size_t i = 0; i < sdi_format_count; i++)
            if (sdi_formats[i].scan == SDI_PSF &&
                sdi_set_has(segmented.candidates, &sdi_formats[i]))
                sdi_set_add(&picture.candidates, &sdi_formats[i]);
    }
    /* Two links of 1080i may carry one picture at twice the rate. Only a VPID would say. */
    if (reading->details.two_streams && reading->link.standard == SDI_HD &&
        picture.vpid_agrees != SDI_YES) {
        struct sdi_link level_b = {SDI_3G, SDI_LEVEL_B, reading->link.fractional};
        struct sdi_picture both = sdi_identify(level_b, reading->timing, NULL);
        picture.candidates = both.candidates;
        picture.format = both.format;
    }
    return picture;
}
