/* Decides whether a command may run. Every command that a person asks for passes through here.
 *
 * Ownership: the arguments are borrowed, also by a verdict's plan; command_verdict_free() frees
 * that. Threading: the thread that owns the list of commands. */
#pragma once

#include "core/monitor/command/command_list.h"
#include "core/monitor/command/dry_run.h"

enum { MAX_COMMANDS_PER_CHANNEL = 16, MAX_COMMANDS = 4096 };

#define SUBMIT_RELOADING_TEXT                                                                      \
    "The configuration is being reloaded, which waits for the commands that are under way. "       \
    "Nothing was done; try again."

/* What the decision rests on. */
struct command_context {
    const struct plant *plant;
    const struct channel_status *statuses; /* one for each channel of the plant */
    const struct last_read *read;          /* of the command's channel */
    struct queue *commands;                /* a command list */
    bool stopping, reloading;
    bool protection_unknown; /* the history, which has it, is not open */
    /* Takes an accepted RECORD_COMMAND to the thread that polls the channel. */
    void (*run)(void *context, size_t channel, const struct record *command);
    void *context;
};

struct command_submission {
    size_t channel; /* in the plant */
    struct hal_request request;
    char id[COMMAND_ID_SIZE]; /* which no other command has */
    const char *by;
    bool dry_run;
};

/* The refusals are in the order in which they are checked. */
enum command_outcome {
    SUBMIT_ACCEPTED,
    SUBMIT_PLANNED, /* a dry run that could be carried out */
    SUBMIT_UNSUPPORTED,
    SUBMIT_NO_ACCESS,
    SUBMIT_NOT_WATCHED,
    SUBMIT_UNREACHABLE,
    SUBMIT_TOO_MANY,
    SUBMIT_STOPPING,
    SUBMIT_RELOADING,
    SUBMIT_IMPOSSIBLE, /* with these parameters */
    SUBMIT_OBSTRUCTED, /* by the state of the signal */
    SUBMIT_NEEDS_FORCE,
    SUBMIT_OUTCOMES
};

struct command_verdict {
    enum command_outcome outcome;
    char sentence[768];   /* why it is refused; otherwise empty */
    struct dry_run plan;  /* if it is accepted or planned */
    struct record record; /* if it is accepted */
};

/* An accepted command is added to the list and passed to `run`. Any other changes nothing. */
void command_submit(const struct command_context *context,
                    const struct command_submission *submission, int64_t now_ms,
                    struct command_verdict *verdict);
void command_verdict_free(struct command_verdict *verdict);

/* The first of those checks, for a caller that has not yet read the parameters. Sets the verdict
 * if it returns false. */
bool command_is_supported(const struct watched_channel *channel, enum hal_command_type type,
                          struct command_verdict *verdict);
