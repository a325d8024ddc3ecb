#include "core/hal/regs/access/scan.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/text.h"

enum { MAX_PAGE_RETRIES = 3 };

void hal_scan_prepare(struct hal_scan *scan)
{
    const struct hal_device_spec *spec = scan->bus->spec;
    hal_scan_free(scan);
    scan->wide_count = hal_wide_fields_list(spec, scan->plan, &scan->wide);
    for (size_t complete = 0; complete < 2; complete++)
        scan->steps[complete] =
            hal_scan_steps_make(spec, scan->plan, scan->wide, scan->wide_count, complete);
    scan->running = NULL;
    scan->has_big_endian = false;
    for (size_t i = 0; i < spec->channel_count; i++)
        scan->has_big_endian |= spec->channels[i].map->big_endian;
}

void hal_scan_free(struct hal_scan *scan)
{
    free(scan->wide);
    free(scan->steps[0].all);
    free(scan->steps[1].all);
}

static bool is_all_ones(const struct hal_scan *scan, size_t slot, uint32_t word)
{
    return word == hal_ones(scan->plan->registers[slot].bits);
}

static enum hal_transfer read_bus(struct hal_scan *scan, const uint32_t *offsets, size_t count,
                                  uint32_t *words, struct moment now)
{
    enum hal_transfer transfer =
        hal_bus_type_of(scan->bus->spec)->read(scan->bus, offsets, count, words, now);
    if (transfer == HAL_DONE && count)
        scan->ended_on_ones = is_all_ones(scan, 0, words[count - 1]);
    return transfer;
}

/* `words` gets one for each slot. */
static enum hal_transfer read_slots(struct hal_scan *scan, size_t first, size_t count,
                                    uint32_t *words, struct moment now)
{
    enum hal_transfer transfer = read_bus(scan, scan->plan->offsets + first, count, words, now);
    for (size_t i = 0; scan->has_big_endian && transfer == HAL_DONE && i < count; i++)
        words[i] = hal_register_swap(&scan->plan->registers[first + i], words[i]);
    return transfer;
}

static enum hal_transfer write_slot(struct hal_scan *scan, size_t slot, uint32_t word, uint32_t act,
                                    struct moment now)
{
    const struct hal_register *reg = &scan->plan->registers[slot];
    word = hal_register_swap(reg, hal_word_written(reg, word) ^ act);
    return hal_bus_type_of(scan->bus->spec)->write(scan->bus, reg->offset, word, now) ? HAL_DONE
                                                                                      : HAL_FAILED;
}

uint32_t hal_scan_word(const struct hal_scan *scan, size_t slot)
{
    return hal_shadowed_word(&scan->plan->registers[slot], scan->words[slot],
                             scan->shadow->words[slot]);
}

enum hal_transfer hal_scan_flush(struct hal_scan *scan, struct moment now)
{
    return read_slots(scan, 0, 0, scan->words, now);
}

static uint32_t word_selecting(const struct hal_scan *scan, size_t select, uint32_t page)
{
    uint32_t mask = scan->plan->registers[select].page_select;
    return (hal_scan_word(scan, select) & ~mask) | (page << __builtin_ctz(mask) & mask);
}

bool hal_scan_write(struct hal_scan *scan, size_t slot, uint32_t word, uint32_t act,
                    uint32_t *read_back, struct moment now)
{
    const struct hal_register *reg = &scan->plan->registers[slot];
    size_t select = reg->bank ? hal_plan_slot(scan->plan, reg->selected_at) : 0;
    if (reg->bank &&
        !write_slot(scan, select, word_selecting(scan, select, reg->bank - 1U), 0, now))
        return false;
    if (!write_slot(scan, slot, word, act, now) ||
        (read_back && read_slots(scan, slot, 1, read_back, now) != HAL_DONE))
        return false;
    return !reg->bank || write_slot(scan, select, hal_scan_word(scan, select), 0, now);
}

/* What a dead board answers must not be written back to it. */
static bool can_be_modified(struct hal_scan *scan, size_t slot)
{
    const struct hal_register *reg = &scan->plan->registers[slot];
    if (reg->never_read || !is_all_ones(scan, slot, scan->words[slot]))
        return true;
    TEXT_SET(scan->bus->fault, "its register 0x%02" PRIX32 " reads all ones", reg->offset);
    return false;
}

/* Writes the page select, unless it is known to have this word. */
static enum hal_transfer put_select(struct hal_scan *scan, size_t slot, uint32_t word,
                                    struct moment now)
{
    bool is_known = scan->has_selected || !scan->plan->registers[slot].write_only;
    uint32_t before = scan->has_selected ? scan->selected : scan->words[slot];
    scan->has_selected = true;
    scan->selected = word;
    return is_known && before == word ? HAL_DONE : write_slot(scan, slot, word, 0, now);
}

static enum hal_transfer restore_page(struct hal_scan *scan, size_t slot, struct moment now)
{
    enum hal_transfer transfer = put_select(scan, slot, hal_scan_word(scan, slot), now);
    scan->has_selected = false;
    return transfer;
}

/* Another program may select a page at any time. Its page is then the one to put back. */
static enum hal_transfer check_page(struct hal_scan *scan, const struct hal_scan_step *step,
                                    struct moment now)
{
    const struct hal_register *reg = &scan->plan->registers[step->first];
    uint32_t found = hal_register_swap(reg, scan->selected);
    enum hal_transfer transfer = read_slots(scan, step->first, 1, &found, now);
    if (transfer != HAL_DONE || !((found ^ scan->selected) & reg->page_select))
        return transfer;
    scan->words[step->first] = found;
    scan->has_selected = false;
    scan->bus->lost_reply = true;
    scan->at -= step->count + 1;
    if (++scan->retries <= MAX_PAGE_RETRIES)
        return HAL_DONE;
    TEXT_SET(scan->bus->fault,
             "its page select at 0x%02" PRIX32 " does not keep the page that is written to it",
             reg->offset);
    return HAL_FAILED;
}

static enum hal_transfer reread(struct hal_scan *scan, struct hal_wide_field *field,
                                struct moment now)
{
    if (!hal_wide_field_has_changed(field, scan->words))
        return HAL_DONE;
    uint32_t slots[HAL_MAX_REREADS], offsets[HAL_MAX_REREADS], found[HAL_MAX_REREADS] = {0};
    size_t count = hal_wide_field_rereads(field, slots);
    for (size_t i = 0; i < count; i++)
        offsets[i] = scan->plan->offsets[slots[i]];
    enum hal_transfer transfer = read_bus(scan, offsets, count, found, now);
    if (transfer != HAL_DONE)
        return transfer;
    for (size_t i = 0; i < count; i++)
        found[i] = hal_register_swap(&scan->plan->registers[slots[i]], found[i]);
    hal_wide_field_take(field, found, scan->words);
    if (scan->ended_on_ones) /* so that a board that has just died is doubted */
        scan->words[slots[0]] = found[count - 1];
    return HAL_DONE;
}

static enum hal_transfer take_step(struct hal_scan *scan, const struct hal_scan_step *step,
                                   struct moment now)
{
    size_t slot = step->first;
    switch (step->action) {
    case HAL_SCAN_READ:
    case HAL_SCAN_READ_LATCHED:
        return read_slots(scan, slot, step->count, scan->words + slot, now);
    case HAL_SCAN_LATCH:
        return can_be_modified(scan, slot) ? write_slot(scan, slot, hal_scan_word(scan, slot),
                                                        scan->plan->registers[slot].latch, now)
                                           : HAL_FAILED;
    case HAL_SCAN_UNLATCH:
        return can_be_modified(scan, slot)
                   ? write_slot(scan, slot, hal_scan_word(scan, slot), 0, now)
                   : HAL_FAILED;
    case HAL_SCAN_REREAD:
        return reread(scan, &scan->wide[step->first], now);
    case HAL_SCAN_VERIFY:
        scan->at = scan->may_write(scan->context, now) ? scan->at : scan->running->count - 1;
        return HAL_DONE;
    case HAL_SCAN_SELECT:
        return can_be_modified(scan, slot)
                   ? put_select(scan, slot, word_selecting(scan, slot, step->count), now)
                   : HAL_FAILED;
    case HAL_SCAN_CHECK:
        return check_page(scan, step, now);
    case HAL_SCAN_RESTORE:
        return restore_page(scan, slot, now);
    default:
        return hal_bus_type_of(scan->bus->spec)->descriptor ? hal_scan_flush(scan, now) : HAL_DONE;
    }
}

enum hal_transfer hal_scan_read(struct hal_scan *scan, bool complete, struct moment now)
{
    if (!scan->running) {
        scan->running = &scan->steps[complete];
        scan->at = scan->retries = 0;
        scan->has_selected = false;
    }
    enum hal_transfer transfer = HAL_DONE;
    while (transfer == HAL_DONE && scan->at < scan->running->count) {
        transfer = take_step(scan, &scan->running->all[scan->at], now);
        scan->at += transfer == HAL_DONE;
    }
    if (transfer != HAL_PENDING)
        scan->running = NULL;
    return transfer;
}

void hal_scan_abandon(struct hal_scan *scan, struct moment now)
{
    if (!scan->running)
        return;
    const struct hal_scan_step *step = &scan->running->all[scan->at];
    const struct hal_scan_step *end = scan->running->all + scan->running->count;
    bool latched = step->action == HAL_SCAN_READ_LATCHED, works = true;
    for (; works && step < end && (latched || scan->has_selected); step++) {
        latched &= step->action == HAL_SCAN_READ_LATCHED || step->action == HAL_SCAN_UNLATCH;
        if (step->action == (latched ? HAL_SCAN_UNLATCH : HAL_SCAN_RESTORE))
            works = take_step(scan, step, now) == HAL_DONE;
    }
    scan->running = NULL;
}
