#include <string.h>

#include "api/state/channel_cache.h"
#include "tests/support/rig.h"

static char *scrape(struct channel_cache *cache, int64_t after_ns)
{
    struct moment now = {.mono_ns = rig.now.mono_ns + after_ns, .wall_ms = rig.now.wall_ms};
    GBytes *bytes = g_bytes_ref(channel_cache_metrics(cache, now)->plain);
    char *text = g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
    g_bytes_unref(bytes);
    return text;
}

TEST(a_channel_is_not_locked_while_its_polls_are_stalled)
{
    rig_start((struct rig_options){.map = XILINX_MAP});
    WORD(0x00) = LOCKED_1080I50;
    rig_poll();
    struct snapshot *snapshot = snapshot_create(&rig.plant);
    snapshot_set_channel(snapshot, 0, &STATUS, (struct channel_verdict){0});
    snapshot_set_device(snapshot, 0, &(struct device_status){.last_poll = rig.now});
    struct channel_cache cache;
    channel_cache_init(&cache, &rig.plant, snapshot);

    char *polled = scrape(&cache, 0), *stalled = scrape(&cache, 3 * NS_PER_S);
    assert_contains(polled, "state=\"locked\"} 1");
    assert_contains(polled, "sdimon_channel_locked{");
    assert_contains(stalled, "state=\"unreachable\"} 1");
    assert_null(strstr(stalled, "sdimon_channel_locked{"));
    assert_null(strstr(stalled, "sdimon_channel_format_info{"));
    assert_contains(stalled, "sdimon_channel_crc_errors_total{");

    g_free(polled);
    g_free(stalled);
    channel_cache_free(&cache);
    snapshot_destroy(snapshot);
}

RUN_TESTS(CASE(a_channel_is_not_locked_while_its_polls_are_stalled))
