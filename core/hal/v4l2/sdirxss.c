/* The sub-device of xilinx-sdirxss, the driver of AMD's UHD-SDI receiver in Xilinx/linux-xlnx.
 *
 * Its table of DV timings has no 1/1.001 rates and misses some formats, so those only give the
 * lock. Its CRC control is never read, since that clears the core's error flags. */
#include <errno.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/hal/v4l2/driver.h"

/* V4L2_CID_XILINX_SDIRX and its members, in xilinx-v4l2-controls.h. */
enum {
    CONTROLS = V4L2_CID_USER_BASE + 0xC100,
    EDH_ERRCNT_ENABLE = CONTROLS + 3,
    MODE_DETECT = CONTROLS + 5,
    EDH_ERRCNT = CONTROLS + 7,
    IS_3GB = CONTROLS + 11
};

/* By the value of MODE_DETECT. 12G has one for each of its two bit rates. */
static const enum sdi_standard modes[] = {SDI_SD, SDI_HD, SDI_3G, SDI_6G, SDI_12G, SDI_12G};

/* Another driver may use the same private number, so the control's name decides. */
static bool recognises(const struct v4l2_node *node)
{
    static const char name[] = "SDI Rx : Mode Detect Status";
    struct v4l2_queryctrl control = {.id = MODE_DETECT};
    return node->is_subdevice && v4l2_request(node, VIDIOC_QUERYCTRL, &control) == 0 &&
           memcmp(control.name, name, sizeof name) == 0;
}

static int read_control(const struct v4l2_node *node, uint32_t id, uint32_t *value)
{
    struct v4l2_control control = {.id = id};
    int error = v4l2_request(node, VIDIOC_G_CTRL, &control);
    *value = error ? 0 : (uint32_t)control.value;
    return error;
}

static int read_signal(const struct v4l2_node *node, struct v4l2_finding *finding)
{
    struct v4l2_subdev_format pad = {.which = V4L2_SUBDEV_FORMAT_ACTIVE};
    struct v4l2_subdev_frame_interval frame = {0};
    uint32_t mode = 0, level_b = 0, edh_count = 0;
    int error = v4l2_request(node, VIDIOC_SUBDEV_G_FMT, &pad);
    error = error ? error : v4l2_request(node, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &frame);
    error = error ? error : read_control(node, MODE_DETECT, &mode);
    enum sdi_standard standard = mode < COUNT_OF(modes) ? modes[mode] : SDI_STANDARD_UNKNOWN;
    if (!error && standard == SDI_3G)
        error = read_control(node, IS_3GB, &level_b);
    finding->has_edh_count = !error && standard == SDI_SD && finding->counts_edh &&
                             read_control(node, EDH_ERRCNT, &edh_count) == 0;
    finding->edh_count = (uint16_t)edh_count;
    if (error)
        return error;

    bool in_fields = pad.format.field == V4L2_FIELD_ALTERNATE;
    struct v4l2_fract interval = frame.interval;
    double rate = interval.numerator ? (double)interval.denominator / interval.numerator : 0;
    v4l2_lock_on(
        finding,
        (struct v4l2_raster){pad.format.width, pad.format.height << in_fields, in_fields, rate},
        true);
    finding->reading.link.standard = standard;
    if (standard == SDI_3G)
        finding->reading.link.level = level_b ? SDI_LEVEL_B : SDI_LEVEL_A;
    return 0;
}

static int look(const struct v4l2_node *node, struct v4l2_finding *finding)
{
    uint32_t edh_sources; /* the control is absent from a core without an EDH processor */
    finding->counts_edh = read_control(node, EDH_ERRCNT_ENABLE, &edh_sources) == 0 && edh_sources;

    /* Without lock, each of the other requests would put a line in the kernel's log. */
    struct v4l2_dv_timings timings = {0};
    int error = v4l2_request(node, VIDIOC_QUERY_DV_TIMINGS, &timings);
    if (!error || error == ERANGE)
        error = read_signal(node, finding);
    if (error != ENOLCK && error != EINVAL) /* EINVAL: the lock went between two requests */
        return error;
    finding->reading.reason = "no signal, or one that the driver does not support";
    return 0;
}

const struct v4l2_driver v4l2_sdirxss_driver = {recognises, look};
