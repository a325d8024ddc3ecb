#include "core/hal/regs/access/shadow.h"

#include <stdlib.h>

#include "core/base/alloc.h"

struct kept_register {
    uint64_t key;
    uint32_t word, written;
};

void hal_shadow_keep(struct hal_shadow *shadow, const struct hal_plan *plan)
{
    for (size_t slot = 0; slot < plan->count; slot++)
        if (shadow->written[slot])
            queue_push(&shadow->kept, &(struct kept_register){plan->keys[slot], shadow->words[slot],
                                                              shadow->written[slot]});
}

void hal_shadow_place(struct hal_shadow *shadow, const struct hal_plan *plan)
{
    struct queue kept = shadow->kept;
    free(shadow->words);
    free(shadow->written);
    shadow->words = alloc_zeroed(plan->count + 1, sizeof *shadow->words);
    shadow->written = alloc_zeroed(plan->count + 1, sizeof *shadow->written);
    shadow->kept = QUEUE_OF(struct kept_register);
    for (size_t slot = 0; slot < plan->count; slot++)
        shadow->words[slot] = plan->registers[slot].power_up;
    for (size_t i = 0; i < kept.count; i++) {
        const struct kept_register *one = queue_at(&kept, i);
        size_t slot = hal_plan_slot(plan, one->key);
        if (slot == plan->count) {
            queue_push(&shadow->kept, one);
        } else {
            shadow->words[slot] = one->word;
            shadow->written[slot] = one->written;
        }
    }
    queue_free(&kept);
}

void hal_shadow_free(struct hal_shadow *shadow)
{
    free(shadow->words);
    free(shadow->written);
    queue_free(&shadow->kept);
}
