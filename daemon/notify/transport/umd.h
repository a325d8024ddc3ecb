/* The packets of TSL's UMD protocol, version 5.0.
 *
 * Ownership and threading: plain values and a pure function. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* 0xFFFF addresses every screen or display. */
enum { UMD_MAX_INDEX = 0xFFFE, UMD_TEXT_SIZE = 320 };

enum umd_colour { UMD_OFF, UMD_RED, UMD_GREEN, UMD_AMBER };

struct umd_packet {
    size_t size;
    uint8_t bytes[2 + 2 * (12 + 2 * UMD_TEXT_SIZE)]; /* UTF-16, with every byte stuffed */
};

/* One display's text and its colour, at full brightness with both lamps off. `text` is well-formed
 * UTF-8 that fits UMD_TEXT_SIZE. With `stream`, it is wrapped for TCP. */
struct umd_packet umd_encode(uint16_t screen, uint16_t index, enum umd_colour colour,
                             const char *text, bool stream);
