/* An AJA card's registers, through the read ioctl of AJA's driver. The driver knows which BAR has
 * them, and its mmap does not. Nothing is ever written. */
#include "core/hal/regs/bus/aja.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/mmap_target.h"
#include "core/hal/regs/bus/threaded.h"
#include "core/hal/regs/cores/aja_models.h"

/* REGISTER_ACCESS and IOCTL_NTV2_READ_REGISTER in libajantv2's ntv2linuxpublicinterface.h. */
struct register_access {
    uint32_t number, value, mask, shift;
};
#define READ_REGISTER _IOWR(0xBB, 49, struct register_access)

enum { BOARD_ID = 50, FIRST_ERROR_REGISTER = 2048, ERROR_REGISTERS = 8 * 8 };

struct card {
    struct hal_connection connection;
    int file;
    uint32_t board_id;
    bool has_error_block;
};

static bool read_register(const struct card *card, uint32_t number, uint32_t *word, char *fault)
{
    struct register_access access = {.number = number, .mask = UINT32_MAX};
    if (ioctl(card->file, READ_REGISTER, &access) == 0) {
        *word = access.value;
        return true;
    }
    if (errno == ENOTTY)
        text_format(fault, FAULT_SIZE, "it is not a node of AJA's driver: %s",
                    card->connection.address);
    else
        text_format(fault, FAULT_SIZE, "cannot read register %" PRIu32 " (%s): %s", number,
                    strerror(errno), card->connection.address);
    return false;
}

static bool open_card(struct hal_connection *connection)
{
    struct card *card = (struct card *)connection;
    struct stat node;
    if (stat(connection->address, &node) == 0 && opening_disturbs_dma(SYSFS, &node)) {
        TEXT_SET(connection->fault, "it is not a node of AJA's driver: %s", connection->address);
        return false;
    }
    card->file = open(connection->address, O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
    if (card->file < 0) {
        TEXT_SET(connection->fault, "cannot open (%s): %s", strerror(errno), connection->address);
        return false;
    }
    if (!read_register(card, BOARD_ID, &card->board_id, connection->fault))
        return false;
    card->has_error_block = aja_model_traits(card->board_id) & AJA_ERROR_BLOCK;
    return true;
}

static void destroy_card(struct hal_connection *connection)
{
    struct card *card = (struct card *)connection;
    if (card->file >= 0)
        close(card->file);
    free(card);
}

bool aja_read_board_id(const char *path, uint32_t *board_id, char fault[FAULT_SIZE])
{
    struct card card = {.connection.address = (char *)path, .file = -1};
    bool opened = open_card(&card.connection);
    if (card.file >= 0)
        close(card.file);
    *board_id = card.board_id;
    text_format(fault, FAULT_SIZE, "%s", card.connection.fault);
    return opened;
}

static bool aja_open(struct hal_bus *bus, struct moment now)
{
    (void)now;
    static const struct hal_connection_type type = {open_card, NULL, destroy_card};
    struct card *card = alloc_zeroed(1, sizeof *card);
    card->connection.type = &type;
    card->file = -1;
    return hal_threaded_bus_open(bus, &card->connection);
}

static enum hal_transfer aja_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                  uint32_t *words, struct moment now)
{
    (void)now;
    const struct card *card =
        (const struct card *)((struct hal_threaded_bus *)bus)->worker.connection;
    for (size_t i = 0; i < count; i++) {
        uint32_t number = offsets[i] / 4;
        /* Other models may have something else there, or end before it. The core ignores the 0. */
        if (!card->has_error_block && number - FIRST_ERROR_REGISTER < ERROR_REGISTERS)
            words[i] = 0;
        else if (!read_register(card, number, &words[i], bus->fault))
            return HAL_FAILED;
    }
    return HAL_DONE;
}

static bool aja_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    (void)offset;
    (void)word;
    (void)now;
    TEXT_SET(bus->fault, "the aja bus only reads. Set access = read-only: %s", bus->spec->address);
    return false;
}

const struct hal_bus_type hal_aja_bus = {
    .kind = {.name = "aja",
             .ops = &hal_register_ops,
             .address_example = "/dev/ajantv20",
             .address_is_path = true},
    .only_32_bits = true,
    .create = hal_threaded_bus_create,
    .open = aja_open,
    .finish_open = hal_threaded_bus_finish_open,
    .read = aja_read,
    .write = aja_write,
    .close = hal_threaded_bus_close,
    .destroy = hal_threaded_bus_destroy,
};
