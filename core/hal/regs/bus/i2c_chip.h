/* One chip on an I2C bus, through the kernel's i2c-dev. An address that a kernel driver owns is
 * never used: the kernel is asked before each transfer.
 *
 * Ownership: a plain value, with a file from open to close. Threading: all but the parsing may
 * block, and so is for a worker's thread. */
#pragma once

#include "core/hal/input.h"

enum { I2C_REGISTERS = 256, I2C_PATH_SIZE = 128 };

struct i2c_chip {
    char path[I2C_PATH_SIZE];
    unsigned address;
    bool numbered;  /* it numbers its registers 0, 1, 2 whatever their width, and not their bytes */
    unsigned width; /* of a register, in bytes; for the caller to set */
    int file;
    unsigned bus_number;
    uint32_t protocol; /* the I2C_SMBUS_ transfer that moves one whole register */
};

/* Reads "/dev/i2c-1:0x51". Returns what is wrong with it, as a sentence, or NULL. */
const char *i2c_chip_parse(const char *text, struct i2c_chip *chip);

/* The first byte offset past the registers that can be addressed. */
static inline uint32_t i2c_chip_extent(const struct i2c_chip *chip)
{
    return I2C_REGISTERS * (chip->numbered ? chip->width : 1);
}

/* These return false with the cause in `fault`. Opening puts nothing on the bus. A register moves
 * in one transfer, and its first byte on the bus is the lowest of `word`. */
bool i2c_chip_open(struct i2c_chip *chip, char fault[FAULT_SIZE]);
bool i2c_chip_read(const struct i2c_chip *chip, uint32_t offset, uint32_t *word,
                   char fault[FAULT_SIZE]);
bool i2c_chip_write(const struct i2c_chip *chip, uint32_t offset, uint32_t word,
                    char fault[FAULT_SIZE]);

void i2c_chip_close(struct i2c_chip *chip);
