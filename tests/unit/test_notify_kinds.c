/* Test messages and large incidents on the wire, for the kinds that send datagrams. */
#include <arpa/inet.h>
#include <poll.h>

#include "daemon/config/config.h"
#include "tests/support/notify_rig.h"

static int listener;
static char packet[65536];

static void all_locked(void *context, struct live_channel *channels)
{
    (void)context;
    for (size_t i = 0; i < rig.plant.channel_count; i++)
        channels[i].view.state = STATE_LOCKED;
}

static struct config *config;

/* Whatever its URL says, it sends to `listener`. */
static void start_with(const char *keys)
{
    char text[400];
    snprintf(text, sizeof text,
             "[device d]\nbus = sim\nmap = amd-uhd-sdi\n[channel cam1]\ndevice = d\n"
             "[channel cam2]\ndevice = d\nbase = 0x10000\n[notifier a]\n%s",
             keys);
    struct findings findings = {0};
    config = config_parse("test", text, &findings);
    findings_free(&findings);
    assert_non_null(config);
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    listener = socket(AF_INET, SOCK_DGRAM, 0);
    assert_int_equal(bind(listener, (struct sockaddr *)&address, sizeof address), 0);
    getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address});
    rig.setups[0] = config->notifiers[0];
    rig.setups[0].scheme = SCHEME_UDP;
    rig.setups[0].host = "127.0.0.1";
    rig.setups[0].port = ntohs(address.sin_port);
    rig.read_channels = all_locked;
    rig_start(1, NULL, 0);
}

static void stop(void)
{
    rig_stop();
    close(listener);
    config_free(config);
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
    start_with("type = snmp\nurl = udp://127.0.0.1");
    notify_hooks(rig.notify).test(rig.notify, "a");
    /* 1.3.6.1.4.1.8072.9999.9999.8352.0.5 */
    assert_next_has("\x06\x0F\x2B\x06\x01\x04\x01\xBF\x08\xCE\x0F\xCE\x0F\xC1\x20\x00\x05");
    raise_a_large_incident();
    assert_true(assert_next_has("Signal lost, 2000 alarms") <= 1472);
    stop();
}

TEST(syslog_keeps_to_its_limit)
{
    start_with("type = syslog\nurl = udp://127.0.0.1");
    notify_hooks(rig.notify).test(rig.notify, "a");
    assert_next_has("site=\"north\"] \xEF\xBB\xBF[north] Test message from sdimon");
    raise_a_large_incident();
    assert_true(assert_next_has("count=\"2000\"") <= 2048);
    assert_contains(packet, " and 1996 more");
    stop();
}

TEST(the_journal_gets_a_large_incident_in_one_entry)
{
    start_with("type = journald\n");
    raise_a_large_incident();
    assert_next_has("\nSDIMON_COUNT=2000\n");
    assert_contains(packet, "0511\n");
    assert_null(strstr(packet, "0512\n"));
    stop();
}

TEST(a_test_shows_on_a_multiviewer_for_a_moment)
{
    start_with("type = tsl\nurl = udp://127.0.0.1:1\nresend = 60s\ndisplays = cam2=7");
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
