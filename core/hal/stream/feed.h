/* A bus whose board is the software receiver. The bus's thread feeds the receiver from a source,
 * and a poll only copies the registers that it last left. That thread keeps real time.
 *
 * Ownership: a feed is a connection (bus_thread.h), and owns its receiver; a source owns its
 * `state` from open() to close(). Threading: a source runs on the bus's thread, and the feed_
 * functions are for its run(). */
#pragma once

#include "core/hal/regs/bus/thread.h"
#include "core/sdi/rx/receiver.h"

struct feed;

struct feed_source {
    /* NULL with the cause in the connection's `fault`. */
    void *(*open)(struct hal_connection *connection);
    /* Returns when told to stop, or after feed_fail(). */
    void (*run)(struct feed *feed, void *state);
    void (*close)(void *state);
};

/* Call once, before the first feed_take(). */
void feed_begin(struct feed *feed, enum sdi_encoding encoding);
void feed_take(struct feed *feed, const uint8_t *bytes, size_t size);
struct sdi_receiver *feed_receiver(struct feed *feed);

/* How many packets this machine has dropped so far. */
void feed_note_drops(struct feed *feed, uint32_t drops);

/* Each shows what has been fed, and returns false when it is time to stop. The first waits until
 * `descriptor` is readable, and takes a long wait for a lost signal. The second waits until the
 * lines so far would have come down a cable. */
bool feed_await(struct feed *feed, int descriptor);
bool feed_pace(struct feed *feed);

/* Makes the device unreachable, until it is opened again. */
void feed_fail(struct feed *feed, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The parts of a bus type that every feed shares. */
struct hal_bus *feed_bus_create(const struct hal_device_spec *spec,
                                const struct feed_source *source);
bool feed_bus_open(struct hal_bus *bus, struct moment now);
enum hal_transfer feed_bus_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                uint32_t *words, struct moment now);
void feed_bus_close(struct hal_bus *bus);
void feed_bus_destroy(struct hal_bus *bus);
bool feed_bus_picture(struct hal_bus *bus, struct sdi_thumbnail *thumbnail);

#define FEED_BUS_MEMBERS                                                                           \
    .own_map = "software", .open = feed_bus_open, .finish_open = hal_threaded_bus_finish_open,     \
    .read = feed_bus_read, .close = feed_bus_close, .destroy = feed_bus_destroy,                   \
    .picture = feed_bus_picture
