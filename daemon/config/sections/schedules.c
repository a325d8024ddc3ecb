/* The [schedule] sections. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

#define SPACES " \t"
#define WHEN_ADVICE "Write days and then times of a 24-hour clock, such as Mon-Fri 18:00-23:30."

enum { EVERY_DAY = 0x7F };

/* Steps over a dash as people and word processors write it. */
static bool skip_dash(const char **text)
{
    static const char *const dashes[] = {"-", "\u2013", "\u2014", "..", "to "};
    const char *at = *text + strspn(*text, SPACES);
    for (size_t i = 0; i < COUNT_OF(dashes); i++) {
        if (strncasecmp(at, dashes[i], strlen(dashes[i])) == 0) {
            at += strlen(dashes[i]);
            *text = at + strspn(at, SPACES);
            return true;
        }
    }
    return false;
}

/* Steps to the next item of a list, and returns whether there is one. */
static bool skip_separators(const char **text)
{
    *text += strspn(*text, SPACES ",\"'");
    return **text;
}

/* A bit for each day that a word, or its first three letters or more, names; or 0. */
static unsigned take_day(const char **text)
{
    static const struct {
        const char *name;
        unsigned days;
    } words[] = {{"mondays", 0x01},   {"tuesdays", 0x02},   {"wednesdays", 0x04},
                 {"thursdays", 0x08}, {"fridays", 0x10},    {"saturdays", 0x20},
                 {"sundays", 0x40},   {"daily", EVERY_DAY}, {"weekdays", 0x1F},
                 {"weekends", 0x60}};
    size_t length = 0, matches = 0;
    unsigned days = 0;
    while (isalpha((unsigned char)(*text)[length]))
        length++;
    for (size_t i = 0; length >= 3 && i < COUNT_OF(words); i++) {
        if (strncasecmp(*text, words[i].name, length) == 0) {
            days = words[i].days;
            matches++;
        }
    }
    *text += matches == 1 ? length : 0;
    return matches == 1 ? days : 0;
}

/* "Mon", "Mon-Fri" or "Fri-Mon"; 0 if it is none. */
static unsigned take_days(const char **text)
{
    unsigned first = take_day(text);
    if (!first || !skip_dash(text))
        return first;
    unsigned last = take_day(text);
    if (!last || first & (first - 1) || last & (last - 1))
        return 0;
    return first <= last ? 2 * last - first : EVERY_DAY - (first - 2 * last);
}

/* "9:00", "18:00" or "18:00:30", up to "24:00". */
static bool take_time(const char **text, int32_t *ms)
{
    const char *at = *text;
    int32_t parts[3] = {0};
    size_t count = 0;
    do {
        size_t digits = strspn(at, "0123456789");
        if (digits != 2 && (count || digits != 1))
            return false;
        parts[count++] = (int32_t)strtol(at, NULL, 10);
        at += digits;
    } while (count < 3 && *at == ':' && *++at);
    *ms = ((parts[0] * 60 + parts[1]) * 60 + parts[2]) * 1000;
    if (count < 2 || parts[1] > 59 || parts[2] > 59 || *ms > MS_PER_DAY)
        return false;
    *text = at;
    return true;
}

static bool take_times(const char **text, struct weekly_window *window)
{
    if (!take_time(text, &window->start_ms) || window->start_ms == MS_PER_DAY || !skip_dash(text) ||
        !take_time(text, &window->end_ms))
        return false;
    window->end_ms += window->end_ms <= window->start_ms ? (int32_t)MS_PER_DAY : 0;
    return true;
}

/* Days hold for the times that follow them, up to the next days. */
static void read_when(const struct config_value *value)
{
    struct schedule *schedule = value->target;
    struct weekly_window window = {.days = EVERY_DAY};
    bool awaits_times = false;
    for (const char *text = value->entry->value, *item; skip_separators(&text);) {
        bool are_times = isdigit((unsigned char)*(item = text));
        unsigned days = are_times ? 0 : take_days(&text);
        if (are_times ? !take_times(&text, &window) : !days) {
            config_refuse(value, "'%.40s' is not %s. " WHEN_ADVICE, item,
                          are_times ? "a span of time" : "a day of the week, or a range of them");
            return;
        }
        if (!are_times) {
            window.days = days | (awaits_times ? window.days : 0);
        } else if (schedule->window_count == MAX_WEEKLY_WINDOWS) {
            config_refuse(value, "A schedule has at most %d windows.", MAX_WEEKLY_WINDOWS);
            return;
        } else {
            schedule->windows =
                alloc_append(schedule->windows, schedule->window_count, sizeof window);
            schedule->windows[schedule->window_count++] = window;
        }
        awaits_times = !are_times;
    }
    if (awaits_times)
        config_refuse(value, "These days have no times after them. " WHEN_ADVICE
                             " A whole day is 00:00-24:00.");
}

static bool take_date(const char **text, int64_t *day)
{
    char date[sizeof "2027-12-25"];
    int64_t local_ms;
    TEXT_SET(date, "%s", *text);
    if (strlen(date) != sizeof date - 1 || !timestamp_parse_local(date, &local_ms))
        return false;
    *text += strlen(date);
    *day = local_ms / MS_PER_DAY;
    return true;
}

static void read_except(const struct config_value *value)
{
    struct schedule *schedule = value->target;
    for (const char *text = value->entry->value; skip_separators(&text);) {
        const char *item = text;
        struct date_range range = {0};
        bool good = take_date(&text, &range.first);
        range.last = range.first;
        if (!good || (skip_dash(&text) && !take_date(&text, &range.last)) ||
            range.last < range.first) {
            config_refuse(value,
                          "'%.40s' is not a date such as 2027-12-25, or a range such as "
                          "2027-12-24 to 2027-12-26.",
                          item);
            return;
        }
        if (schedule->excepted_count == MAX_EXCEPTED_DATES) {
            config_refuse(value, "A schedule leaves out at most %d dates or ranges.",
                          MAX_EXCEPTED_DATES);
            return;
        }
        schedule->excepted =
            alloc_append(schedule->excepted, schedule->excepted_count, sizeof range);
        schedule->excepted[schedule->excepted_count++] = range;
    }
}

static void read_zone(const struct config_value *value)
{
    if (!zone_load(value->field, value->entry->value))
        config_refuse(value,
                      "There is no time zone '%.80s'. Write an IANA name such as Europe/London; "
                      "the package tzdata has them.",
                      value->entry->value);
}

static bool starts_with_digit(void *reader, const char *text)
{
    (void)reader;
    return isdigit((unsigned char)*text);
}

static bool starts_a_window(void *reader, const char *text)
{
    const char *days = text;
    struct weekly_window window;
    (void)reader;
    while (skip_separators(&days) && take_days(&days))
        ;
    return take_times(&days, &window);
}

#define FIELD(member) KEY_FIELD(struct schedule, member)

static const struct config_key keys[] = {
    {"when", KEY_LIST, .repeats = true, .required = "Mon-Fri 18:00-23:30", .read = read_when,
     .is_item = starts_a_window},
    {"tz", KEY_OTHER, FIELD(zone), .read = read_zone},
    {"except", KEY_LIST, .repeats = true, .read = read_except, .is_item = starts_with_digit},
    {"warn_before", KEY_DURATION, FIELD(warn_before_ns), .fallback = "0s",
     .max = MS_PER_DAY * NS_PER_MS},
    {"name", KEY_NAME, FIELD(name), .max = NAME_SIZE - 1},
};

static void read_schedule(struct config_reader *reader, const struct ini_section *section)
{
    struct plant *plant = &reader->config->plant;
    size_t errors = reader->findings->errors;
    plant->schedules =
        alloc_append(plant->schedules, plant->schedule_count, sizeof *plant->schedules);
    struct schedule *schedule = &plant->schedules[plant->schedule_count++];
    *schedule = (struct schedule){.zone.name = "UTC"};
    TEXT_SET(schedule->id, "%s", section->id);
    TEXT_SET(schedule->name, "%s", section->id);
    config_read_keys(reader, section, config_schedule.keys, schedule);
    config_own(reader, schedule->windows);
    config_own(reader, schedule->excepted);
    if (!schedule->window_count && reader->findings->errors == errors)
        findings_error(reader->findings, section->place, "This needs a 'when'. " WHEN_ADVICE);
    if (!ini_find(section, "tz"))
        findings_warning(reader->findings, section->place,
                         "Without a 'tz' these times are UTC, whatever this machine's zone is. "
                         "Add one, such as tz = Europe/London.");
}

void config_read_required_during(const struct config_value *value)
{
    const struct plant *plant = value->reader->plant;
    const char *id = value->entry->value;
    for (size_t i = 0; i < plant->schedule_count; i++) {
        if (strcasecmp(plant->schedules[i].id, id) == 0) {
            struct watched_channel *channel = value->target;
            channel->schedule = &plant->schedules[i];
            if (channel->setup.watch == WATCH_OPTIONAL)
                channel->setup.watch = WATCH_REQUIRED;
            return;
        }
    }
    const char **ids = alloc_zeroed(plant->schedule_count, sizeof *ids);
    for (size_t i = 0; i < plant->schedule_count; i++)
        ids[i] = plant->schedules[i].id;
    config_refuse(value, "There is no [schedule %.80s]. %s", id,
                  strchr(id, ',') ? "Name one; it may have many 'when' lines."
                  : plant->schedule_count
                      ? names_suggest(NAMES_N(ids, plant->schedule_count), id).text
                      : "Add that section.");
    free(ids);
}

const struct section_kind config_schedule = {"schedule", "evening", 256, CONFIG_KEYS(keys),
                                             .read = read_schedule};
