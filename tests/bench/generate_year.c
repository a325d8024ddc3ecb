/* Writes a year of history through the real writer: generate_year PATH CHANNELS EVENTS.
 *
 * Trouble comes to each channel at random, and twelve times as often to one in 32. Of 20 episodes,
 * 8 are one errored second, 8 a burst of up to 30, 3 an outage of up to a minute, and 1 a change
 * of format. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/store/write/writer.h"

#define YEAR_MS (365 * MS_PER_DAY)
#define EVENTS_IN_AN_EPISODE 6.95
enum { BATCH = 20000, NOISY_ONE_IN = 32, NOISINESS = 12 };

struct source {
    const char *id;
    int64_t mean_pause_ms;
    int burst_left;
    struct channel_view view;
    struct channel_totals totals;
};

static struct packed_queue batch = {.item_size = sizeof(struct record)};
static int64_t last_event_id;
static uint64_t seed = 1;

static int64_t pick(int64_t limit)
{
    seed = seed * 6364136223846793005U + 1442695040888963407U;
    return (int64_t)((seed >> 24) % (uint64_t)limit);
}

static int64_t clock_ms(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * MS_PER_S + now.tv_nsec / NS_PER_MS;
}

static void tell(const struct source *source, enum event_type type, int64_t at_ms)
{
    struct record record = record_event(type, source->id, at_ms);
    record.event.id = ++last_event_id;
    record.event.view = source->view;
    packed_queue_push(&batch, &record);
}

static void enter(struct source *source, enum channel_state state, int64_t at_ms)
{
    static const char *const formats[] = {"1080i50", "720p50", "1080p25"};
    struct record end = record_make(RECORD_SPAN_END, source->id, at_ms);
    struct record start = record_make(RECORD_SPAN, source->id, at_ms);
    source->view = (struct channel_view){.state = state};
    if (state == STATE_LOCKED) {
        source->view.link = (struct sdi_link){SDI_HD, SDI_LEVEL_NONE, SDI_NO};
        source->view.format = sdi_format_named(formats[pick(COUNT_OF(formats))]);
    }
    start.span.view = source->view;
    packed_queue_push(&batch, &end);
    packed_queue_push(&batch, &start);
}

static void count(struct source *source, enum counter counted, uint64_t number, int64_t at_ms)
{
    struct record record = record_make(RECORD_COUNTS, source->id, at_ms);
    record.counts.added[counted] = number;
    source->totals.counts[counted] += number;
    source->totals.errored_seconds++;
    packed_queue_push(&batch, &record);
    tell(source, counted == COUNTER_CRC ? EVENT_CRC_ERRORS : EVENT_LOCK_LOST, at_ms);
}

/* Returns how long it is until the next thing happens to it. */
static int64_t act(struct source *source, int64_t at_ms)
{
    int64_t episode = source->burst_left ? 0 : pick(20);
    if (source->view.state == STATE_NO_SIGNAL) {
        enter(source, STATE_ACQUIRING, at_ms);
        return 80;
    }
    if (source->view.state == STATE_ACQUIRING) {
        enter(source, STATE_LOCKED, at_ms);
        tell(source, EVENT_LOCK_ACQUIRED, at_ms);
    } else if (episode < 16) {
        if (!source->burst_left)
            source->burst_left = episode < 8 ? 1 : 1 + (int)pick(30);
        count(source, COUNTER_CRC, 1 + (uint64_t)pick(pick(20) ? 50 : 20000), at_ms);
        if (--source->burst_left)
            return MS_PER_S;
    } else if (episode < 19) {
        enter(source, STATE_NO_SIGNAL, at_ms);
        count(source, COUNTER_LOCK_LOSSES, 1, at_ms);
        return 10 + pick(MS_PER_MINUTE);
    } else {
        enter(source, STATE_LOCKED, at_ms);
        tell(source, EVENT_FORMAT_CHANGED, at_ms);
    }
    return MS_PER_S + pick(2 * source->mean_pause_ms);
}

static void commit(struct writer *writer, int64_t watched_ms, bool last)
{
    struct record watching = record_make(RECORD_STILL_WATCHING, NULL, watched_ms);
    packed_queue_push(&batch, &watching);
    if (!writer_commit(writer, &batch, last_event_id, last)) {
        fprintf(stderr, "%s\n", writer_error(writer));
        exit(EXIT_FAILURE);
    }
    packed_queue_free(&batch);
}

static void play(struct writer *writer, const struct plant *plant, double events, int64_t end_ms)
{
    size_t channels = plant->channel_count;
    struct source *sources = alloc_zeroed(channels, sizeof *sources);
    int64_t *due_ms = alloc_zeroed(channels, sizeof *due_ms);
    double shares = (double)channels * (1 + (NOISINESS - 1.0) / NOISY_ONE_IN);
    int64_t pause_ms = (int64_t)(YEAR_MS * shares * EVENTS_IN_AN_EPISODE / (events * 1.01));
    for (size_t i = 0; i < channels; i++) {
        sources[i] = (struct source){.id = plant->channels[i].setup.id,
                                     .mean_pause_ms = pause_ms / (i % NOISY_ONE_IN ? 1 : NOISINESS),
                                     .view.state = STATE_ACQUIRING};
        due_ms[i] = end_ms - YEAR_MS;
    }
    for (;;) {
        size_t next = 0;
        int64_t at_ms = end_ms;
        for (size_t i = 0; i < channels; i++)
            if (due_ms[i] < at_ms)
                at_ms = due_ms[next = i];
        if (at_ms == end_ms)
            break;
        due_ms[next] += act(&sources[next], at_ms);
        if (batch.count >= BATCH)
            commit(writer, at_ms, false);
    }
    for (size_t i = 0; i < channels; i++) {
        struct record record = record_make(RECORD_TOTALS, sources[i].id, 0);
        record.counts.totals = sources[i].totals;
        packed_queue_push(&batch, &record);
    }
    commit(writer, end_ms, true);
    free(due_ms);
    free(sources);
}

/* Prints how long the steps of housekeeping took, as JSON. */
static void tidy(struct writer *writer)
{
    enum { LONGEST_MS = 10000 };
    static size_t taking[LONGEST_MS + 1];
    size_t steps = 0;
    int64_t start_ms = clock_ms(CLOCK_MONOTONIC), at_ms = start_ms, longest_ms = 0, p99_ms = 0;
    for (; writer_do_housekeeping(writer); steps++) {
        int64_t took_ms = clock_ms(CLOCK_MONOTONIC) - at_ms;
        taking[time_min(took_ms, LONGEST_MS)]++;
        longest_ms = time_max(longest_ms, took_ms);
        at_ms += took_ms;
    }
    for (size_t quicker = taking[0]; quicker < steps - steps / 100; quicker += taking[p99_ms])
        p99_ms++;
    printf("{\"steps\": %zu, \"seconds\": %.1f, \"p99 ms\": %d, \"longest ms\": %d}\n", steps,
           (double)(at_ms - start_ms) / 1000, (int)p99_ms, (int)longest_ms);
}

int main(int argc, char **argv)
{
    uint64_t channels, events;
    if (argc != 4 || !text_to_number(argv[2], &channels) || !text_to_number(argv[3], &events)) {
        fputs("Usage: generate_year PATH CHANNELS EVENTS\nWith 0 events, it deletes the oldest "
              "month of that history instead.\n",
              stderr);
        return EXIT_FAILURE;
    }
    struct plant plant = {.channels = alloc_zeroed(channels, sizeof *plant.channels),
                          .channel_count = channels};
    for (size_t i = 0; i < channels; i++)
        TEXT_SET(plant.channels[i].setup.id, "in%zu", i);
    int64_t now_ms = clock_ms(CLOCK_REALTIME);
    struct last_run last;
    struct writer *writer = writer_create(argv[1]);
    if (!writer_start(writer, &plant, now_ms, &last)) {
        fprintf(stderr, "%s\n", writer_error(writer));
        return EXIT_FAILURE;
    }
    if (events)
        play(writer, &plant, (double)events, now_ms);
    else
        writer_set_retention(writer, (struct retention){.keep_ms = YEAR_MS - 30 * MS_PER_DAY});
    tidy(writer);
    writer_close(writer);
    queue_free(&last.unfinished);
    last_run_free(&last);
    free(plant.channels);
    return EXIT_SUCCESS;
}
