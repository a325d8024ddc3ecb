/* The rates that Slack and Teams allow, and what becomes of a batch that is rejected. */
#include "tests/support/notify_rig.h"

extern const struct notifier_kind notifier_slack, notifier_teams;

static struct notifier_kind kind;
static _Atomic int posts;

/* Rejects any batch with alarm 2 in it. */
static enum outcome receive_batch(struct notifier *notifier, json_t *batch)
{
    size_t i;
    json_t *message;
    posts++;
    json_array_foreach (batch, i, message)
        if (message_number(message_worst(message), "id") == 2)
            return OUTCOME_REJECTED;
    json_array_foreach (batch, i, message)
        rig_receive(notifier, message);
    return OUTCOME_DELIVERED;
}

static void start_like(const struct notifier_kind *real)
{
    kind = (struct notifier_kind){.name = real->name,
                                  .burst = real->burst,
                                  .pace_ns = real->pace_ns,
                                  .batch_has_room = real->batch_has_room,
                                  .send_batch = receive_batch};
    rig.setups[0].kind = &kind;
    posts = 0;
    rig_start(1, NULL, 0);
}

/* Long enough for a post that should not be made. A slow machine can only hide a failure. */
static void let_it_try(void)
{
    for (int ms = 0; ms < 120 && status_of(0).queued; ms++)
        usleep(1000);
}

static void assert_rate(int at_once, int64_t then_every_ns)
{
    for (int i = 0; i < at_once; i++) {
        notify_hooks(rig.notify).test(rig.notify, "a");
        EVENTUALLY(status_of(0).queued == 0);
    }
    for (int round = 0; round < 2; round++) {
        rig.ahead_ns += then_every_ns - 1;
        for (int i = 0; i < 10; i++)
            notify_hooks(rig.notify).test(rig.notify, "a");
        let_it_try();
        assert_int_equal(posts, at_once + round);
        rig.ahead_ns += 1;
        EVENTUALLY(status_of(0).queued == 0);
        assert_int_equal(posts, at_once + round + 1);
    }
    assert_int_equal(json_array_size(rig.received[0]), at_once + 20);
}

TEST(slack_gets_one_post_a_second)
{
    start_like(&notifier_slack);
    assert_rate(1, NS_PER_S);
}

/* 4 + 300 / 15 is within 25 in 300 s. */
TEST(teams_gets_four_posts_and_then_one_in_15_s)
{
    start_like(&notifier_teams);
    assert_rate(4, 15 * NS_PER_S);
}

TEST(a_rejected_batch_loses_only_the_message_at_fault)
{
    start_like(&notifier_slack);
    CHANGED(rig_alarm(1, "cam1"), rig_alarm(2, "cam2"), rig_alarm(3, "feed1"));
    /* 1 2 3, 1, 2 3, 2, 2, 3 */
    for (uint64_t attempts = 1; attempts <= 6; attempts++) {
        EVENTUALLY(status_of(0).failed + status_of(0).delivered == attempts);
        rig.ahead_ns += 30 * NS_PER_S;
    }
    assert_received(0, "raised 1; raised 3; ");
    assert_int_equal(status_of(0).dropped, 1);
}

RUN_TESTS(RIG_CASE(slack_gets_one_post_a_second),
          RIG_CASE(teams_gets_four_posts_and_then_one_in_15_s),
          RIG_CASE(a_rejected_batch_loses_only_the_message_at_fault))
