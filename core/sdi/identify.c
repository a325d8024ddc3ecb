#include "core/sdi/identify.h"

#include "core/sdi/vpid.h"

enum { DUAL_LINK_HD = 0x87 };

static const struct sdi_format *name_transport(struct sdi_link link, struct sdi_timing timing)
{
    bool fractional = link.standard == SDI_SD || link.fractional == SDI_YES;
    struct sdi_rate rate = {timing.rate, fractional && sdi_rate_has_variant(timing.rate)};
    enum sdi_scan scan = timing.progressive ? SDI_PROGRESSIVE : SDI_INTERLACED;
    const struct sdi_format *format = sdi_format_find(timing.width, timing.height, scan, rate);
    if (!format && !timing.progressive)
        format = sdi_format_find(timing.width, timing.height, SDI_PSF, rate);
    return format;
}

/* Level B spreads a 50 or 60 Hz picture over two streams that each run at half its rate. */
static bool may_be_level_b(struct sdi_link link)
{
    return link.standard == SDI_3G && link.level != SDI_LEVEL_A;
}

static bool fits(const struct sdi_format *format, struct sdi_link link, struct sdi_timing timing,
                 bool two_streams)
{
    if (link.standard != SDI_STANDARD_UNKNOWN &&
        sdi_format_is_sd(format) != (link.standard == SDI_SD))
        return false;
    if (link.standard != SDI_SD && link.fractional != SDI_CANNOT_TELL &&
        sdi_rate_has_variant(format->rate.whole) &&
        link.fractional != sdi_answer_of(format->rate.fractional))
        return false;
    if (timing.height == 0)
        return link.standard != SDI_HD || format->height <= 1080;

    bool progressive = format->scan == SDI_PROGRESSIVE;
    unsigned rate = format->rate.whole;
    bool same_scan_and_rate = progressive == timing.progressive && rate == timing.rate;
    bool doubled = progressive && rate == 2 * timing.rate;
    if (link.standard >= SDI_6G) /* the timing is that of one sub-image */
        return format->height >= 1080 &&
               (same_scan_and_rate || doubled || (progressive && rate == 4 * timing.rate));
    return format->height == timing.height && (!timing.width || format->width == timing.width) &&
           (same_scan_and_rate || (two_streams && doubled && format->height == 1080 && rate <= 60));
}

static bool needs_vpid(struct sdi_link link, struct sdi_timing timing)
{
    return link.standard >= SDI_6G ||
           (may_be_level_b(link) && timing.height == 1080 && timing.rate <= 30);
}

static void consult_vpid(struct sdi_picture *picture, const struct sdi_vpid *vpid)
{
    const struct sdi_payload *payload = vpid->payload;
    struct sdi_link link = picture->link;
    if (!payload || link.standard == SDI_STANDARD_UNKNOWN)
        return;
    if (payload->standard != link.standard || (link.level && payload->level != link.level)) {
        picture->vpid_agrees = SDI_NO;
        return;
    }
    /* Without measured timing there is nothing to refine, but for the two rasters of SD. */
    bool measured = picture->transport || link.standard == SDI_SD;
    if (!measured || !vpid->rate.whole || !payload->lines || payload->lines > 2160)
        return;

    const struct sdi_format *whole = sdi_vpid_format(vpid);
    const struct sdi_format *claimed = whole;
    if (whole && whole->height == 2160 && link.standard == SDI_3G) /* one leg of several */
        claimed = sdi_format_find(whole->width / 2, 1080, whole->scan, whole->rate);
    picture->vpid_agrees = sdi_answer_of(sdi_set_has(picture->candidates, claimed));
    if (!claimed || picture->vpid_agrees == SDI_NO)
        return;

    picture->format = claimed;
    picture->candidates = (struct sdi_format_set){0};
    sdi_set_add(&picture->candidates, claimed);
    sdi_set_add(&picture->candidates, whole);
    if (claimed->scan == SDI_INTERLACED) /* PsF is seldom flagged */
        sdi_set_add(&picture->candidates,
                    sdi_format_find(claimed->width, claimed->height, SDI_PSF, claimed->rate));
    if (link.fractional == SDI_CANNOT_TELL && sdi_rate_has_variant(claimed->rate.whole))
        picture->link.fractional = sdi_answer_of(claimed->rate.fractional);
}

struct sdi_picture sdi_identify(struct sdi_link link, struct sdi_timing timing,
                                const uint32_t *vpid)
{
    bool has_variant = timing.height == 0 || sdi_rate_has_variant(timing.rate);
    if (link.standard == SDI_SD || (link.fractional == SDI_YES && !has_variant))
        link.fractional = SDI_NO;
    struct sdi_picture picture = {.link = link, .transport = name_transport(link, timing)};
    if (!needs_vpid(link, timing))
        picture.format = picture.transport;

    struct sdi_vpid decoded = vpid ? sdi_vpid_decode(*vpid) : (struct sdi_vpid){0};
    bool two_streams =
        may_be_level_b(link) || (decoded.payload && decoded.payload->code == DUAL_LINK_HD);
    for (size_t i = 0; i < sdi_format_count; i++)
        if (fits(&sdi_formats[i], link, timing, two_streams))
            sdi_set_add(&picture.candidates, &sdi_formats[i]);
    consult_vpid(&picture, &decoded);
    return picture;
}

enum sdi_answer sdi_picture_matches(const struct sdi_picture *picture,
                                    struct sdi_format_set expected)
{
    if (!sdi_sets_meet(picture->candidates, expected))
        return SDI_NO;
    const struct sdi_format *format = picture->format;
    if (!format || !sdi_set_has(expected, format))
        return SDI_CANNOT_TELL;
    /* 59.94 for 60 is a real fault, so a receiver that cannot see it cannot vouch for either. */
    const struct sdi_format *twin =
        sdi_format_find(format->width, format->height, format->scan,
                        (struct sdi_rate){format->rate.whole, !format->rate.fractional});
    bool rate_in_doubt = sdi_set_has(picture->candidates, twin) && !sdi_set_has(expected, twin);
    return rate_in_doubt ? SDI_CANNOT_TELL : SDI_YES;
}

void sdi_allow_double_rate(struct sdi_picture *picture, struct sdi_timing timing)
{
    timing.rate *= 2;
    struct sdi_link link = {SDI_3G, SDI_LEVEL_A, picture->link.fractional};
    struct sdi_format_set more = sdi_identify(link, timing, NULL).candidates;
    for (size_t i = 0; i < sizeof more.bits / sizeof more.bits[0]; i++)
        picture->candidates.bits[i] |= more.bits[i];
}
