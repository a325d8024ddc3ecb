/* Follows the receiver behind an open V4L2 node from look to look.
 *
 * Ownership: a plain value, which borrows the file. Threading: the calls may block, so they are
 * for a worker's thread. */
#pragma once

#include "core/hal/v4l2/driver.h"

enum { V4L2_SIGNALS = 6 };

extern const char *const v4l2_signal_names[V4L2_SIGNALS];
extern const struct extras v4l2_extras;

struct v4l2_receiver {
    struct v4l2_node node;
    const struct v4l2_driver *driver;
    bool subscribed;
    uint32_t events_seen;
    uint32_t events_in_lock; /* of the latest looks in a row that found both lock and events */
    struct v4l2_finding last;
};

/* `file` must not block. These two return 0, or an error number. */
int v4l2_receiver_start(struct v4l2_receiver *receiver, int file);
int v4l2_receiver_look(struct v4l2_receiver *receiver, struct reading *reading,
                       uint32_t signals[V4L2_SIGNALS]);
