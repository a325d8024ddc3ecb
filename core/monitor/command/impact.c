#include "core/monitor/command/impact.h"

#include <glib.h>
#include <strings.h>

#include "core/base/text.h"

static bool fields_meet(const struct hal_channel_spec *a, const struct hal_field *of_a,
                        const struct hal_channel_spec *b, const struct hal_field *of_b)
{
    for (const struct hal_piece *x = of_a->pieces; x < of_a->pieces + of_a->piece_count; x++)
        for (const struct hal_piece *y = of_b->pieces; y < of_b->pieces + of_b->piece_count; y++)
            if (hal_piece_mask(x) & hal_piece_mask(y) &&
                hal_register_key(&a->map->registers[x->word], a->base) ==
                    hal_register_key(&b->map->registers[y->word], b->base))
                return true;
    return false;
}

/* The sides of `other` that have a control on the bits of this signal. */
static unsigned sides_on_bits(const struct hal_channel_spec *own, unsigned signal,
                              const struct hal_channel_spec *other)
{
    const struct hal_map *map = other->map;
    unsigned sides = 0;
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_signal *theirs = &map->core->signals[map->placed[i]];
        if (hal_is_control(theirs) &&
            fields_meet(own, &own->map->fields[signal], other, &map->fields[map->placed[i]]))
            sides |= theirs->side & hal_channel_sides(other);
    }
    return sides;
}

static bool has_shared_pll(const struct watched_channel *channel)
{
    return channel->hardware.map->core->transmitter.shares_pll &&
           hal_channel_sides(&channel->hardware) & HAL_TX;
}

static bool share_a_pll(const struct watched_channel *a, const struct watched_channel *b)
{
    return has_shared_pll(a) && has_shared_pll(b) && strcasecmp(a->setup.quad, b->setup.quad) == 0;
}

bool impact_is_shared(const struct watched_channel *a, const struct watched_channel *b)
{
    const struct hal_map *map = a->hardware.map;
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_signal *signal = &map->core->signals[map->placed[i]];
        if (hal_is_control(signal) && signal->side & hal_channel_sides(&a->hardware) &&
            sides_on_bits(&a->hardware, map->placed[i], &b->hardware))
            return true;
    }
    return share_a_pll(a, b);
}

static void find_shared_controls(const struct hal_channel_spec *own,
                                 const struct hal_procedure *procedure,
                                 const struct hal_channel_spec *other, struct affected *affected)
{
    for (const struct hal_step *step = procedure->steps; step < procedure->steps + procedure->count;
         step++) {
        for (const struct hal_assignment *put = step->assignments;
             put < step->assignments + step->count; put++) {
            const struct hal_signal *signal = &own->map->core->signals[put->signal];
            bool harmless = signal->traits & HAL_OF_PORT ||
                            (step->kind != HAL_BEGIN && put->value == put->old_value);
            unsigned sides = harmless ? 0 : sides_on_bits(own, put->signal, other);
            affected->sides |= sides;
            if (sides)
                affected->effect =
                    signal->role == HAL_RESET ? "it shares the reset" : "it shares the setting";
        }
    }
}

/* The sides that take their signal from those disturbed, through a loopback or a passthrough. */
static unsigned sides_fed(const struct channel_status *status, unsigned disturbed)
{
    const uint32_t *settings = status->details.settings.of;
    return (disturbed & HAL_TX && settings[HAL_LOOPBACK] ? HAL_RX : 0) |
           (disturbed & HAL_RX && settings[HAL_PASSTHROUGH] ? HAL_TX : 0);
}

static struct affected assess_neighbour(const struct plant *plant, size_t channel, size_t other,
                                        const struct hal_procedure *procedure,
                                        struct status_source statuses)
{
    const struct watched_channel *own = &plant->channels[channel], *its = &plant->channels[other];
    struct affected affected = {.channel = other};
    const struct channel_status *status = statuses.of(statuses.context, other);
    if (its->hardware.map == own->hardware.map && its->hardware.base == own->hardware.base) {
        affected.sides = sides_fed(status, procedure->disturbs);
        affected.effect = "it takes its signal from there";
    }
    find_shared_controls(&own->hardware, procedure, &its->hardware, &affected);
    if (!procedure->moves_tx_pll || !share_a_pll(own, its))
        return affected;
    const struct signal_details *details = &status->details;
    if (details->past_pll) {
        affected.sides &= ~(unsigned)HAL_TX;
        return affected;
    }
    affected.sides |= HAL_TX;
    affected.effect = details->settings.of[HAL_STANDARD] == SDI_SD
                          ? "it shares the PLL, and its SD is only sent on the integer clock"
                          : "it shares the PLL, and moves to the other clock";
    return affected;
}

static uint32_t digest_of(const struct plant *plant, const struct queue *all)
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    for (size_t i = 0; i < all->count; i++) {
        const struct affected *one = queue_at(all, i);
        char text[ID_SIZE + sizeof " 3 1\n"];
        TEXT_SET(text, "%s %d %d\n", plant->channels[one->channel].setup.id, one->sides,
                 one->protected);
        g_checksum_update(checksum, (const guchar *)text, -1);
    }
    uint32_t words[8];
    g_checksum_get_digest(checksum, (guint8 *)words, &(gsize){sizeof words});
    return words[0] | 2;
}

struct impact impact_assess(const struct plant *plant, size_t channel,
                            const struct hal_procedure *procedure, struct status_source statuses)
{
    struct impact impact = {.affected = QUEUE_OF(struct affected), .digest = 1};
    if (!procedure->disturbs)
        return impact;
    bool resets_both = procedure->disturbs == HAL_BOTH && !procedure->mask;
    struct affected own = {channel, procedure->disturbs,
                           resets_both ? "its one reset stops both receiver and transmitter"
                                       : "the command is for it",
                           false};
    own.sides |= sides_fed(statuses.of(statuses.context, channel), procedure->disturbs);
    queue_push(&impact.affected, &own);
    for (size_t other = 0; other < plant->channel_count; other++) {
        if (other == channel || plant->channels[other].device != plant->channels[channel].device)
            continue;
        struct affected neighbour = assess_neighbour(plant, channel, other, procedure, statuses);
        if (neighbour.sides)
            queue_push(&impact.affected, &neighbour);
    }
    for (size_t i = impact.affected.count; i-- > 0;) {
        struct affected *affected = queue_at(&impact.affected, i);
        const char *id = plant->channels[affected->channel].setup.id;
        affected->protected = statuses.of(statuses.context, affected->channel)->protected;
        impact.on_air |= affected->protected;
        if (affected->protected)
            TEXT_SET(impact.refusal, "it would disturb '%s', which is protected", id);
        else if (!impact.on_air && (i > 0 || resets_both))
            TEXT_SET(impact.refusal, "it would disturb '%s': %s", id, affected->effect);
    }
    impact.digest = digest_of(plant, &impact.affected);
    return impact;
}
