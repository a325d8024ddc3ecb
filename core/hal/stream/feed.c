#include "core/hal/stream/feed.h"

#include <poll.h>
#include <stdlib.h>
#include <time.h>

#include "core/base/alloc.h"

#define PUBLISH_EVERY_NS NS_PER_MS
#define PICTURE_EVERY_NS (250 * NS_PER_MS)
#define CONTENT_EVERY_NS (100 * NS_PER_MS)
#define SILENCE_NS (100 * NS_PER_MS)
/* A signal that is there from the start gets this long to lock, so that it is never called lost. */
#define FIRST_LOCK_NS (500 * NS_PER_MS)
#define OVERRUN_SHOWN_NS (10 * NS_PER_S)
#define MAX_LAG_NS (100 * NS_PER_MS)
/* No signal has fewer nanoseconds to the byte, so this paces a file that shows no lines. */
enum { MIN_NS_PER_BYTE = 1 };

struct feed {
    struct sampler *sampler;
    struct sdi_receiver *receiver;
    struct sdi_status status;
    struct stream_facts facts;
    uint32_t signals[STREAM_SIGNALS];
    uint64_t bytes;
    int64_t began_ns, paced_from_ns, published_ns, pictured_ns, dropped_ns, fed_ns;
    int64_t content_due_ns;
    struct sdi_thumbnail picture;
};

static int64_t real_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * NS_PER_S + now.tv_nsec;
}

struct feed *feed_create(struct sampler *sampler, enum sdi_encoding encoding)
{
    struct feed *feed = alloc_zeroed(1, sizeof *feed);
    feed->sampler = sampler;
    feed->receiver = alloc_check(sdi_receiver_create(encoding, NULL));
    feed->facts.of_packets = encoding == SDI_ST2022;
    feed->began_ns = feed->paced_from_ns = real_ns();
    return feed;
}

void feed_destroy(struct feed *feed)
{
    sdi_receiver_destroy(feed->receiver);
    free(feed);
}

static void note_input(struct feed *feed, size_t size)
{
    feed->bytes += size;
    feed->facts.carrier = true;
    feed->fed_ns = 0;
}

void feed_take(struct feed *feed, const uint8_t *bytes, size_t size)
{
    sdi_receiver_feed(feed->receiver, bytes, size);
    note_input(feed, size);
}

void feed_take_datagrams(struct feed *feed, const uint8_t *bytes, size_t size, size_t each)
{
    sdi_receiver_feed_datagrams(feed->receiver, bytes, size, each);
    note_input(feed, size);
}

bool feed_announces_fec(const struct feed *feed)
{
    return feed->status.fec.announced;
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

static void publish_content(struct feed *feed, int64_t now_ns)
{
    struct sdi_decoder *decoder = sdi_receiver_decoder(feed->receiver);
    struct content content;
    sdi_decoder_set_up(decoder, sampler_audio_setup(feed->sampler));
    sdi_decoder_read(decoder, SDI_LATEST, &content);
    sampler_publish_content(feed->sampler, &content);
    feed->content_due_ns = now_ns + CONTENT_EVERY_NS;
}

static void publish(struct feed *feed, int64_t now_ns)
{
    struct stream_facts *facts = &feed->facts;
    bool was_locked = feed->status.lock == SDI_LOCK_FRAME;
    sdi_receiver_status(feed->receiver, &feed->status);
    bool locked = feed->status.lock == SDI_LOCK_FRAME;
    if (locked != was_locked || now_ns >= feed->content_due_ns)
        publish_content(feed, now_ns);
    if (locked ? now_ns - feed->pictured_ns >= PICTURE_EVERY_NS : facts->has_picture) {
        feed->pictured_ns = locked ? now_ns : feed->pictured_ns;
        facts->has_picture = locked && sdi_receiver_thumbnail(feed->receiver, &feed->picture);
        sampler_publish_picture(feed->sampler, facts->has_picture ? &feed->picture : NULL);
    }
    facts->overrun = facts->socket_drops && now_ns - feed->dropped_ns < OVERRUN_SHOWN_NS;
    facts->heartbeat += facts->heartbeat || locked || now_ns - feed->began_ns >= FIRST_LOCK_NS;
    feed->published_ns = now_ns;
    struct reading reading = stream_read(&feed->status, facts, feed->signals);
    if (facts->heartbeat)
        sampler_publish(feed->sampler, &reading, feed->signals);
}

void feed_silence(struct feed *feed, int64_t duration_ns)
{
    sdi_receiver_silence(feed->receiver);
    feed->facts.carrier = false;
    publish(feed, real_ns());
    sampler_sleep(feed->sampler, duration_ns);
    feed->paced_from_ns += duration_ns;
}

static bool await_readable(int descriptor, int64_t duration_ns)
{
    struct pollfd watched = {descriptor, POLLIN, 0};
    return poll(&watched, 1, (int)(duration_ns / NS_PER_MS)) > 0;
}

bool feed_await(struct feed *feed, int descriptor)
{
    while (sampler_is_open(feed->sampler)) {
        int64_t now_ns = real_ns();
        feed->fed_ns = feed->fed_ns ? feed->fed_ns : now_ns;
        if (now_ns - feed->published_ns >= PUBLISH_EVERY_NS)
            publish(feed, now_ns);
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
    for (int64_t ahead_ns = 1; ahead_ns > 0 && sampler_is_open(feed->sampler);) {
        int64_t now_ns = real_ns();
        publish(feed, now_ns);
        uint64_t min_ns = feed->bytes * MIN_NS_PER_BYTE;
        uint64_t played_ns = feed->status.signal_ns > min_ns ? feed->status.signal_ns : min_ns;
        ahead_ns = feed->paced_from_ns + (int64_t)played_ns - now_ns;
        if (ahead_ns > 0)
            sampler_sleep(feed->sampler, time_min(ahead_ns, SILENCE_NS));
        if (ahead_ns < -MAX_LAG_NS) /* it runs slow, and never fast to catch up */
            feed->paced_from_ns -= ahead_ns;
    }
    return sampler_is_open(feed->sampler);
}
