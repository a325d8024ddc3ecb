/* Magewell's Pro Capture cards. Their driver has no DV timings or events, and its input status is
 * always 0, so only two requests of its own tell of the signal. */
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "core/base/alloc.h"
#include "core/hal/v4l2/driver.h"

enum { NO_SIGNAL, UNSUPPORTED, LOCKING, LOCKED };
enum { SDI_CONNECTOR = 4, TICKS_PER_SECOND = 10000000 };

/* A request's number includes its size, so a driver with another layout refuses it. */
struct __attribute__((packed)) signal_status {
    uint32_t state;
    uint8_t origin[8];
    uint32_t width, height;
    uint8_t totals[8];
    uint8_t interlaced;
    uint32_t frame_ticks;
    uint8_t aspect[8];
    uint8_t segmented;
    uint8_t colour[16];
};

struct __attribute__((packed)) connector_status {
    uint8_t valid;
    uint32_t connector;
    uint32_t sdi_type;
    uint8_t rest[52];
};

#define GET_CONNECTOR_STATUS _IOR('X', 55, struct connector_status)
#define GET_SIGNAL_STATUS _IOR('X', 56, struct signal_status)

/* By `sdi_type`. The others are signals on several cables. */
static const struct sdi_link links[] = {
    [0] = {.standard = SDI_SD},
    [1] = {.standard = SDI_HD},
    [2] = {.standard = SDI_3G, .level = SDI_LEVEL_A},
    [3] = {.standard = SDI_3G, .level = SDI_LEVEL_B},
    [4] = {.standard = SDI_3G, .level = SDI_LEVEL_B},
    [7] = {.standard = SDI_6G},
    [8] = {.standard = SDI_6G},
    [9] = {.standard = SDI_12G},
};

static bool recognises(const struct v4l2_node *node)
{
    return strcmp(node->driver_name, "Pro Capture") == 0;
}

static void take_lock(const struct v4l2_node *node, const struct signal_status *signal,
                      struct v4l2_finding *finding)
{
    struct connector_status input = {0};
    if (v4l2_request(node, GET_CONNECTOR_STATUS, &input) == 0 && input.valid &&
        input.connector == SDI_CONNECTOR && input.sdi_type < COUNT_OF(links))
        finding->reading.link = links[input.sdi_type];
    double rate = signal->frame_ticks ? (double)TICKS_PER_SECOND / signal->frame_ticks : 0;
    bool in_fields = signal->interlaced || signal->segmented;
    v4l2_lock_on(finding, (struct v4l2_raster){signal->width, signal->height, in_fields, rate},
                 true);
}

static int look(const struct v4l2_node *node, struct v4l2_finding *finding)
{
    struct reading *reading = &finding->reading;
    struct signal_status signal = {0};
    int error = v4l2_request(node, GET_SIGNAL_STATUS, &signal);
    if (error)
        return error;
    switch (signal.state) {
    case NO_SIGNAL:
        return 0;
    case UNSUPPORTED:
        reading->lock = HAL_LOCK_FULL;
        reading->unknown_code = true;
        reading->reason = "the card does not support this signal";
        return 0;
    case LOCKING:
        reading->lock = HAL_LOCK_RATE;
        return 0;
    case LOCKED:
        take_lock(node, &signal, finding);
        return 0;
    default:
        return EPROTO;
    }
}

const struct v4l2_driver v4l2_magewell_driver = {recognises, look};
