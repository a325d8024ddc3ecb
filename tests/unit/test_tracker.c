#include "tests/support/rig.h"

#define LOSS 0x10000U

static void start_locked(void)
{
    RIG(.map = XILINX_MAP);
    WORD(0x00) = LOCKED_1080I50;
    rig_poll();
    assert_string_equal(rig_events(), "state_changed");
}

static void step(uint32_t status, uint32_t added)
{
    WORD(0x00) = status;
    WORD(0x08) =
        ((WORD(0x08) + added) & 0xFFFF) | ((WORD(0x08) & 0xFFFF0000) + (added & 0xFFFF0000));
    rig_poll();
}

struct spans {
    size_t count;
    int64_t ms_in[CHANNEL_STATES];
};

/* Also checks that no two overlap. */
static struct spans add_up_spans(void)
{
    struct spans spans = {0};
    const struct record *open = NULL;
    int64_t covered_ms = 0;
    for (size_t i = 0; i < rig.records.count; i++) {
        const struct record *record = queue_at(&rig.records, i);
        if (record->kind == RECORD_SPAN) {
            assert_null(open);
            assert_true(record->time_ms >= covered_ms);
            spans.count++;
            open = record;
        }
        if (open && (record->kind == RECORD_SPAN_END || open->span.merged)) {
            covered_ms = open->span.merged ? open->span.end_ms : record->time_ms;
            spans.ms_in[open->span.view.state] += covered_ms - open->time_ms;
            open = NULL;
        }
    }
    return spans;
}

TEST(a_steady_channel_says_nothing)
{
    start_locked();
    size_t records = rig.records.count;
    rig_run(3600 * 1000);
    assert_int_equal(rig.records.count, records);
}

TEST(acquiring_becomes_unknown_format_after_a_second)
{
    start_locked();
    step(0, LOSS);
    WORD(0x00) = RATE_LOCK_ONLY;
    rig_run(1000);
    assert_int_equal(STATUS.view.state, STATE_ACQUIRING);
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);
    assert_int_equal(STATUS.since_ms, rig.now.wall_ms);
    step(LOCKED_720P50, 0);
    assert_string_equal(rig_events(), "lock_lost state_changed lock_acquired format_changed");
    assert_text(sdi_format_name(rig_last(RECORD_EVENT)->event.previous_format), "1080i50");
}

TEST(glitches_between_polls_show_with_their_count)
{
    start_locked();
    step(LOCKED_1080I50, 3 * LOSS);
    rig_poll();
    assert_string_equal(rig_events(), "lock_lost*3 lock_acquired*3");
    assert_true(rig_last(RECORD_EVENT)->event.between_polls);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(STATUS.totals.errored_seconds, 1);
}

TEST(one_loss_counts_once_whichever_register_shows_it_first)
{
    for (int counter_at = 0; counter_at < 5; counter_at++) {
        start_locked();
        static const uint32_t flags[] = {LOCKED_1080I50, 0, 0, LOCKED_1080I50};
        for (int poll = 0; poll < 4; poll++) /* at 4, the counter misses it altogether */
            step(flags[poll], poll == counter_at ? LOSS : 0);
        rig_run(2000);
        assert_string_equal(rig_events(), "lock_lost lock_acquired");
        step(LOCKED_1080I50, LOSS);
        rig_poll();
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 2);
    }
}

TEST(errors_during_acquisition_are_kept_apart)
{
    start_locked();
    step(0, LOSS + 15);
    step(0, 1000); /* noise on an open input */
    step(RATE_LOCK_ONLY, 20);
    step(LOCKED_1080I50, 30);
    step(LOCKED_720P50, 40);
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    assert_int_equal(STATUS.totals.acquisition_crc, 105);
    step(LOCKED_720P50, 1);
    assert_int_equal(TOTAL(COUNTER_CRC), 1);
}

TEST(a_crc_storm_is_one_event_a_second)
{
    start_locked();
    step(LOCKED_1080I50, 7);
    assert_string_equal(rig_events(), "crc_errors*7");
    for (int poll = 1; poll < 6000; poll++)
        step(LOCKED_1080I50, 7);
    rig_run(2000);
    assert_int_equal(rig_event_sum(EVENT_CRC_ERRORS), 42000);
    assert_int_equal(TOTAL(COUNTER_CRC), 42000);
    assert_in_range(rig_event_count(EVENT_CRC_ERRORS), 60, 62);
    assert_int_equal(STATUS.totals.errored_seconds, 61);
}

TEST(flapping_gives_few_rows_and_exact_times)
{
    for (int ends_locked = 0; ends_locked < 2; ends_locked++) {
        start_locked();
        for (int poll = 0; poll < 5999 + ends_locked; poll++)
            step(poll % 2 ? LOCKED_1080I50 : 0, poll % 2 ? 0 : LOSS);
        rig_run(2000);
        assert_int_equal(rig_last(RECORD_EVENT)->event.type,
                         ends_locked ? EVENT_LOCK_ACQUIRED : EVENT_LOCK_LOST);
        assert_int_equal(rig_event_sum(EVENT_LOCK_LOST), 3000);
        assert_in_range(rig_event_count(EVENT_LOCK_LOST), 60, 62);
        monitor_stop(rig.monitor, rig.now);
        struct spans spans = add_up_spans();
        assert_int_equal(spans.ms_in[STATE_NO_SIGNAL], ends_locked ? 30000 : 31990);
        assert_int_equal(spans.ms_in[STATE_LOCKED], ends_locked ? 32000 : 30000);
        assert_in_range(spans.count, 100, 400);
    }
}

TEST(each_new_format_is_told_but_a_storm_of_them_is_bounded)
{
    start_locked();
    for (uint32_t code = 4; code < 13; code++)
        step(code << 4 | 0xC, 0);
    assert_int_equal(rig_event_count(EVENT_FORMAT_CHANGED), 9);
    uint64_t changes = 9;
    for (; changes < 6000; changes++)
        step((uint32_t)(4 + changes % 9) << 4 | 0xC | (changes & 1 ? 0x100 : 0), 0);
    rig_run(2000);
    assert_int_equal(rig_event_sum(EVENT_FORMAT_CHANGED), changes);
    assert_in_range(rig_event_count(EVENT_FORMAT_CHANGED), 60, 100);
}

TEST(a_late_vpid_is_one_format_change_and_not_two)
{
    start_locked();
    step(0, LOSS);
    step(0x23E, 0); /* level B */
    rig_run(60);
    WORD(0x04) = 0x0120498A;
    step(0x63E, 0);
    rig_run(2000);
    assert_string_equal(rig_events(), "lock_lost lock_acquired format_changed");
    step(0x63E, 0);
    WORD(0x04) = 0x0120598A; /* HLG */
    rig_poll();
    assert_string_equal(rig_events(), "vpid_changed");
}

TEST(a_stall_or_a_clock_step_is_not_up_time)
{
    for (int stalled = 0; stalled < 2; stalled++) {
        start_locked();
        rig_run(1000);
        rig.now.wall_ms += 60000;
        rig.now.mono_ns += stalled ? 60 * NS_PER_S : 0;
        step(LOCKED_1080I50, 4);
        rig_run(1000);
        monitor_stop(rig.monitor, rig.now);
        assert_int_equal(add_up_spans().ms_in[STATE_LOCKED], 2000);
        assert_int_equal(TOTAL(COUNTER_CRC), 4);
    }
}

static uint64_t sum_of_counts(enum counter counted)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < rig.records.count; i++) {
        const struct record *record = queue_at(&rig.records, i);
        sum += record->kind == RECORD_COUNTS ? record->counts.added[counted] : 0;
    }
    return sum;
}

TEST(totals_events_and_history_agree_with_the_truth)
{
    for (uint64_t seed = 1; seed <= 40; seed++) {
        uint64_t random = seed, losses = 0, errors = 0;
        int64_t locked_ms = 10;
        uint32_t calm = 2 + random_below(&random, 200);
        bool locked = true;
        start_locked();
        for (int poll = 0; poll < 3000; poll++) {
            bool was_locked = locked;
            locked ^= random_below(&random, calm) == 0;
            uint32_t lost = (was_locked && !locked) + (random_below(&random, calm) == 0) * 2U;
            uint32_t crc = random_below(&random, calm) < 3 ? random_below(&random, 700) : 0;
            step(locked ? LOCKED_1080I50 : random_below(&random, 3), lost * LOSS + crc);
            losses += lost;
            errors += was_locked && locked ? crc : 0;
            locked_ms += locked && poll < 2999 ? 10 : 0;
        }
        monitor_stop(rig.monitor, rig.now);
        assert_int_equal(rig_event_sum(EVENT_LOCK_LOST), losses);
        assert_int_equal(sum_of_counts(COUNTER_LOCK_LOSSES), losses);
        assert_int_equal(rig_event_sum(EVENT_CRC_ERRORS), errors);
        assert_int_equal(sum_of_counts(COUNTER_CRC), errors);
        assert_int_equal(add_up_spans().ms_in[STATE_LOCKED], locked_ms);
        assert_in_range(rig_event_count(EVENT_LOCK_LOST), 1, 70);
    }
}

RUN_TESTS(CASE(a_steady_channel_says_nothing),
          CASE(acquiring_becomes_unknown_format_after_a_second),
          CASE(glitches_between_polls_show_with_their_count),
          CASE(one_loss_counts_once_whichever_register_shows_it_first),
          CASE(errors_during_acquisition_are_kept_apart), CASE(a_crc_storm_is_one_event_a_second),
          CASE(flapping_gives_few_rows_and_exact_times),
          CASE(each_new_format_is_told_but_a_storm_of_them_is_bounded),
          CASE(a_late_vpid_is_one_format_change_and_not_two),
          CASE(a_stall_or_a_clock_step_is_not_up_time),
          CASE(totals_events_and_history_agree_with_the_truth))
