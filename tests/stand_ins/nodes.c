/* Preloaded, this answers ioctls for the plain files of a made-up /dev. A file's text says what its
 * node is: "aja BOARD_ID", or "video CAPABILITIES CURRENT_INPUT INPUTS", where INPUTS has a 'd' for
 * each input with DV timings and an 'a' for each other. Any request that does more than ask aborts.
 * The path of each open() is added to the file $NODE_STAND_IN_OPENED. */
#include <errno.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* IOCTL_NTV2_READ_REGISTER and kRegBoardID in libajantv2. */
#define AJA_READ_REGISTER 0xC010BB31UL
enum { AJA_BOARD_ID = 50 };

static int answer_video(char *text, unsigned long request, void *argument)
{
    uint32_t capabilities = (uint32_t)strtoul(text, &text, 0);
    int current = (int)strtol(text, &text, 0);
    const char *inputs = text + strspn(text, " ");
    struct v4l2_input *input = argument;
    if (request == VIDIOC_QUERYCAP) {
        *(struct v4l2_capability *)argument = (struct v4l2_capability){
            .capabilities = V4L2_CAP_DEVICE_CAPS | V4L2_CAP_VIDEO_CAPTURE | capabilities,
            .device_caps = capabilities};
    } else if (request == VIDIOC_G_INPUT) {
        *(int *)argument = current;
    } else if (request != VIDIOC_ENUMINPUT) {
        abort();
    } else if (input->index < strlen(inputs)) {
        input->capabilities =
            inputs[input->index] == 'd' ? V4L2_IN_CAP_DV_TIMINGS : V4L2_IN_CAP_STD;
    } else {
        errno = EINVAL;
        return -1;
    }
    return 0;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    char text[64] = "";
    struct stat file;
    if (fstat(fd, &file) == 0 && S_ISREG(file.st_mode) && pread(fd, text, sizeof text - 1, 0) < 0)
        *text = '\0';
    if (strncmp(text, "video ", strlen("video ")) == 0)
        return answer_video(text + strlen("video "), request, argument);
    if (strncmp(text, "aja ", strlen("aja ")) != 0)
        return (int)syscall(SYS_ioctl, fd, request, argument);
    uint32_t *access = argument;
    if (request != AJA_READ_REGISTER || access[0] != AJA_BOARD_ID)
        abort();
    access[1] = (uint32_t)strtoul(text + strlen("aja "), NULL, 0);
    return 0;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int open(const char *path, int flags, ...)
{
    const char *log_path = getenv("NODE_STAND_IN_OPENED");
    int log = log_path ? openat(AT_FDCWD, log_path, O_WRONLY | O_APPEND | O_CREAT, 0600) : -1;
    if (log >= 0) {
        dprintf(log, "%s\n", path);
        close(log);
    }
    return openat(AT_FDCWD, path, flags, 0600);
}

/* The service's user exists, with $NODE_STAND_IN_SERVICE as its group, only where that is set. */
/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
struct passwd *getpwnam(const char *name)
{
    static struct passwd service = {.pw_name = "sdimon", .pw_uid = 64999};
    const char *group = getenv("NODE_STAND_IN_SERVICE");
    if (!group || strcmp(name, service.pw_name) != 0)
        return NULL;
    service.pw_gid = (gid_t)strtoul(group, NULL, 10);
    return &service;
}
