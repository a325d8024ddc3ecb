/* Preloaded into a daemon, this makes the disk under "history.db*" hang or fail, makes the files in
 * a folder "remote" hang, and steps the wall clock. fault_injector.mjs steers it through the file
 * that FAULT_INJECTOR_CONTROL names.
 *
 * Ownership: the mapping lasts as long as the process. Threading: set up before there are any. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { WORKS, FAILS, HANGS };

struct control {
    _Atomic int32_t reads, writes, syncs;
    _Atomic int32_t clock_ahead_s;
    _Atomic int32_t hanging; /* how many calls do now, for the test to read */
    _Atomic int32_t remote_opens, remote_closes;
};

static struct control unsteered, *control = &unsteered;
static int (*next_clock_gettime)(clockid_t, struct timespec *);
static ssize_t (*next_pread64)(int, void *, size_t, off64_t);
static ssize_t (*next_pwrite64)(int, const void *, size_t, off64_t);
static int (*next_fsync)(int), (*next_fdatasync)(int);

#define FIND(name) next_##name = (__typeof__(next_##name))dlsym(RTLD_NEXT, #name)

__attribute__((constructor)) static void set_up(void)
{
    FIND(clock_gettime);
    FIND(pread64);
    FIND(pwrite64);
    FIND(fsync);
    FIND(fdatasync);
    const char *path = getenv("FAULT_INJECTOR_CONTROL");
    int file = path ? open(path, O_RDWR | O_CLOEXEC) : -1;
    control = mmap(NULL, sizeof *control, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (control == MAP_FAILED)
        abort();
    close(file);
}

static bool is_history(int file)
{
    char link[32], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/history.db");
}

static bool fails(const _Atomic int32_t *behaviour, int file)
{
    if (*behaviour == WORKS || !is_history(file))
        return false;
    control->hanging++;
    while (*behaviour == HANGS)
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    control->hanging--;
    if (*behaviour != FAILS)
        return false;
    errno = EIO;
    return true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
ssize_t pread64(int file, void *bytes, size_t size, off64_t offset)
{
    return fails(&control->reads, file) ? -1 : next_pread64(file, bytes, size, offset);
}

ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset)
{
    return fails(&control->writes, file) ? -1 : next_pwrite64(file, bytes, size, offset);
}

int fsync(int file)
{
    return fails(&control->syncs, file) ? -1 : next_fsync(file);
}

int fdatasync(int file)
{
    return fails(&control->syncs, file) ? -1 : next_fdatasync(file);
}

int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (!next_clock_gettime) /* another library's constructor may ask before ours has run */
        FIND(clock_gettime);
    int result = next_clock_gettime(clock, time);
    if (result == 0 && clock == CLOCK_REALTIME)
        time->tv_sec += control->clock_ahead_s;
    return result;
}

static void wait_for_remote(const _Atomic int32_t *behaviour, const char *path)
{
    if (*behaviour != HANGS || !strstr(path, "/remote/"))
        return;
    control->hanging++;
    while (*behaviour == HANGS)
        nanosleep(&(struct timespec){.tv_nsec = 5000000}, NULL);
    control->hanging--;
}

static void wait_to_close(int file)
{
    char link[32], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (control->remote_closes == HANGS && readlink(link, path, sizeof path - 1) > 0)
        wait_for_remote(&control->remote_closes, path);
}

/* Looked up at each call, since these are called before any constructor has run. */
#define NEXT(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))

int stat64(const char *path, struct stat64 *about)
{
    wait_for_remote(&control->remote_opens, path);
    return NEXT(stat64)(path, about);
}

int close(int file)
{
    wait_to_close(file);
    return NEXT(close)(file);
}

int fclose(FILE *file)
{
    wait_to_close(fileno(file));
    return NEXT(fclose)(file);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
