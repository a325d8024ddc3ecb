#include "core/alarm/rules.h"

#include "core/base/moment.h"
#include "core/base/text.h"

#define RULE(severity, raise_ms, clear_ms, threshold, burst)                                       \
    {                                                                                              \
        true, SEVERITY_##severity, (raise_ms)*NS_PER_MS, (clear_ms)*NS_PER_MS, threshold, burst    \
    }

/* A cut between sources that are not in step makes a receiver lock again. */
enum { ROUTED_LOSSES = 30 };

static const struct alarm_rule defaults[ALARM_TYPES] = {
    [ALARM_SIGNAL_LOST] = RULE(CRITICAL, 1500, 2000, 0, 0),
    [ALARM_UNEXPECTED_FORMAT] = RULE(CRITICAL, 1500, 2000, 0, 0),
    [ALARM_VPID_MISSING] = RULE(WARNING, 5000, 2000, 0, 0),
    [ALARM_VPID_MISMATCH] = RULE(WARNING, 5000, 2000, 0, 0),
    [ALARM_ERROR_RATE] = RULE(WARNING, 0, 10000, 3, 100),
    [ALARM_ERRORS_CLIMBING] = RULE(WARNING, 0, 600000, 0, 0),
    [ALARM_FLAPPING] = RULE(WARNING, 0, 10000, 3, 0),
    [ALARM_BLACK] = RULE(WARNING, 10000, 2000, 0, 0),
    [ALARM_FREEZE] = RULE(WARNING, 10000, 2000, 0, 0),
    [ALARM_RX_FAULT] = RULE(WARNING, 1500, 2000, 0, 0),
    [ALARM_TX_FAULT] = RULE(CRITICAL, 1500, 2000, 0, 0),
    [ALARM_SETTINGS_DRIFTED] = RULE(WARNING, 5000, 2000, 0, 0),
    [ALARM_TEST_MODE] = RULE(WARNING, 1500, 2000, 0, 0),
    [ALARM_DEVICE_UNREACHABLE] = RULE(CRITICAL, 2000, 2000, 0, 0),
    [ALARM_POLL_OVERRUN] = RULE(WARNING, 10000, 30000, 0, 0),
    [ALARM_HISTORY_FAILING] = RULE(CRITICAL, 5000, 5000, 0, 0),
    [ALARM_NOTIFIER_FAILING] = RULE(WARNING, 30000, 5000, 0, 0),
};

enum reach { REACHES_NOT, REACHES_ALL, REACHES_GROUP, REACHES_CHANNEL };

static enum reach reach_of(const struct alarm_override *override, const struct channel_setup *setup)
{
    if (!*override->channels && !*override->groups)
        return REACHES_ALL;
    if (setup && text_list_has(override->channels, setup->id))
        return REACHES_CHANNEL;
    return setup && text_lists_meet(override->groups, setup->groups) ? REACHES_GROUP : REACHES_NOT;
}

static void apply(const struct alarm_override *override, struct alarm_rule *rule)
{
    const struct alarm_rule *from = &override->rule;
    rule->enabled = override->parts & RULE_ENABLED ? from->enabled : rule->enabled;
    rule->severity = override->parts & RULE_SEVERITY ? from->severity : rule->severity;
    rule->raise_ns = override->parts & RULE_RAISE ? from->raise_ns : rule->raise_ns;
    rule->clear_ns = override->parts & RULE_CLEAR ? from->clear_ns : rule->clear_ns;
    rule->threshold = override->parts & RULE_THRESHOLD ? from->threshold : rule->threshold;
    rule->burst = override->parts & RULE_BURST ? from->burst : rule->burst;
}

struct alarm_rule alarm_rule_for(const struct alarm_policy *policy, enum alarm_type type,
                                 const struct channel_setup *setup)
{
    struct alarm_rule rule = defaults[type];
    if (type == ALARM_FLAPPING && setup && setup->routed)
        rule.threshold = ROUTED_LOSSES;
    for (enum reach reach = REACHES_ALL; reach <= REACHES_CHANNEL; reach++)
        for (size_t i = 0; i < policy->count; i++)
            if (policy->overrides[i].types >> type & 1 &&
                reach_of(&policy->overrides[i], setup) == reach)
                apply(&policy->overrides[i], &rule);
    return rule;
}
