/* Copies a history, whether or not a daemon is writing it.
 *
 * Ownership: nothing is kept. Threading: any thread; it blocks on the disk. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The copy is of one moment, and appears whole under its name or not at all. It replaces a file of
 * that name. Returns false with the cause in `error`. */
bool backup_make(const char *history, const char *copy, char *error, size_t error_size);
