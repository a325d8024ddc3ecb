/* The registers of a chip on I2C. Transfers block, so a worker's thread makes them, and a read is
 * pending until it has. */
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/i2c_chip.h"
#include "core/hal/regs/bus/threaded.h"

/* Longer than the 1 s after which most adapters give up by themselves, and say why. */
#define TRANSFER_TIMEOUT_NS (1500 * NS_PER_MS)

enum { MAX_QUEUED_WRITES = 4096 };

struct transfer {
    bool is_write;
    uint32_t offset, word;
};

/* One opening of the bus. */
struct link {
    struct hal_connection connection;
    struct i2c_chip chip; /* the worker's */
    int done;             /* its own copy of the bus's eventfd, since it can outlive the bus */
    pthread_mutex_t lock; /* guards all below, and is never held across a transfer */
    pthread_cond_t has_work;
    /* The array is kept from poll to poll, and starts again when a read is done. */
    struct transfer *transfers;
    size_t count, finished, capacity;
    char failure[FAULT_SIZE];
    bool closing;
};

struct i2c_bus {
    struct hal_threaded_bus threaded;
    int done; /* readable once the waiting transfers are done, or one has failed */
    bool reading;
    size_t first_read;  /* its place among the link's transfers */
    size_t finished;    /* the link's, when last asked */
    int64_t overdue_ns; /* unless another transfer finishes by then */
};

static struct link *link_of(struct hal_bus *bus)
{
    return (struct link *)((struct hal_threaded_bus *)bus)->worker.connection;
}

static bool open_link(struct hal_connection *connection)
{
    struct link *link = (struct link *)connection;
    if (!i2c_chip_open(&link->chip, connection->fault))
        return false;
    i2c_chip_close(&link->chip);
    return true;
}

static bool has_transfer(const struct link *link)
{
    return link->finished < link->count && !link->failure[0];
}

/* Called with the lock, which it gives up meanwhile. */
static void make_next_transfer(struct link *link)
{
    struct transfer next = link->transfers[link->finished];
    struct i2c_chip *chip = &link->chip;
    char fault[FAULT_SIZE];
    bool wanted = next.is_write || !link->closing;
    pthread_mutex_unlock(&link->lock);
    bool worked =
        !wanted || ((chip->file >= 0 || i2c_chip_open(chip, fault)) &&
                    (next.is_write ? i2c_chip_write(chip, next.offset, next.word, fault)
                                   : i2c_chip_read(chip, next.offset, &next.word, fault)));
    pthread_mutex_lock(&link->lock);
    link->transfers[link->finished++] = next;
    if (!worked)
        TEXT_SET(link->failure, "%s", fault);
}

/* The node is closed between polls: the kernel cannot remove an adapter while it is open. */
static void serve_link(struct hal_connection *connection)
{
    struct link *link = (struct link *)connection;
    pthread_mutex_lock(&link->lock);
    while (has_transfer(link) || link->chip.file >= 0 || !link->closing) {
        if (has_transfer(link)) {
            make_next_transfer(link);
            if (!has_transfer(link))
                eventfd_write(link->done, 1);
        } else if (link->chip.file >= 0) {
            pthread_mutex_unlock(&link->lock);
            i2c_chip_close(&link->chip);
            pthread_mutex_lock(&link->lock);
        } else {
            pthread_cond_wait(&link->has_work, &link->lock);
        }
    }
    pthread_mutex_unlock(&link->lock);
}

static void destroy_link(struct hal_connection *connection)
{
    struct link *link = (struct link *)connection;
    close(link->done);
    free(link->transfers);
    pthread_cond_destroy(&link->has_work);
    pthread_mutex_destroy(&link->lock);
    free(link);
}

static struct hal_bus *i2c_create(const struct hal_device_spec *spec)
{
    struct i2c_bus *self = alloc_zeroed(1, sizeof *self);
    self->threaded.bus.spec = spec;
    self->done = -1;
    return &self->threaded.bus;
}

static bool i2c_open(struct hal_bus *bus, struct moment now)
{
    (void)now;
    static const struct hal_connection_type type = {open_link, serve_link, destroy_link};
    struct i2c_bus *self = (struct i2c_bus *)bus;
    struct i2c_chip chip;
    i2c_chip_parse(bus->spec->address, &chip);
    chip.width = hal_register_bytes(bus->spec);
    bus->too_small = bus->spec->offset + hal_device_extent(bus->spec) > i2c_chip_extent(&chip);
    if (bus->too_small) {
        TEXT_SET(bus->fault, "too small, as a chip on I2C has no register past 0xFF: %s",
                 bus->spec->address);
        return false;
    }
    if (self->done < 0)
        self->done = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    int done = self->done < 0 ? -1 : fcntl(self->done, F_DUPFD_CLOEXEC, 0);
    if (done < 0) {
        TEXT_SET(bus->fault, "cannot open (%s): %s", strerror(errno), bus->spec->address);
        return false;
    }
    struct link *link = alloc_zeroed(1, sizeof *link);
    link->connection.type = &type;
    link->chip = chip;
    link->done = done;
    pthread_mutex_init(&link->lock, NULL);
    pthread_cond_init(&link->has_work, NULL);
    self->reading = false;
    return hal_threaded_bus_open(bus, &link->connection);
}

/* The next two are called with the link's lock. */
static void enqueue(struct hal_bus *bus, struct transfer transfer)
{
    struct link *link = link_of(bus);
    transfer.offset += (uint32_t)bus->spec->offset;
    if (link->count == link->capacity) {
        link->capacity = 2 * link->capacity + 1;
        link->transfers =
            alloc_check(reallocarray(link->transfers, link->capacity, sizeof transfer));
    }
    link->transfers[link->count++] = transfer;
    pthread_cond_signal(&link->has_work);
}

static enum hal_transfer collect(struct hal_bus *bus, size_t count, uint32_t *words, int64_t now_ns)
{
    struct i2c_bus *self = (struct i2c_bus *)bus;
    struct link *link = link_of(bus);
    if (!self->reading || link->finished != self->finished)
        self->overdue_ns = now_ns + TRANSFER_TIMEOUT_NS;
    self->finished = link->finished;
    if (has_transfer(link) && now_ns >= self->overdue_ns)
        TEXT_SET(link->failure, "a transfer has not ended after 1.5 s, so the bus may be stuck: %s",
                 bus->spec->address);
    if (link->failure[0]) {
        TEXT_SET(bus->fault, "%s", link->failure);
        return HAL_FAILED;
    }
    if (link->finished < link->count)
        return HAL_PENDING;
    for (size_t i = 0; i < count; i++)
        words[i] = link->transfers[self->first_read + i].word;
    link->count = link->finished = 0;
    return HAL_DONE;
}

static enum hal_transfer i2c_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                  uint32_t *words, struct moment now)
{
    struct i2c_bus *self = (struct i2c_bus *)bus;
    struct link *link = link_of(bus);
    eventfd_read(self->done, &(eventfd_t){0});
    pthread_mutex_lock(&link->lock);
    if (!self->reading)
        self->first_read = link->count;
    for (size_t i = 0; i < count && !self->reading; i++)
        enqueue(bus, (struct transfer){.offset = offsets[i]});
    enum hal_transfer result = collect(bus, count, words, now.mono_ns);
    pthread_mutex_unlock(&link->lock);
    self->reading = result == HAL_PENDING;
    return result;
}

static bool i2c_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    (void)now;
    struct link *link = link_of(bus);
    pthread_mutex_lock(&link->lock);
    if (link->count - link->finished >= MAX_QUEUED_WRITES)
        TEXT_SET(link->failure, "more than %d writes are waiting: %s", MAX_QUEUED_WRITES,
                 bus->spec->address);
    bool taken = !link->failure[0];
    if (taken)
        enqueue(bus, (struct transfer){true, offset, word});
    else
        TEXT_SET(bus->fault, "%s", link->failure);
    pthread_mutex_unlock(&link->lock);
    return taken;
}

static void i2c_close(struct hal_bus *bus)
{
    struct link *link = link_of(bus);
    if (!link)
        return;
    pthread_mutex_lock(&link->lock);
    link->closing = true;
    pthread_cond_signal(&link->has_work);
    pthread_mutex_unlock(&link->lock);
    hal_threaded_bus_close(bus);
}

static void i2c_destroy(struct hal_bus *bus)
{
    int done = ((struct i2c_bus *)bus)->done;
    i2c_close(bus);
    hal_threaded_bus_destroy(bus);
    if (done >= 0)
        close(done);
}

static int i2c_descriptor(const struct hal_bus *bus)
{
    return ((const struct i2c_bus *)bus)->done;
}

static const char *i2c_check_address(const char *text)
{
    struct i2c_chip chip;
    return i2c_chip_parse(text, &chip);
}

const struct hal_bus_type hal_i2c_bus = {
    .kind = {.name = "i2c",
             .ops = &hal_register_ops,
             .address_example = "/dev/i2c-1:0x51",
             .check_address = i2c_check_address,
             .default_poll_ns = 100 * NS_PER_MS},
    .create = i2c_create,
    .open = i2c_open,
    .finish_open = hal_threaded_bus_finish_open,
    .read = i2c_read,
    .write = i2c_write,
    .close = i2c_close,
    .destroy = i2c_destroy,
    .descriptor = i2c_descriptor,
};
