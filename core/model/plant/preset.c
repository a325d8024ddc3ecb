#include "core/model/plant/preset.h"

const char *const preset_key_names[PRESET_KEYS] = {"watch", "expect", "source", "transmit"};

bool preset_transmits(const struct preset *preset)
{
    for (size_t i = 0; i < preset->rule_count; i++)
        if (preset->rules[i].value->key == PRESET_TRANSMIT)
            return true;
    return false;
}
