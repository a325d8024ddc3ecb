#include "core/hal/regs/bus/i2c_chip.h"

#include <errno.h>
#include <fcntl.h>
#include <glib.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

#define NUMBERED ":numbered"

/* The I2C specification reserves the addresses outside this range. */
enum { FIRST_ADDRESS = 0x08, LAST_ADDRESS = 0x77, I2C_DEV_MAJOR = 89 };

/* The first that an adapter has is used. A word and a block of two are the same on the wires. */
static const struct {
    unsigned width;
    uint32_t function;
    uint32_t protocol;
} protocols[] = {{1, I2C_FUNC_SMBUS_READ_BYTE_DATA, I2C_SMBUS_BYTE_DATA},
                 {2, I2C_FUNC_SMBUS_READ_I2C_BLOCK, I2C_SMBUS_I2C_BLOCK_DATA},
                 {2, I2C_FUNC_SMBUS_READ_WORD_DATA, I2C_SMBUS_WORD_DATA},
                 {4, I2C_FUNC_SMBUS_READ_I2C_BLOCK, I2C_SMBUS_I2C_BLOCK_DATA}};

const char *i2c_chip_parse(const char *text, struct i2c_chip *chip)
{
    *chip = (struct i2c_chip){.file = -1, .numbered = g_str_has_suffix(text, NUMBERED)};
    size_t length = strlen(text) - (chip->numbered ? strlen(NUMBERED) : 0);
    if (length >= sizeof chip->path)
        return "It is longer than 127 bytes.";
    memcpy(chip->path, text, length);
    char *colon = strrchr(chip->path, ':');
    if (!colon || chip->path[0] != '/')
        return "Write the bus's whole path and the chip's address, such as /dev/i2c-1:0x51.";
    *colon = '\0';
    const char *number = text_trim(colon + 1);
    uint64_t address;
    if (g_ascii_strncasecmp(number, "0x", 2) != 0 || !text_to_number(number, &address))
        return "End it with the chip's address in hex, such as 0x51, or with 0x40" NUMBERED ".";
    if (address < FIRST_ADDRESS || address > LAST_ADDRESS)
        return "An address has 7 bits, from 0x08 to 0x77. Halve one of 8 bits: 0xA2 is 0x51.";
    chip->address = (unsigned)address;
    text_trim(chip->path);
    return NULL;
}

static void name_owner(const struct i2c_chip *chip, char fault[FAULT_SIZE])
{
    char link[64];
    TEXT_SET(link, "/sys/bus/i2c/devices/%u-%04x/driver", chip->bus_number, chip->address);
    g_autofree char *target = g_file_read_link(link, NULL);
    g_autofree char *driver = target ? g_path_get_basename(target) : NULL;
    if (driver)
        text_format(fault, FAULT_SIZE,
                    "the kernel driver %s owns address 0x%02x, so sdimon leaves it alone: %s",
                    driver, chip->address, chip->path);
    else
        text_format(fault, FAULT_SIZE,
                    "a kernel driver owns address 0x%02x across a multiplexer, so sdimon leaves it "
                    "alone: %s",
                    chip->address, chip->path);
}

/* The kernel checks for a driver only here, and one may bind at any time. */
static bool select_address(const struct i2c_chip *chip, char fault[FAULT_SIZE])
{
    if (ioctl(chip->file, I2C_SLAVE, (unsigned long)chip->address) == 0)
        return true;
    if (errno == EBUSY)
        name_owner(chip, fault);
    else
        text_format(fault, FAULT_SIZE, "cannot select address 0x%02x (%s): %s", chip->address,
                    strerror(errno), chip->path);
    return false;
}

static bool choose_protocol(struct i2c_chip *chip, char fault[FAULT_SIZE])
{
    unsigned long functions = 0;
    ioctl(chip->file, I2C_FUNCS, &functions);
    for (size_t i = 0; i < COUNT_OF(protocols); i++) {
        chip->protocol = protocols[i].protocol;
        if (protocols[i].width == chip->width && functions & protocols[i].function)
            return true;
    }
    text_format(fault, FAULT_SIZE, "its adapter cannot read %u bits in one transfer: %s",
                8 * chip->width, chip->path);
    return false;
}

/* Merely opening some other devices acts on them, so the node's kind is checked first. */
bool i2c_chip_open(struct i2c_chip *chip, char fault[FAULT_SIZE])
{
    struct stat node;
    bool exists = stat(chip->path, &node) == 0;
    if (exists && (!S_ISCHR(node.st_mode) || major(node.st_rdev) != I2C_DEV_MAJOR)) {
        text_format(fault, FAULT_SIZE, "it is not a node of i2c-dev: %s", chip->path);
        return false;
    }
    chip->file = exists ? open(chip->path, O_RDONLY | O_CLOEXEC) : -1;
    if (chip->file < 0) {
        text_format(fault, FAULT_SIZE, "cannot open (%s%s): %s", strerror(errno),
                    errno == EACCES   ? "; mark the bus for udev, as the installation manual says"
                    : errno == ENOENT ? "; are its adapter's driver and i2c-dev loaded?"
                                      : "",
                    chip->path);
        return false;
    }
    chip->bus_number = minor(node.st_rdev);
    if (choose_protocol(chip, fault) && select_address(chip, fault))
        return true;
    i2c_chip_close(chip);
    return false;
}

void i2c_chip_close(struct i2c_chip *chip)
{
    close(chip->file);
    chip->file = -1;
}

static bool transfer(const struct i2c_chip *chip, uint8_t direction, uint32_t offset,
                     union i2c_smbus_data *data, char fault[FAULT_SIZE])
{
    uint8_t command = (uint8_t)(chip->numbered ? offset / chip->width : offset);
    struct i2c_smbus_ioctl_data request = {direction, command, chip->protocol, data};
    if (!select_address(chip, fault))
        return false;
    if (ioctl(chip->file, I2C_SMBUS, &request) == 0)
        return true;
    /* Adapters have no one error for a chip that does not acknowledge. */
    if (errno == ENXIO || errno == EREMOTEIO || errno == ENODEV)
        text_format(fault, FAULT_SIZE, "no chip answers at address 0x%02x: %s", chip->address,
                    chip->path);
    else
        text_format(fault, FAULT_SIZE, "cannot %s register 0x%02x at address 0x%02x (%s): %s",
                    direction == I2C_SMBUS_READ ? "read" : "write", command, chip->address,
                    strerror(errno), chip->path);
    return false;
}

bool i2c_chip_read(const struct i2c_chip *chip, uint32_t offset, uint32_t *word,
                   char fault[FAULT_SIZE])
{
    union i2c_smbus_data data = {.block = {(uint8_t)chip->width}};
    if (!transfer(chip, I2C_SMBUS_READ, offset, &data, fault))
        return false;
    *word = chip->protocol == I2C_SMBUS_BYTE_DATA   ? data.byte
            : chip->protocol == I2C_SMBUS_WORD_DATA ? data.word
                                                    : 0;
    for (unsigned i = 0; i < chip->width && chip->protocol == I2C_SMBUS_I2C_BLOCK_DATA; i++)
        *word |= (uint32_t)data.block[1 + i] << 8 * i;
    return true;
}

bool i2c_chip_write(const struct i2c_chip *chip, uint32_t offset, uint32_t word,
                    char fault[FAULT_SIZE])
{
    union i2c_smbus_data data = {.block = {(uint8_t)chip->width, (uint8_t)word,
                                           (uint8_t)(word >> 8), (uint8_t)(word >> 16),
                                           (uint8_t)(word >> 24)}};
    if (chip->protocol == I2C_SMBUS_BYTE_DATA)
        data.byte = (uint8_t)word;
    else if (chip->protocol == I2C_SMBUS_WORD_DATA)
        data.word = (uint16_t)word;
    return transfer(chip, I2C_SMBUS_WRITE, offset, &data, fault);
}
