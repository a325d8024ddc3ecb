/* Test messages and large incidents on the wire, for the kinds that send datagrams. */
#include <arpa/inet.h>
#include <poll.h>

#include "tests/support/notify_rig.h"

static int listener;
static char packet[65536];

static void all_locked(void *context, struct live_channel *channels)
{
    (void)context;
    for (size_t i = 0; i < rig.plant.channel_count; i++)
        channels[i].view.state = STATE_LOCKED;
}

static void start_with(const struct notifier_kind *kind)
{
    static const struct display display = {.channel = 1, .index = 7};
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    listener = socket(AF_INET, SOCK_DGRAM, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    rig.setups[0] = (struct notifier_setup){.id = "a",
                                            .kind = kind,
                                            .scheme = SCHEME_UDP,
                                            .host = "127.0.0.1",
                                            .port = ntohs(address.sin_port),
                                            .community = "public",
                                            .resend_ns = 60 * NS_PER_S,
                                            .displays = &display,
                                            .display_count = 1};
    rig.read_channels = all_locked;
    rig_start(1, NULL, 0);
}

static void stop(void)
{
    rig_stop();
    close(listener);
}

/* Returns the size of the next packet, which must hold these bytes. */
#define assert_next_has(bytes) next_has(bytes, sizeof(bytes) - 1)

static size_t next_has(const char *bytes, size_t count)
{
    assert_int_equal(poll(&(struct pollfd){listener, POLLIN, 0}, 1, PATIENCE_MS), 1);
    ssize_t size = recv(listener, packet, sizeof packet - 1, 0);
    assert_true(size > 0);
    packet[size] = '\0';
    assert_non_null(memmem(packet, (size_t)size, bytes, count));
    return (size_t)size;
}

/* Every text is as long as it can be, in characters of two bytes or ones that need escaping. */
static void raise_a_large_incident(void)
{
    enum { COUNT = 2000 };
    struct alarm *alarms = alloc_zeroed(COUNT, sizeof *alarms);
    for (int i = 0; i < COUNT; i++) {
        alarms[i] = rig_alarm(i + 1, "");
        alarms[i].incident = 1;
        TEXT_SET(alarms[i].channel, "%063d", i);
        memset(alarms[i].device, 'd', ID_SIZE - 1);
        for (size_t at = 0; at + 2 < ALARM_CAUSE_SIZE; at += 2)
            memcpy(alarms[i].cause + at, (const char[]){'\xC3', '\xA9'}, 2);
    }
    rig_tell(rig.sink.changed, alarms, COUNT);
    free(alarms);
}

TEST(snmp_fits_one_ethernet_frame)
{
    start_with(&notifier_snmp);
    notify_hooks(rig.notify).test(rig.notify, "a");
    /* 1.3.6.1.4.1.8072.9999.9999.8352.0.5 */
    assert_next_has("\x06\x0F\x2B\x06\x01\x04\x01\xBF\x08\xCE\x0F\xCE\x0F\xC1\x20\x00\x05");
    raise_a_large_incident();
    assert_true(assert_next_has("Signal lost, 2000 alarms") <= 1472);
    stop();
}

TEST(syslog_keeps_to_its_limit)
{
    start_with(&notifier_syslog);
    notify_hooks(rig.notify).test(rig.notify, "a");
    assert_next_has("site=\"north\"] \xEF\xBB\xBF[north] Test message from sdimon");
    raise_a_large_incident();
    assert_true(assert_next_has("count=\"2000\"") <= 2048);
    assert_contains(packet, " and 1996 more");
    stop();
}

TEST(the_journal_gets_a_large_incident_in_one_entry)
{
    start_with(&notifier_journald);
    raise_a_large_incident();
    assert_next_has("\nSDIMON_COUNT=2000\n");
    assert_contains(packet, "0511\n");
    assert_null(strstr(packet, "0512\n"));
    stop();
}

TEST(a_test_shows_on_a_multiviewer_for_a_moment)
{
    start_with(&notifier_tsl);
    assert_next_has("Camera 2: locked");
    notify_hooks(rig.notify).test(rig.notify, "a");
    assert_next_has("\x07\x00\xCC\x00\x0F\x00TEST north cam2");
    EVENTUALLY(status_of(0).queued == 0);
    rig.ahead_ns += 3 * NS_PER_S;
    assert_next_has("Camera 2: locked");
    stop();
}

RUN_TESTS(RIG_CASE(snmp_fits_one_ethernet_frame), RIG_CASE(syslog_keeps_to_its_limit),
          RIG_CASE(the_journal_gets_a_large_incident_in_one_entry),
          RIG_CASE(a_test_shows_on_a_multiviewer_for_a_moment))
