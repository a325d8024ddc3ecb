#include "core/model/arming.h"

#include <glib.h>

#include "core/base/text.h"

const char *const schedule_phase_names[SCHEDULE_PHASES] = {"open", "opening", "closed"};
const char *const channel_watch_names[CHANNEL_WATCHES] = {"required", "optional", "off"};

static bit_set bit_of(size_t place)
{
    return BIT(MIN(place, BIT_SET_SIZE - 1));
}

bit_set arming_group_bits(const char *groups, const char *names)
{
    char **all = *names ? g_strsplit(groups, ",", 0) : NULL;
    bit_set bits = 0;
    for (size_t i = 0; all && all[i]; i++)
        bits |= text_list_has(names, all[i]) ? bit_of(i) : 0;
    g_strfreev(all);
    return bits;
}

void arming_group_names(const char *groups, bit_set bits, char *names, size_t size)
{
    char **all = bits ? g_strsplit(groups, ",", 0) : NULL;
    *names = '\0';
    for (size_t i = 0; all && all[i]; i++)
        if (bits & bit_of(i))
            text_append(names, size, "%s%s", *names ? "," : "", all[i]);
    g_strfreev(all);
}
