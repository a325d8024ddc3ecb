#include "core/monitor/command/sweep.h"

enum { USUAL_CONFIDENCE = 9900, MAX_EVENTS = 500 };

const char *sweep_obstacle(const struct channel_status *status)
{
    enum counter errors = status->view.link.standard == SDI_SD ? COUNTER_EDH : COUNTER_CRC;
    if (!status->full_lock)
        return "a sweep needs a locked input, best with a checkfield on it";
    return status->precision[errors] == HAL_NOT_COUNTED && !status->precision[COUNTER_TRS]
               ? "a sweep needs an error counter for this standard in the map"
               : NULL;
}

struct sweep sweep_make(const struct hal_request *request, const struct hal_procedure *steps)
{
    struct sweep sweep = {
        .values = {steps->steps[0].assignments[0].old_value},
        .count = 1,
        .dwell_ms = hal_setting_or(&request->given, HAL_DWELL_MS, SWEEP_USUAL_DWELL_MS),
        .wanted_confidence = hal_setting_or(&request->given, HAL_CONFIDENCE, USUAL_CONFIDENCE)};
    for (size_t i = 0; i < steps->count; i++)
        if (steps->steps[i].assignments[0].value != sweep.values[0])
            sweep.values[sweep.count++] = steps->steps[i].assignments[0].value;
    return sweep;
}

static bool held_lock(const struct sweep_trial *trial)
{
    return trial->locked && trial->lock_losses == 0;
}

static bool is_better(const struct sweep_trial *a, const struct sweep_trial *b)
{
    if (a->locked != b->locked)
        return a->locked;
    if (a->lock_losses != b->lock_losses)
        return a->lock_losses < b->lock_losses;
    return a->errors < b->errors;
}

unsigned sweep_rank(const struct sweep_table *table, size_t trial)
{
    unsigned rank = 1;
    for (size_t i = 0; i < table->first_round; i++)
        rank += is_better(&table->trials[i], &table->trials[trial]);
    return rank;
}

uint32_t sweep_confidence(const struct sweep_trial *better, const struct sweep_trial *worse)
{
    uint64_t few = (uint64_t)better->errors + better->lock_losses;
    uint64_t many = (uint64_t)worse->errors + worse->lock_losses;
    /* Large counts are halved, each against the claim, until the sum below fits a double. */
    for (; few + many > MAX_EVENTS; many /= 2)
        few = (few + 1) / 2;
    /* Were the rates equal, each error would fall to `better` with this chance. */
    double share = better->ms < worse->ms ? (double)better->ms / (better->ms + worse->ms) : 0.5;
    double term = 1, chance = 0;
    for (uint64_t i = 0; i < few + many; i++)
        term *= 1 - share;
    for (uint64_t k = 0; k <= few; k++) {
        chance += term;
        term *= (double)(few + many - k) / (double)(k + 1) * share / (1 - share);
    }
    uint32_t confidence = chance < 1 ? (uint32_t)((1 - chance) * HAL_WHOLE) : 0;
    return confidence < HAL_WHOLE ? confidence : HAL_WHOLE - 1;
}

bool sweep_next(const struct sweep *sweep, struct sweep_table *table, uint32_t *value)
{
    table->first_round = (uint8_t)(table->count < sweep->count ? table->count : sweep->count);
    if (table->count < sweep->count) {
        *value = sweep->values[table->count];
        return true;
    }
    const struct sweep_trial *present = table->trials, *best = present;
    for (size_t i = 1; i < sweep->count; i++)
        if (is_better(&table->trials[i], best))
            best = &table->trials[i];
    bool has_challenger = best != present && held_lock(best);
    size_t second_round = table->count - sweep->count;
    if (has_challenger && second_round < 2) {
        *value = second_round == 0 ? present->value : best->value;
        return true;
    }
    const struct sweep_trial *again = &table->trials[sweep->count];
    if (has_challenger && held_lock(&again[1]))
        table->confidence = (uint16_t)sweep_confidence(&again[1], &again[0]);
    table->result =
        table->confidence >= sweep->wanted_confidence ? SWEEP_APPLIED : SWEEP_INCONCLUSIVE;
    *value = table->result == SWEEP_APPLIED ? best->value : present->value;
    return false;
}
