/* The alarm engine, on made-up statuses in made-up time. */
#include <stdio.h>

#include "core/alarm/engine.h"
#include "core/base/text.h"
#include "core/model/signal/format_parse.h"
#include "tests/support/check.h"

enum { CHANNELS = 6 };

/* a, b and c are on the device "left", and d, e and f on "right". */
static struct {
    struct device_setup devices[2];
    struct watched_channel channels[CHANNELS];
    struct channel_status status[CHANNELS];
    char sources[CHANNELS][SOURCE_SIZE];
    struct plant plant;
    struct alarm_policy policy;
    struct alarm_engine *engine;
    struct moment now;
    struct alarm saved[64]; /* by id */
    char told[1024];
} site;

static void take_record(void *context, const struct record *record)
{
    (void)context;
    if (record->kind == RECORD_ALARM)
        site.saved[record->alarm.id] = record->alarm;
}

static void take_news(void *context, const struct packed_queue *alarms)
{
    (void)context;
    struct alarm next, *alarm = &next;
    int64_t last_incident = 0;
    for (size_t cursor = 0; packed_queue_read(alarms, &cursor, alarm);
         last_incident = alarm->incident) {
        size_t used = strlen(site.told);
        bool joins = alarm->incident == last_incident;
        const char *subject = alarm->channel[0] ? alarm->channel : alarm->device;
        if (joins)
            text_append(site.told, sizeof site.told, ",%s", subject);
        else
            text_append(site.told, sizeof site.told, "%s%c%s%s%s%s:%s", used ? " " : "",
                        alarm->cleared_ms ? '-' : '+', alarm_kinds[alarm->type].name,
                        alarm->silenced ? "(silenced)" : "", alarm->cause[0] ? "@" : "",
                        alarm->cause, subject);
    }
}

static const struct channel_status *status_of(const void *context, size_t channel)
{
    (void)context;
    return &site.status[channel];
}

static const char *source_of(const void *context, size_t channel)
{
    (void)context;
    return site.sources[channel];
}

static void note(size_t channel)
{
    alarm_engine_note_channel(site.engine, channel, &site.status[channel], site.now);
}

static void restart(void)
{
    struct alarm_memory memory = {QUEUE_OF(struct alarm), QUEUE_OF(struct silence), 0, 0};
    for (size_t id = 1; site.saved[id].id; id++) {
        memory.last_alarm_id = (int64_t)id;
        if (alarm_is_active(&site.saved[id]))
            queue_push(&memory.alarms, &site.saved[id]);
    }
    if (site.engine)
        alarm_engine_destroy(site.engine);
    struct alarm_hooks hooks = {
        {take_record, NULL}, {.changed = take_news}, {status_of, NULL}, source_of, NULL};
    site.engine = alarm_engine_create(&site.plant, &site.policy, &memory, hooks, site.now);
    queue_free(&memory.alarms);
    for (size_t i = 0; i < CHANNELS; i++)
        note(i);
}

static void start(struct alarm_override *overrides, size_t count)
{
    static const struct hal_map map = {.sides = HAL_BOTH};
    static const char *const tags[CHANNELS] = {"",         "", "router=A", "router=A,room=1",
                                               "router=A", ""};
    if (site.engine)
        alarm_engine_destroy(site.engine);
    memset(&site, 0, sizeof site);
    TEXT_SET(site.devices[0].id, "left");
    TEXT_SET(site.devices[1].id, "right");
    for (size_t i = 0; i < CHANNELS; i++) {
        site.channels[i] =
            (struct watched_channel){NO_GROUPS_OR_TAGS, .device = i / 3, .hardware.map = &map};
        TEXT_SET(site.channels[i].setup.id, "%c", (int)('a' + i));
        site.channels[i].setup.tags = tags[i];
        site.channels[i].setup.groups = i < 3 ? "studio" : "";
        site.status[i].view = (struct channel_view){.state = STATE_LOCKED, .link.standard = SDI_HD};
        site.status[i].details.reads_vpid = true;
    }
    site.plant = (struct plant){site.devices, 2, site.channels, CHANNELS, .site = ""};
    site.policy = (struct alarm_policy){overrides, count};
    site.now = (struct moment){NS_PER_S, INT64_C(1767579247000)};
    restart();
}

/* Returns what the sink was told meanwhile. */
static const char *run(int ms)
{
    site.told[0] = '\0';
    for (; ms > 0; ms -= 100) {
        site.now.mono_ns += ALARM_TICK_NS;
        site.now.wall_ms += 100;
        alarm_engine_tick(site.engine, site.now);
    }
    return site.told;
}

static void set(const char *channels, enum channel_state state)
{
    for (; *channels; channels++) {
        site.status[*channels - 'a'].view.state = state;
        note((size_t)(*channels - 'a'));
    }
}

static void add(enum counter counted, uint64_t count)
{
    site.status[0].totals.counts[counted] += count;
    note(0);
}

TEST(a_lost_signal_is_raised_and_cleared_after_its_delays)
{
    start(NULL, 0);
    set("a", STATE_NO_SIGNAL);
    assert_string_equal(run(1400), "");
    set("a", STATE_LOCKED);
    assert_string_equal(run(60000), "");

    set("a", STATE_NO_SIGNAL);
    run(800);
    set("a", STATE_ACQUIRING);
    assert_string_equal(run(700), "+signal_lost:a");
    assert_int_equal(site.saved[1].raised_ms - site.saved[1].began_ms, 1500);
    assert_int_equal(site.saved[1].severity, SEVERITY_CRITICAL);
    set("a", STATE_LOCKED);
    assert_string_equal(run(1900), "");
    set("a", STATE_NO_SIGNAL);
    assert_string_equal(run(60000), "");
    set("a", STATE_LOCKED);
    assert_string_equal(run(2000), "-signal_lost:a");
}

TEST(channels_that_fail_together_and_share_a_cause_are_one_incident)
{
    static const char *const cases[][2] = {
        {"ab", "+signal_lost@device=left:a,b"},
        {"cde", "+signal_lost@router=A:c,d,e"},
        {"acde", "+signal_lost@router=A:c,d,e +signal_lost:a"},
        {"abcde", "+signal_lost@device=left:a,b,c +signal_lost@router=A:d,e"},
        {"af", "+signal_lost:a +signal_lost:f"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(NULL, 0);
        set(cases[i][0], STATE_NO_SIGNAL);
        assert_string_equal(run(3000), cases[i][1]);
    }
    start(NULL, 0);
    set("a", STATE_NO_SIGNAL);
    run(900);
    set("b", STATE_NO_SIGNAL);
    run(900);
    set("c", STATE_NO_SIGNAL);
    assert_string_equal(run(1200), "+signal_lost@device=left:a,b"); /* 3 s after the first */
    assert_string_equal(run(1000), "+signal_lost:c");
    set("a", STATE_LOCKED);
    run(500);
    set("b", STATE_LOCKED);
    assert_string_equal(run(3000), "-signal_lost@device=left:a,b");
}

TEST(a_device_that_is_still_opening_is_not_yet_unreachable)
{
    struct alarm_override at_once = {BIT(ALARM_DEVICE_UNREACHABLE), RULE_RAISE, "", .groups = ""};
    start(&at_once, 1);
    set("ad", STATE_UNOBSERVED);
    assert_string_equal(run(900), "");
    set("a", STATE_LOCKED);
    assert_string_equal(run(200), "+device_unreachable:right");
}

TEST(an_unreachable_device_is_one_alarm_and_changes_none_of_its_channels)
{
    start(NULL, 0);
    set("a", STATE_NO_SIGNAL);
    run(3000);
    set("b", STATE_NO_SIGNAL);
    run(100);
    set("abc", STATE_UNREACHABLE);
    assert_string_equal(run(60000), "+device_unreachable:left");
    assert_contains(site.saved[2].detail, "3 channels");
    set("abc", STATE_LOCKED);
    assert_string_equal(run(3000), "-signal_lost:a -device_unreachable:left");
}

TEST(each_symptom_has_its_alarm)
{
    start(NULL, 0);
    struct channel_status *status = site.status;
    assert_string_equal(run(60000), ""); /* HD without a VPID is normal */
    sdi_set_add(&status[0].expect.plain, sdi_format_parse("1080i50"));
    status[0].view.format = sdi_format_parse("720p50");
    status[0].meets_expect = SDI_NO;
    status[1].view.link.standard = SDI_3G;
    status[2].vpid_agrees = SDI_NO;
    status[3].details.flags[HAL_BLACK] = status[3].details.flags[HAL_FROZEN] = SDI_YES;
    status[4].details.flags[HAL_FROZEN] = SDI_YES;
    status[5].faults = BIT(FAULT_TX_CABLE) | BIT(FAULT_LEG_SWAPPED) | BIT(FAULT_DRIFT);
    set("abcdef", STATE_LOCKED);
    assert_string_equal(run(3000), "+unexpected_format:a +rx_fault:f +tx_fault:f");
    assert_string_equal(site.saved[1].detail, "720p50, where it should be 1080i50");
    assert_string_equal(run(10000),
                        "+vpid_missing:b +vpid_mismatch:c +settings_drifted:f +black:d +freeze:e");

    start(NULL, 0);
    status[0].view.link.standard = SDI_3G;
    status[0].details.reads_vpid = false;
    set("a", STATE_LOCKED);
    assert_string_equal(run(60000), "");
}

TEST(errors_and_losses_are_judged_over_a_window)
{
    start(NULL, 0);
    for (int i = 0; i < 2; i++) {
        add(COUNTER_CRC, 40);
        assert_string_equal(run(20000), "");
    }
    add(COUNTER_EDH, 1);
    assert_string_equal(run(1000), "+error_rate:a");
    assert_string_equal(site.saved[1].detail, "81 errors in 3 of the last 60 seconds");
    assert_string_equal(run(28000), "");
    assert_string_equal(run(3000), "-error_rate:a");
    run(60000);
    add(COUNTER_CRC, 100);
    assert_string_equal(run(80000), "+error_rate:a -error_rate:a");

    for (int i = 0; i < 5; i++) {
        add(COUNTER_LOCK_LOSSES, 1);
        assert_string_equal(run(160000), "");
    }
    add(COUNTER_LOCK_LOSSES, 2);
    assert_string_equal(run(400000), "+flapping:a -flapping:a");
}

TEST(maintenance_optional_and_disarmed_raise_nothing)
{
    start(NULL, 0);
    site.status[0].view.maintenance = site.status[1].view.optional = true;
    site.status[2].watch = WATCH_OFF;
    site.status[3].working_on = HAL_TX;
    site.status[3].faults = BIT(FAULT_TX_PLL);
    set("abc", STATE_NO_SIGNAL);
    note(3);
    assert_string_equal(run(60000), "");
    site.status[0].view.maintenance = false;
    note(0);
    assert_string_equal(run(1500), "+signal_lost:a");
    site.status[0].watch = WATCH_OFF;
    set("a", STATE_DISABLED);
    assert_string_equal(run(100), "-signal_lost:a");
}

TEST(a_channels_override_beats_its_groups_which_beats_the_general_one)
{
    enum { LOST = BIT(ALARM_SIGNAL_LOST) };
    struct alarm_override overrides[] = {
        {LOST, RULE_ENABLED, "B", "", .rule = {.enabled = false}},
        {LOST, RULE_RAISE, "c", "", .rule = {.raise_ns = 10 * NS_PER_S}},
        {LOST, RULE_RAISE | RULE_SEVERITY, "", "x,studio", .rule = {.raise_ns = 5 * NS_PER_S}},
        {LOST, RULE_RAISE, "", "", .rule = {.raise_ns = 0}}};
    start(overrides, COUNT_OF(overrides));
    set("abcf", STATE_NO_SIGNAL);
    assert_string_equal(run(100), "+signal_lost:f");
    assert_string_equal(run(4900), "+signal_lost:a");
    assert_string_equal(run(60000), "+signal_lost:c");
    assert_int_equal(site.saved[3].severity, SEVERITY_INFO);
}

/* a is the main, and d, on the other device, its backup. */
static void start_pair(struct alarm_override *overrides, size_t count)
{
    static struct pair_setup pair = {"pgm", "", {0, 3}, 0};
    start(overrides, count);
    site.plant.pairs = &pair;
    site.plant.pair_count = site.channels[0].pair = site.channels[3].pair = 1;
    restart();
}

TEST(a_pair_has_one_alarm_for_whatever_is_down)
{
    start_pair(NULL, 0);
    set("ad", STATE_NO_SIGNAL);
    assert_string_equal(run(5000), "+pair_lost:a");
    restart();
    assert_string_equal(run(5000), "");
    set("a", STATE_LOCKED);
    assert_string_equal(run(5000), "+no_redundancy:d -pair_lost:a");
    assert_int_equal(site.saved[1].cleared_because, ALARM_END_RECOVERED);
    set("d", STATE_UNKNOWN_FORMAT);
    assert_string_equal(run(5000), "");
    set("d", STATE_NO_SIGNAL);
    set("a", STATE_UNREACHABLE);
    assert_string_equal(run(5000), "+signal_lost:d +device_unreachable:left -no_redundancy:d");
    assert_int_equal(site.saved[2].cleared_because, ALARM_END_SUPERSEDED);
}

TEST(an_optional_leg_is_no_fault_until_a_required_one_goes_too)
{
    start_pair(NULL, 0);
    site.status[0].watch = WATCH_OPTIONAL;
    site.status[0].view.optional = true;
    set("a", STATE_NO_SIGNAL);
    assert_string_equal(run(5000), "");
    set("d", STATE_NO_SIGNAL);
    assert_string_equal(run(5000), "+pair_lost:a");
    site.status[3].watch = WATCH_OPTIONAL;
    site.status[3].view.optional = true;
    note(3);
    assert_string_equal(run(5000), "-pair_lost:a");
    assert_int_equal(site.saved[1].cleared_because, ALARM_END_OPTIONAL);
}

TEST(a_lost_pair_is_silenced_only_with_both_legs)
{
    start_pair(NULL, 0);
    int64_t now_ms = site.now.wall_ms;
    struct silence main = {1, "a", "", now_ms, now_ms + 60000, .planned = true};
    struct silence backup = {2, "d", "", now_ms + 10000, now_ms + 20000, .planned = false};
    alarm_engine_silence(site.engine, &main, "ops", site.now);
    alarm_engine_silence(site.engine, &backup, "ops", site.now);
    set("ad", STATE_NO_SIGNAL);
    assert_string_equal(run(30000), "+pair_lost:a +pair_lost(silenced):a +pair_lost:a");
}

TEST(without_the_alarm_for_a_lost_pair_its_legs_have_their_own)
{
    struct alarm_override off = {BIT(ALARM_PAIR_LOST), RULE_ENABLED, "a", "",
                                 .rule.enabled = false};
    start_pair(&off, 1);
    set("d", STATE_NO_SIGNAL);
    assert_string_equal(run(5000), "+signal_lost:d");
}

TEST(a_silence_holds_for_its_window_and_covers_a_device_only_whole)
{
    start(NULL, 0);
    int64_t now_ms = site.now.wall_ms;
    alarm_engine_silence(site.engine,
                         &(struct silence){1, "", "studio", now_ms, now_ms + 30000, .by = ""},
                         "ops", site.now);
    alarm_engine_silence(site.engine,
                         &(struct silence){2, "d", "", now_ms + 10000, now_ms + 20000, .by = ""},
                         "ops", site.now);
    set("d", STATE_NO_SIGNAL);
    assert_string_equal(run(3000), "+signal_lost:d");
    set("abcef", STATE_UNREACHABLE);
    assert_string_equal(run(3000), "+device_unreachable(silenced):left +device_unreachable:right");
    assert_string_equal(run(30000),
                        "+signal_lost(silenced):d +signal_lost:d +device_unreachable:left");
}

TEST(a_restart_tells_nothing_again)
{
    start(NULL, 0);
    set("b", STATE_NO_SIGNAL);
    add(COUNTER_CRC, 500);
    assert_string_equal(run(3000), "+error_rate:a +signal_lost:b");
    restart();
    assert_string_equal(run(50000), "");
    set("b", STATE_LOCKED);
    set("f", STATE_NO_SIGNAL);
    assert_string_equal(run(30000), "+signal_lost:f -signal_lost:b -error_rate:a");
    assert_string_equal(site.saved[3].channel, "f");

    TEXT_SET(site.channels[5].setup.id, "renamed");
    restart();
    assert_false(alarm_is_active(&site.saved[3]));
}

TEST(a_test_mode_has_its_own_alarm_and_only_a_loopback_hides_the_signal)
{
    start(NULL, 0);
    site.status[0].faults = BIT(FAULT_LOOPBACK);
    site.status[0].view.test_mode = TEST_MODE_LOOPBACK;
    site.status[3].faults = BIT(FAULT_TEST_PATTERN);
    site.status[3].view.test_mode = TEST_MODE_PATTERN;
    set("ad", STATE_NO_SIGNAL);
    assert_string_equal(run(60000), "+signal_lost:d +test_mode:a +test_mode:d");
}

TEST(an_alarm_that_ends_with_the_signal_has_not_recovered)
{
    start(NULL, 0);
    site.status[0].meets_expect = site.status[3].meets_expect = SDI_NO;
    sdi_set_add(&site.status[3].expect.plain, sdi_format_parse("1080i50"));
    set("ad", STATE_LOCKED);
    assert_string_equal(run(3000), "+unexpected_format:a +unexpected_format:d");
    site.status[0].meets_expect = site.status[3].meets_expect = SDI_CANNOT_TELL;
    set("a", STATE_NO_SIGNAL);
    set("d", STATE_LOCKED);
    assert_string_equal(run(3000), "+signal_lost:a -unexpected_format:a -unexpected_format:d");
    assert_int_equal(site.saved[1].cleared_because, ALARM_END_SUPERSEDED);
    assert_int_equal(site.saved[2].cleared_because, ALARM_END_UNKNOWN);
    set("a", STATE_DISABLED);
    run(3000);
    assert_int_equal(site.saved[3].cleared_because, ALARM_END_SWITCHED_OFF);
}

TEST(a_device_whose_dead_channel_is_disarmed_has_not_recovered)
{
    start(NULL, 0);
    set("ad", STATE_UNREACHABLE);
    run(3000);
    site.status[0].watch = WATCH_OFF;
    set("a", STATE_DISABLED);
    set("d", STATE_LOCKED);
    assert_string_equal(run(3000), "-device_unreachable:left -device_unreachable:right");
    assert_int_equal(site.saved[1].cleared_because, ALARM_END_DISARMED);
    assert_int_equal(site.saved[2].cleared_because, ALARM_END_RECOVERED);
}

static void relabel(const char *source)
{
    alarm_engine_keep_source(site.engine, 0);
    TEXT_SET(site.sources[0], "%s", source);
}

TEST(an_alarm_names_the_source_that_went_wrong)
{
    start(NULL, 0);
    relabel("CAM 1");
    set("a", STATE_NO_SIGNAL);
    relabel("CAM 2");
    set("a", STATE_LOCKED);
    set("a", STATE_NO_SIGNAL);
    run(500);
    relabel("CAM 3");
    relabel("CAM 4");
    assert_string_equal(run(1000), "+signal_lost:a");
    assert_string_equal(site.saved[1].source, "CAM 2");
}

static void acknowledge(size_t id, bool more_follow)
{
    struct alarm alarm = site.saved[id];
    alarm.acknowledged_ms = site.now.wall_ms;
    alarm_engine_acknowledge(site.engine, &alarm, more_follow);
}

TEST(acknowledgements_of_one_request_are_told_together_but_hold_up_no_alarm)
{
    start(NULL, 0);
    set("cde", STATE_NO_SIGNAL);
    run(3000);
    for (size_t id = 1; id < 3; id++) {
        acknowledge(id, true);
        assert_string_equal(run(500), "");
    }
    acknowledge(3, false);
    assert_string_equal(run(100), "+signal_lost@router=A:c,d,e");

    acknowledge(1, true);
    set("a", STATE_NO_SIGNAL);
    assert_string_equal(run(1500), "+signal_lost@router=A:c +signal_lost:a");
    acknowledge(2, false);
    assert_string_equal(run(100), "+signal_lost@router=A:d");
}

RUN_TESTS(CASE(acknowledgements_of_one_request_are_told_together_but_hold_up_no_alarm),
          CASE(a_test_mode_has_its_own_alarm_and_only_a_loopback_hides_the_signal),
          CASE(an_alarm_that_ends_with_the_signal_has_not_recovered),
          CASE(a_device_whose_dead_channel_is_disarmed_has_not_recovered),
          CASE(an_alarm_names_the_source_that_went_wrong),
          CASE(a_lost_signal_is_raised_and_cleared_after_its_delays),
          CASE(channels_that_fail_together_and_share_a_cause_are_one_incident),
          CASE(a_device_that_is_still_opening_is_not_yet_unreachable),
          CASE(an_unreachable_device_is_one_alarm_and_changes_none_of_its_channels),
          CASE(each_symptom_has_its_alarm), CASE(errors_and_losses_are_judged_over_a_window),
          CASE(maintenance_optional_and_disarmed_raise_nothing),
          CASE(a_channels_override_beats_its_groups_which_beats_the_general_one),
          CASE(a_pair_has_one_alarm_for_whatever_is_down),
          CASE(an_optional_leg_is_no_fault_until_a_required_one_goes_too),
          CASE(a_lost_pair_is_silenced_only_with_both_legs),
          CASE(without_the_alarm_for_a_lost_pair_its_legs_have_their_own),
          CASE(a_silence_holds_for_its_window_and_covers_a_device_only_whole),
          CASE(a_restart_tells_nothing_again))
