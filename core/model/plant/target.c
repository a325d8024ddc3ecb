#include "core/model/plant/target.h"

#include <glib.h>
#include <string.h>

bool target_parse(const char *text, uint32_t *target)
{
    uint32_t value = 0;
    for (; g_ascii_isdigit(*text) && value <= TARGET_PERFECT; text++)
        value = 10 * value + (uint32_t)(*text - '0') * TARGET_PER_PERCENT;
    if (*text == '.' || *text == ',')
        for (uint32_t unit = TARGET_PER_PERCENT / 10; g_ascii_isdigit(*++text) && unit; unit /= 10)
            value += (uint32_t)(*text - '0') * unit;
    text += strspn(text, " ");
    text += *text == '%';
    if (*text || value <= TARGET_PER_PERCENT || value > TARGET_PERFECT)
        return false;
    *target = value;
    return true;
}

int64_t target_budget_ms(uint32_t target, int64_t needed_ms)
{
    int64_t allowed = TARGET_PERFECT - target;
    return needed_ms / TARGET_PERFECT * allowed +
           needed_ms % TARGET_PERFECT * allowed / TARGET_PERFECT;
}
