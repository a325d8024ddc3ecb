/* Who is told what, and when: through the alarm sink. A last alarm shows that no more came. */
#include "tests/support/notify_rig.h"

TEST(an_incident_is_one_message_for_each_phase)
{
    rig_start(1, NULL, 0);
    struct alarm one = rig_alarm(1, "cam1"), other = rig_alarm(2, "feed1");
    struct alarm three = rig_alarm(3, "cam2");
    three.incident = 1;
    one.severity = SEVERITY_WARNING;
    TEXT_SET(three.cause, "router=A");
    CHANGED(one, other, three);
    CHANGED(cleared(one), rig_alarm(4, "cam1"), cleared(three));
    assert_received(0, "raised 1 3; raised 2; cleared 1 3; raised 4; ");
    assert_text(message_text(received(0, 0), "summary"),
                "[north] Critical: Signal lost, 2 alarms sharing router=A: Camera 1, Camera 2");
    assert_text(message_text(received(0, 1), "summary"), "[north] Critical: Signal lost on Feed 1");
    assert_string_not_equal(message_text(received(0, 0), "id"), message_text(received(0, 1), "id"));
    assert_int_equal(status_of(0).delivered, 4);
}

TEST(routes_by_severity_and_group)
{
    rig.setups[0].min_severity = SEVERITY_CRITICAL;
    rig.setups[1].groups = "other,STUDIO";
    rig_start(2, NULL, 0);
    struct alarm mild = rig_alarm(1, "cam1"), rack2 = rig_alarm(4, ""), own = rig_alarm(5, "");
    mild.severity = SEVERITY_WARNING;
    TEXT_SET(rack2.device, "rack2");
    *own.device = '\0';
    CHANGED(mild, rig_alarm(2, "feed1"), rig_alarm(3, ""), rack2, own);
    CHANGED(cleared(mild), cleared(rack2), cleared(own));
    assert_received(0, "raised 2; raised 3; raised 4; raised 5; cleared 4; cleared 5; ");
    assert_received(1, "raised 1; raised 3; raised 5; cleared 1; cleared 5; ");
}

TEST(a_silence_holds_back_the_raising_but_not_a_clearing)
{
    rig_start(1, NULL, 0);
    struct alarm never = rig_alarm(1, "cam1"), later = rig_alarm(2, "cam2");
    never.silenced = later.silenced = true;
    CHANGED(never, later);
    CHANGED(cleared(never), rig_alarm(3, "feed1"));
    for (int i = 0; i < 4; i++) {
        later.silenced = i % 2;
        CHANGED(later);
    }
    CHANGED(cleared(later));
    assert_received(0, "raised 3; raised 2; cleared 2; ");
}

TEST(reminds_of_unacknowledged_alarms)
{
    rig.setups[0].remind_ns = 600 * NS_PER_S;
    rig_start(1, NULL, 0);
    struct alarm seen = rig_alarm(1, "cam1"), hushed = rig_alarm(2, "cam2");
    CHANGED(seen, hushed, rig_alarm(3, "feed1"));
    hushed.silenced = true;
    seen.acknowledged_ms = rig_now().wall_ms;
    TEXT_SET(seen.acknowledged_by, "ops");
    TEXT_SET(seen.note, "on it");
    CHANGED(hushed, seen);
    CHANGED(seen);
    assert_received(0, "raised 1; raised 2; raised 3; acknowledged 1; ");
    assert_text(message_text(received(0, 3), "summary"),
                "[north] Acknowledged: Signal lost on Camera 1; by ops: on it");
    rig.ahead_ns += 600 * NS_PER_S;
    assert_received(0, "raised 1; raised 2; raised 3; acknowledged 1; reminder 3; ");
    rig.ahead_ns += 599 * NS_PER_S;
    CHANGED(cleared(seen));
    assert_received(0, "raised 1; raised 2; raised 3; acknowledged 1; reminder 3; cleared 1; ");
}

TEST(backs_off_and_keeps_the_order)
{
    rig.answers[0] = FAILS;
    rig_start(1, NULL, 0);
    CHANGED(rig_alarm(1, "cam1"));
    CHANGED(cleared(rig_alarm(1, "cam1")));
    static const int64_t waits_s[] = {1, 2, 4, 8, 16, 30, 30};
    for (size_t i = 0; i < COUNT_OF(waits_s); i++) {
        rig.ahead_ns += i ? waits_s[i - 1] * NS_PER_S : 0;
        EVENTUALLY(status_of(0).failed == i + 1);
        assert_int_equal(status_of(0).next_attempt_ms, rig_now().wall_ms + waits_s[i] * MS_PER_S);
    }
    assert_text(rig_trouble(), "a: mock port 1: not today");
    assert_int_equal(status_of(0).queued, 2);
    assert_int_equal(status_of(0).last_success_ms, 0);

    rig.answers[0] = TAKES;
    assert_int_equal(notify_hooks(rig.notify).test(rig.notify, "c"), NOTIFY_TEST_UNKNOWN_ID);
    assert_int_equal(notify_hooks(rig.notify).test(rig.notify, "A"), NOTIFY_TEST_QUEUED);
    assert_received(0, "raised 1; cleared 1; test; ");
    assert_text(rig_trouble(), "");
    assert_int_equal(status_of(0).last_success_ms, rig_now().wall_ms);
    assert_int_equal(status_of(0).next_attempt_ms, 0);
}

TEST(a_rejected_message_does_not_block_the_rest)
{
    rig.answers[0] = REJECTS;
    rig_start(1, NULL, 0);
    CHANGED(rig_alarm(1, "cam1"), rig_alarm(2, "cam2"));
    for (uint64_t failed = 1; failed <= 3; failed++) {
        EVENTUALLY(status_of(0).failed == failed);
        assert_int_equal(status_of(0).dropped, failed == 3);
        rig.answers[0] = failed == 3 ? TAKES : REJECTS;
        rig.ahead_ns += 30 * NS_PER_S;
    }
    assert_received(0, "raised 2; ");
}

TEST(a_receiver_that_hangs_delays_no_other)
{
    rig.answers[0] = HANGS;
    rig_start(2, NULL, 0);
    CHANGED(rig_alarm(1, "cam1"));
    assert_received(1, "raised 1; ");
    CHANGED(rig_alarm(2, "cam2"));
    assert_received(1, "raised 1; raised 2; ");
    assert_int_equal(status_of(0).queued, 2);
    rig.answers[0] = TAKES;
    assert_received(0, "raised 1; raised 2; ");
}

TEST(the_heartbeat_stops_with_the_polling)
{
    rig.setups[0].heartbeat_ns = 60 * NS_PER_S;
    rig_start(1, NULL, 0);
    rig_trouble();
    assert_received(0, "heartbeat; ");
    rig.ahead_ns += 60 * NS_PER_S;
    for (int i = 0; i < 2; i++) {
        notify_hooks(rig.notify).test(rig.notify, "a");
        EVENTUALLY(status_of(0).queued == 0);
    }
    assert_received(0, "heartbeat; test; test; ");
    rig_trouble();
    assert_received(0, "heartbeat; test; test; heartbeat; ");
    assert_text(message_text(received(0, 3), "site"), "north");
}

RUN_TESTS(RIG_CASE(an_incident_is_one_message_for_each_phase),
          RIG_CASE(routes_by_severity_and_group),
          RIG_CASE(a_silence_holds_back_the_raising_but_not_a_clearing),
          RIG_CASE(reminds_of_unacknowledged_alarms), RIG_CASE(backs_off_and_keeps_the_order),
          RIG_CASE(a_rejected_message_does_not_block_the_rest),
          RIG_CASE(a_receiver_that_hangs_delays_no_other),
          RIG_CASE(the_heartbeat_stops_with_the_polling))
