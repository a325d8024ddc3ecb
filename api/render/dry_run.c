#include <inttypes.h>
#include <string.h>

#include "api/render/render.h"
#include "core/hal/regs/device.h"
#include "core/monitor/command/dry_run.h"

static bool is_in_register(const struct hal_field *field, size_t word)
{
    for (size_t i = 0; i < field->piece_count; i++)
        if (field->pieces[i].word == word)
            return true;
    return false;
}

/* What a merge writes depends on the word behind the port, which only the command itself reads. */
static json_t *write_json(const struct hal_channel_spec *spec, const struct hal_step *step,
                          const struct hal_write *write, uint32_t value, bool *unknown)
{
    size_t word = write->word;
    const struct hal_map *map = spec->map;
    json_t *signals = json_object();
    for (const struct hal_assignment *put = step->assignments;
         put < step->assignments + step->count; put++) {
        if (!is_in_register(&map->fields[put->signal], word))
            continue;
        bool merged = step->word == HAL_WORD_MERGED && put->signal == step->word_signal;
        *unknown |= merged;
        json_object_set_new(signals, map->core->signals[put->signal].name,
                            merged ? json_null() : json_integer(put->value));
    }
    const struct hal_register *reg = &map->registers[word];
    uint32_t written = hal_word_written(reg, value) ^ write->act;
    return json_pack("{ss so so so so sb}", "step", step->name, "offset",
                     render_hex(hal_register_address(reg, spec->base), 4), "page",
                     reg->bank ? json_integer(reg->bank - 1) : json_null(), "value",
                     *unknown ? json_null() : render_hex(written, reg->bits / 4), "signals",
                     signals, "read_back",
                     !reg->never_read && !(write->assigned & reg->write_only));
}

static json_t *writes_json(const struct dry_run *dry_run)
{
    const struct hal_channel_spec *spec = &dry_run->plant->channels[dry_run->channel].hardware;
    uint32_t words[HAL_MAX_REGISTERS];
    bool unknown[HAL_MAX_REGISTERS] = {0};
    memcpy(words, dry_run->read->words, sizeof words);
    json_t *writes = json_array();
    for (size_t i = 0; i < dry_run->procedure.count; i++) {
        const struct hal_step *step = &dry_run->procedure.steps[i];
        struct hal_write made[HAL_MAX_REGISTERS];
        size_t count = hal_step_apply(spec->map, step, words, made);
        for (const struct hal_write *write = made; write < made + count; write++)
            json_array_append_new(
                writes, write_json(spec, step, write, words[write->word], &unknown[write->word]));
    }
    return writes;
}

json_t *render_dry_run(const struct dry_run *dry_run)
{
    const struct watched_channel *channels = dry_run->plant->channels;
    const struct impact *impact = &dry_run->impact;
    json_t *affected = json_array();
    for (size_t i = 0; i < impact->affected.count; i++) {
        const struct affected *one = queue_at(&impact->affected, i);
        json_array_append_new(affected,
                              json_pack("{ss ss ss sb}", "channel", channels[one->channel].setup.id,
                                        "side", hal_side_names[one->sides], "effect", one->effect,
                                        "protected", one->protected));
    }
    json_t *object = json_pack(
        "{sb ss ss so so ss? so}", "dry_run", true, "channel", channels[dry_run->channel].setup.id,
        "type", hal_command_kinds[dry_run->request->type].name, "writes", writes_json(dry_run),
        "affected", affected, "needs_force", impact->refusal[0] ? impact->refusal : NULL,
        "sampled_at", render_time(dry_run->read->time_ms));
    render_add(object, json_pack("{ss? so}", "note", dry_run->procedure.note, "review",
                                 json_sprintf("%08" PRIx32, impact->digest)));
    render_add_request(object, dry_run->request);
    return object;
}
