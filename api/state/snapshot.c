#include "api/state/snapshot.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/hal/input_kinds.h"
#include "core/monitor/track/interpret.h"

#define STALLED_AFTER_NS (2 * NS_PER_S)

struct snapshot {
    const struct plant *plant;
    pthread_mutex_t lock;
    struct snapshot_copy latest;
    struct uncopied {
        enum sdi_answer protected;
        bool has_arming;
        struct arming arming;
        struct expectation *expect; /* NULL until one is set */
        struct content *content;    /* likewise */
        int64_t read_ms;
        uint32_t *words;
        size_t word_count;
    } * channels;
    uint32_t *words; /* of all channels */
};

struct snapshot_copy snapshot_copy_create(const struct plant *plant)
{
    return (struct snapshot_copy){
        .count = plant->channel_count,
        .channels = alloc_zeroed(plant->channel_count, sizeof(struct channel_status)),
        .versions = alloc_zeroed(plant->channel_count, sizeof(uint64_t)),
        .verdicts = alloc_zeroed(plant->channel_count, sizeof(struct dated_verdict)),
        .devices = alloc_zeroed(plant->device_count, sizeof(struct device_status))};
}

void snapshot_copy_free(struct snapshot_copy *copy)
{
    for (size_t i = 0; i < copy->count; i++)
        free(copy->channels[i].content);
    free(copy->channels);
    free(copy->versions);
    free(copy->verdicts);
    free(copy->devices);
}

struct snapshot *snapshot_create(const struct plant *plant)
{
    struct snapshot *snapshot = alloc_zeroed(1, sizeof *snapshot);
    snapshot->plant = plant;
    snapshot->latest = snapshot_copy_create(plant);
    snapshot->channels = alloc_zeroed(plant->channel_count, sizeof *snapshot->channels);
    size_t total = 0;
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct watched_channel *channel = &plant->channels[i];
        total += snapshot->channels[i].word_count =
            input_word_count(plant->devices[channel->device].hardware.kind, &channel->hardware);
    }
    uint32_t *words = snapshot->words = alloc_zeroed(total, sizeof *words);
    for (size_t i = 0; i < plant->channel_count; words += snapshot->channels[i++].word_count)
        snapshot->channels[i].words = words;
    pthread_mutex_init(&snapshot->lock, NULL);
    return snapshot;
}

void snapshot_destroy(struct snapshot *snapshot)
{
    pthread_mutex_destroy(&snapshot->lock);
    snapshot_copy_free(&snapshot->latest);
    for (size_t i = 0; i < snapshot->plant->channel_count; i++) {
        free(snapshot->channels[i].expect);
        free(snapshot->channels[i].content);
    }
    free(snapshot->words);
    free(snapshot->channels);
    free(snapshot);
}

static void mark_changed(struct snapshot *snapshot, size_t channel)
{
    if (snapshot->channels[channel].has_arming) {
        snapshot->latest.channels[channel].arming = snapshot->channels[channel].arming;
        snapshot->latest.channels[channel].watch =
            channel_watch_of(&snapshot->latest.channels[channel]);
    }
    if (snapshot->channels[channel].expect) {
        struct channel_status *status = &snapshot->latest.channels[channel];
        status->expect = *snapshot->channels[channel].expect;
        status->meets_expect = interpret_expectation(status);
    }
    enum sdi_answer protected = snapshot->channels[channel].protected;
    if (protected != SDI_CANNOT_TELL)
        snapshot->latest.channels[channel].protected = protected == SDI_YES;
    snapshot->latest.versions[channel] = ++snapshot->latest.version;
}

void snapshot_set_channel(struct snapshot *snapshot, size_t channel,
                          const struct channel_status *status, struct channel_verdict verdict)
{
    pthread_mutex_lock(&snapshot->lock);
    snapshot->latest.channels[channel] = *status;
    mark_changed(snapshot, channel);
    if (!verdict_equal(verdict, snapshot->latest.verdicts[channel].verdict))
        snapshot->latest.verdicts[channel] =
            (struct dated_verdict){verdict, snapshot->latest.version};
    pthread_mutex_unlock(&snapshot->lock);
}

void snapshot_set_arming(struct snapshot *snapshot, size_t channel, struct arming arming)
{
    pthread_mutex_lock(&snapshot->lock);
    snapshot->channels[channel].has_arming = true;
    snapshot->channels[channel].arming = arming;
    mark_changed(snapshot, channel);
    pthread_mutex_unlock(&snapshot->lock);
}

void snapshot_set_protected(struct snapshot *snapshot, size_t channel, bool protected)
{
    pthread_mutex_lock(&snapshot->lock);
    snapshot->channels[channel].protected = sdi_answer_of(protected);
    mark_changed(snapshot, channel);
    pthread_mutex_unlock(&snapshot->lock);
}

void snapshot_set_expect(struct snapshot *snapshot, size_t channel,
                         const struct expectation *expect)
{
    struct expectation *copy = alloc_zeroed(1, sizeof *copy);
    *copy = *expect;
    pthread_mutex_lock(&snapshot->lock);
    struct expectation *old = snapshot->channels[channel].expect;
    snapshot->channels[channel].expect = copy;
    mark_changed(snapshot, channel);
    pthread_mutex_unlock(&snapshot->lock);
    free(old);
}

void snapshot_set_content(struct snapshot *snapshot, size_t channel, const struct content *content)
{
    struct content **kept = &snapshot->channels[channel].content;
    pthread_mutex_lock(&snapshot->lock);
    if (!*kept)
        *kept = alloc_zeroed(1, sizeof **kept);
    **kept = *content;
    pthread_mutex_unlock(&snapshot->lock);
}

void snapshot_set_words(struct snapshot *snapshot, size_t channel, const uint32_t *words,
                        int64_t time_ms)
{
    size_t count = snapshot->channels[channel].word_count;
    pthread_mutex_lock(&snapshot->lock);
    memcpy(snapshot->channels[channel].words, words, count * sizeof *words);
    snapshot->channels[channel].read_ms = time_ms;
    pthread_mutex_unlock(&snapshot->lock);
}

bool snapshot_get_words(struct snapshot *snapshot, size_t channel,
                        uint32_t words[HAL_MAX_REGISTERS], int64_t *time_ms)
{
    memset(words, 0, HAL_MAX_REGISTERS * sizeof *words);
    pthread_mutex_lock(&snapshot->lock);
    memcpy(words, snapshot->channels[channel].words,
           snapshot->channels[channel].word_count * sizeof *words);
    *time_ms = snapshot->channels[channel].read_ms;
    const struct channel_status *status = &snapshot->latest.channels[channel];
    int64_t confirmed_ms =
        snapshot->latest.devices[snapshot->plant->channels[channel].device].words_confirmed_ms;
    if (*time_ms && confirmed_ms > *time_ms && status->watch != WATCH_OFF)
        *time_ms = confirmed_ms;
    pthread_mutex_unlock(&snapshot->lock);
    return *time_ms;
}

void snapshot_set_device(struct snapshot *snapshot, size_t device,
                         const struct device_status *status)
{
    pthread_mutex_lock(&snapshot->lock);
    snapshot->latest.devices[device] = *status;
    pthread_mutex_unlock(&snapshot->lock);
}

static void copy_channel(struct channel_status *copy, const struct snapshot *snapshot,
                         size_t channel)
{
    struct content *room = copy->content;
    const struct content *content = snapshot->channels[channel].content;
    *copy = snapshot->latest.channels[channel];
    if (!copy->has_content || !content) {
        free(room);
        return;
    }
    copy->content = room ? room : alloc_zeroed(1, sizeof *room);
    *copy->content = *content;
}

void snapshot_copy_refresh(struct snapshot_copy *copy, struct snapshot *snapshot)
{
    const struct snapshot_copy *latest = &snapshot->latest;
    pthread_mutex_lock(&snapshot->lock);
    for (size_t i = 0; copy->version != latest->version && i < snapshot->plant->channel_count;
         i++) {
        if (copy->versions[i] != latest->versions[i]) {
            copy->versions[i] = latest->versions[i];
            copy_channel(&copy->channels[i], snapshot, i);
            copy->verdicts[i] = latest->verdicts[i];
        }
    }
    copy->version = latest->version;
    memcpy(copy->devices, latest->devices, snapshot->plant->device_count * sizeof *copy->devices);
    pthread_mutex_unlock(&snapshot->lock);
}

bool device_is_stalled(const struct device_setup *setup, const struct device_status *status,
                       struct moment now)
{
    return now.mono_ns - status->last_poll.mono_ns > setup->poll_ns + STALLED_AFTER_NS;
}

bool snapshot_copy_any_stalled(const struct snapshot_copy *copy, const struct plant *plant,
                               struct moment now)
{
    for (size_t i = 0; i < plant->device_count; i++)
        if (device_is_stalled(&plant->devices[i], &copy->devices[i], now))
            return true;
    return false;
}

bool snapshot_copy_channel_stalled(const struct snapshot_copy *copy, const struct plant *plant,
                                   size_t channel, struct moment now)
{
    size_t device = plant->channels[channel].device;
    return copy->channels[channel].view.state != STATE_DISABLED &&
           device_is_stalled(&plant->devices[device], &copy->devices[device], now);
}

void snapshot_copy_pair(const struct snapshot_copy *copy, const struct plant *plant,
                        const struct pair_setup *pair, struct moment now,
                        struct pair_leg legs[PAIR_LEGS])
{
    for (enum pair_role role = 0; role < PAIR_LEGS; role++) {
        legs[role] = pair_leg_of(&copy->channels[pair->legs[role]]);
        if (snapshot_copy_channel_stalled(copy, plant, pair->legs[role], now))
            legs[role] = (struct pair_leg){.required = legs[role].required};
    }
}
