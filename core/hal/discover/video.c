/* V4L2 devices. A capture node is asked only for its lists: nothing is set, and nothing streams. */
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/hal/discover/finders.h"
#include "core/hal/discover/nodes.h"

enum { MAX_INPUTS = 64 };

struct video_node {
    const char *node;
    bool is_subdevice;
    struct sysfs_path folder, path;
    struct sysfs_value name, device, driver;
    struct udev_match match;
};

struct inputs {
    int current;
    int digital; /* one with DV timings, and the current one if that has them; or -1 */
    bool captures;
};

static struct inputs list_inputs(int file)
{
    struct inputs inputs = {.digital = -1};
    struct v4l2_capability capability = {0};
    if (ioctl(file, VIDIOC_QUERYCAP, &capability) != 0)
        return inputs;
    uint32_t can = capability.capabilities & V4L2_CAP_DEVICE_CAPS ? capability.device_caps
                                                                  : capability.capabilities;
    inputs.captures = can & (V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_VIDEO_CAPTURE_MPLANE) &&
                      ioctl(file, VIDIOC_G_INPUT, &inputs.current) == 0;
    for (int i = 0; inputs.captures && i < MAX_INPUTS; i++) {
        struct v4l2_input input = {.index = (uint32_t)i};
        if (ioctl(file, VIDIOC_ENUMINPUT, &input) != 0)
            break;
        if (input.capabilities & V4L2_IN_CAP_DV_TIMINGS &&
            (inputs.digital < 0 || i == inputs.current))
            inputs.digital = i;
    }
    return inputs;
}

static struct inventory_entry *offer(struct inventory *inventory, const struct video_node *video,
                                     const char *what)
{
    struct inventory_entry *entry =
        inventory_add(inventory, "%s \"%s\", on %s.", what, video->name.text, video->node);
    /* The index tells apart the video nodes of one device. */
    unsigned long index = video->is_subdevice ? 0 : sysfs_number(video->folder.text, "index");
    struct udev_match match = video->match;
    if (*match.text && !video->is_subdevice)
        text_append(match.text, sizeof match.text, ", ATTR{index}==\"%lu\"", index);
    struct sysfs_path id =
        sysfs_path("v4l2-%s", *video->device.text ? video->device.text : video->node);
    if (index)
        text_append(id.text, sizeof id.text, "-%lu", index);
    offer_node(inventory, entry, "v4l2", video->node, id.text, &match);
    inventory_add_channel(entry, "", "%s", *video->name.text ? video->name.text : video->node);
    return entry;
}

static void add_capture_node(struct inventory *inventory, const struct video_node *video)
{
    bool is_magewell = sysfs_number(video->folder.text, "device/vendor") == PCI_VENDOR_MAGEWELL;
    int file = open(video->path.text, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (file < 0 && !is_magewell) {
        struct inventory_entry *entry =
            inventory_add(inventory, "%s, \"%s\", could not be asked what it is (%s).", video->node,
                          video->name.text, strerror(errno));
        note_permission(entry, video->path.text, &video->match);
        return;
    }
    struct inputs inputs = list_inputs(file);
    if (file >= 0)
        close(file);
    if (inputs.digital < 0 && !is_magewell) {
        inventory_add(inventory, "%s, \"%s\", %s.", video->node, video->name.text,
                      inputs.captures ? "has no input with digital video timings"
                                      : "is not a video input");
        return;
    }
    struct inventory_entry *entry =
        offer(inventory, video, is_magewell ? "Magewell input" : "V4L2 input");
    if (inputs.digital >= 0 && inputs.digital != inputs.current) {
        inventory_note(
            entry,
            "It is switched to input %d, which has no digital video timings. sdimon never "
            "switches it. If nothing uses it:",
            inputs.current);
        inventory_note(entry, "  v4l2-ctl -d %s --set-input %d", video->path.text, inputs.digital);
    }
}

static void add_node(struct inventory *inventory, const char *node)
{
    struct video_node video = {.node = node,
                               .folder =
                                   sysfs_path("%s/sys/class/video4linux/%s", inventory->root, node),
                               .path = sysfs_path("%s/dev/%s", inventory->root, node)};
    video.name = sysfs_read(video.folder.text, "name");
    video.device = sysfs_link(video.folder.text, "device");
    video.driver = sysfs_link(video.folder.text, "device/driver");
    video.is_subdevice = strncmp(node, "video", strlen("video")) != 0;
    video.match =
        udev_match("video4linux", video.is_subdevice ? "v4l-subdev*" : "video*", video.device.text);
    if (strcmp(video.driver.text, SDIRXSS_DRIVER) == 0)
        offer(inventory, &video, "AMD UHD-SDI receiver");
    else if (video.is_subdevice)
        inventory_add(
            inventory,
            "%s, \"%s\", is a sub-device that sdimon does not know. If it receives SDI, try "
            "bus = v4l2:%s",
            node, video.name.text, video.path.text);
    else if (strcmp(video.driver.text, "uvcvideo") == 0) /* opening one would wake the camera */
        inventory_add(inventory, "%s, \"%s\", is a USB camera or grabber, which tells no timings.",
                      node, video.name.text);
    else
        add_capture_node(inventory, &video);
}

void find_v4l2_devices(struct inventory *inventory)
{
    struct sysfs_list nodes =
        sysfs_list(sysfs_path("%s/sys/class/video4linux", inventory->root).text,
                   "@(video|v4l-subdev)+([0-9])");
    for (size_t i = 0; i < nodes.count; i++)
        add_node(inventory, nodes.names[i]);
    sysfs_list_free(&nodes);
}
