#include "core/hal/stream/feed.h"

#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/stream/registers.h"

#define SHOW_EVERY_NS NS_PER_MS
#define PICTURE_EVERY_NS (250 * NS_PER_MS)
#define SILENCE_NS (100 * NS_PER_MS)
/* A signal that is there from the start gets this long to lock, so that it is never called lost. */
#define FIRST_LOCK_NS (500 * NS_PER_MS)
#define OVERRUN_SHOWN_NS (10 * NS_PER_S)
#define MAX_LAG_NS (100 * NS_PER_MS)
/* No signal has fewer nanoseconds to the byte, so this paces a file that shows no lines. */
enum { MIN_NS_PER_BYTE = 1 };

struct feed_bus {
    struct hal_threaded_bus threaded;
    const struct feed_source *source;
    pthread_mutex_t lock; /* keeps the connection open while another thread copies its picture */
};

struct feed {
    struct hal_connection connection;
    const struct feed_source *source;

    /* The thread's own. */
    void *state;
    struct sdi_receiver *receiver;
    struct sdi_status status;
    struct feed_facts facts;
    uint64_t bytes;
    int64_t began_ns, paced_from_ns, shown_ns, pictured_ns, dropped_ns, fed_ns;
    struct sdi_thumbnail drawn;

    pthread_mutex_t lock; /* guards all below */
    uint32_t words[FEED_WORDS];
    char failure[FAULT_SIZE];
    bool has_picture;
    struct sdi_thumbnail picture;
};

static int64_t real_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

void feed_begin(struct feed *feed, enum sdi_encoding encoding)
{
    feed->receiver = alloc_check(sdi_receiver_create(encoding, NULL));
    feed->facts.of_packets = encoding == SDI_ST2022;
    feed->began_ns = feed->paced_from_ns = real_ns();
}

void feed_take(struct feed *feed, const uint8_t *bytes, size_t size)
{
    sdi_receiver_feed(feed->receiver, bytes, size);
    feed->bytes += size;
    feed->facts.carrier = true;
    feed->fed_ns = 0;
}

struct sdi_receiver *feed_receiver(struct feed *feed)
{
    return feed->receiver;
}

void feed_note_drops(struct feed *feed, uint32_t drops)
{
    if (drops != feed->facts.socket_drops)
        feed->dropped_ns = real_ns();
    feed->facts.socket_drops = drops;
}

static void show(struct feed *feed, int64_t now_ns)
{
    struct feed_facts *facts = &feed->facts;
    sdi_receiver_status(feed->receiver, &feed->status);
    bool locked = feed->status.lock == SDI_LOCK_FRAME;
    bool draws = locked && now_ns - feed->pictured_ns >= PICTURE_EVERY_NS;
    if (draws)
        feed->pictured_ns = now_ns;
    facts->has_picture =
        draws ? sdi_receiver_thumbnail(feed->receiver, &feed->drawn) : facts->has_picture && locked;
    facts->overrun = facts->socket_drops && now_ns - feed->dropped_ns < OVERRUN_SHOWN_NS;
    facts->heartbeat += facts->heartbeat || locked || now_ns - feed->began_ns >= FIRST_LOCK_NS;
    feed->shown_ns = now_ns;

    pthread_mutex_lock(&feed->lock);
    feed_lay_out(&feed->status, facts, feed->words);
    feed->has_picture = facts->has_picture;
    if (draws && facts->has_picture)
        feed->picture = feed->drawn;
    pthread_mutex_unlock(&feed->lock);
}

static bool await_readable(int descriptor, int64_t duration_ns)
{
    struct pollfd watched = {descriptor, POLLIN, 0};
    return poll(&watched, 1, (int)(duration_ns / NS_PER_MS)) > 0;
}

bool feed_await(struct feed *feed, int descriptor)
{
    while (!feed->connection.closed) {
        int64_t now_ns = real_ns();
        feed->fed_ns = feed->fed_ns ? feed->fed_ns : now_ns;
        if (now_ns - feed->shown_ns >= SHOW_EVERY_NS)
            show(feed, now_ns);
        /* `now_ns` is from before this wait, so a stall of this thread is not taken for silence. */
        bool readable = await_readable(descriptor, SILENCE_NS / 10);
        if (feed->facts.carrier && now_ns - feed->fed_ns >= SILENCE_NS * (1 + readable)) {
            sdi_receiver_silence(feed->receiver);
            feed->facts.carrier = false;
        }
        if (readable)
            return true;
    }
    return false;
}

bool feed_pace(struct feed *feed)
{
    for (int64_t ahead_ns = 1; ahead_ns > 0 && !feed->connection.closed;) {
        int64_t now_ns = real_ns();
        show(feed, now_ns);
        uint64_t min_ns = feed->bytes * MIN_NS_PER_BYTE;
        uint64_t played_ns = feed->status.signal_ns > min_ns ? feed->status.signal_ns : min_ns;
        ahead_ns = feed->paced_from_ns + (int64_t)played_ns - now_ns;
        if (ahead_ns > 0)
            hal_connection_sleep(&feed->connection, time_min(ahead_ns, SILENCE_NS));
        if (ahead_ns < -MAX_LAG_NS) /* it runs slow, and never fast to catch up */
            feed->paced_from_ns -= ahead_ns;
    }
    return !feed->connection.closed;
}

void feed_fail(struct feed *feed, const char *format, ...)
{
    char why[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(why, sizeof why, format, arguments);
    va_end(arguments);
    pthread_mutex_lock(&feed->lock);
    TEXT_SET(feed->failure, "%s", why);
    pthread_mutex_unlock(&feed->lock);
}

static bool open_feed(struct hal_connection *connection)
{
    struct feed *feed = (struct feed *)connection;
    feed->state = feed->source->open(connection);
    return feed->state;
}

static void run_feed(struct hal_connection *connection)
{
    struct feed *feed = (struct feed *)connection;
    feed->source->run(feed, feed->state);
}

static void destroy_feed(struct hal_connection *connection)
{
    struct feed *feed = (struct feed *)connection;
    if (feed->state)
        feed->source->close(feed->state);
    if (feed->receiver)
        sdi_receiver_destroy(feed->receiver);
    pthread_mutex_destroy(&feed->lock);
    free(feed);
}

struct hal_bus *feed_bus_create(const struct hal_device_spec *spec,
                                const struct feed_source *source)
{
    struct feed_bus *self = alloc_zeroed(1, sizeof *self);
    self->threaded.bus.spec = spec;
    self->source = source;
    pthread_mutex_init(&self->lock, NULL);
    return &self->threaded.bus;
}

bool feed_bus_open(struct hal_bus *bus, struct moment now)
{
    (void)now;
    static const struct hal_connection_type type = {open_feed, run_feed, destroy_feed};
    struct feed_bus *self = (struct feed_bus *)bus;
    struct feed *feed = alloc_zeroed(1, sizeof *feed);
    feed->connection.type = &type;
    feed->source = self->source;
    pthread_mutex_init(&feed->lock, NULL);
    pthread_mutex_lock(&self->lock);
    bool begun = hal_threaded_bus_open(bus, &feed->connection);
    pthread_mutex_unlock(&self->lock);
    return begun;
}

enum hal_transfer feed_bus_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                uint32_t *words, struct moment now)
{
    (void)now;
    struct feed *feed = (struct feed *)((struct hal_threaded_bus *)bus)->connection;
    pthread_mutex_lock(&feed->lock);
    for (size_t i = 0; i < count; i++)
        words[i] = offsets[i] / 4 < FEED_WORDS ? feed->words[offsets[i] / 4] : UINT32_MAX;
    bool failed = feed->failure[0];
    if (failed)
        TEXT_SET(bus->fault, "%s", feed->failure);
    pthread_mutex_unlock(&feed->lock);
    return failed ? HAL_FAILED : HAL_DONE;
}

void feed_bus_close(struct hal_bus *bus)
{
    struct feed_bus *self = (struct feed_bus *)bus;
    pthread_mutex_lock(&self->lock);
    hal_threaded_bus_close(bus);
    pthread_mutex_unlock(&self->lock);
}

void feed_bus_destroy(struct hal_bus *bus)
{
    pthread_mutex_destroy(&((struct feed_bus *)bus)->lock);
    hal_threaded_bus_destroy(bus);
}

static bool copy_picture(struct feed *feed, struct sdi_thumbnail *thumbnail)
{
    pthread_mutex_lock(&feed->lock);
    bool has_picture = feed->has_picture;
    if (has_picture)
        *thumbnail = feed->picture;
    pthread_mutex_unlock(&feed->lock);
    return has_picture;
}

bool feed_bus_picture(struct hal_bus *bus, struct sdi_thumbnail *thumbnail)
{
    struct feed_bus *self = (struct feed_bus *)bus;
    pthread_mutex_lock(&self->lock);
    struct feed *feed = (struct feed *)self->threaded.connection;
    bool has_picture = feed && copy_picture(feed, thumbnail);
    pthread_mutex_unlock(&self->lock);
    return has_picture;
}
