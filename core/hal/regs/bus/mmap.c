/* Registers in memory: a UIO node, a PCIe resource file, a driver's node or a plain file. */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/mmap_target.h"
#include "core/hal/regs/bus/sigbus_guard.h"
#include "core/hal/regs/bus/threaded.h"
#include "core/hal/regs/plan.h"

#define CHECK_EVERY_NS (250 * NS_PER_MS)
#define CHECK_TIMEOUT_NS (2 * NS_PER_S)

struct mapping {
    struct hal_connection connection;
    /* From the spec. */
    uint64_t offset, window_size;
    unsigned register_bytes;
    bool writable;
    struct hal_plan plan; /* until it is open */
    /* Constant once it is open. */
    struct mmap_target target;
    int file;
    struct stat opened;
    void *pages;
    size_t pages_size;
    volatile char *window;
    /* From the bus's thread, which checks the path, to the polls. */
    atomic_uint running_check; /* its number, or 0 between two */
    atomic_bool lost;
    char why_lost[FAULT_SIZE]; /* written before `lost` */
    /* The polls' own. */
    unsigned check_seen;
    struct timespec check_due;
};

struct transfer {
    volatile char *window;
    const uint32_t *offsets;
    uint32_t *words;
    size_t count;
    unsigned bytes; /* of each access */
    bool repeats;   /* it read just what `words` held already */
};

static bool fail(struct mapping *self, const char *action, int error)
{
    mmap_target_explain(&self->target, action, error, self->connection.fault);
    return false;
}

static bool fits(const struct mapping *self, uint64_t has, uint64_t needs, char *fault)
{
    if (has < needs)
        text_format(fault, FAULT_SIZE,
                    "too small, at 0x%" PRIX64 " bytes where 0x%" PRIX64 " are needed: %s", has,
                    needs, self->target.path);
    return has >= needs;
}

static bool file_fits(const struct mapping *self, uint64_t size, char *fault)
{
    return !S_ISREG(self->opened.st_mode) ||
           fits(self, size, self->target.offset + self->window_size, fault);
}

static bool map_window(struct mapping *self)
{
    const struct mmap_target *target = &self->target;
    char *fault = self->connection.fault;
    if (fstat(self->file, &self->opened) != 0)
        return fail(self, "examine", errno);
    uint64_t lead = target->offset % (uint64_t)sysconf(_SC_PAGESIZE);
    uint64_t start = target->offset - lead;
    self->connection.too_small = !file_fits(self, (uint64_t)self->opened.st_size, fault) ||
                                 !fits(self, target->uio_size, lead + self->window_size, fault);
    if (self->connection.too_small)
        return false;
    lead += target->inset;
    if (lead + self->window_size > SIZE_MAX)
        return fail(self, "map", ENOMEM);

    self->pages_size = (size_t)(lead + self->window_size);
    void *pages = mmap(NULL, self->pages_size, PROT_READ | (self->writable ? PROT_WRITE : 0),
                       MAP_SHARED, self->file, (off_t)start);
    if (pages == MAP_FAILED)
        return fail(self, "map", errno);
    self->pages = pages;
    self->window = (volatile char *)pages + lead;
    /* So that no poll waits for a plain file's page. Device memory is not touched by this. */
    uint64_t page_size = (uint64_t)sysconf(_SC_PAGESIZE), locked = UINT64_MAX;
    for (size_t i = 0; i < self->plan.count; i++) {
        uint64_t at = lead + self->plan.offsets[i];
        if (at / page_size != locked)
            mlock((const char *)pages + at, self->register_bytes);
        locked = at / page_size;
    }
    return true;
}

/* Two daemons that clear the same register would each miss what the other took, and two that latch
 * or select pages would each spoil what the other reads. A lock of this
 * kind lasts as long as the mapping does. */
static bool claim_cleared_registers(struct mapping *self)
{
    bool taken = false;
    for (size_t i = 0; i < self->plan.count && !taken && self->writable; i++) {
        const struct hal_register *reg = &self->plan.registers[i];
        struct flock lock = {.l_type = F_WRLCK,
                             .l_start = (off_t)(self->target.offset + reg->offset),
                             .l_len = self->register_bytes};
        taken = reg->cleared | reg->clear_on_read | reg->latch | reg->page_select &&
                fcntl(self->file, F_OFD_SETLK, &lock) != 0 && (errno == EAGAIN || errno == EACCES);
    }
    if (taken)
        TEXT_SET(self->connection.fault,
                 "another sdimon, or another [device], clears its counters: %s",
                 self->connection.address);
    return !taken;
}

static bool open_mapping(struct hal_connection *connection)
{
    struct mapping *self = (struct mapping *)connection;
    if (!mmap_target_find(SYSFS, connection->address, self->offset, &self->target,
                          connection->fault) ||
        !mmap_target_is_enabled(&self->target, connection->fault))
        return false;
    /* O_SYNC makes /dev/mem uncached; O_NONBLOCK is for a path that leads to a pipe. */
    int flags = (self->writable ? O_RDWR : O_RDONLY) | O_SYNC | O_NONBLOCK | O_CLOEXEC | O_NOCTTY;
    self->file = open(self->target.path, flags);
    if (self->file < 0)
        return fail(self, "open", errno);
    bool opened = claim_cleared_registers(self) && map_window(self);
    hal_plan_free(&self->plan);
    self->plan = (struct hal_plan){0};
    return opened;
}

static bool path_is_same_file(struct mapping *self)
{
    const char *address = self->connection.address;
    struct stat found;
    if (stat(address, &found) != 0)
        TEXT_SET(self->why_lost, "cannot find (%s): %s", strerror(errno), address);
    else if (found.st_ino != self->target.named.st_ino || found.st_dev != self->target.named.st_dev)
        TEXT_SET(self->why_lost, "replaced by another file: %s", address);
    else
        return true;
    return false;
}

/* A file cut inside a page reads zeros with no SIGBUS. AT_STATX_DONT_SYNC takes what the kernel
 * has in memory, and asks no server. */
static bool file_is_whole(const struct mapping *self, char *fault)
{
    struct statx found;
    if (statx(self->file, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_NLINK | STATX_SIZE, &found))
        text_format(fault, FAULT_SIZE, "cannot examine (%s): %s", strerror(errno),
                    self->connection.address);
    else if (self->opened.st_nlink && !found.stx_nlink)
        text_format(fault, FAULT_SIZE, "removed, or replaced by another file: %s",
                    self->connection.address);
    else
        return file_fits(self, found.stx_size, fault);
    return false;
}

/* A mapping outlives its file, and would pass for a real reading. Polls look up no path, since
 * that waits for its filesystem. */
static void check_mapping(struct hal_connection *connection)
{
    struct mapping *self = (struct mapping *)connection;
    for (unsigned check = 1; !self->lost && hal_connection_sleep(connection, CHECK_EVERY_NS);
         check++) {
        self->running_check = check;
        self->lost = !file_is_whole(self, self->why_lost) || !path_is_same_file(self) ||
                     !mmap_target_is_enabled(&self->target, self->why_lost);
        self->running_check = 0;
    }
}

static void destroy_mapping(struct hal_connection *connection)
{
    struct mapping *self = (struct mapping *)connection;
    if (self->pages)
        munmap(self->pages, self->pages_size);
    if (self->file >= 0)
        close(self->file);
    hal_plan_free(&self->plan);
    free(self);
}

static bool mmap_open(struct hal_bus *bus, struct moment now)
{
    (void)now;
    static const struct hal_connection_type type = {open_mapping, check_mapping, destroy_mapping};
    const struct hal_device_spec *spec = bus->spec;
    uint64_t extent = hal_device_extent(spec);
    struct mapping *self = alloc_zeroed(1, sizeof *self);
    self->connection.type = &type;
    self->offset = spec->offset;
    self->window_size = spec->size > extent ? spec->size : extent;
    self->register_bytes = hal_register_bytes(spec);
    self->writable = spec->access != HAL_READ_ONLY;
    self->plan = hal_plan_build(spec);
    self->file = -1;
    return hal_threaded_bus_open(bus, &self->connection);
}

/* Timed from the first poll that sees the check, in case the whole process was stopped in it. */
static bool filesystem_answers(struct mapping *self, char *fault)
{
    unsigned check = self->running_check;
    if (check && check != self->check_seen)
        self->check_due = deadline_after(CHECK_TIMEOUT_NS);
    self->check_seen = check;
    if (!check || !deadline_has_passed(self->check_due))
        return true;
    text_format(fault, FAULT_SIZE, "its filesystem does not answer: %s", self->connection.address);
    return false;
}

static void load_words(void *context)
{
    struct transfer transfer = *(const struct transfer *)context;
    uint32_t changes = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < transfer.count; i++) {
        volatile char *at = transfer.window + transfer.offsets[i];
        uint32_t word = transfer.bytes == 4   ? le32toh(*(volatile uint32_t *)at)
                        : transfer.bytes == 2 ? le16toh(*(volatile uint16_t *)at)
                                              : *(volatile uint8_t *)at;
        changes |= word ^ transfer.words[i];
        transfer.words[i] = word;
    }
    ((struct transfer *)context)->repeats = !changes;
}

static void store_word(void *context)
{
    struct transfer transfer = *(const struct transfer *)context;
    volatile char *at = transfer.window + *transfer.offsets;
    if (transfer.bytes == 1)
        *(volatile uint8_t *)at = (uint8_t)*transfer.words;
    else if (transfer.bytes == 2)
        *(volatile uint16_t *)at = htole16((uint16_t)*transfer.words);
    else
        *(volatile uint32_t *)at = htole32(*transfer.words);
}

static bool run_transfer(struct hal_bus *bus, void (*access)(void *), struct transfer transfer)
{
    struct mapping *self = (struct mapping *)((struct hal_threaded_bus *)bus)->worker.connection;
    if (self->lost) {
        TEXT_SET(bus->fault, "%s", self->why_lost);
        return false;
    }
    if (!filesystem_answers(self, bus->fault))
        return false;
    transfer.window = self->window;
    transfer.bytes = self->register_bytes;
    bool answered = hal_guard_bus_errors(access, &transfer);
    if (!answered)
        TEXT_SET(bus->fault, "bus error: %s", bus->spec->address);
    /* Words that say nothing new can wait for the next check of the bus's thread. */
    return transfer.repeats || (file_is_whole(self, bus->fault) && answered);
}

static enum hal_transfer mmap_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                   uint32_t *words, struct moment now)
{
    (void)now;
    return run_transfer(bus, load_words,
                        (struct transfer){.offsets = offsets, .words = words, .count = count})
               ? HAL_DONE
               : HAL_FAILED;
}

static bool mmap_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    (void)now;
    return run_transfer(bus, store_word,
                        (struct transfer){.offsets = &offset, .words = &word, .count = 1});
}

const struct hal_bus_type hal_mmap_bus = {
    .kind = {.name = "mmap",
             .ops = &hal_register_ops,
             .address_example = "/dev/uio0",
             .address_is_path = true},
    .create = hal_threaded_bus_create,
    .open = mmap_open,
    .finish_open = hal_threaded_bus_finish_open,
    .read = mmap_read,
    .write = mmap_write,
    .close = hal_threaded_bus_close,
    .destroy = hal_threaded_bus_destroy,
};
