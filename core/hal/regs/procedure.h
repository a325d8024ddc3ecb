/* The register steps that carry out a request, each with what undoes it.
 *
 * Ownership and threading: plain values; names are static. */
#pragma once

#include "core/hal/regs/signal.h"

enum { HAL_MAX_STEPS = 16, HAL_MAX_ASSIGNMENTS = 40, HAL_RESET_HOLD_MS = 50 };

struct hal_assignment {
    unsigned signal;
    uint32_t value;
    uint32_t old_value; /* what an undo writes */
};

enum hal_step_kind {
    HAL_CHANGE, /* leaves something different, so a failure rolls it back */
    HAL_BEGIN,  /* raises a reset, a request or a strobe, which must not stay up */
    HAL_END,    /* drops it again, after a failure too */
    HAL_PREPARE /* harmless wherever the procedure stops */
};

/* Through an indirect port, a step may take or give the bits `mask` of a word. */
enum hal_step_word {
    HAL_WORD_UNUSED,
    HAL_WORD_TAKEN,    /* when the step is done, `word_signal` holds it */
    HAL_WORD_MERGED,   /* the step writes it to `word_signal`, with the new bits in it */
    HAL_WORD_VERIFIED, /* taken, and it must have the new bits */
};

struct hal_wait {
    unsigned signal; /* HAL_NO_CONTROL: none */
    uint32_t value;
};

/* Assignments that are written together. The step is done when they read back, its waits are met
 * and its hold is over. */
struct hal_step {
    const char *name; /* for the audit trail: "assert the reset" */
    enum hal_step_kind kind;
    size_t begun_by; /* for an end, its beginning's place */
    struct hal_assignment assignments[HAL_MAX_ASSIGNMENTS];
    size_t count;
    bool unverified; /* the bits may clear themselves */
    bool
        blind; /* its registers are never read, and may be written only after the steps before it */
    bool irreversible; /* an undo has no old values to write */
    int hold_ms;
    struct hal_wait waits[2];
    bool needs_port; /* it waits to be written until the core's own module leaves the port alone */
    enum hal_step_word word;
    unsigned word_signal;
};

struct hal_procedure {
    struct hal_step steps[HAL_MAX_STEPS];
    size_t count;
    uint32_t mask, bits; /* of the word behind the port */
    unsigned disturbs;   /* the sides whose signal it may break */
    bool drops_signal;   /* the request itself rules out the input that is there now */
    bool moves_tx_pll;
    const char *write_only; /* a signal that it writes and cannot read back, or NULL */
    bool old_value_unknown; /* of such a signal, so that an undo restores nothing */
    const char *note;       /* what it leaves undone that a user should know, or NULL */
    char refusal[200];      /* empty unless it cannot be done */
};

struct hal_step *hal_procedure_add(struct hal_procedure *procedure, enum hal_step_kind kind,
                                   const char *name);

/* Adds the end of the step `beginning`. */
struct hal_step *hal_procedure_end(struct hal_procedure *procedure,
                                   const struct hal_step *beginning, const char *name);

/* The first refusal stands. */
void hal_procedure_refuse(struct hal_procedure *procedure, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each leaves out a signal that the channel does not have. An undo repeats a put, and takes back a
 * change. A replacement is a change whose old value cannot be read. */
void hal_step_put(struct hal_step *step, const struct hal_values *values, unsigned signal,
                  uint32_t value);
void hal_step_change(struct hal_step *step, const struct hal_values *values, unsigned signal,
                     uint32_t value);
void hal_step_replace(struct hal_step *step, const struct hal_values *values, unsigned signal,
                      uint32_t value, uint32_t old_value);
void hal_step_wait(struct hal_step *step, const struct hal_values *values, unsigned signal,
                   uint32_t value);

/* The same for the signals from `first` on that hold a VPID's bytes 1 to 4, `width` bits each. */
void hal_step_change_vpid(struct hal_step *step, const struct hal_values *values, unsigned first,
                          unsigned width, uint32_t vpid);

/* Whether the step would leave every signal as it is. */
bool hal_step_changes_nothing(const struct hal_step *step);
