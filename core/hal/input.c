#include "core/hal/input.h"

#include "core/base/text.h"

#define RETRY_EVERY_NS (250 * NS_PER_MS)

const char *const hal_access_names[HAL_ACCESSES] = {"read-only", "monitor", "control"};

void input_close(struct input *input)
{
    if (input->state != INPUT_CLOSED)
        input_ops(input)->close(input);
    input->state = INPUT_CLOSED;
    input->retry_later = false;
}

static void close_and_retry_later(struct input *input, struct moment now)
{
    input_close(input);
    input->retry_later = true;
    input->retry_ns = now.mono_ns + RETRY_EVERY_NS;
}

void input_fail(struct input *input, const char *why, struct moment now)
{
    TEXT_SET(input->fault, "%s", why);
    close_and_retry_later(input, now);
}

static void note_progress(struct input *input, enum hal_transfer opened, struct moment now)
{
    input->state = opened == HAL_DONE ? INPUT_OPEN : INPUT_OPENING;
    if (opened == HAL_FAILED)
        close_and_retry_later(input, now);
}

void input_begin_open(struct input *input, struct moment now)
{
    input->open_due_ns = now.mono_ns + HAL_OPEN_TIMEOUT_NS;
    input->open_overdue = false;
    note_progress(input, input_ops(input)->open(input, now), now);
}

bool input_keep_open(struct input *input, struct moment now)
{
    if (input->state == INPUT_CLOSED && (!input->retry_later || now.mono_ns >= input->retry_ns))
        input_begin_open(input, now);
    if (input->state == INPUT_OPENING)
        note_progress(input, input_ops(input)->finish_open(input), now);
    /* An open that is overdue goes on, since a slow one would never end if it were begun again. */
    if (input->state == INPUT_OPENING && now.mono_ns >= input->open_due_ns) {
        input->open_overdue = true;
        TEXT_SET(input->fault, "still opening after 1 s, so its filesystem or driver may hang: %s",
                 input->spec->address);
    }
    return input->state == INPUT_OPEN;
}
