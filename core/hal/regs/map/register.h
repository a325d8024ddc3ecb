/* A register that a map names, with masks of the bits that need care.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <byteswap.h>
#include <stdbool.h>
#include <stdint.h>

struct hal_register {
    uint32_t offset;
    uint16_t bank; /* its page plus 1, or 0 if it is on every page */
    uint8_t bits;
    bool absolute;
    bool big_endian;
    bool polled;
    bool never_read;
    uint32_t named;
    uint32_t decoded; /* the bits on which a reading depends */
    uint32_t control; /* those that hold what is written */
    uint32_t sticky;
    uint32_t cleared; /* the sticky bits that are counted, and so cleared */
    uint32_t clear_on_read;
    uint32_t strobe;      /* latches, and resets that clear themselves */
    uint32_t idle;        /* in the sticky and strobe bits: what a write has that does nothing */
    uint32_t latch;       /* the strobes that a poll raises */
    uint32_t held_latch;  /* and those of them that it must drop again */
    uint32_t latched;     /* the bits that change only when their latch rises */
    uint32_t write_only;  /* the bits that a read does not show */
    uint32_t power_up;    /* what those are taken to hold until they are written */
    uint32_t per_channel; /* the bits that were named with [n] */
    uint32_t page_select;
    uint32_t selected_at; /* in a plan, on a page: the address of its page select */
};

/* A register's offset in the device, for a channel at `base`. */
static inline uint32_t hal_register_address(const struct hal_register *reg, uint32_t base)
{
    return reg->offset + (reg->absolute ? 0 : base);
}

/* What tells it from all other registers of the device. It sorts by page, and then by offset. */
static inline uint64_t hal_register_key(const struct hal_register *reg, uint32_t base)
{
    return (uint64_t)reg->bank << 32 | hal_register_address(reg, base);
}

/* Turns a word of the bus into the register's value, and back. */
static inline uint32_t hal_register_swap(const struct hal_register *reg, uint32_t word)
{
    return reg->big_endian ? bswap_32(word) >> (32 - reg->bits) : word;
}

/* What is written for `word`, so that it clears no sticky bit and raises no strobe. */
static inline uint32_t hal_word_written(const struct hal_register *reg, uint32_t word)
{
    return (word & ~(reg->sticky | reg->clear_on_read | reg->strobe)) | reg->idle;
}

/* The bits that come from the shadow copy. Beside a write-only field, a read is not trusted for
 * what the map does not name. */
static inline uint32_t hal_shadowed_bits(const struct hal_register *reg)
{
    return reg->write_only ? (reg->write_only | ~reg->named) & UINT32_MAX >> (32 - reg->bits) : 0;
}
