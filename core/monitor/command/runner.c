#include "core/monitor/command/runner.h"

#include "core/base/text.h"

#define READ_BACK_TIMEOUT_NS (500 * NS_PER_MS)
#define WAIT_TIMEOUT_NS NS_PER_S

static const struct hal_port *port_of(const struct runner *runner)
{
    return hal_device_port(runner->device, runner->channel);
}

static const char *name_of(const struct runner *runner, unsigned signal)
{
    return port_of(runner)->map->core->signals[signal].name;
}

static void begin_pass(struct runner *runner, bool undoing)
{
    runner->count = runner->at = 0;
    runner->started = runner->written = false;
    runner->undoing = undoing;
}

void runner_start(struct runner *runner)
{
    begin_pass(runner, false);
    runner->tried = runner->completed = 0;
    runner->has_word = false;
    runner->blank = 0;
    for (size_t i = 0; i < runner->procedure.count; i++)
        runner->order[runner->count++] = (uint8_t)i;
}

static bool any_step(const struct runner *runner, enum hal_step_kind kind, uint32_t among)
{
    for (size_t i = 0; i < runner->procedure.count; i++)
        if (runner->procedure.steps[i].kind == kind && among >> i & 1)
            return true;
    return false;
}

bool runner_has_changed(const struct runner *runner)
{
    return any_step(runner, HAL_CHANGE, runner->tried);
}

bool runner_is_irreversible(const struct runner *runner)
{
    for (size_t i = 0; i < runner->procedure.count; i++)
        if (runner->procedure.steps[i].irreversible && runner->tried >> i & 1)
            return true;
    return false;
}

void runner_undo(struct runner *runner)
{
    const struct hal_procedure *procedure = &runner->procedure;
    /* Until a reset or handshake has gone through, the old values alone put things back. */
    bool whole = runner_has_changed(runner) && any_step(runner, HAL_BEGIN, runner->completed);
    /* Blind steps are taken back all together, and only if the forward pass got to them. */
    bool blind_tried = false;
    for (size_t i = 0; i < procedure->count; i++)
        blind_tried |= procedure->steps[i].blind && runner->tried >> i & 1;
    begin_pass(runner, true);
    for (size_t i = 0; i < procedure->count; i++)
        if (procedure->steps[i].kind == HAL_END && !(runner->completed >> i & 1) &&
            runner->tried >> procedure->steps[i].begun_by & 1)
            runner->order[runner->count++] = (uint8_t)i;
    for (size_t i = 0; i < procedure->count; i++)
        if ((whole && (blind_tried || !procedure->steps[i].blind)) ||
            (procedure->steps[i].kind == HAL_CHANGE && runner->tried >> i & 1))
            runner->order[runner->count++] = (uint8_t)i;
}

static uint32_t wanted_bits(const struct runner *runner)
{
    const struct hal_procedure *procedure = &runner->procedure;
    return runner->undoing ? runner->original_word & procedure->mask : procedure->bits;
}

/* What was read from a write-only register is not its old value, and may be one that stops the
 * signal. So the new value stays, unless it is a test mode, which would then be on unseen. */
static bool is_left_alone(const struct runner *runner, unsigned signal)
{
    const struct hal_field *field = &port_of(runner)->map->fields[signal];
    return runner->blank >> field->pieces[0].word & 1 && signal != HAL_SIGNAL_LOOPBACK &&
           signal != HAL_SIGNAL_PATTERN;
}

static void invert_step(const struct runner *runner, struct hal_step *step)
{
    size_t kept = 0;
    for (size_t i = 0; i < step->count; i++) {
        struct hal_assignment assignment = step->assignments[i];
        assignment.value = assignment.old_value;
        if (step->kind != HAL_CHANGE || !is_left_alone(runner, assignment.signal))
            step->assignments[kept++] = assignment;
    }
    step->count = kept;
}

/* The step as this pass writes it. */
static struct hal_step step_at(const struct runner *runner, size_t at)
{
    struct hal_step step = runner->procedure.steps[runner->order[at]];
    if (runner->undoing)
        invert_step(runner, &step);
    if (step.word == HAL_WORD_MERGED)
        step.assignments[step.count++] = (struct hal_assignment){
            step.word_signal, (runner->word & ~runner->procedure.mask) | wanted_bits(runner), 0};
    return step;
}

/* An arbiter has the last word. Without one, any sign that the core's module is at work counts. */
static bool port_is_taken(const struct runner *runner, const struct hal_values *values)
{
    const struct hal_core *core = port_of(runner)->map->core;
    return values->of[HAL_SIGNAL_PORT_IN_USE] || (!hal_has(values, HAL_SIGNAL_PORT_REQUEST) &&
                                                  core->uses_port && core->uses_port(values));
}

static enum runner_state fail(struct runner *runner, const struct hal_step *step,
                              const char *subject, const char *problem)
{
    TEXT_SET(runner->failure, "could not %s: %s %s", step->name, subject, problem);
    return RUNNER_FAILED;
}

static enum runner_state write_step(struct runner *runner, const struct hal_step *step,
                                    const struct hal_values *values, struct moment now)
{
    if (!runner->started)
        runner->since_ns = now.mono_ns;
    runner->started = true;
    if (step->needs_port && (port_is_taken(runner, values) || values->of[HAL_SIGNAL_PORT_BUSY])) {
        /* Once the word has been read, the other user may have changed it. */
        if (step->kind == HAL_PREPARE && now.mono_ns - runner->since_ns < WAIT_TIMEOUT_NS)
            return RUNNER_BUSY;
        return fail(runner, step, "the core's own module", "is using the port");
    }
    if (!runner->undoing)
        runner->tried |= 1U << runner->order[runner->at];
    /* A write that the bus fails is tried again when the device is back. */
    runner->written = hal_device_write(runner->device, runner->channel, step, now);
    runner->since_ns = now.mono_ns;
    return RUNNER_BUSY;
}

static const char *not_read_back(const struct runner *runner, const struct hal_step *step,
                                 const struct hal_values *values)
{
    for (size_t i = 0; i < step->count && !step->unverified; i++) {
        unsigned signal = step->assignments[i].signal;
        bool may_be_over = values->map->fields[signal].self_clearing && step->kind != HAL_END;
        if (values->of[signal] != step->assignments[i].value && !may_be_over)
            return name_of(runner, signal);
    }
    return NULL;
}

/* A register that did not read back, and shows no bit of any setting, may never show one. */
static void note_blank_registers(struct runner *runner, const struct hal_step *step,
                                 const struct hal_values *values)
{
    const struct hal_port *port = port_of(runner);
    for (size_t i = 0; i < step->count; i++) {
        const struct hal_assignment *assignment = &step->assignments[i];
        unsigned at = port->map->fields[assignment->signal].pieces[0].word;
        const struct hal_register *reg = &port->map->registers[at];
        uint32_t settings = reg->control | ~reg->named, shown = port->words[at] & settings;
        if (values->of[assignment->signal] != assignment->value && (!shown || shown == settings))
            runner->blank |= UINT64_C(1) << at;
    }
}

static enum runner_state take_word(struct runner *runner, const struct hal_step *step,
                                   const struct hal_values *values)
{
    if (step->kind == HAL_BEGIN && step->needs_port && values->of[HAL_SIGNAL_PORT_ERROR])
        return fail(runner, step, "port.error", "is high");
    if (step->word != HAL_WORD_TAKEN && step->word != HAL_WORD_VERIFIED)
        return RUNNER_DONE;
    runner->word = values->of[step->word_signal];
    if (!runner->has_word)
        runner->original_word = runner->word;
    runner->has_word = true;
    if (step->word == HAL_WORD_VERIFIED &&
        (runner->word & runner->procedure.mask) != wanted_bits(runner))
        return fail(runner, step, "the attribute", "does not read back");
    return RUNNER_DONE;
}

static enum runner_state check_step(struct runner *runner, const struct hal_step *step,
                                    const struct hal_values *values, struct moment now)
{
    int64_t waited_ns = now.mono_ns - runner->since_ns;
    const char *wrong = not_read_back(runner, step, values);
    if (wrong && waited_ns < READ_BACK_TIMEOUT_NS)
        return RUNNER_BUSY;
    if (wrong) {
        note_blank_registers(runner, step, values);
        return fail(runner, step, wrong, "does not read back");
    }
    for (const struct hal_wait *wait = step->waits; wait < step->waits + 2; wait++) {
        if (wait->signal == HAL_NO_CONTROL || values->of[wait->signal] == wait->value)
            continue;
        return waited_ns < WAIT_TIMEOUT_NS
                   ? RUNNER_BUSY
                   : fail(runner, step, name_of(runner, wait->signal),
                          wait->value ? "did not rise within 1 s" : "did not fall within 1 s");
    }
    return waited_ns < step->hold_ms * NS_PER_MS ? RUNNER_BUSY : take_word(runner, step, values);
}

enum runner_state runner_tick(struct runner *runner, struct moment now)
{
    struct hal_values values;
    hal_port_values(port_of(runner), &values);
    if (runner->written) {
        struct hal_step step = step_at(runner, runner->at);
        enum runner_state state = check_step(runner, &step, &values, now);
        if (state != RUNNER_DONE)
            return state;
        if (!runner->undoing)
            runner->completed |= 1U << runner->order[runner->at];
        runner->started = runner->written = false;
        runner->at++;
    }
    if (runner->at == runner->count)
        return RUNNER_DONE;
    struct hal_step step = step_at(runner, runner->at);
    return write_step(runner, &step, &values, now);
}

const char *runner_overwritten_signal(const struct runner *runner)
{
    const struct hal_signal *signals = port_of(runner)->map->core->signals;
    struct hal_values values;
    hal_port_values(port_of(runner), &values);
    bool judged[HAL_MAX_SIGNALS] = {0};
    for (size_t at = runner->count; at-- > 0;) {
        struct hal_step step = step_at(runner, at);
        for (size_t i = 0; i < step.count; i++) {
            unsigned signal = step.assignments[i].signal;
            if (!judged[signal] && !(signals[signal].traits & (HAL_OF_PORT | HAL_NEVER_READ)) &&
                values.of[signal] != step.assignments[i].value)
                return signals[signal].name;
            judged[signal] = true;
        }
    }
    return NULL;
}

bool runner_abandon(struct runner *runner, struct moment now)
{
    if (!runner->undoing)
        runner_undo(runner);
    bool whole = true;
    for (; runner->at < runner->count; runner->at++) {
        struct hal_step step = step_at(runner, runner->at);
        /* What needs an answer cannot be done blind, but it can be ended. */
        if (step.kind != HAL_END && (step.needs_port || step.waits[0].value || step.blind))
            whole = false;
        else
            whole &= hal_device_write(runner->device, runner->channel, &step, now);
    }
    return whole;
}
