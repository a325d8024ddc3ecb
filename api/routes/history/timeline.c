#include <stdlib.h>
#include <string.h>

#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/store/read/verdicts.h"

enum { MAINTENANCE = CHANNEL_STATES, IDLE, KINDS };

/* For each state, then the two above. */
static const char letters[KINDS + 1] = "ulafnxdmi";
static const char verdict_letters[VERDICT_LEVELS + 1] = "iomuwxc";

/* A fault shows however brief it was. Without one, what took longest does. */
static char letter_of(const struct history_bucket *bucket)
{
    static const int faultless[] = {STATE_UNOBSERVED, STATE_DISABLED, MAINTENANCE, STATE_LOCKED};
    const int64_t *ms = bucket->ms_in;
    if (bucket_down_ms(bucket)) {
        if (ms[STATE_NO_SIGNAL] > bucket->idle_ms)
            return letters[STATE_NO_SIGNAL];
        return letters[ms[STATE_UNKNOWN_FORMAT] ? STATE_UNKNOWN_FORMAT : STATE_ACQUIRING];
    }
    if (ms[STATE_UNREACHABLE])
        return letters[STATE_UNREACHABLE];
    int longest = faultless[0];
    for (size_t i = 1; i < COUNT_OF(faultless); i++)
        longest = ms[faultless[i]] > ms[longest] ? faultless[i] : longest;
    return letters[bucket->idle_ms > ms[longest] ? IDLE : longest];
}

static uint64_t errors_in(const struct history_bucket *bucket)
{
    uint64_t errors = 0;
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        errors += bucket->counts[i];
    return errors;
}

static char digit_of(const struct history_bucket *bucket)
{
    char digit = bucket->errored_seconds ? '1' : '0';
    for (uint64_t errors = errors_in(bucket); errors >= 10 && digit < '9'; errors /= 10)
        digit++;
    return digit;
}

static json_t *lane_json(const struct selected *of, const struct history_bucket *buckets,
                         const enum verdict_level *levels, size_t count)
{
    char states[MAX_LANE_BUCKETS], errors[MAX_LANE_BUCKETS];
    char verdicts[MAX_LANE_BUCKETS], gaps[MAX_LANE_BUCKETS];
    struct history_bucket sum = {0};
    for (size_t i = 0; i < count; i++) {
        states[i] = letter_of(&buckets[i]);
        errors[i] = digit_of(&buckets[i]);
        verdicts[i] = verdict_letters[levels[i]];
        gaps[i] = buckets[i].ms_in[STATE_UNOBSERVED] ? '1' : '0';
        bucket_add(&sum, &buckets[i]);
    }
    return json_pack("{ss ss sb ss% ss% sI sI sI ss% ss%}", "id", of->channel->setup.id, "name",
                     of->channel->setup.name, "removed", of->removed, "states", states, count,
                     "errors", errors, count, "up_ms", (json_int_t)sum.ms_in[STATE_LOCKED],
                     "down_ms", (json_int_t)bucket_down_ms(&sum), "error_count",
                     (json_int_t)errors_in(&sum), "verdicts", verdicts, count, "gaps", gaps, count);
}

static json_t *legend_json(void)
{
    json_t *legend = json_object();
    for (size_t i = 0; i < KINDS; i++)
        json_object_set_new(legend, (char[]){letters[i], '\0'},
                            json_string(i < CHANNEL_STATES ? channel_state_names[i]
                                        : i == IDLE        ? "idle"
                                                           : "maintenance"));
    return legend;
}

static json_t *verdict_legend_json(void)
{
    json_t *legend = json_object();
    for (size_t i = 0; i < VERDICT_LEVELS; i++)
        json_object_set_new(legend, (char[]){verdict_letters[i], '\0'},
                            json_string(verdict_level_names[i]));
    return legend;
}

static void read_timeline(struct request *request, sqlite3 *db)
{
    const struct selection *selection = request->selection;
    size_t count = buckets_needed(selection->from_ms, selection->to_ms, selection->step_ms);
    struct history_bucket *buckets = alloc_zeroed(count, sizeof *buckets);
    json_t *lanes = json_array();
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    for (size_t i = 0; i < selection->count; i++) {
        const struct selected *of = &selection->channels[i];
        memset(buckets, 0, count * sizeof *buckets);
        channel_reader_select(&reader, of->channel->setup.id, of->watched_until_ms);
        buckets_read(&reader, selection->from_ms, selection->to_ms, selection->step_ms, buckets);
        enum verdict_level levels[MAX_LANE_BUCKETS];
        verdicts_read(&reader, selection->from_ms, selection->to_ms, selection->step_ms, buckets,
                      levels);
        json_array_append_new(lanes, lane_json(of, buckets, levels, count));
    }
    int result = channel_reader_close(&reader);
    if (result != SQLITE_OK)
        reply_history_error(request, result);
    else
        reply_json(request, MHD_HTTP_OK,
                   json_pack("{so so sI sI so so sO}", "from", render_time(selection->from_ms),
                             "to", render_time(selection->to_ms), "step_ms",
                             (json_int_t)selection->step_ms, "buckets", (json_int_t)count, "legend",
                             legend_json(), "verdict_legend", verdict_legend_json(), "channels",
                             lanes));
    json_decref(lanes);
    free(buckets);
}

/* Buckets are made of whole roll-ups, so that no zoom reads more than a few rows for each. */
static void fit_buckets(struct selection *selection, int64_t limit)
{
    int64_t step_ms = time_max(1, time_ceil(selection->to_ms - selection->from_ms, limit) / limit);
    int64_t unit_ms = 1;
    for (size_t level = 0; level < ROLLUP_LEVELS; level++)
        if (3 * step_ms > rollup_period_ms[level])
            unit_ms = rollup_period_ms[level];
    selection->from_ms = time_floor(selection->from_ms, unit_ms);
    step_ms = time_ceil(selection->to_ms - selection->from_ms, limit) / limit;
    selection->step_ms = time_ceil(time_max(1, step_ms), unit_ms);
}

void get_timeline(struct request *request)
{
    struct moment now = request->api->options.clock();
    int64_t limit = DEFAULT_LANE_BUCKETS;
    if (!select_channels(request, now) || !select_period(request, now, MS_PER_HOUR) ||
        !input_number(request, "buckets", 1, MAX_LANE_BUCKETS, &limit))
        return;
    fit_buckets(request->selection, limit);
    select_defer(request, TASK_HEAVY_QUERY, read_timeline);
}
