/* One channel's view of its device: takes its words out of a sample and makes a reading of them.
 *
 * Ownership: its device's; it borrows the spec. Threading: the device's thread. */
#pragma once

#include "core/hal/regs/access/shadow.h"
#include "core/hal/regs/extras/board_content.h"
#include "core/hal/regs/extras/board_extras.h"

/* A device's registers at one poll, in the order of its plan, with a zero word after the last. */
struct hal_sample {
    const uint32_t *words;
    const uint32_t *after_clear;
    bool clears_sticky;
    bool lost_reply;
    struct moment time;
    bool complete; /* the registers that are not polled are fresh too */
    const struct hal_shadow *shadow;
    struct hal_sensor_files *files;
};

struct hal_port {
    const struct hal_channel_spec *spec;
    const struct hal_map *map;
    bool *mapped;    /* for each of the map's fields: the channel has it, and the plan reads it */
    uint32_t *slots; /* for each of the map's registers, its place in a sample */
    uint32_t *words; /* the map's registers at the last sample */
    struct hal_counter *counters;
    struct hal_board_extras *extras;   /* NULL if its map has none */
    struct hal_board_content *content; /* likewise */
    uint32_t unknown_settings;         /* as in its values */
    struct reading reading;
    bool left_out; /* of the plan */
    bool joining;  /* it was left out, and has not been read since */
    bool has_baseline;
    bool quiet; /* the last reading counted nothing, so the same words give the same reading */
    bool has_epoch;
    uint32_t epoch;
    bool clock_lost;  /* now */
    bool needs_reset; /* since its clock came back */
    int64_t zeroing_until_ns;
    struct {
        bool known, seen_moving;
        uint32_t value;
        int64_t moved_ns;
    } heartbeat;
};

enum hal_credibility { HAL_CREDIBLE, HAL_UNDECIDED, HAL_NOT_CREDIBLE };

/* It must be placed before it is read. */
void hal_port_init(struct hal_port *port, const struct hal_channel_spec *spec);

/* Finds its registers in a new plan. */
void hal_port_place(struct hal_port *port, const struct hal_plan *plan, enum hal_access access);

void hal_port_free(struct hal_port *port);

/* Judges the identity value and the heartbeat, and writes the `reason` where they fail. */
enum hal_credibility hal_port_verify(struct hal_port *port, const uint32_t *sample_words,
                                     struct moment now, char *reason, size_t reason_size);

/* Whether the channel's own polled registers all read all ones, and cannot mean that. */
bool hal_port_is_blank(const struct hal_port *port, const uint32_t *sample_words);

/* Each updates and returns `port->reading`. After a loss, counters take a new baseline. `channel`
 * is the port's place in its device. */
const struct reading *hal_port_read(struct hal_port *port, size_t channel,
                                    const struct hal_sample *sample);
const struct reading *hal_port_lose(struct hal_port *port, const char *reason);

/* The signals at the last sample. */
void hal_port_values(const struct hal_port *port, struct hal_values *values);
