#include "core/base/zone.h"

#include <ctype.h>
#include <dirent.h>
#include <glib.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/moment.h"
#include "core/base/text.h"

#define FOLDER "/usr/share/zoneinfo"
#define YEAR_2900_MS (339676 * MS_PER_DAY)
#define CYCLE_MS (146097 * MS_PER_DAY)

/* GLib shares zones between threads under a lock of its own, which ThreadSanitizer cannot see. */
static pthread_mutex_t cache_lock = PTHREAD_MUTEX_INITIALIZER;

/* Appends the entry of that name. Taking only what the folder lists keeps a name inside it. */
static bool enter(char *path, size_t size, const char *name)
{
    DIR *folder = opendir(path);
    struct dirent *entry = NULL;
    while (folder && (entry = readdir(folder)) &&
           (*entry->d_name == '.' || strcasecmp(entry->d_name, name) != 0))
        ;
    if (entry)
        text_format(path + strlen(path), size - strlen(path), "/%s", entry->d_name);
    if (folder)
        closedir(folder);
    return entry;
}

static bool find_file(char *path, size_t size, const char *name)
{
    char parts[ZONE_NAME_SIZE];
    TEXT_SET(parts, "%s", name);
    for (char *space; (space = strchr(parts, ' '));) /* a URL's '+', as in Etc/GMT+5 */
        *space = isdigit((unsigned char)space[1]) ? '+' : '_';
    for (char *rest = parts, *part; (part = strsep(&rest, "/"));)
        if (!enter(path, size, part))
            return false;
    return true;
}

/* GLib would take any other file for UTC, and ignores leap seconds (RFC 9636, section 3.1). */
static bool is_usable(const char *path)
{
    char header[32] = "";
    FILE *file = fopen(path, "rbe");
    bool whole = file && fread(header, sizeof header, 1, file) == 1;
    if (file)
        fclose(file);
    return whole && memcmp(header, "TZif", 4) == 0 && memcmp(header + 28, "\0\0\0", 4) == 0;
}

bool zone_load(struct zone *zone, const char *name)
{
    *zone = (struct zone){.name = "UTC"};
    if (strcasecmp(name, "UTC") == 0)
        return true;
    char path[sizeof FOLDER + sizeof zone->name] = FOLDER;
    if (!find_file(path, sizeof path, name) || !is_usable(path))
        return false;
    TEXT_SET(zone->name, "%s", path + sizeof FOLDER);
    /* GLib misreads Ireland's rule, whose daylight saving is negative. Its clocks are London's. */
    bool is_irish = g_str_has_suffix(path, "/Dublin") || g_str_has_suffix(path, "/Eire");
    pthread_mutex_lock(&cache_lock);
    zone->rules = g_time_zone_new(is_irish ? FOLDER "/Europe/London" : path);
    pthread_mutex_unlock(&cache_lock);
    return true;
}

void zone_free(struct zone *zone)
{
    if (!zone->rules)
        return;
    pthread_mutex_lock(&cache_lock);
    g_time_zone_unref(zone->rules);
    pthread_mutex_unlock(&cache_lock);
    zone->rules = NULL;
}

int64_t zone_offset_ms(const struct zone *zone, int64_t wall_ms)
{
    if (!zone->rules)
        return 0;
    /* GLib's rules end with the year 2999, and the calendar repeats every 400 years. */
    if (wall_ms >= YEAR_2900_MS)
        wall_ms = YEAR_2900_MS - CYCLE_MS + (wall_ms - YEAR_2900_MS) % CYCLE_MS;
    int interval = g_time_zone_find_interval(zone->rules, G_TIME_TYPE_UNIVERSAL,
                                             time_floor(wall_ms, MS_PER_S) / MS_PER_S);
    return g_time_zone_get_offset(zone->rules, interval) * MS_PER_S;
}

int64_t zone_wall_ms(const struct zone *zone, int64_t local_ms)
{
    int64_t before = zone_offset_ms(zone, local_ms - MS_PER_DAY);
    int64_t after = zone_offset_ms(zone, local_ms + MS_PER_DAY);
    bool only_after = zone_offset_ms(zone, local_ms - before) != before &&
                      zone_offset_ms(zone, local_ms - after) == after;
    return local_ms - (only_after ? after : before);
}

bool zone_parse_time(const struct zone *zone, const char *text, int64_t now_ms, int64_t *wall_ms)
{
    int64_t local_ms;
    if (!timestamp_parse_local(text, &local_ms))
        return timestamp_parse(text, now_ms, wall_ms);
    *wall_ms = zone_wall_ms(zone, local_ms);
    return true;
}

struct timestamp zone_format_time(const struct zone *zone, int64_t wall_ms)
{
    int minutes = (int)(zone_offset_ms(zone, wall_ms) / MS_PER_MINUTE);
    int64_t local_ms = wall_ms + minutes * MS_PER_MINUTE;
    if (local_ms < TIMESTAMP_FIRST_MS || local_ms > TIMESTAMP_LAST_MS)
        return timestamp_format(wall_ms);
    struct timestamp stamp = timestamp_format(local_ms);
    size_t kept = strlen(stamp.text) - strlen("Z");
    text_format(stamp.text + kept, sizeof stamp.text - kept, "%c%02d:%02d", minutes < 0 ? '-' : '+',
                abs(minutes) / 60, abs(minutes) % 60);
    return stamp;
}
