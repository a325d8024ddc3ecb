/* Looks for SDI inputs, and writes a configuration that watches them.
 *
 * Ownership: nothing is kept. Threading: one thread. It can block. */
#pragma once

#include <stdio.h>

struct discovery {
    size_t devices, channels, others; /* the last were seen, and are only comments */
};

/* `root` is the folder that has sys/ and dev/, or "". */
struct discovery discover(const char *root, FILE *out);
