#include "core/model/signal/link.h"

const char *const sdi_standard_names[SDI_STANDARDS] = {
    [SDI_SD] = "SD", [SDI_HD] = "HD", [SDI_3G] = "3G", [SDI_6G] = "6G", [SDI_12G] = "12G"};

const char *const sdi_level_names[SDI_LEVELS] = {[SDI_LEVEL_A] = "A", [SDI_LEVEL_B] = "B"};

bool sdi_link_equal(struct sdi_link a, struct sdi_link b)
{
    return a.standard == b.standard && a.level == b.level && a.fractional == b.fractional;
}
