/* Any driver that detects DV timings, through the requests that V4L2 itself defines. */
#include <errno.h>
#include <linux/videodev2.h>

#include "core/base/alloc.h"
#include "core/hal/v4l2/driver.h"

static const char no_signal[] = "the driver finds no signal";
static const char no_lock[] = "the receiver cannot lock to the signal";

/* In the order of their causes: the first that is set is the reason. */
static const struct {
    uint32_t bits;
    const char *reason;
} bad_statuses[] = {
    {V4L2_IN_ST_NO_POWER, "the attached device is off"},
    {V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_CARRIER, no_signal},
    {V4L2_IN_ST_NO_EQU | V4L2_IN_ST_NO_SYNC | V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_V_LOCK, no_lock},
};

static const char *reason_in(uint32_t status)
{
    for (size_t i = 0; i < COUNT_OF(bad_statuses); i++)
        if (status & bad_statuses[i].bits)
            return bad_statuses[i].reason;
    return NULL;
}

static void take_timings(const struct v4l2_bt_timings *timings, struct v4l2_finding *finding)
{
    double samples = (double)V4L2_DV_BT_FRAME_WIDTH(timings) * V4L2_DV_BT_FRAME_HEIGHT(timings);
    double rate = samples > 0 ? (double)timings->pixelclock / samples : 0;
    if (timings->flags & V4L2_DV_FL_REDUCED_FPS)
        rate /= 1.001;
    v4l2_lock_on(finding,
                 (struct v4l2_raster){timings->width, timings->height, timings->interlaced, rate},
                 timings->flags & V4L2_DV_FL_CAN_DETECT_REDUCED_FPS);
}

static int look(const struct v4l2_node *node, struct v4l2_finding *finding)
{
    struct reading *reading = &finding->reading;
    struct v4l2_input input = {.index = node->input};
    int error = node->is_subdevice ? 0 : v4l2_request(node, VIDIOC_ENUMINPUT, &input);
    if (error)
        return error;
    finding->input_status = input.status;
    reading->reason = reason_in(input.status);

    struct v4l2_dv_timings timings = {0};
    error = v4l2_request(node, VIDIOC_QUERY_DV_TIMINGS, &timings);
    if (error == ERANGE) {
        reading->lock = HAL_LOCK_FULL;
        reading->unknown_code = true;
        reading->reason = "the signal's timings are out of the receiver's range";
    } else if (error == ENOLINK || error == ENOLCK) {
        if (!reading->reason)
            reading->reason = error == ENOLINK ? no_signal : no_lock;
    } else if (error) {
        return error;
    } else if (!reading->reason) {
        take_timings(&timings.bt, finding);
        reading->unknown_code |= (input.status & V4L2_IN_ST_NO_STD_LOCK) != 0;
    }
    return 0;
}

static bool recognises(const struct v4l2_node *node)
{
    (void)node;
    return true;
}

const struct v4l2_driver v4l2_standard_driver = {recognises, look};
