/* Watches one device: polls it, tracks each of its channels and runs their commands.
 *
 * Ownership: it owns its device and trackers, and borrows the plant.
 * Threading: one thread for each monitor. */
#pragma once

#include "core/hal/regs/sim/scenario.h"
#include "core/monitor/monitor_hooks.h"
#include "core/monitor/plant_change.h"

struct monitor;

/* `memories` has an entry for every channel of the plant. */
struct monitor *monitor_create(const struct plant *plant, size_t device,
                               const struct channel_memory *memories, struct monitor_hooks hooks,
                               struct moment now);

/* Call monitor_stop() first, or monitor_hand_over() to a plant in which the device is not unbroken.
 */
void monitor_destroy(struct monitor *monitor);

/* The first half of a change of plant, just after a poll and while no command is queued. Ends the
 * spans of channels that do not go on unbroken, and fills in the memories of all that stay. */
void monitor_hand_over(struct monitor *monitor, const struct plant_change *change,
                       struct channel_memory *memories, struct moment now);

/* The second half, for a device that is unbroken and now has the place `device`. */
void monitor_reconfigure(struct monitor *monitor, const struct plant_change *change, size_t device,
                         const struct channel_memory *memories, struct moment now);

void monitor_poll(struct monitor *monitor, struct moment now);

/* The descriptor on which the last poll waits for its answer, or -1. Poll again when it is
 * readable, and every few milliseconds. */
int monitor_awaited(const struct monitor *monitor);

/* Whether any command is queued or running. */
bool monitor_is_busy(const struct monitor *monitor);

/* The time to the next poll, which is short while a command runs or a first state is unknown. */
int64_t monitor_interval_ns(const struct monitor *monitor);

/* Whether every channel has a state. */
bool monitor_has_sampled(const struct monitor *monitor);

/* Why the whole device is unreachable, or NULL. */
const char *monitor_fault(const struct monitor *monitor);

/* When the words last given to words_read() were last found unchanged, for each channel that is
 * read and reachable; or 0. */
int64_t monitor_words_confirmed_ms(const struct monitor *monitor);

/* These three are as in sequencer.h. `channel` counts as in the plant, and is this device's; for a
 * command or a simulated fault, it must be watched. */
void monitor_submit(struct monitor *monitor, size_t channel, const struct record *queued);
void monitor_release(struct monitor *monitor, const char *id);
void monitor_cancel(struct monitor *monitor, const char *id, const char *why);

void monitor_protect(struct monitor *monitor, size_t channel, bool protected, const char *by,
                     struct moment now);

/* A channel that is off is not read at all. It must have no unfinished command. Its state follows
 * at the next poll, or within about a second where thousands change at once. */
void monitor_set_arming(struct monitor *monitor, size_t channel, struct arming arming,
                        const char *by, struct moment now);

/* A receiver under test is in maintenance. Each true is followed by one false. */
void monitor_set_under_test(struct monitor *monitor, size_t channel, bool under_test);

void monitor_set_expect(struct monitor *monitor, size_t channel, const struct expectation *expect,
                        const char *by, struct moment now);

const struct channel_status *monitor_status(const struct monitor *monitor, size_t channel);

/* The one call that any thread may make. False if the device has no picture now. */
bool monitor_picture(const struct monitor *monitor, struct sdi_thumbnail *thumbnail);

void monitor_set_leg_faults(struct monitor *monitor, size_t channel, bit_set faults);
void monitor_inject(struct monitor *monitor, size_t channel, const struct sim_fault *fault,
                    struct moment now);

/* For a monitor that began without the history: adds the stored totals to a channel's, and takes
 * over the rest of its memory. `read_for` is the channel as it was set up at the start. */
void monitor_recall(struct monitor *monitor, size_t channel, const struct channel_memory *memory,
                    const struct watched_channel *read_for, struct moment now);

/* Starts new spans and writes each channel's memory again, after the history has lost records. */
void monitor_restate(struct monitor *monitor);

/* Ends commands and spans, and sends all that is pending. */
void monitor_stop(struct monitor *monitor, struct moment now);
