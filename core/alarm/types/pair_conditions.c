#include "core/alarm/types/pair_conditions.h"

#include "core/base/text.h"

static bool is_leg(const struct alarm_facts *facts, enum pair_role role)
{
    return facts->pair.setup && facts->pair.role == role;
}

static enum pair_state state_of(const struct alarm_facts *facts)
{
    return facts->pair.setup ? pair_state_of(facts->pair.own, facts->pair.other) : PAIR_CANNOT_TELL;
}

static const char *id_of(const struct alarm_facts *facts, enum pair_role role)
{
    return facts->pair.channels[facts->pair.setup->legs[role]].setup.id;
}

bool pair_covers_loss(const struct alarm_facts *facts)
{
    return state_of(facts) != PAIR_CANNOT_TELL && facts->pair.own->health == LEG_DOWN;
}

enum sdi_answer pair_has_no_redundancy(const struct alarm_facts *facts)
{
    return sdi_answer_of(state_of(facts) == PAIR_DEGRADED && pair_covers_loss(facts) &&
                         facts->pair.own->required);
}

void pair_describe_redundancy(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    enum pair_role own = facts->pair.role, other = !own;
    text_append(detail, DETAIL_SIZE, "%s has no redundancy: its %s is down, and its %s %s is up",
                facts->pair.setup->id, pair_role_names[own], pair_role_names[other],
                id_of(facts, other));
}

enum sdi_answer pair_is_lost(const struct alarm_facts *facts)
{
    if (!is_leg(facts, PAIR_MAIN))
        return SDI_NO;
    const struct pair_leg *main = facts->pair.own, *backup = facts->pair.other;
    if (main->health == LEG_UP || backup->health == LEG_UP || backup->health == LEG_OFF ||
        main->health == LEG_OFF || (!main->required && !backup->required && backup->health))
        return SDI_NO;
    return state_of(facts) == PAIR_LOST ? SDI_YES : SDI_CANNOT_TELL;
}

void pair_describe_loss(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE, "both legs of %s are down: %s and %s", facts->pair.setup->id,
                id_of(facts, PAIR_MAIN), id_of(facts, PAIR_BACKUP));
}

enum alarm_end pair_explain_loss_end(const struct alarm_facts *facts)
{
    if (!is_leg(facts, PAIR_MAIN))
        return ALARM_END_REMOVED;
    const struct pair_leg *main = facts->pair.own, *backup = facts->pair.other;
    if (main->health == LEG_UP || backup->health == LEG_UP)
        return ALARM_END_RECOVERED;
    return main->required || backup->required ? ALARM_END_SUPERSEDED : ALARM_END_OPTIONAL;
}

enum sdi_answer pair_is_mismatched(const struct alarm_facts *facts)
{
    if (!is_leg(facts, PAIR_BACKUP))
        return SDI_NO;
    if (facts->pair.other->health == LEG_UNSEEN)
        return SDI_CANNOT_TELL;
    return sdi_answer_of(pair_formats_differ(facts->pair.own, facts->pair.other) == SDI_YES);
}

void pair_describe_mismatch(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    text_append(detail, DETAIL_SIZE, "the backup of %s is %s, and its main %s is %s",
                facts->pair.setup->id, sdi_format_name(facts->pair.own->format),
                id_of(facts, PAIR_MAIN), sdi_format_name(facts->pair.other->format));
}

enum alarm_end pair_explain_mismatch_end(const struct alarm_facts *facts)
{
    if (!is_leg(facts, PAIR_BACKUP))
        return ALARM_END_REMOVED;
    if (state_of(facts) != PAIR_OK)
        return ALARM_END_SUPERSEDED;
    return pair_formats_differ(facts->pair.own, facts->pair.other) == SDI_NO ? ALARM_END_RECOVERED
                                                                             : ALARM_END_UNKNOWN;
}
