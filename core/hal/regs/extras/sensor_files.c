#include "core/hal/regs/extras/sensor_files.h"

#include <fcntl.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"

#define READ_EVERY_NS NS_PER_S
#define HANGS_AFTER_NS (500 * NS_PER_MS)
#define KNOWN_FOR_NS (3 * NS_PER_S)

enum { MAX_THREADS = 16, MAX_TEXT = 64 };

struct sensor_file {
    char *pattern;
    double number;
    struct timespec known_until;
    bool being_read;
};

struct hal_sensor_files {
    struct sensor_file *all; /* by pattern */
    size_t count;
    uint32_t (*places)[MAX_MEASUREMENTS]; /* of each channel's; for the device's thread alone */
    pthread_mutex_t lock;                 /* guards all below, and all but the patterns */
    pthread_cond_t changed;
    unsigned threads;
    unsigned started; /* how many so far; all but the last end as soon as they can */
    bool is_reading;  /* the last one, since HANGS_AFTER_NS before `hangs_at` */
    struct timespec hangs_at;
    bool freed;
};

static double read_number(const char *pattern)
{
    glob_t found;
    bool one = glob(pattern, GLOB_NOSORT, NULL, &found) == 0 && found.gl_pathc == 1;
    int file = one ? open(found.gl_pathv[0], O_RDONLY | O_CLOEXEC | O_NOCTTY) : -1;
    globfree(&found);
    if (file < 0)
        return NAN;
    char text[MAX_TEXT + 1], *end;
    ssize_t length = read(file, text, MAX_TEXT);
    close(file);
    if (length <= 0 || length == MAX_TEXT)
        return NAN;
    text[length] = '\0';
    double number = strtod(text, &end);
    bool whole = end != text && end + strspn(end, " \t\r\n") == text + length;
    return whole && isfinite(number) ? number : NAN;
}

static void destroy(struct hal_sensor_files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->all[i].pattern);
    pthread_mutex_destroy(&files->lock);
    pthread_cond_destroy(&files->changed);
    free(files->all);
    free(files->places);
    free(files);
}

static void unlock_and_destroy_if_unused(struct hal_sensor_files *files)
{
    bool unused = files->freed && !files->threads;
    pthread_mutex_unlock(&files->lock);
    if (unused)
        destroy(files);
}

static bool is_wanted(const struct hal_sensor_files *files, unsigned thread)
{
    return !files->freed && files->started == thread;
}

/* With the lock, which it lets go of meanwhile. */
static void read_file(struct hal_sensor_files *files, struct sensor_file *file, unsigned thread)
{
    struct timespec known_until = deadline_after(KNOWN_FOR_NS);
    file->being_read = files->is_reading = true;
    files->hangs_at = deadline_after(HANGS_AFTER_NS);
    pthread_mutex_unlock(&files->lock);
    double number = read_number(file->pattern);
    pthread_mutex_lock(&files->lock);
    file->number = number;
    file->known_until = known_until;
    file->being_read = false;
    files->is_reading &= files->started != thread;
}

static void *read_files(void *context)
{
    struct hal_sensor_files *files = context;
    pthread_mutex_lock(&files->lock);
    unsigned thread = files->started;
    while (is_wanted(files, thread)) {
        struct timespec next = deadline_after(READ_EVERY_NS);
        for (size_t i = 0; i < files->count && is_wanted(files, thread); i++)
            if (!files->all[i].being_read)
                read_file(files, &files->all[i], thread);
        while (is_wanted(files, thread) && !deadline_has_passed(next))
            pthread_cond_timedwait(&files->changed, &files->lock, &next);
    }
    files->threads--;
    unlock_and_destroy_if_unused(files);
    return NULL;
}

void hal_sensor_files_keep_reading(struct hal_sensor_files *files)
{
    pthread_mutex_lock(&files->lock);
    bool hangs = files->is_reading && deadline_has_passed(files->hangs_at);
    if (!files->threads || (hangs && files->threads < MAX_THREADS)) {
        pthread_t thread;
        sigset_t all, before;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before);
        if (pthread_create(&thread, NULL, read_files, files) == 0) {
            pthread_detach(thread);
            files->threads++;
            files->started++;
            files->is_reading = false;
        }
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    pthread_mutex_unlock(&files->lock);
}

double hal_sensor_files_number(struct hal_sensor_files *files, size_t channel, size_t measurement)
{
    const struct sensor_file *file = &files->all[files->places[channel][measurement]];
    pthread_mutex_lock(&files->lock);
    double number = deadline_has_passed(file->known_until) ? NAN : file->number;
    pthread_mutex_unlock(&files->lock);
    return number;
}

void hal_sensor_files_free(struct hal_sensor_files *files)
{
    if (!files)
        return;
    pthread_mutex_lock(&files->lock);
    files->freed = true;
    pthread_cond_broadcast(&files->changed);
    unlock_and_destroy_if_unused(files);
}

/* One measurement of one channel. */
struct use {
    char *pattern;
    size_t channel, measurement;
};

static char *pattern_for(const char *file, uint32_t index)
{
    char pattern[PATH_MAX] = "";
    for (const char *brace; (brace = strcasestr(file, "{n}")); file = brace + strlen("{n}"))
        text_append(pattern, sizeof pattern, "%.*s%" PRIu32, (int)(brace - file), file, index);
    return alloc_printf("%s%s", pattern, file);
}

static int compare_uses(const void *a, const void *b)
{
    return strcmp(((const struct use *)a)->pattern, ((const struct use *)b)->pattern);
}

static struct hal_sensor_files *create(const struct hal_device_spec *spec)
{
    struct use *uses = NULL;
    size_t count = 0;
    for (size_t channel = 0; channel < spec->channel_count; channel++) {
        const struct hal_map *map = spec->channels[channel].map;
        for (size_t i = 0; i < map->extras.measurement_count; i++) {
            if (!map->measurements[i].file)
                continue;
            uses = alloc_append(uses, count, sizeof *uses);
            uses[count++] =
                (struct use){pattern_for(map->measurements[i].file, map->index), channel, i};
        }
    }
    if (!uses)
        return NULL;
    qsort(uses, count, sizeof *uses, compare_uses);
    struct hal_sensor_files *files = alloc_zeroed(1, sizeof *files);
    files->all = alloc_zeroed(count, sizeof *files->all);
    files->places = alloc_zeroed(spec->channel_count, sizeof *files->places);
    pthread_mutex_init(&files->lock, NULL);
    deadline_init_condition(&files->changed);
    for (const struct use *use = uses; use < uses + count; use++) {
        if (files->count && strcmp(files->all[files->count - 1].pattern, use->pattern) == 0)
            free(use->pattern);
        else
            files->all[files->count++].pattern = use->pattern;
        files->places[use->channel][use->measurement] = (uint32_t)files->count - 1;
    }
    free(uses);
    return files;
}

struct hal_sensor_files *hal_sensor_files_for(const struct hal_device_spec *spec,
                                              struct hal_sensor_files *before)
{
    struct hal_sensor_files *files = create(spec);
    bool same = files && before && files->count == before->count;
    for (size_t i = 0; same && i < files->count; i++)
        same = strcmp(files->all[i].pattern, before->all[i].pattern) == 0;
    if (!same) {
        hal_sensor_files_free(before);
        return files;
    }
    free(before->places);
    before->places = files->places;
    files->places = NULL;
    destroy(files);
    return before;
}
