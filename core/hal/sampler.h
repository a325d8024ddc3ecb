/* An input with one signal that is read on a worker's thread: a stream, or a card behind a driver
 * that may block. The thread publishes readings, and a poll takes the latest with all that was
 * counted since the poll before. A device that fails, or publishes nothing for 1.5 s, is
 * unreachable; one that failed is opened again.
 *
 * Ownership: a kind owns its `state` from open() to close(). Threading: a kind's functions run on
 * the worker's thread, and the sampler_ functions are for them. */
#pragma once

#include "core/hal/input.h"

struct sampler;

struct sampler_kind {
    struct input_kind kind; /* with a `core`, and whose `ops` are sampler_ops */
    /* Returns its state, or NULL with the cause in `fault`. `address` lasts until close(). */
    void *(*open)(const char *address, char fault[FAULT_SIZE]);
    /* Publishes until the sampler is closed, or returns after sampler_fail(). */
    void (*run)(struct sampler *sampler, void *state);
    void (*close)(void *state);
};

extern const struct input_ops sampler_ops;

/* The tallies are those since the reading before. Where they have no losses of lock, those between
 * two readings are counted. `reason` must be a constant, and `extras` is set to the kind's.
 * `signals` has a word for each of the kind's. */
void sampler_publish(struct sampler *sampler, const struct reading *reading,
                     const uint32_t *signals);

/* What the signal carries, from the next reading on. Its counts are since the opening. */
void sampler_publish_content(struct sampler *sampler, const struct content *content);

/* How its channel wants the audio measured. A reload may change that. */
struct audio_setup sampler_audio_setup(struct sampler *sampler);

/* NULL: there is no picture now. */
void sampler_publish_picture(struct sampler *sampler, const struct sdi_thumbnail *picture);

/* For a simulated kind: takes the oldest fault that was injected, if there is one. */
bool sampler_take_fault(struct sampler *sampler, struct sim_fault *fault);

/* Makes the device unreachable, until it is opened again. */
void sampler_fail(struct sampler *sampler, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Both return whether to go on. The sleep ends at once when the sampler is closed. */
bool sampler_is_open(const struct sampler *sampler);
bool sampler_sleep(struct sampler *sampler, int64_t duration_ns);
