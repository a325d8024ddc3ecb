#include "core/hal/v4l2/driver.h"

#include <errno.h>
#include <math.h>
#include <sys/ioctl.h>

/* A 1/1.001 rate is 1,000 ppm off its whole one, and a measured clock may be further off. */
#define SAME_RATE 250e-6
#define SAME_WHOLE_RATE 5e-3

enum { MAX_RATE = 1000 };

int v4l2_request(const struct v4l2_node *node, unsigned long request, void *argument)
{
    int result;
    do
        result = ioctl(node->file, request, argument);
    while (result < 0 && errno == EINTR);
    return result < 0 ? errno : 0;
}

static bool is_near(double rate, double nominal, double tolerance)
{
    return fabs(rate - nominal) < nominal * tolerance;
}

void v4l2_lock_on(struct v4l2_finding *finding, struct v4l2_raster raster, bool exact)
{
    struct reading *reading = &finding->reading;
    double rate = raster.frames_per_second;
    unsigned whole = rate > 0 && rate < MAX_RATE ? (unsigned)(rate + 0.5) : 0;
    finding->raster = raster;
    reading->lock = HAL_LOCK_FULL;
    reading->timing_is_picture = true;
    reading->unknown_code =
        !raster.width || !raster.height || !is_near(rate, whole, SAME_WHOLE_RATE);
    if (reading->unknown_code)
        return;

    reading->timing = (struct sdi_timing){raster.width, raster.height, !raster.interlaced, whole};
    /* Drivers give the 525-line raster 480, 486 or 487 lines, and it has only one rate. */
    bool is_525 = raster.interlaced && raster.height >= 480 && raster.height <= 487;
    if (is_525)
        reading->timing.height = 486;
    if (!sdi_rate_has_variant(whole) || (!is_525 && exact && is_near(rate, whole, SAME_RATE)))
        reading->link.fractional = SDI_NO;
    else if (is_525 || is_near(rate, whole / 1.001, SAME_RATE))
        reading->link.fractional = SDI_YES;
}
