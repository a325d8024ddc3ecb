/* Writes the Prometheus text format. A thousand channels make a megabyte of it on the thread that
 * also serves the streams, so it does without stdio.
 *
 * Ownership: the caller makes and frees `text`, and takes no NUL at its end for granted. Threading:
 * one thread at a time. */
#pragma once

#include <glib.h>
#include <stddef.h>
#include <stdint.h>

#include "core/model/channel.h"

struct metric {
    const char *name; /* without the prefix */
    const char *type;
    const char *help;
};

struct exposition {
    GString *text;
    const char *metric;
    size_t metric_size;
    size_t labels; /* of the sample in hand */
};

/* A label that many samples have, escaped once. */
struct label {
    size_t size;
    char text[sizeof "channel=\"\"" + 2 * (size_t)ID_SIZE];
};

/* For a name of up to 7 bytes, and a text that is shorter than ID_SIZE. */
void label_init(struct label *label, const char *name, const char *text);

/* The samples that follow are this metric's. */
void exposition_describe(struct exposition *out, const struct metric *metric);

/* A sample is any number of labels, and then its value. A NULL text is empty. */
void exposition_label(struct exposition *out, const char *name, const char *text);
void exposition_add_label(struct exposition *out, const struct label *label);
void exposition_value(struct exposition *out, uint64_t value);
void exposition_real(struct exposition *out, double value); /* finite, and after a label */
