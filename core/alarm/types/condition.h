/* Applies a row of the table of alarm types to a channel.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/alarm/types/alarm_types.h"

/* An armed channel whose device does not answer. */
bool condition_is_unreachable(const struct channel_status *status);

/* Whether the real signal can be seen. */
bool condition_sees_signal(const struct channel_status *status);

/* Whether the alarm has cause right now: yes, no, or cannot tell. */
enum sdi_answer condition_judge(const struct alarm_facts *facts);

/* Says in a sentence what is wrong. */
void condition_describe(const struct alarm_facts *facts, char detail[DETAIL_SIZE]);

/* Why the alarm no longer has cause. */
enum alarm_end condition_explain_end(const struct alarm_facts *facts);
