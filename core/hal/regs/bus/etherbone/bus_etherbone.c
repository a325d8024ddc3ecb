/* Registers behind Etherbone on UDP: reads in batches, and writes that are read back. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/queue.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/etherbone/exchange.h"

enum {
    DEFAULT_BATCH = 4, /* LiteEth's smallest usual buffer; a longer record hangs it for good */
    MAX_QUEUED_WRITES = 4096,
    MAX_READ_BACKS = 5
};

struct queued_write {
    uint32_t offset, word;
    uint32_t shown, expected; /* the bits that show whether it arrived, and their value if so */
    bool read_clears;
    unsigned read_backs;
};

struct etherbone_bus {
    struct hal_bus bus;
    struct etherbone_exchange exchange;
    struct queue writes;
    int64_t next_write_ns;
    /* The current read. */
    bool reading;
    size_t gathered_count, capacity;
    uint32_t *gathered;
};

/* The protocol does not acknowledge a write, so the maps say what a register must then read. */
static struct queued_write describe_write(const struct hal_device_spec *spec, uint32_t offset,
                                          uint32_t word)
{
    uint32_t control = 0, sticky = 0, idle = 0, unseen = 0, clear_on_read = 0;
    for (size_t i = 0; i < spec->channel_count; i++) {
        const struct hal_map *map = spec->channels[i].map;
        for (size_t r = 0; r < map->register_count; r++) {
            const struct hal_register *reg = &map->registers[r];
            if (hal_register_address(reg, spec->channels[i].base) != offset)
                continue;
            control |= hal_register_swap(reg, reg->control);
            sticky |= hal_register_swap(reg, reg->sticky);
            idle |= hal_register_swap(reg, reg->idle);
            /* Which page this is for is not known here. */
            unseen |= reg->bank ? UINT32_MAX : hal_register_swap(reg, reg->write_only);
            clear_on_read |= reg->clear_on_read;
        }
    }
    return (struct queued_write){.offset = offset,
                                 .word = word,
                                 .shown = (control | ((word ^ idle) & sticky)) & ~unseen,
                                 .expected = word & control & ~unseen,
                                 .read_clears = clear_on_read};
}

static enum hal_transfer deliver_writes(struct etherbone_bus *self, int64_t now_ns)
{
    struct etherbone_exchange *exchange = &self->exchange;
    while (self->writes.count > 0) {
        struct queued_write *write = queue_at(&self->writes, 0);
        if (now_ns < self->next_write_ns) {
            etherbone_idle(exchange);
            return HAL_PENDING;
        }
        uint32_t found;
        enum hal_transfer result = etherbone_exchange_read(
            exchange, (struct etherbone_request){&write->offset, 1, &write->word}, &found, now_ns);
        if (result != HAL_DONE)
            return result;
        self->bus.lost_reply |= write->read_clears;
        /* A bit that never reads back clears itself or is stuck, which is the caller's to judge. */
        write->read_backs++;
        if ((found & write->shown) != write->expected && write->read_backs < MAX_READ_BACKS)
            continue;
        /* A copy may still be on its way, and must not land on top of the next write. */
        if (write->read_backs > 1 || exchange->sent > 1)
            self->next_write_ns = now_ns + 2 * etherbone_timeout_ns(exchange);
        queue_drop(&self->writes, 1);
    }
    return HAL_DONE;
}

static enum hal_transfer gather(struct etherbone_bus *self, const uint32_t *offsets, size_t count,
                                int64_t now_ns)
{
    size_t batch = self->bus.spec->batch ? self->bus.spec->batch : DEFAULT_BATCH;
    batch = batch < ETHERBONE_MAX_READS ? batch : ETHERBONE_MAX_READS;
    if (count > self->capacity) {
        self->gathered = alloc_check(realloc(self->gathered, count * sizeof *self->gathered));
        self->capacity = count;
    }
    while (self->gathered_count < count) {
        size_t first = self->gathered_count, left = count - first;
        struct etherbone_request question = {offsets + first, left < batch ? left : batch, NULL};
        enum hal_transfer result =
            etherbone_exchange_read(&self->exchange, question, self->gathered + first, now_ns);
        if (result != HAL_DONE)
            return result;
        self->gathered_count += question.count;
    }
    return HAL_DONE;
}

static enum hal_transfer etherbone_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                        uint32_t *words, struct moment now)
{
    struct etherbone_bus *self = (struct etherbone_bus *)bus;
    enum hal_transfer result = self->reading ? HAL_DONE : deliver_writes(self, now.mono_ns);
    if (result == HAL_DONE) {
        self->gathered_count = self->reading ? self->gathered_count : 0;
        result = gather(self, offsets, count, now.mono_ns);
        self->reading = result == HAL_PENDING;
    }
    if (result == HAL_DONE && count > 0)
        memcpy(words, self->gathered, count * sizeof *words);
    if (result == HAL_FAILED) /* nothing more is written to a board that does not answer */
        queue_free(&self->writes);
    return result;
}

static bool etherbone_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    struct etherbone_bus *self = (struct etherbone_bus *)bus;
    if (self->writes.count == MAX_QUEUED_WRITES) {
        TEXT_SET(bus->fault, "more than %d writes are waiting: %s", MAX_QUEUED_WRITES,
                 bus->spec->address);
        queue_free(&self->writes);
        return false;
    }
    struct queued_write write = describe_write(bus->spec, offset, word);
    queue_push(&self->writes, &write);
    /* It need not wait for the next poll: a late clear would wipe out what happened meanwhile. */
    if (self->writes.count == 1 && !self->reading)
        deliver_writes(self, now.mono_ns);
    return true;
}

static bool etherbone_open(struct hal_bus *bus, struct moment now)
{
    struct etherbone_bus *self = (struct etherbone_bus *)bus;
    self->reading = false;
    self->next_write_ns = now.mono_ns;
    bus->too_small = bus->spec->offset + hal_device_extent(bus->spec) > UINT64_C(1) << 32;
    if (bus->too_small)
        TEXT_SET(bus->fault, "its registers lie beyond Etherbone's 32-bit addresses: %s",
                 bus->spec->address);
    return !bus->too_small && etherbone_exchange_open(&self->exchange);
}

static void etherbone_close(struct hal_bus *bus)
{
    struct etherbone_bus *self = (struct etherbone_bus *)bus;
    for (size_t i = 0; i < self->writes.count; i++) {
        const struct queued_write *write = queue_at(&self->writes, i);
        etherbone_exchange_write(&self->exchange, write->offset, write->word);
    }
    queue_free(&self->writes);
    etherbone_link_close(&self->exchange.link);
}

static struct hal_bus *etherbone_create(const struct hal_device_spec *spec)
{
    struct etherbone_bus *self = alloc_zeroed(1, sizeof *self);
    self->bus.spec = spec;
    self->writes = QUEUE_OF(struct queued_write);
    etherbone_exchange_init(&self->exchange, &self->bus);
    return &self->bus;
}

static void etherbone_destroy(struct hal_bus *bus)
{
    struct etherbone_bus *self = (struct etherbone_bus *)bus;
    etherbone_close(bus);
    etherbone_link_free(&self->exchange.link);
    free(self->gathered);
    free(self);
}

static int etherbone_descriptor(const struct hal_bus *bus)
{
    return ((const struct etherbone_bus *)bus)->exchange.link.watcher;
}

static const char *etherbone_check_address(const char *text)
{
    struct etherbone_address address;
    return etherbone_address_parse(text, &address);
}

const struct hal_bus_type hal_etherbone_bus = {
    .kind = {.name = "etherbone",
             .ops = &hal_register_ops,
             .address_example = "192.168.1.50:1234",
             .check_address = etherbone_check_address},
    .only_32_bits = true,
    .create = etherbone_create,
    .open = etherbone_open,
    .read = etherbone_read,
    .write = etherbone_write,
    .close = etherbone_close,
    .destroy = etherbone_destroy,
    .descriptor = etherbone_descriptor,
};
