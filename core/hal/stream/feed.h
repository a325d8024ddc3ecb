/* Feeds the software receiver from a stream's source, in real time, and publishes what it finds.
 *
 * Ownership: a feed owns its receiver, and borrows the sampler. Threading: the sampler's thread. */
#pragma once

#include "core/hal/sampler.h"
#include "core/hal/stream/stream_reading.h"
#include "core/sdi/rx/receiver.h"

/* The members of an input_kind that every stream shares. */
#define STREAM_KIND_MEMBERS                                                                        \
    .ops = &sampler_ops, .core = "software", .decodes_content = true,                              \
    .signals = stream_signal_names, .signal_count = STREAM_SIGNALS, .pack = stream_pack

struct feed;

struct feed *feed_create(struct sampler *sampler, enum sdi_encoding encoding);
void feed_destroy(struct feed *feed);

void feed_take(struct feed *feed, const uint8_t *bytes, size_t size);
/* Datagrams of `each` bytes, end to end. */
void feed_take_datagrams(struct feed *feed, const uint8_t *bytes, size_t size, size_t each);
/* Whether the stream says that it has FEC, as of a moment ago. */
bool feed_announces_fec(const struct feed *feed);
struct sdi_receiver *feed_receiver(struct feed *feed);

/* The signal has gone, for so long. */
void feed_silence(struct feed *feed, int64_t duration_ns);

/* How many packets this machine has dropped so far. */
void feed_note_drops(struct feed *feed, uint32_t drops);

/* Each publishes what has been fed, and returns false when it is time to stop. The first waits
 * until `descriptor` is readable, and takes a long wait for a lost signal. The second waits until
 * the lines so far would have come down a cable. */
bool feed_await(struct feed *feed, int descriptor);
bool feed_pace(struct feed *feed);
