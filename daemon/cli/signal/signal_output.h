/* Where a generated signal goes: into a file, or onto the network at its real rate.
 *
 * Ownership: signal_output_close() frees it. Threading: the main thread. */
#pragma once

#include "core/sdi/rx/receiver.h"
#include "daemon/config/listen.h"

struct signal_destination {
    union listen_address address;
    const char *interface; /* for multicast; NULL: as the routes have it */
    int hops;              /* 0: the system's default */
};

struct signal_output;

/* These say why they return NULL. A `path` of "-" is standard output. */
struct signal_output *signal_output_to_file(const char *path, enum sdi_encoding encoding);
struct signal_output *signal_output_to_network(const struct signal_destination *destination);

/* The transmitter's sink. On the network it sleeps until the bytes are due. */
void signal_output_take(void *context, const uint8_t *bytes, size_t size, int64_t due_ns);

bool signal_output_has_failed(const struct signal_output *output);

/* Returns whether everything went out, and says why not. */
bool signal_output_close(struct signal_output *output);
