/* What applying a preset would change now, step by step. Planning changes nothing.
 *
 * Ownership: a plan owns its steps and their texts, so it may outlast the plant.
 * Threading: the host's. */
#pragma once

#include "core/monitor/batch/forecast.h"

enum step_status {
    STEP_PLANNED,
    STEP_RUNNING,
    STEP_DONE,
    STEP_FAILED,
    STEP_UNDONE,
    STEP_NOT_UNDONE,
    STEP_STATUSES
};

extern const char *const step_status_names[STEP_STATUSES];

struct preset_step {
    size_t channel;
    char channel_id[ID_SIZE];
    const char *key; /* of the preset, or the type of the command */
    bool is_command;
    union {
        struct {
            struct channel_edit edit, undo;
        };
        struct {
            struct hal_request request;
            enum sdi_transfer transfer; /* to put into the VPID as it is at its turn */
        };
    };
    /* A command that would write nothing now keeps its turn, as one before it may change that. */
    bool listed;
    enum step_status status;
    char *from, *to;   /* `from` is NULL where it is not known */
    char *needs_force; /* why, or NULL */
    char *detail;      /* why it cannot be done, failed or was not undone; or NULL */
};

struct preset_plan {
    struct queue steps;
    struct consent consent;       /* whom it would disturb or change */
    uint32_t digest;              /* of all that a review shows */
    enum command_outcome outcome; /* SUBMIT_PLANNED, or else why `refused` cannot be done */
    const struct preset_step *refused, *needs_force; /* the first of each, or NULL */
};

struct preset_plan preset_plan_make(const struct preset *preset, const struct batch_host *host);
void preset_plan_free(struct preset_plan *plan);

/* A command step's request, for a transmitter that has these settings. Returns false if it is to
 * state a transfer characteristic, and would send no VPID that has one. */
bool preset_step_request(const struct preset_step *step, const struct hal_settings *settings,
                         struct hal_request *request);

#define PRESET_NO_VPID_TEXT "it sends no VPID that can state a transfer characteristic"
