#include "core/hal/sampler.h"

#include <math.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/queue.h"
#include "core/base/text.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/hal/worker.h"
#include "core/sdi/rx/screen.h"

#define HEARTBEAT_TIMEOUT_NS (1500 * NS_PER_MS)

struct publication {
    uint64_t number; /* from 1 */
    struct reading reading;
    uint32_t signals[INPUT_MAX_WORDS];
    char failure[FAULT_SIZE];
};

/* One opening of the device. */
struct sampler {
    struct hal_connection connection;
    const struct sampler_kind *kind;
    void *state;
    pthread_mutex_t lock; /* guards all below */
    struct publication latest;
    struct sdi_thumbnail *picture;
    struct queue faults;
    struct audio_setup audio;
    struct content *content; /* NULL until there is one */
};

struct sampled_input {
    struct input input;
    struct hal_worker worker;
    pthread_mutex_t lock; /* keeps the sampler open while another thread copies its picture */
    struct publication taken;
    struct content *contents; /* as last taken and the time before; NULL until there is one */
    struct reading delivered; /* by the last poll, with `changed` false */
    bool has_baseline;
    int64_t published_ns, complete_due_ns;
};

static void add_earlier(struct tally *tally, struct tally earlier)
{
    if (__builtin_add_overflow(tally->count, earlier.count, &tally->count))
        tally->count = UINT32_MAX;
    tally->saturated |= earlier.saturated;
    tally->reset |= earlier.reset;
    tally->missed |= earlier.missed;
}

void sampler_publish(struct sampler *sampler, const struct reading *reading,
                     const uint32_t *signals)
{
    struct publication *latest = &sampler->latest;
    struct reading next = *reading;
    pthread_mutex_lock(&sampler->lock);
    if (next.tallies[COUNTER_LOCK_LOSSES].precision == HAL_NOT_COUNTED)
        next.tallies[COUNTER_LOCK_LOSSES] = (struct tally){
            .count = latest->reading.lock == HAL_LOCK_FULL && next.lock != HAL_LOCK_FULL,
            .precision = HAL_LOWER_BOUND};
    for (size_t i = 0; i < COUNTERS; i++)
        add_earlier(&next.tallies[i], latest->reading.tallies[i]);
    for (size_t i = 0; i < MAX_BOARD_COUNTERS; i++)
        add_earlier(&next.board_tallies[i], latest->reading.board_tallies[i]);
    next.extras = sampler->kind->kind.extras;
    for (size_t i = 0; i < sampler->kind->kind.signal_count; i++)
        latest->signals[i] = signals[i];
    latest->reading = next;
    latest->number++;
    pthread_mutex_unlock(&sampler->lock);
}

void sampler_publish_picture(struct sampler *sampler, const struct sdi_thumbnail *picture)
{
    struct sdi_thumbnail *copy = picture ? alloc_zeroed(1, sizeof *copy) : NULL;
    if (copy)
        *copy = *picture;
    pthread_mutex_lock(&sampler->lock);
    struct sdi_thumbnail *old = sampler->picture;
    sampler->picture = copy;
    pthread_mutex_unlock(&sampler->lock);
    free(old);
}

void sampler_publish_content(struct sampler *sampler, const struct content *content)
{
    struct content *copy = alloc_zeroed(1, sizeof *copy);
    memcpy(copy, content, sizeof *copy);
    pthread_mutex_lock(&sampler->lock);
    struct content *old = sampler->content;
    sampler->content = copy;
    pthread_mutex_unlock(&sampler->lock);
    free(old);
}

struct audio_setup sampler_audio_setup(struct sampler *sampler)
{
    pthread_mutex_lock(&sampler->lock);
    struct audio_setup setup = sampler->audio;
    pthread_mutex_unlock(&sampler->lock);
    return setup;
}

void sampler_fail(struct sampler *sampler, const char *format, ...)
{
    char why[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&sampler->lock);
    TEXT_SET(sampler->latest.failure, "%s", why);
    pthread_mutex_unlock(&sampler->lock);
}

bool sampler_take_fault(struct sampler *sampler, struct sim_fault *fault)
{
    pthread_mutex_lock(&sampler->lock);
    bool any = sampler->faults.count;
    if (any) {
        *fault = *(struct sim_fault *)queue_at(&sampler->faults, 0);
        queue_drop(&sampler->faults, 1);
    }
    pthread_mutex_unlock(&sampler->lock);
    return any;
}

bool sampler_is_open(const struct sampler *sampler)
{
    return !sampler->connection.closed;
}

bool sampler_sleep(struct sampler *sampler, int64_t duration_ns)
{
    return hal_connection_sleep(&sampler->connection, duration_ns);
}

static bool open_sampler(struct hal_connection *connection)
{
    struct sampler *sampler = (struct sampler *)connection;
    sampler->state = sampler->kind->open(connection->address, connection->fault);
    return sampler->state;
}

static void run_sampler(struct hal_connection *connection)
{
    struct sampler *sampler = (struct sampler *)connection;
    sampler->kind->run(sampler, sampler->state);
}

static void destroy_sampler(struct hal_connection *connection)
{
    struct sampler *sampler = (struct sampler *)connection;
    if (sampler->state)
        sampler->kind->close(sampler->state);
    pthread_mutex_destroy(&sampler->lock);
    queue_free(&sampler->faults);
    free(sampler->picture);
    free(sampler->content);
    free(sampler);
}

static struct input *create(const struct hal_device_spec *spec)
{
    struct sampled_input *self = alloc_zeroed(1, sizeof *self);
    self->input.spec = spec;
    pthread_mutex_init(&self->lock, NULL);
    return &self->input;
}

static void destroy(struct input *input)
{
    struct sampled_input *self = (struct sampled_input *)input;
    hal_worker_stop(&self->worker);
    pthread_mutex_destroy(&self->lock);
    free(self->contents);
    free(self);
}

static struct audio_setup audio_setup_of(const struct input *input)
{
    return input->spec->channel_count ? input->spec->channels[0].audio : (struct audio_setup){0};
}

static enum hal_transfer open_input(struct input *input, struct moment now)
{
    (void)now;
    static const struct hal_connection_type type = {open_sampler, run_sampler, destroy_sampler};
    struct sampled_input *self = (struct sampled_input *)input;
    struct sampler *sampler = alloc_zeroed(1, sizeof *sampler);
    sampler->connection.type = &type;
    sampler->faults = QUEUE_OF(struct sim_fault);
    sampler->kind = (const struct sampler_kind *)input->spec->kind;
    pthread_mutex_init(&sampler->lock, NULL);
    sampler->audio = audio_setup_of(input);
    free(self->contents);
    self->contents = NULL;
    self->has_baseline = false;
    self->taken.number = UINT64_MAX; /* so the heartbeat is timed from the first look */
    pthread_mutex_lock(&self->lock);
    bool begun =
        hal_worker_open(&self->worker, &sampler->connection, input->spec->address, input->fault);
    pthread_mutex_unlock(&self->lock);
    return begun ? HAL_PENDING : HAL_FAILED;
}

static enum hal_transfer finish_open(struct input *input)
{
    return hal_worker_finish_open(&((struct sampled_input *)input)->worker, input->fault);
}

static void close_input(struct input *input)
{
    struct sampled_input *self = (struct sampled_input *)input;
    pthread_mutex_lock(&self->lock);
    hal_worker_close(&self->worker);
    pthread_mutex_unlock(&self->lock);
}

static bool clear_tallies(struct tally *tallies, size_t count)
{
    bool any = false;
    for (struct tally *tally = tallies; tally < tallies + count; tally++) {
        any |= tally->count || tally->reset || tally->missed || tally->ongoing;
        /* Member by member, which keeps the padding that take_latest() compares. */
        tally->count = tally->risen = 0;
        tally->saturated = tally->reset = tally->missed = false;
    }
    return any;
}

/* Returns whether there were any. */
static bool clear_counts(struct reading *reading)
{
    bool any = clear_tallies(reading->tallies, COUNTERS);
    return clear_tallies(reading->board_tallies, MAX_BOARD_COUNTERS) || any;
}

/* Under the sampler's lock. Returns whether it differs from the one before. */
static bool take_content(struct sampled_input *self, const struct content *latest)
{
    if (!self->contents) {
        self->contents = alloc_zeroed(2, sizeof *self->contents);
        content_clear(&self->contents[0]);
    }
    struct content *now = &self->contents[0], *before = &self->contents[1];
    memcpy(before, now, sizeof *before);
    memcpy(now, latest, sizeof *now);
    struct reading *reading = &self->taken.reading;
    reading->content = now;
    reading->content_before = before;
    if (audio_setup_of(&self->input).programme.count) {
        reading->extras = &programme_extras;
        reading->extra_values.measurements[MEASURED_LOUDNESS] =
            roundf(now->loudness.short_term * 10) / 10.0;
        reading->extra_values.measurements[MEASURED_TRUE_PEAK] =
            roundf(now->loudness.true_peak * 10) / 10.0;
    }
    return memcmp((const char *)now, (const char *)before, sizeof *now) != 0;
}

/* Returns whether `taken` holds a reading that can be believed. */
static bool take_latest(struct sampled_input *self, struct moment now)
{
    struct sampler *sampler = (struct sampler *)self->worker.connection;
    struct reading *reading = &self->taken.reading;
    uint64_t number_before = self->taken.number;
    pthread_mutex_lock(&sampler->lock);
    self->taken = sampler->latest;
    bool counted = clear_counts(&sampler->latest.reading);
    sampler->audio = audio_setup_of(&self->input);
    if (sampler->content && self->taken.number)
        counted |= take_content(self, sampler->content);
    pthread_mutex_unlock(&sampler->lock);
    if (self->taken.number != number_before)
        self->published_ns = now.mono_ns;
    if (self->taken.failure[0]) {
        input_fail(&self->input, self->taken.failure, now);
        return false;
    }
    if (now.mono_ns - self->published_ns > HEARTBEAT_TIMEOUT_NS) {
        TEXT_SET(self->input.fault, "its heartbeat has stopped");
        return false;
    }
    if (!self->has_baseline)
        clear_counts(reading);
    reading->changed = false;
    /* Padding that differs only makes the tracker look again. */
    bool same = memcmp((const char *)reading, (const char *)&self->delivered, sizeof *reading) == 0;
    self->delivered = *reading;
    reading->changed = counted || !same || !self->has_baseline;
    return self->taken.number > 0;
}

static void poll_input(struct input *input, bool complete, struct moment now,
                       input_handler *handler, void *context)
{
    struct sampled_input *self = (struct sampled_input *)input;
    bool had_baseline = self->has_baseline;
    self->has_baseline = input_keep_open(input, now) && take_latest(self, now);
    struct reading lost = {.unreachable = input->fault, .changed = true};
    struct input_sample sample = {.reading = &lost, .words = self->taken.signals, .time = now};
    if (self->has_baseline) {
        input->fault[0] = '\0';
        sample.reading = &self->taken.reading;
        sample.complete = complete || !had_baseline || now.mono_ns >= self->complete_due_ns;
    } else if (!input->fault[0]) {
        return;
    }
    if (sample.complete)
        self->complete_due_ns = now.mono_ns + NS_PER_S;
    for (; sample.channel < input->spec->channel_count; sample.channel++)
        if (!input->spec->channels[sample.channel].unread)
            handler(context, &sample);
}

static void rearrange(struct input *input, const size_t *was, struct moment now)
{
    (void)was;
    ((struct sampled_input *)input)->complete_due_ns = now.mono_ns;
    for (size_t i = 0; i < input->spec->channel_count; i++)
        if (!input->spec->channels[i].unread)
            return;
    input_close(input);
    input->fault[0] = '\0';
}

static void inject(struct input *input, size_t channel, const struct sim_fault *fault,
                   struct moment now)
{
    (void)channel;
    (void)now;
    struct sampler *sampler = (struct sampler *)((struct sampled_input *)input)->worker.connection;
    if (!sampler)
        return;
    pthread_mutex_lock(&sampler->lock);
    queue_push(&sampler->faults, fault);
    pthread_mutex_unlock(&sampler->lock);
}

static bool copy_picture(struct input *input, struct sdi_thumbnail *thumbnail)
{
    struct sampled_input *self = (struct sampled_input *)input;
    bool has_picture = false;
    pthread_mutex_lock(&self->lock);
    struct sampler *sampler = (struct sampler *)self->worker.connection;
    if (sampler) {
        pthread_mutex_lock(&sampler->lock);
        has_picture = sampler->picture;
        if (has_picture)
            *thumbnail = *sampler->picture;
        pthread_mutex_unlock(&sampler->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return has_picture;
}

const struct input_ops sampler_ops = {.create = create,
                                      .destroy = destroy,
                                      .open = open_input,
                                      .finish_open = finish_open,
                                      .close = close_input,
                                      .poll = poll_input,
                                      .rearrange = rearrange,
                                      .inject = inject,
                                      .picture = copy_picture};
