/* How one kind of V4L2 driver is asked about its signal. No request sets or clears anything.
 *
 * Ownership: constants, and plain values that are the caller's. Threading: the calls may block, so
 * they are for a worker's thread. */
#pragma once

#include "core/model/reading.h"

/* What one look found. */
struct v4l2_finding {
    struct reading reading;
    uint32_t input_status; /* of V4L2_IN_ST_ bits */
    struct v4l2_raster {
        uint32_t width, height; /* of a frame */
        bool interlaced;
        double frames_per_second;
    } raster;
    bool counts_edh, has_edh_count;
    uint16_t edh_count;
};

struct v4l2_node {
    int file;
    bool is_subdevice;
    char driver_name[17]; /* empty on a sub-device */
    uint32_t input;       /* the one that is selected; 0 on a sub-device */
};

struct v4l2_driver {
    bool (*recognises)(const struct v4l2_node *node);
    /* Fills in a zeroed `finding`. Returns 0, or an error number. */
    int (*look)(const struct v4l2_node *node, struct v4l2_finding *finding);
};

extern const struct v4l2_driver v4l2_sdirxss_driver, v4l2_magewell_driver, v4l2_standard_driver;

/* An ioctl that returns 0, or an error number. */
int v4l2_request(const struct v4l2_node *node, unsigned long request, void *argument);

/* Makes the reading one of a full lock on `raster`. `exact` is whether the driver would tell a
 * rate of 60 from one of 59.94. */
void v4l2_lock_on(struct v4l2_finding *finding, struct v4l2_raster raster, bool exact);
