/* The input kind v4l2: a capture node or a sub-device, watched without streaming.
 *
 * The node is never read or polled, since some drivers start to capture on either. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/sampler.h"
#include "core/hal/v4l2/receiver.h"

#define LOOK_EVERY_NS (20 * NS_PER_MS)

enum { VIDEO_MAJOR = 81 };

struct card {
    struct v4l2_receiver receiver;
    const char *path;
};

static void explain(int error, const char *path, char fault[FAULT_SIZE])
{
    if (error == ENOTTY || error == ENODATA)
        text_format(fault, FAULT_SIZE,
                    "its driver detects no timings on this input, so it cannot tell of a signal. "
                    "If the receiver has a /dev/v4l-subdev node, name that: %s",
                    path);
    else if (error == ENODEV)
        text_format(fault, FAULT_SIZE, "the device is gone: %s", path);
    else
        text_format(fault, FAULT_SIZE, "its driver refuses a request (%s): %s", strerror(error),
                    path);
}

/* Merely opening some other devices acts on them, so the node's kind is checked first. */
static int open_node(const char *path, char fault[FAULT_SIZE])
{
    struct stat node;
    bool exists = stat(path, &node) == 0;
    if (exists && (!S_ISCHR(node.st_mode) || major(node.st_rdev) != VIDEO_MAJOR)) {
        text_format(fault, FAULT_SIZE, "it is not a V4L2 node: %s", path);
        return -1;
    }
    int file = exists ? open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC) : -1;
    if (file < 0)
        text_format(fault, FAULT_SIZE, "cannot open (%s%s): %s", strerror(errno),
                    errno == EACCES ? "; mark it for udev, as the installation manual says" : "",
                    path);
    return file;
}

static void *open_card(const char *path, char fault[FAULT_SIZE])
{
    int file = open_node(path, fault);
    if (file < 0)
        return NULL;
    struct card *card = alloc_zeroed(1, sizeof *card);
    struct reading reading;
    uint32_t signals[V4L2_SIGNALS];
    card->path = path;
    /* The first look is here, so that "config check" finds a node that cannot be watched. */
    int error = v4l2_receiver_start(&card->receiver, file);
    error = error ? error : v4l2_receiver_look(&card->receiver, &reading, signals);
    if (!error)
        return card;
    explain(error, path, fault);
    close(file);
    free(card);
    return NULL;
}

static void watch_card(struct sampler *sampler, void *state)
{
    struct card *card = state;
    do {
        struct reading reading;
        uint32_t signals[V4L2_SIGNALS];
        int error = v4l2_receiver_look(&card->receiver, &reading, signals);
        if (error) {
            char fault[FAULT_SIZE];
            explain(error, card->path, fault);
            sampler_fail(sampler, "%s", fault);
            return;
        }
        sampler_publish(sampler, &reading, signals);
    } while (sampler_sleep(sampler, LOOK_EVERY_NS));
}

static void close_card(void *state)
{
    struct card *card = state;
    close(card->receiver.node.file);
    free(card);
}

const struct sampler_kind v4l2_input_kind = {{.name = "v4l2",
                                              .ops = &sampler_ops,
                                              .address_example = "/dev/video0",
                                              .address_is_path = true,
                                              .core = "v4l2",
                                              .extras = &v4l2_extras,
                                              .signals = v4l2_signal_names,
                                              .signal_count = V4L2_SIGNALS},
                                             open_card,
                                             watch_card,
                                             close_card};
