/* Reports and buckets against a count of every tick and second, over seeded scenarios. */
#include <stdlib.h>

#include "core/store/read/history.h"
#include "tests/support/archive.h"

enum { TICK_MS = 250, TICKS_PER_S = 4, SECONDS = 27 * 3600, TICKS = SECONDS * TICKS_PER_S };
enum { SCENARIOS = 10, QUESTIONS = 25 };
#define START_MS (JANUARY_5_MS - 90 * MS_PER_MINUTE)

/* In the order in which one hides another, where the clock showed a time twice. */
enum use { UP, EXCLUDED, DOWN };

/* The severe counts are 30% of the lines in a second, rounded up; in SD, of the fields. */
static const struct kind {
    struct channel_view view;
    const char *format;
    enum use use;
    int kilobits_per_ms;
    uint64_t severe;
} kinds[] = {
    {{.state = STATE_UNOBSERVED}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_LOCKED, .link.standard = SDI_HD}, "1080i50", UP, 1485, 8438},
    {{.state = STATE_LOCKED, .link.standard = SDI_HD, .optional = true},
     "720p59.94",
     UP,
     1485,
     13487},
    {{.state = STATE_LOCKED, .link.standard = SDI_12G}, "2160p50", UP, 11880, 16875},
    {{.state = STATE_LOCKED, .link.standard = SDI_SD}, "625i50", UP, 270, 15},
    {{.state = STATE_NO_SIGNAL}, NULL, DOWN, 0, 0},
    {{.state = STATE_NO_SIGNAL}, NULL, DOWN, 0, 0},
    {{.state = STATE_ACQUIRING, .link.standard = SDI_HD}, NULL, DOWN, 0, 0},
    {{.state = STATE_UNKNOWN_FORMAT, .link.standard = SDI_3G}, NULL, DOWN, 2970, 0},
    {{.state = STATE_NO_SIGNAL, .optional = true}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_NO_SIGNAL, .maintenance = true}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_LOCKED, .test_mode = TEST_MODE_LOOPBACK}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_NO_SIGNAL, .test_mode = TEST_MODE_LOOPBACK}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_LOCKED, .test_mode = TEST_MODE_PATTERN}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_NO_SIGNAL, .test_mode = TEST_MODE_PATTERN}, NULL, DOWN, 0, 0},
    {{.state = STATE_UNREACHABLE}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_DISABLED}, NULL, EXCLUDED, 0, 0},
    {{.state = STATE_LOCKED, .link.standard = SDI_HD, .concern = CONCERN_FAULT},
     "1080i50",
     UP,
     1485,
     8438},
    {{.state = STATE_LOCKED, .link.standard = SDI_HD, .concern = CONCERN_UNEXPECTED_FORMAT},
     "1080i50",
     UP,
     1485,
     8438}};
enum { IDLE_KIND = 9 };

static struct tick {
    uint8_t kind;
    int32_t from, to; /* of its span */
} ticks[TICKS];
static struct second {
    uint64_t counts[PER_SECOND_COUNTERS];
    int first_tick; /* with an error, from 1 */
    bool judged, errored, severe, unavailable;
} seconds[SECONDS];
static uint64_t seed;

static int64_t ms_of(int tick)
{
    return START_MS + (int64_t)tick * TICK_MS;
}

static int pick(int limit)
{
    return (int)random_below(&seed, (uint32_t)limit);
}

static void add_errors(int tick, const struct kind *kind)
{
    static const enum counter others[] = {COUNTER_LOCK_LOSSES, COUNTER_ANC, COUNTER_PACKETS_LOST};
    struct second *second = &seconds[tick / TICKS_PER_S];
    enum counter counted = kind->view.link.standard == SDI_SD ? COUNTER_EDH : COUNTER_CRC;
    uint64_t count = pick(4) ? kind->severe - (uint64_t)!pick(8) : 1;
    if (!pick(10)) {
        counted = others[pick(COUNT_OF(others))];
        count = 1;
    }
    archive_errors(ms_of(tick), counted, count);
    second->counts[counted] += count;
    second->first_tick = second->first_tick ? second->first_tick : tick + 1;
}

static void add_span(int from, int to)
{
    size_t index = pick(3) ? 1 + (size_t)pick(6) : (size_t)pick(COUNT_OF(kinds));
    struct channel_view view = kinds[index].view;
    view.format = sdi_format_named(kinds[index].format);
    if (index == 0)
        return;
    archive_span(view, ms_of(from), ms_of(to));
    for (struct tick *tick = &ticks[from]; tick < &ticks[to]; tick++) {
        int worse = (int)kinds[index].use - (int)kinds[tick->kind].use;
        bool earlier = from < tick->from || (from == tick->from && to < tick->to);
        if (tick->kind == 0 || worse > 0 || (worse == 0 && earlier))
            *tick = (struct tick){(uint8_t)index, from, to};
    }
    int first = from + pick(to - from), end = first + pick(2) * pick(30) * TICKS_PER_S;
    for (int tick = first; kinds[index].use == UP && tick < to && tick < end; tick += TICKS_PER_S)
        add_errors(tick, &kinds[index]);
}

/* Calm hours, and storms whose spans are about as long as the ten-second rule. */
static void play(void)
{
    static const int longest[] = {4, 48, 48, 48, 48, 48, 48, 48, 400, 400};
    for (int at = 0, to; at < TICKS; at = to) {
        to = at + 1 + pick(pick(60) ? longest[pick(COUNT_OF(longest))] : 40000);
        if (!pick(8)) /* just before, on or after a whole minute */
            to = (int)time_max(at + 1, time_ceil(to, 60 * TICKS_PER_S) + (pick(3) - 1) * pick(44));
        to = to < TICKS ? to : TICKS;
        add_span(at, to);
        if (!pick(100)) {
            archive_commit(ms_of(to));
            archive_do_housekeeping((size_t)pick(4));
        }
        if (!pick(200) && to < TICKS) /* the clock is set back */
            to -= pick((int)time_min(to, 4000));
    }
}

static void judge_second(int index)
{
    struct second *second = &seconds[index];
    uint64_t severe_edh = 15, severe_crc = 5395; /* where no signal shows: 720p23.98 */
    second->errored = second->judged = second->first_tick;
    for (int tick = index * TICKS_PER_S; tick < (index + 1) * TICKS_PER_S; tick++) {
        const struct kind *kind = &kinds[ticks[tick].kind];
        second->judged |= kind->use != EXCLUDED;
        second->severe |= kind->use == DOWN;
        if (kind->use == UP)
            severe_crc = kind->view.link.standard == SDI_SD ? 4688 : kind->severe;
    }
    second->severe |= second->counts[COUNTER_LOCK_LOSSES] ||
                      second->counts[COUNTER_CRC] >= severe_crc ||
                      second->counts[COUNTER_EDH] >= severe_edh;
    second->errored |= second->severe;
}

static void judge(void)
{
    for (int i = 0; i < SECONDS; i++)
        judge_second(i);
    bool unavailable = false;
    for (int i = 0; i < SECONDS; i++) {
        int alike = 0;
        while (alike < 10 && i + alike < SECONDS && seconds[i + alike].judged &&
               seconds[i + alike].severe == seconds[i].severe)
            alike++;
        unavailable = seconds[i].judged && (alike == 10 ? seconds[i].severe : unavailable);
        seconds[i].unavailable = unavailable;
    }
}

static void count_tick(struct history_bucket *bucket, int tick)
{
    const struct kind *kind = &kinds[ticks[tick].kind];
    const struct second *second = &seconds[tick / TICKS_PER_S];
    bool maintenance = kind->view.maintenance || (kind->view.test_mode && kind->use == EXCLUDED);
    bucket->ms_in[maintenance ? CHANNEL_STATES : kind->view.state] += TICK_MS;
    bucket->idle_ms += ticks[tick].kind == IDLE_KIND ? TICK_MS : 0;
    bucket->unexpected_format_ms += kind->view.concern == CONCERN_UNEXPECTED_FORMAT ? TICK_MS : 0;
    bool warns = kind->view.state == STATE_ACQUIRING || kind->view.concern == CONCERN_FAULT ||
                 (kind->view.test_mode && kind->use == EXCLUDED);
    bucket->warning_ms += warns ? TICK_MS : 0;
    if (second->first_tick != tick + 1)
        return;
    bucket->errored_seconds++;
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        bucket->counts[i] += second->counts[i];
}

static struct summary count(int from, int to)
{
    struct summary sum = {0};
    int64_t outage_ms = 0, kind_ms[COUNT_OF(kinds)] = {0};
    for (int tick = from; tick < to; tick++) {
        count_tick(&sum.bucket, tick);
        kind_ms[ticks[tick].kind] += TICK_MS;
        outage_ms = kinds[ticks[tick].kind].use == DOWN ? outage_ms + TICK_MS : 0;
        sum.outages.count += outage_ms == TICK_MS;
        sum.outages.longest_ms = time_max(sum.outages.longest_ms, outage_ms);
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        *(kinds[i].view.link.standard == SDI_SD ? &sum.edh_kilobits : &sum.crc_kilobits) +=
            kind_ms[i] * kinds[i].kilobits_per_ms;
        if (kinds[i].format)
            sum.format_ms[sdi_format_named(kinds[i].format) - sdi_formats] += kind_ms[i];
    }
    for (int i = from / TICKS_PER_S; i * TICKS_PER_S < to; i++) {
        bool available = seconds[i].judged && !seconds[i].unavailable;
        sum.seconds.unavailable += seconds[i].unavailable;
        sum.seconds.available += available;
        sum.seconds.errored += available && seconds[i].errored;
        sum.seconds.severe += available && seconds[i].severe;
    }
    return sum;
}

#define assert_same(member) assert_memory_equal(&got.member, &wanted.member, sizeof got.member)

static void check_report(int from, int to)
{
    struct summary got = archive_summary(ms_of(from), ms_of(to)), wanted = count(from, to);
    assert_same(bucket);
    assert_same(seconds);
    assert_same(outages.count);
    assert_same(outages.longest_ms);
    assert_same(format_ms);
    assert_same(crc_kilobits);
    assert_same(edh_kilobits);
}

static void check_buckets(int from, int to, int step)
{
    struct history history;
    struct history_query query = {
        "one", ms_of(from), ms_of(to), (int64_t)step * TICK_MS, ms_of(TICKS), 0};
    assert_int_equal(history_read(archive_reader(), &query, &history), SQLITE_OK);
    for (size_t i = 0; i < history.bucket_count; i++) {
        struct history_bucket wanted = {0};
        for (int tick = from + (int)i * step; tick < from + ((int)i + 1) * step && tick < to;
             tick++)
            count_tick(&wanted, tick);
        assert_memory_equal(&history.buckets[i], &wanted, sizeof wanted);
    }
    history_free(&history);
}

static void ask_questions(void)
{
    static const int units[] = {1, 1, TICKS_PER_S, 60 * TICKS_PER_S, 1800 * TICKS_PER_S};
    check_report(0, TICKS);
    for (int i = 0; i < QUESTIONS; i++) {
        int unit = units[pick(COUNT_OF(units))], from = pick(TICKS);
        if (pick(2)) /* near a change */
            from = (int)time_max(0, ticks[from].from + pick(80) - 60) % TICKS;
        from -= from % unit;
        int to = (int)time_min(TICKS, from + time_ceil(1 + pick(pick(4) ? 2000 : TICKS), unit));
        check_report(from, to);
        check_buckets(from, to, (int)time_ceil(1 + (to - from) / (1 + pick(50)), unit));
    }
}

TEST(reports_equal_a_brute_force_count_before_and_after_rolling_up)
{
    struct g826_seconds seen = {0};
    for (uint64_t scenario = 1; scenario <= SCENARIOS; scenario++) {
        seed = scenario;
        memset(ticks, 0, sizeof ticks);
        memset(seconds, 0, sizeof seconds);
        archive_open(START_MS, (struct retention){0});
        play();
        judge();
        archive_commit(ms_of(TICKS));
        ask_questions();
        archive_do_housekeeping(SIZE_MAX);
        assert_int_equal(archive_sql("SELECT count(DISTINCT period_s) FROM rollups"), 3);
        assert_int_equal(archive_sql("SELECT min(rolled_ms) FROM channels"),
                         ms_of(TICKS) - MS_PER_MINUTE);
        ask_questions();
        g826_add(&seen, count(0, TICKS).seconds);
        assert_int_equal(archive_remove(NULL), 0);
    }
    assert_true(seen.unavailable > 0 && seen.severe > 0 && seen.errored > seen.severe);
}

/* 30% of 1.485 Gb/s is 40,470.6 packets of 1,376 bytes. */
TEST(a_second_that_loses_30_percent_of_its_packets_is_severe)
{
    struct channel_view hd = {.state = STATE_LOCKED, .link.standard = SDI_HD};
    uint64_t counts[PER_SECOND_COUNTERS] = {[COUNTER_PACKETS_LOST] = 40470};
    assert_int_equal(performance_of_errors(&hd, counts), VERDICT_ERRORED);
    counts[COUNTER_PACKETS_LOST]++;
    assert_int_equal(performance_of_errors(&hd, counts), VERDICT_SEVERE);
}

RUN_TESTS(CASE(a_second_that_loses_30_percent_of_its_packets_is_severe),
          CASE(reports_equal_a_brute_force_count_before_and_after_rolling_up))
