#include "core/hal/regs/commands/attribute.h"

#include <inttypes.h>

static void add_access(const struct planning *planning, const char *name, enum hal_step_word word)
{
    const struct hal_values *values = planning->values;
    bool writes = word == HAL_WORD_UNUSED;
    unsigned own_strobe = writes ? HAL_SIGNAL_PORT_WRITE : HAL_SIGNAL_PORT_READ;
    unsigned strobe = hal_has(values, HAL_SIGNAL_PORT_ENABLE) ? HAL_SIGNAL_PORT_ENABLE : own_strobe;

    struct hal_step *start = hal_procedure_add(planning->procedure, HAL_BEGIN, name);
    hal_step_put(start, values, HAL_SIGNAL_PORT_WRITE, writes); /* the direction goes first */
    if (strobe != HAL_SIGNAL_PORT_WRITE)
        hal_step_put(start, values, strobe, 1);
    hal_step_wait(start, values, HAL_SIGNAL_PORT_DONE, 1);
    hal_step_wait(start, values, HAL_SIGNAL_PORT_BUSY, 0);
    start->unverified = start->needs_port = true;
    start->word = word;
    start->word_signal = hal_has(values, HAL_SIGNAL_PORT_READ_DATA) ? HAL_SIGNAL_PORT_READ_DATA
                                                                    : HAL_SIGNAL_PORT_DATA;

    struct hal_step *end = hal_procedure_end(planning->procedure, start, "end the access");
    hal_step_put(end, values, strobe, 0);
    if (strobe != HAL_SIGNAL_PORT_WRITE)
        hal_step_put(end, values, HAL_SIGNAL_PORT_WRITE, 0);
    hal_step_wait(end, values, HAL_SIGNAL_PORT_DONE, 0);
}

void plan_attribute(const struct planning *planning)
{
    const struct hal_map *map = planning->channel->map;
    const struct hal_request *request = planning->request;
    const struct hal_values *values = planning->values;
    struct hal_procedure *procedure = planning->procedure;
    int found = hal_map_attribute(map, request->attribute);
    if (found < 0) {
        hal_procedure_refuse(procedure, "the map has no attribute '%s'", request->attribute);
        return;
    }
    const struct hal_piece *bits = &map->attributes[found].bits;
    uint32_t value = request->given.of[HAL_VALUE];
    procedure->mask = hal_piece_mask(bits);
    procedure->bits = value << bits->low;
    if (value > procedure->mask >> bits->low)
        hal_procedure_refuse(procedure, "'%s' takes 0 to %" PRIu32 ", not %" PRIu32,
                             request->attribute, procedure->mask >> bits->low, value);

    struct hal_step *claim = NULL;
    if (hal_has(values, HAL_SIGNAL_PORT_REQUEST)) {
        claim = hal_procedure_add(procedure, HAL_BEGIN, "claim the port");
        hal_step_put(claim, values, HAL_SIGNAL_PORT_REQUEST, 1);
        hal_step_wait(claim, values, HAL_SIGNAL_PORT_IN_USE, 0);
    }
    struct hal_step *address = hal_procedure_add(procedure, HAL_PREPARE, "set the address");
    hal_step_put(address, values, HAL_SIGNAL_PORT_CHANNEL, planning->channel->transceiver);
    hal_step_put(address, values, HAL_SIGNAL_PORT_ADDRESS, bits->offset);
    address->needs_port = true;
    add_access(planning, "read the word", HAL_WORD_TAKEN);

    if (request->type == HAL_SET_ATTRIBUTE) {
        struct hal_step *merge = hal_procedure_add(procedure, HAL_CHANGE, "set the new word");
        merge->word = HAL_WORD_MERGED;
        merge->word_signal = HAL_SIGNAL_PORT_DATA;
        merge->needs_port = true;
        add_access(planning, "write the word", HAL_WORD_UNUSED);
        add_access(planning, "read the word back", HAL_WORD_VERIFIED);
    } else {
        procedure->disturbs = 0;
    }
    if (claim)
        hal_step_put(hal_procedure_end(procedure, claim, "release the port"), values,
                     HAL_SIGNAL_PORT_REQUEST, 0);
}
