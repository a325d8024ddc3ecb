/* The conditions of a pair's alarms. Each is a leg's: `no_redundancy` that of the leg that is down,
 * `pair_lost` the main's, and `pair_mismatch` the backup's. For the table of alarm types alone.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/alarm/types/alarm_facts.h"

/* Whether this leg is down, and one of its pair's alarms says so in place of its own. */
bool pair_covers_loss(const struct alarm_facts *facts);

enum sdi_answer pair_has_no_redundancy(const struct alarm_facts *facts);
void pair_describe_redundancy(const struct alarm_facts *facts, char detail[DETAIL_SIZE]);

enum sdi_answer pair_is_lost(const struct alarm_facts *facts);
void pair_describe_loss(const struct alarm_facts *facts, char detail[DETAIL_SIZE]);
enum alarm_end pair_explain_loss_end(const struct alarm_facts *facts);

enum sdi_answer pair_is_mismatched(const struct alarm_facts *facts);
void pair_describe_mismatch(const struct alarm_facts *facts, char detail[DETAIL_SIZE]);
enum alarm_end pair_explain_mismatch_end(const struct alarm_facts *facts);
