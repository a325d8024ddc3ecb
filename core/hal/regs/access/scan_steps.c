#include "core/hal/regs/access/scan_steps.h"

#include <stdlib.h>

#include "core/base/alloc.h"

/* Something to do to one register or wide field, on its page. */
struct task {
    uint32_t selected_at;
    uint16_t bank;
    enum hal_scan_action action;
    uint32_t subject;
};

struct tasks {
    struct task *all;
    size_t count;
    bool in_order;
};

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_pages(const struct task *a, const struct task *b)
{
    if (!a->bank || !b->bank || a->selected_at == b->selected_at)
        return ORDER(a->bank, b->bank);
    return ORDER(a->selected_at, b->selected_at);
}

static int compare_tasks(const void *first, const void *second)
{
    const struct task *a = first, *b = second;
    int order = compare_pages(a, b);
    if (order)
        return order;
    return a->action != b->action ? ORDER(a->action, b->action) : ORDER(a->subject, b->subject);
}

static void add_task(struct tasks *tasks, const struct hal_register *reg,
                     enum hal_scan_action action, size_t subject)
{
    tasks->all = alloc_append(tasks->all, tasks->count, sizeof *tasks->all);
    struct task *task = &tasks->all[tasks->count++];
    *task = (struct task){reg->selected_at, reg->bank, action, (uint32_t)subject};
    tasks->in_order &= tasks->count == 1 || compare_tasks(task - 1, task) < 0;
}

static void add_register(struct tasks *tasks, const struct hal_register *reg, size_t slot,
                         bool writes)
{
    bool latched = writes && reg->latched;
    /* What else a latched register holds may be needed before the latch is written. */
    bool is_read_first =
        !latched || (reg->named & ~reg->latched && !reg->clear_on_read) || reg->latch;
    if (!reg->never_read && is_read_first)
        add_task(tasks, reg, HAL_SCAN_READ, slot);
    if (writes && reg->latch)
        add_task(tasks, reg, HAL_SCAN_LATCH, slot);
    if (latched)
        add_task(tasks, reg, HAL_SCAN_READ_LATCHED, slot);
    if (writes && reg->held_latch)
        add_task(tasks, reg, HAL_SCAN_UNLATCH, slot);
}

static void add_step(struct hal_scan_steps *steps, enum hal_scan_action action, size_t first,
                     size_t count)
{
    struct hal_scan_step *last = steps->count ? &steps->all[steps->count - 1] : NULL;
    bool reads = action == HAL_SCAN_READ || action == HAL_SCAN_READ_LATCHED;
    if (reads && last && last->action == action && last->first + last->count == first) {
        last->count++;
        return;
    }
    steps->all = alloc_append(steps->all, steps->count, sizeof *steps->all);
    steps->all[steps->count++] = (struct hal_scan_step){action, (uint32_t)first, (uint32_t)count};
}

static struct hal_scan_steps steps_of(const struct hal_plan *plan, const struct tasks *tasks)
{
    struct hal_scan_steps steps = {0};
    const struct task *end = tasks->all + tasks->count;
    bool writes = false;
    size_t selected = 0;
    for (const struct task *task = tasks->all; task < end; task++) {
        size_t select = task->bank ? hal_plan_slot(plan, task->selected_at) : 0;
        if (!writes && (task->bank || task->action == HAL_SCAN_LATCH)) {
            writes = true;
            add_step(&steps, HAL_SCAN_VERIFY, 0, 0);
        }
        if (task->bank && (task == tasks->all || compare_pages(task - 1, task))) {
            selected = steps.count;
            add_step(&steps, HAL_SCAN_SELECT, select, task->bank - 1U);
        }
        add_step(&steps, task->action, task->subject, 1);
        bool is_last = task + 1 == end;
        if (!task->bank || (!is_last && !compare_pages(task, task + 1)))
            continue;
        if (!(plan->registers[select].write_only & plan->registers[select].page_select))
            add_step(&steps, HAL_SCAN_CHECK, select, steps.count - selected);
        if (is_last || task[1].selected_at != task->selected_at)
            add_step(&steps, HAL_SCAN_RESTORE, select, 0);
    }
    if (writes)
        add_step(&steps, HAL_SCAN_FLUSH, 0, 0);
    return steps;
}

struct hal_scan_steps hal_scan_steps_make(const struct hal_device_spec *spec,
                                          const struct hal_plan *plan,
                                          const struct hal_wide_field *wide, size_t wide_count,
                                          bool complete)
{
    struct tasks tasks = {.in_order = true};
    for (size_t slot = 0; slot < plan->count; slot++)
        if (complete || plan->registers[slot].polled)
            add_register(&tasks, &plan->registers[slot], slot, spec->access != HAL_READ_ONLY);
    for (size_t i = 0; i < wide_count; i++)
        if (wide[i].rereads && (complete || wide[i].polled))
            add_task(&tasks, &plan->registers[wide[i].slots[0]], HAL_SCAN_REREAD, i);
    if (!tasks.in_order)
        qsort(tasks.all, tasks.count, sizeof *tasks.all, compare_tasks);
    struct hal_scan_steps steps = {0};
    if (tasks.count)
        steps = steps_of(plan, &tasks);
    else /* which still shows whether the bus works */
        add_step(&steps, HAL_SCAN_READ, 0, 0);
    free(tasks.all);
    return steps;
}
