#include "api/state/batches.h"

#include <string.h>

#include "core/base/text.h"

static void free_preset(void *run)
{
    preset_run_free(run);
}

static void free_cable(void *run)
{
    cable_run_free(run);
}

void batches_init(struct batches *batches, uv_loop_t *loop)
{
    uv_timer_init(loop, &batches->timer);
    batches->presets = g_ptr_array_new_with_free_func(free_preset);
    batches->cables = g_ptr_array_new_with_free_func(free_cable);
}

void batches_free(struct batches *batches)
{
    g_ptr_array_unref(batches->presets);
    g_ptr_array_unref(batches->cables);
}

struct preset_run *batches_running_preset(const struct batches *batches)
{
    unsigned count = batches->presets->len;
    struct preset_run *last = count ? batches->presets->pdata[count - 1] : NULL;
    return last && !command_is_finished(last->status) ? last : NULL;
}

struct preset_run *batches_find_preset(const struct batches *batches, const char *id)
{
    for (unsigned i = 0; i < batches->presets->len; i++) {
        struct preset_run *run = batches->presets->pdata[i];
        if (strcmp(run->id, id) == 0)
            return run;
    }
    return NULL;
}

static struct cable_run *cable_at(const struct batches *batches, unsigned place)
{
    return batches->cables->pdata[place];
}

struct cable_run *batches_find_cable(const struct batches *batches, const char *id)
{
    for (unsigned i = 0; i < batches->cables->len; i++)
        if (strcmp(cable_at(batches, i)->test.id, id) == 0)
            return cable_at(batches, i);
    return NULL;
}

static size_t cables_between(const struct batches *batches, enum cable_phase first,
                             enum cable_phase last)
{
    size_t count = 0;
    for (unsigned i = 0; i < batches->cables->len; i++)
        count += cable_at(batches, i)->phase >= first && cable_at(batches, i)->phase <= last;
    return count;
}

size_t batches_unended_cables(const struct batches *batches)
{
    return cables_between(batches, CABLE_SETTING_UP, CABLE_AWAITING_DEVICE);
}

bool batches_hold(const struct batches *batches, const struct plant *plant, size_t channel,
                  bool even_waiting, char why[DETAIL_SIZE])
{
    const char *id = plant->channels[channel].setup.id;
    const struct preset_run *preset = batches_running_preset(batches);
    *why = '\0';
    if (preset && preset_run_commands(preset, channel))
        text_format(why, DETAIL_SIZE, "The preset '%s' is being applied to '%s'. Wait for it.",
                    preset->preset, id);
    for (unsigned i = 0; i < batches->cables->len; i++) {
        const struct cable_run *run = cable_at(batches, i);
        if ((even_waiting ? run->phase != CABLE_ENDED : cable_run_is_at_work(run)) &&
            (strcmp(run->test.transmitter, id) == 0 || strcmp(run->test.receiver, id) == 0))
            text_format(why, DETAIL_SIZE,
                        "The cable test %s is using '%s'. Wait for it, or cancel it.", run->test.id,
                        id);
    }
    return *why;
}

static void forget_ended(struct batches *batches)
{
    if (batches->presets->len > ENDED_BATCHES_KEPT)
        g_ptr_array_remove_index(batches->presets, 0);
    size_t ended = cables_between(batches, CABLE_ENDED, CABLE_ENDED);
    for (unsigned i = batches->cables->len, seen = 0; ended > ENDED_BATCHES_KEPT && i-- > 0;)
        if (cable_at(batches, i)->phase == CABLE_ENDED && ++seen > ENDED_BATCHES_KEPT)
            g_ptr_array_remove_index(batches->cables, i);
}

/* A preset is soon over, so a reload waits for it. A test may take a day. */
bool batches_tick(struct batches *batches, const struct batch_host *host, bool reloading)
{
    const char *cut_short = batches->stop_by_ns ? "the daemon stopped"
                            : reloading         ? "the configuration was reloaded"
                                                : NULL;
    struct preset_run *preset = batches_running_preset(batches);
    if (preset && batches->stop_by_ns)
        preset_run_cancel(preset, host, preset->sender.by, cut_short);
    if (preset)
        preset_run_tick(preset, host);
    for (unsigned i = 0; i < batches->cables->len; i++) {
        struct cable_run *run = cable_at(batches, i);
        if (cut_short)
            cable_run_cancel(run, host, run->test.by, cut_short);
        cable_run_tick(run, host, !cables_between(batches, CABLE_PROVING, CABLE_PROVING),
                       !cut_short);
    }
    forget_ended(batches);
    batches->at_work = batches_running_preset(batches) ||
                       cables_between(batches, CABLE_SETTING_UP, CABLE_RESTORING);
    return batches->at_work || batches_unended_cables(batches);
}
