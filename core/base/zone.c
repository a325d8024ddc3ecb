#include "core/base/zone.h"

#include <ctype.h>
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"

#define FOLDER "/usr/share/zoneinfo"

enum { MAX_FILE_BYTES = 32768, HEADER_BYTES = 44, TYPE_BYTES = 6 };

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

static FILE *open_zone(struct zone *zone, const char *name)
{
    char path[sizeof FOLDER + sizeof zone->name] = FOLDER, parts[sizeof zone->name];
    TEXT_SET(parts, "%s", name);
    for (char *space; (space = strchr(parts, ' '));) /* a URL's '+', as in Etc/GMT+5 */
        *space = isdigit((unsigned char)space[1]) ? '+' : '_';
    for (char *rest = parts, *part; (part = strsep(&rest, "/"));)
        if (!enter(path, sizeof path, part))
            return NULL;
    TEXT_SET(zone->name, "%s", path + sizeof FOLDER);
    return fopen(path, "rbe");
}

static uint64_t big_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    while (size--)
        value = value << 8 | *bytes++;
    return value;
}

struct block {
    uint64_t leap_seconds, changes, types, size; /* the size includes the header */
};

static bool read_header(const uint8_t *bytes, size_t size, size_t time_bytes, struct block *block)
{
    if (size < HEADER_BYTES || memcmp(bytes, "TZif", 4) != 0 || bytes[4] < '2')
        return false;
    *block = (struct block){big_endian(bytes + 28, 4), big_endian(bytes + 32, 4),
                            big_endian(bytes + 36, 4), HEADER_BYTES};
    block->size += big_endian(bytes + 20, 4) + big_endian(bytes + 24, 4) +
                   block->leap_seconds * (time_bytes + 4) + block->changes * (time_bytes + 1) +
                   block->types * TYPE_BYTES + big_endian(bytes + 40, 4);
    return block->size <= size;
}

static bool skip(const char **text, char wanted)
{
    bool there = **text == wanted;
    *text += there;
    return there;
}

static int take_number(const char **text)
{
    int number = 0;
    for (int digits = 0; digits < 3 && isdigit((unsigned char)**text); digits++)
        number = number * 10 + *(*text)++ - '0';
    return number;
}

static int64_t take_hours(const char **text)
{
    int sign = skip(text, '-') ? -1 : 1;
    skip(text, '+');
    int64_t ms = take_number(text) * MS_PER_HOUR;
    ms += skip(text, ':') ? take_number(text) * MS_PER_MINUTE : 0;
    ms += skip(text, ':') ? take_number(text) * MS_PER_S : 0;
    return sign * ms;
}

static bool skip_abbreviation(const char **text)
{
    const char *start = *text;
    *text += **text == '<' ? strcspn(*text, ">") : strcspn(*text, "+-,0123456789\n");
    skip(text, '>');
    return *text != start;
}

/* ",M3.5.0/1": no zone has used POSIX's other two forms for years. */
static bool take_rule(const char **text, struct zone_rule *rule)
{
    if (!skip(text, ',') || !skip(text, 'M'))
        return false;
    rule->month = take_number(text);
    rule->week = skip(text, '.') ? take_number(text) : 0;
    rule->weekday = skip(text, '.') ? take_number(text) : 0;
    rule->time_ms = skip(text, '/') ? take_hours(text) : 2 * MS_PER_HOUR;
    return rule->month >= 1 && rule->month <= 12 && rule->week >= 1 && rule->week <= 5;
}

/* A POSIX TZ string, whose offsets count westwards: "GMT0BST,M3.5.0/1,M10.5.0". */
static bool read_footer(struct zone *zone, const char *text)
{
    skip(&text, '\n');
    skip_abbreviation(&text);
    zone->standard_ms = -take_hours(&text);
    zone->has_rules = skip_abbreviation(&text);
    if (!zone->has_rules)
        return true;
    zone->summer_ms = *text == ',' ? zone->standard_ms + MS_PER_HOUR : -take_hours(&text);
    return take_rule(&text, &zone->summer_starts) && take_rule(&text, &zone->summer_ends);
}

/* The block with 64-bit times follows the one with 32-bit times. `bytes` ends with a NUL. */
static bool read_zone(struct zone *zone, const uint8_t *bytes, size_t size)
{
    struct block old, block;
    if (!read_header(bytes, size, 4, &old) ||
        !read_header(bytes + old.size, size - old.size, 8, &block) || block.leap_seconds ||
        block.changes > ZONE_MAX_CHANGES)
        return false;
    const uint8_t *times = bytes + old.size + HEADER_BYTES, *kinds = times + 8 * block.changes,
                  *types = kinds + block.changes;
    zone->change_count = block.changes;
    for (size_t i = 0; i <= block.changes; i++) {
        size_t type = i ? kinds[i - 1] : 0;
        if (type >= block.types)
            return false;
        zone->offset_s[i] = (int32_t)big_endian(types + type * TYPE_BYTES, 4);
        if (i < block.changes)
            zone->change_s[i] = (int64_t)big_endian(times + 8 * i, 8);
    }
    return read_footer(zone, (const char *)bytes + old.size + block.size);
}

bool zone_load(struct zone *zone, const char *name)
{
    *zone = (struct zone){.name = "UTC"};
    if (strcasecmp(name, "UTC") == 0)
        return true;
    FILE *file = open_zone(zone, name);
    if (!file)
        return false;
    uint8_t *bytes = alloc_zeroed(MAX_FILE_BYTES + 1, 1);
    bool read = read_zone(zone, bytes, fread(bytes, 1, MAX_FILE_BYTES, file));
    free(bytes);
    fclose(file);
    return read;
}

static int64_t rule_local_ms(const struct zone_rule *rule, int year)
{
    int64_t first = calendar_month_start(year, rule->month);
    int64_t day = first + ((rule->weekday - first - 4) % 7 + 7) % 7; /* day 0 was a Thursday */
    day += 7 * (rule->week - 1);
    if (day >= calendar_month_start(year, rule->month + 1))
        day -= 7;
    return day * MS_PER_DAY + rule->time_ms;
}

int64_t zone_offset_ms(const struct zone *zone, int64_t wall_ms)
{
    size_t past = 0;
    int64_t wall_s = time_floor(wall_ms, MS_PER_S) / MS_PER_S;
    while (past < zone->change_count && zone->change_s[past] <= wall_s)
        past++;
    if (past < zone->change_count || !zone->has_rules)
        return zone->offset_s[past] * MS_PER_S;
    int year = calendar_year(time_floor(wall_ms + zone->standard_ms, MS_PER_DAY) / MS_PER_DAY);
    int64_t starts_ms = rule_local_ms(&zone->summer_starts, year) - zone->standard_ms;
    int64_t ends_ms = rule_local_ms(&zone->summer_ends, year) - zone->summer_ms;
    bool summer = starts_ms < ends_ms ? wall_ms >= starts_ms && wall_ms < ends_ms
                                      : wall_ms >= starts_ms || wall_ms < ends_ms;
    return summer ? zone->summer_ms : zone->standard_ms;
}

bool zone_parse_time(const struct zone *zone, const char *text, int64_t now_ms, int64_t *wall_ms)
{
    int64_t local_ms;
    if (!timestamp_parse_local(text, &local_ms))
        return timestamp_parse(text, now_ms, wall_ms);
    int64_t before = zone_offset_ms(zone, local_ms - MS_PER_DAY);
    int64_t after = zone_offset_ms(zone, local_ms + MS_PER_DAY);
    bool only_after = zone_offset_ms(zone, local_ms - before) != before &&
                      zone_offset_ms(zone, local_ms - after) == after;
    *wall_ms = local_ms - (only_after ? after : before);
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
