#include "core/alarm/rules.h"

#include <stdlib.h>
#include <string.h>

#include "core/alarm/name_table.h"
#include "core/base/alloc.h"

static void apply_to_rule(const struct alarm_override *override, struct alarm_rule *rule)
{
    const struct alarm_rule *from = &override->rule;
    rule->enabled = override->parts & RULE_ENABLED ? from->enabled : rule->enabled;
    rule->severity = override->parts & RULE_SEVERITY ? from->severity : rule->severity;
    rule->raise_ns = override->parts & RULE_RAISE ? from->raise_ns : rule->raise_ns;
    rule->clear_ns = override->parts & RULE_CLEAR ? from->clear_ns : rule->clear_ns;
    rule->threshold = override->parts & RULE_THRESHOLD ? from->threshold : rule->threshold;
    rule->burst = override->parts & RULE_BURST ? from->burst : rule->burst;
}

static void apply(const struct alarm_override *override, struct rule_set *set)
{
    if (override->limit.name && set->count == ALARM_SLOTS) {
        set->has_too_many = true;
    } else if (override->limit.name) {
        struct alarm_rule *rule = &set->of[set->count++];
        *rule = set->limit_defaults;
        rule->limit = &override->limit;
        apply_to_rule(override, rule);
    } else {
        for (size_t slot = 0; slot < set->count; slot++)
            if (bit_set_has(override->types, alarm_slot_type(slot)))
                apply_to_rule(override, &set->of[slot]);
        if (bit_set_has(override->types, ALARM_MEASUREMENT))
            apply_to_rule(override, &set->limit_defaults);
    }
}

size_t rule_set_find(const struct rule_set *set, enum alarm_type type, const char *rule)
{
    size_t slot = type;
    while (type == ALARM_MEASUREMENT && slot < set->count &&
           strcmp(set->of[slot].limit->name, rule) != 0)
        slot++;
    return slot;
}

static struct rule_set general_rules(const struct alarm_policy *policy, bool routed)
{
    struct rule_set set = {.count = ALARM_MEASUREMENT,
                           .limit_defaults = alarm_kinds[ALARM_MEASUREMENT].defaults};
    for (enum alarm_type type = 0; type < ALARM_MEASUREMENT; type++) {
        set.of[type] = alarm_kinds[type].defaults;
        if (routed && alarm_kinds[type].routed_threshold)
            set.of[type].threshold = alarm_kinds[type].routed_threshold;
    }
    for (size_t i = 0; i < policy->count; i++)
        if (!*policy->overrides[i].channels && !*policy->overrides[i].groups)
            apply(&policy->overrides[i], &set);
    return set;
}

/* The overrides that reach one channel, in the order in which they apply. A group's
 * has its number as its rank; the channel's own has that plus the count of overrides. */
struct matches {
    size_t *ranks;
    size_t count;
};

static void find_matches(const struct name_table *table, const char *list, size_t first_rank,
                         struct matches *matches)
{
    const struct name_entry *found;
    const char *name;
    size_t length;
    FOR_EACH_NAME (name, length, list) {
        for (size_t i = name_table_find(table, name, length, &found); i-- > 0;) {
            matches->ranks = alloc_append(matches->ranks, matches->count, sizeof(size_t));
            matches->ranks[matches->count++] = first_rank + found[i].number;
        }
    }
}

static int compare_ranks(const void *a, const void *b)
{
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

static bool same_scope(const struct channel_setup *a, const struct channel_setup *b)
{
    return a->routed == b->routed && strcmp(a->groups, b->groups) == 0;
}

struct rule_table rule_table_make(const struct alarm_policy *policy, const struct plant *plant)
{
    struct name_table by_channel = {0}, by_group = {0};
    for (size_t i = 0; i < policy->count; i++) {
        name_table_add(&by_channel, policy->overrides[i].channels, i);
        name_table_add(&by_group, policy->overrides[i].groups, i);
    }
    name_table_sort(&by_channel);
    name_table_sort(&by_group);

    size_t set_count = 2;
    struct rule_table table = {alloc_zeroed(set_count, sizeof *table.sets),
                               alloc_zeroed(plant->channel_count, sizeof(size_t))};
    table.sets[0] = general_rules(policy, false);
    table.sets[1] = general_rules(policy, true);
    bool last_had_own = true;
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct channel_setup *setup = &plant->channels[i].setup;
        struct matches matches = {0};
        find_matches(&by_channel, setup->id, policy->count, &matches);
        bool has_own = matches.count;
        bool as_last =
            !has_own && !last_had_own && same_scope(setup, &plant->channels[i - 1].setup);
        last_had_own = has_own;
        if (!as_last)
            find_matches(&by_group, setup->groups, 0, &matches);
        table.set_of_channel[i] = as_last ? table.set_of_channel[i - 1] : setup->routed;
        if (!matches.count || !policy->count)
            continue;
        table.sets = alloc_append(table.sets, set_count, sizeof *table.sets);
        table.sets[set_count] = table.sets[setup->routed];
        qsort(matches.ranks, matches.count, sizeof(size_t), compare_ranks);
        for (size_t m = 0; m < matches.count; m++)
            apply(&policy->overrides[matches.ranks[m] % policy->count], &table.sets[set_count]);
        table.set_of_channel[i] = set_count++;
        free(matches.ranks);
    }
    name_table_free(&by_channel);
    name_table_free(&by_group);
    return table;
}

void rule_table_free(struct rule_table *table)
{
    free(table->sets);
    free(table->set_of_channel);
}
