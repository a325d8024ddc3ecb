#include "core/hal/v4l2/receiver.h"

#include <errno.h>
#include <linux/videodev2.h>
#include <string.h>

#include "core/base/alloc.h"

enum { SOURCE_CHANGES, MAX_SHOWN_RATE = 1000000 };

const char *const v4l2_signal_names[V4L2_SIGNALS] = {"input",  "input_status", "width",
                                                     "height", "interlaced",   "frame_millihertz"};

const struct extras v4l2_extras = {
    .counters = {[SOURCE_CHANGES] = {.name = "source_changes",
                                     .meaning = "changes of the source that the driver reported"}},
    .counter_count = 1};

/* The first that recognises a node reads it. */
static const struct v4l2_driver *const drivers[] = {&v4l2_sdirxss_driver, &v4l2_magewell_driver,
                                                    &v4l2_standard_driver};

/* A subscription belongs to this open file alone, and takes no event from another program. */
static bool subscribe(const struct v4l2_node *node, unsigned long request)
{
    struct v4l2_event_subscription wanted = {.type = V4L2_EVENT_SOURCE_CHANGE, .id = node->input};
    return v4l2_request(node, request, &wanted) == 0;
}

int v4l2_receiver_start(struct v4l2_receiver *receiver, int file)
{
    *receiver = (struct v4l2_receiver){.node.file = file};
    struct v4l2_node *node = &receiver->node;
    struct v4l2_capability capability = {0};
    int error = v4l2_request(node, VIDIOC_QUERYCAP, &capability);
    if (error && error != ENOTTY)
        return error;
    node->is_subdevice = error == ENOTTY;
    memcpy(node->driver_name, capability.driver, sizeof capability.driver);
    for (size_t i = 0; i < COUNT_OF(drivers) && !receiver->driver; i++)
        if (drivers[i]->recognises(node))
            receiver->driver = drivers[i];
    receiver->subscribed = subscribe(node, VIDIOC_SUBSCRIBE_EVENT);
    return 0;
}

/* Another program chooses among a card's inputs, and only the chosen one can be asked. */
static int follow_input(struct v4l2_receiver *receiver)
{
    struct v4l2_node *node = &receiver->node;
    uint32_t input = 0;
    int error = node->is_subdevice ? 0 : v4l2_request(node, VIDIOC_G_INPUT, &input);
    if (error || input == node->input)
        return error;
    subscribe(node, VIDIOC_UNSUBSCRIBE_EVENT);
    node->input = input;
    receiver->subscribed = subscribe(node, VIDIOC_SUBSCRIBE_EVENT);
    return 0;
}

/* The kernel keeps only the latest source change, but its sequence number counts them all. */
static uint32_t take_events(struct v4l2_receiver *receiver)
{
    struct v4l2_event event = {0};
    if (!receiver->subscribed || v4l2_request(&receiver->node, VIDIOC_DQEVENT, &event) != 0)
        return 0;
    uint32_t count = event.sequence + 1 - receiver->events_seen;
    receiver->events_seen = event.sequence + 1;
    return count;
}

/* One event in lock may be a new payload. A second, close behind it, is a signal that came back:
 * the two can fall either side of a look, since events and lock are not read at one instant. */
static uint32_t count_losses(struct v4l2_receiver *receiver, bool locked, uint32_t events)
{
    bool was_locked = receiver->last.reading.lock == HAL_LOCK_FULL;
    uint32_t before = receiver->events_in_lock;
    receiver->events_in_lock = was_locked && locked && events ? before + events : 0;
    if (receiver->events_in_lock >= 2) {
        receiver->events_in_lock = 0;
        return 1;
    }
    return was_locked && !locked;
}

/* The driver zeroes the count at each lock, which comes with an event. */
static struct tally count_edh(const struct v4l2_finding *last, const struct v4l2_finding *now,
                              uint32_t events)
{
    struct tally tally = {.precision = now->counts_edh ? HAL_EXACT : HAL_NOT_COUNTED};
    if (!last->has_edh_count || !now->has_edh_count)
        return tally;
    uint16_t step = (uint16_t)(now->edh_count - last->edh_count);
    tally.reset = step > INT16_MAX || (events && now->edh_count < last->edh_count);
    tally.count = tally.reset ? 0 : step;
    return tally;
}

static void list_signals(const struct v4l2_receiver *receiver, uint32_t signals[V4L2_SIGNALS])
{
    struct v4l2_raster raster = receiver->last.raster;
    double rate = raster.frames_per_second < MAX_SHOWN_RATE ? raster.frames_per_second : 0;
    const uint32_t values[V4L2_SIGNALS] = {receiver->node.input, receiver->last.input_status,
                                           raster.width,         raster.height,
                                           raster.interlaced,    (uint32_t)(rate * 1000 + 0.5)};
    memcpy(signals, values, sizeof values);
}

int v4l2_receiver_look(struct v4l2_receiver *receiver, struct reading *reading,
                       uint32_t signals[V4L2_SIGNALS])
{
    struct v4l2_finding now = {0};
    int error = follow_input(receiver);
    uint32_t events = take_events(receiver);
    error = error ? error : receiver->driver->look(&receiver->node, &now);
    if (error)
        return error;

    *reading = now.reading;
    reading->tallies[COUNTER_LOCK_LOSSES] =
        (struct tally){.count = count_losses(receiver, reading->lock == HAL_LOCK_FULL, events),
                       .precision = HAL_LOWER_BOUND};
    reading->tallies[COUNTER_EDH] = count_edh(&receiver->last, &now, events);
    reading->board_tallies[SOURCE_CHANGES] = (struct tally){
        .count = events, .precision = receiver->subscribed ? HAL_EXACT : HAL_NOT_COUNTED};
    receiver->last = now;
    list_signals(receiver, signals);
    return 0;
}
