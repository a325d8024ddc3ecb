#include <time.h>

#include "core/base/moment.h"
#include "core/base/names.h"
#include "core/base/queue.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "tests/support/check.h"

TEST(times_are_read_as_people_write_them)
{
    static const struct {
        const char *text;
        int64_t ms;
    } cases[] = {{"2026-01-05T02:14:07.120Z", 1767579247120},
                 {"2026-01-05t03:14:07.1209+01:00", 1767579247120},
                 {"2026-01-05T03:14:07.12 01:00", 1767579247120},
                 {"2026-01-04 20:44:07-0530", 1767579247000},
                 {"2026-01-05T02:14Z", 1767579240000},
                 {"2026-01-05", 1767571200000},
                 {"2024-02-29", 1709164800000},
                 {"1767579247.12", 1767579247120},
                 {"-2h", 800000},
                 {"now", 8000000}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int64_t ms;
        assert_true(timestamp_parse(cases[i].text, 8000000, &ms));
        assert_int_equal(ms, cases[i].ms);
    }
    static const char *const bad[] = {"",           "yesterday",           "2026-02-29",
                                      "2026-13-01", "2026-01-05T02:14:07", "2026-01-05T24:00:00Z",
                                      "-2",         "1767579247120000",    "2026-01-05x",
                                      "1.2.3"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(timestamp_parse(bad[i], 0, &(int64_t){0}));
}

TEST(the_calendar_agrees_with_the_c_library)
{
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        time_t second = (time_t)((int64_t)random_below(&seed, UINT32_MAX) - INT32_MAX);
        char expected[40];
        strftime(expected, sizeof expected, "%Y-%m-%dT%H:%M:%S.007Z", gmtime(&second));
        assert_string_equal(timestamp_format(second * MS_PER_S + 7).text, expected);
        int64_t back;
        assert_true(timestamp_parse(expected, 0, &back));
        assert_int_equal(back, second * MS_PER_S + 7);
    }
    assert_string_equal(timestamp_format(4107542400000).text, "2100-03-01T00:00:00.000Z");
    assert_string_equal(timestamp_format(INT64_MAX).text, "9999-12-31T23:59:59.999Z");
    assert_string_equal(timestamp_format(INT64_MIN).text, "0001-01-01T00:00:00.000Z");
}

TEST(numbers_and_durations)
{
    uint64_t number;
    assert_true(text_to_number("010", &number) && number == 10);
    assert_true(text_to_number("0X1f", &number) && number == 31);
    static const char *const bad[] = {"", "-1", "0x", "1 ", "1e3", "18446744073709551616"};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(text_to_number(bad[i], &number));
    int64_t ns;
    assert_true(text_to_duration("1.5 S", 0, &ns) && ns == 1500000000);
    assert_true(text_to_duration("7", NS_PER_S, &ns) && ns == 7000000000);
    assert_true(text_to_duration("2 Hours", 0, &ns) && ns == 7200000000000);
    assert_true(text_to_duration("1week", 0, &ns) && ns == 604800000000000);
    static const char *const bad_times[] = {"6 months", "1 s,sec", "10",        "ms", "-1s",
                                            "1e3s",     "nans",    "99999999d", "1 x"};
    for (size_t i = 0; i < COUNT_OF(bad_times); i++)
        assert_false(text_to_duration(bad_times[i], 0, &ns));
}

TEST(text_is_made_safe_to_print)
{
    char text[] = "Kam\xC3\xA9ra\n\x1B[2J \xC0\xAF \xED\xA0\x80 \xC2\x9B";
    assert_string_equal(text_make_printable(text), "Kam\xC3\xA9ra??[2J ?? ??? ??");
    char cut[5];
    TEXT_SET(cut, "%s", "abc\xC3\xA9");
    assert_string_equal(cut, "abc?");
}

TEST(a_near_miss_gets_a_suggestion)
{
    static const char *const names[] = {NULL, "read-only", "monitor", "control"};
    assert_int_equal(names_find(NAMES(names), "READ_ONLY"), 1);
    assert_int_equal(names_find(NAMES(names), "read"), -1);
    assert_string_equal(names_suggest(NAMES(names), "contorl").text, "Did you mean 'control'?");
    assert_string_equal(names_suggest(NAMES(names), "x").text,
                        "Use one of: read-only, monitor, control.");
}

TEST(a_queue_keeps_its_order_as_it_wraps_and_grows)
{
    struct queue queue = QUEUE_OF(int);
    uint64_t seed = 2;
    for (int in = 0, out = 0; in < 5000;) {
        if (queue.count && random_below(&seed, 5) < 2) {
            assert_int_equal(*(int *)queue_at(&queue, 0), out++);
            queue_drop(&queue, 1);
        } else {
            queue_push(&queue, &in);
            in++;
        }
    }
    queue_free(&queue);
}

RUN_TESTS(CASE(times_are_read_as_people_write_them), CASE(the_calendar_agrees_with_the_c_library),
          CASE(numbers_and_durations), CASE(text_is_made_safe_to_print),
          CASE(a_near_miss_gets_a_suggestion), CASE(a_queue_keeps_its_order_as_it_wraps_and_grows))
