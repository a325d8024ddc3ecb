#include "core/base/timestamp.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/moment.h"
#include "core/base/text.h"

/* The calendar is worked out here because time_t ends in 2038 on 32-bit boards. */
static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

static int64_t days_before_year(int year)
{
    int64_t past = year - 1;
    return past * 365 + past / 4 - past / 100 + past / 400 - 719162;
}

int64_t calendar_month_start(int year, int month)
{
    int64_t day = days_before_year(year);
    while (--month > 0)
        day += days_in_month(year, month);
    return day;
}

int calendar_year(int64_t day)
{
    int year = 1972 + (int)(day / 365);
    while (days_before_year(year) > day)
        year--;
    return year;
}

static char *put_digits(char *out, int count, int value, char after)
{
    for (int i = count; i-- > 0; value /= 10)
        out[i] = (char)('0' + value % 10);
    out[count] = after;
    return out + count + 1;
}

struct timestamp timestamp_format(int64_t wall_ms)
{
    wall_ms = wall_ms < TIMESTAMP_FIRST_MS ? TIMESTAMP_FIRST_MS : wall_ms;
    wall_ms = wall_ms > TIMESTAMP_LAST_MS ? TIMESTAMP_LAST_MS : wall_ms;
    int64_t day = wall_ms / MS_PER_DAY - (wall_ms % MS_PER_DAY < 0);
    int ms = (int)(wall_ms - day * MS_PER_DAY);
    int year = calendar_year(day);
    day -= days_before_year(year);
    int month = 1;
    while (month < 12 && day >= days_in_month(year, month))
        day -= days_in_month(year, month++);

    /* Every answer has one, and printf would be much of what a small answer costs. */
    struct timestamp stamp = {0};
    char *out = put_digits(stamp.text, 4, year, '-');
    out = put_digits(put_digits(out, 2, month, '-'), 2, (int)day + 1, 'T');
    out = put_digits(put_digits(out, 2, ms / 3600000, ':'), 2, ms / 60000 % 60, ':');
    put_digits(put_digits(out, 2, ms / 1000 % 60, '.'), 3, ms % 1000, 'Z');
    return stamp;
}

static bool take_digits(const char **cursor, int count, int limit, int *value)
{
    for (*value = 0; count > 0; count--) {
        if (!isdigit((unsigned char)**cursor))
            return false;
        *value = *value * 10 + (*(*cursor)++ - '0');
    }
    return *value <= limit;
}

static bool take_any(const char **cursor, const char *choices)
{
    if (!**cursor || !strchr(choices, **cursor))
        return false;
    ++*cursor;
    return true;
}

static bool take_date(const char **cursor, int64_t *days)
{
    int year, month, day;
    if (!take_digits(cursor, 4, 9999, &year) || !take_any(cursor, "-") ||
        !take_digits(cursor, 2, 12, &month) || !take_any(cursor, "-") ||
        !take_digits(cursor, 2, 31, &day))
        return false;
    if (year < 1 || month < 1 || day < 1 || day > days_in_month(year, month))
        return false;
    *days = calendar_month_start(year, month) + day - 1;
    return true;
}

static bool take_time_of_day(const char **cursor, int64_t *ms)
{
    int hour, minute, second = 0;
    if (!take_digits(cursor, 2, 23, &hour) || !take_any(cursor, ":") ||
        !take_digits(cursor, 2, 59, &minute))
        return false;
    if (take_any(cursor, ":") && !take_digits(cursor, 2, 60, &second))
        return false;
    *ms = ((hour * 60 + minute) * 60 + second) * MS_PER_S;
    if (take_any(cursor, ".")) {
        if (!isdigit((unsigned char)**cursor))
            return false;
        for (int64_t scale = 100; isdigit((unsigned char)**cursor); scale /= 10)
            *ms += (*(*cursor)++ - '0') * scale;
    }
    return true;
}

static bool take_offset(const char **cursor, int64_t *ms)
{
    int hour = 0, minute = 0;
    int sign = **cursor == '-' ? -1 : 1;
    if (!take_any(cursor, "Zz")) {
        if (!take_any(cursor, "+- ") || !take_digits(cursor, 2, 23, &hour))
            return false;
        take_any(cursor, ":");
        if (!take_digits(cursor, 2, 59, &minute))
            return false;
    }
    *ms = MS_PER_S * 60 * sign * (hour * 60 + minute);
    return true;
}

static bool parse_calendar(const char *text, int64_t *wall_ms)
{
    int64_t days, time_of_day = 0, offset = 0;
    if (!take_date(&text, &days))
        return false;
    if (take_any(&text, "Tt ") &&
        !(take_time_of_day(&text, &time_of_day) && take_offset(&text, &offset)))
        return false;
    *wall_ms = days * MS_PER_DAY + time_of_day - offset;
    return *text == '\0';
}

bool timestamp_parse_local(const char *text, int64_t *local_ms)
{
    int64_t days, time_of_day = 0;
    if (!take_date(&text, &days) ||
        (take_any(&text, "Tt ") && !take_time_of_day(&text, &time_of_day)))
        return false;
    *local_ms = days * MS_PER_DAY + time_of_day;
    return *text == '\0';
}

bool timestamp_parse(const char *text, int64_t now_ms, int64_t *wall_ms)
{
    int64_t ago_ns = 0;
    if (strcasecmp(text, "now") == 0 || (*text == '-' && text_to_duration(text + 1, 0, &ago_ns))) {
        *wall_ms = now_ms - ago_ns / NS_PER_MS;
        return true;
    }
    if (!*text || text[strspn(text, "0123456789.")])
        return parse_calendar(text, wall_ms);
    char *rest;
    double seconds = strtod(text, &rest);
    if (*rest || seconds * MS_PER_S > (double)TIMESTAMP_LAST_MS)
        return false;
    *wall_ms = (int64_t)(seconds * 1000 + 0.5);
    return true;
}
