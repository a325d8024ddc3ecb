/* Puts SCTE 104 messages together from their packets (ST 2010), and reads their operations.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"

enum { SCTE104_MAX_MESSAGE_BYTES = 2000 };

struct sdi_scte104 {
    uint8_t message[SCTE104_MAX_MESSAGE_BYTES];
    size_t size;    /* 0 between messages */
    bool after_gap; /* so the start of a message may have been missed */
    uint32_t last_hash;
    uint64_t count;
    struct trigger triggers[TRIGGERS_KEPT];
};

/* Returns whether the packet is sound, and the message too if this ends one. */
bool sdi_scte104_take(struct sdi_scte104 *scte104, const uint8_t *bytes, size_t size);

void sdi_scte104_gap(struct sdi_scte104 *scte104);

void sdi_scte104_read(const struct sdi_scte104 *scte104, struct content *content);
