/* Zones against the C library, which reads the same files with code of its own. */
#include <glob.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/moment.h"
#include "core/base/zone.h"
#include "tests/support/check.h"

#define FOLDER "/usr/share/zoneinfo/"

static struct zone zone;

static int64_t library_offset_ms(time_t time)
{
    struct tm local;
    return localtime_r(&time, &local)->tm_gmtoff * MS_PER_S;
}

/* Finds each change of the clocks in a year to the second, and compares on both sides of it. */
static void compare_year(int year)
{
    time_t start = (time_t)(calendar_month_start(year, 1) * 86400);
    for (int month = 0; month < 12; month++) {
        time_t low = start + (time_t)month * 31 * 86400, high = low + (time_t)31 * 86400;
        while (high - low > 1 && library_offset_ms(low) != library_offset_ms(high)) {
            time_t middle = low + (high - low) / 2;
            *(library_offset_ms(middle) == library_offset_ms(low) ? &low : &high) = middle;
        }
        if (zone_offset_ms(&zone, low * MS_PER_S + 999) != library_offset_ms(low) ||
            zone_offset_ms(&zone, high * MS_PER_S) != library_offset_ms(high))
            fail_msg("%s differs at %lld", zone.name, (long long)high);
    }
}

TEST(every_zone_has_the_offsets_that_the_c_library_gives)
{
    glob_t found;
    assert_int_equal(glob(FOLDER "[A-Z]*/*", GLOB_MARK, NULL, &found), 0);
    assert_true(found.gl_pathc > 300);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = found.gl_pathv[i] + strlen(FOLDER);
        if (name[strlen(name) - 1] == '/')
            continue;
        if (!zone_load(&zone, name))
            fail_msg("cannot load %s", name);
        setenv("TZ", name, 1);
        tzset();
        compare_year(1970);
        compare_year(2026);
        if (sizeof(time_t) > 4) { /* past the listed changes, where the rules take over */
            compare_year(2100);
            compare_year(9000);
        }
        zone_free(&zone);
    }
    globfree(&found);
}

static void assert_local(const char *name, const char *text, const char *utc)
{
    int64_t wall_ms = 0;
    zone_free(&zone);
    assert_true(zone_load(&zone, name) && zone_parse_time(&zone, text, 0, &wall_ms));
    assert_string_equal(timestamp_format(wall_ms).text, utc);
}

TEST(a_local_time_that_came_twice_is_the_first_and_a_skipped_one_counts_on)
{
    assert_local("America/New York", "2025-11-02T01:30", "2025-11-02T05:30:00.000Z");
    assert_local("America/New_York", "2025-11-02 02:30", "2025-11-02T07:30:00.000Z");
    assert_local("America/New_York", "2025-03-09T02:30", "2025-03-09T07:30:00.000Z");
    assert_local("America/New_York", "2025-03-09T02:30Z", "2025-03-09T02:30:00.000Z");
    assert_local("Asia/Kathmandu", "2025-01-01", "2024-12-31T18:15:00.000Z");
    assert_string_equal(zone_format_time(&zone, 253402300799000).text, "9999-12-31T23:59:59.000Z");
    assert_string_equal(zone_format_time(&zone, 1735668900000).text,
                        "2025-01-01T00:00:00.000+05:45");
}

TEST(only_a_zone_file_without_leap_seconds_is_a_zone)
{
    const char *const names[] = {"zone.tab", "Europe", "right/UTC", "+02:00", "Mars/Olympus", ""};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        assert_false(zone_load(&(struct zone){0}, names[i]));
}

RUN_TESTS(CASE(only_a_zone_file_without_leap_seconds_is_a_zone),
          CASE(every_zone_has_the_offsets_that_the_c_library_gives),
          CASE(a_local_time_that_came_twice_is_the_first_and_a_skipped_one_counts_on))
