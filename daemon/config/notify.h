/* The parts of reading a [notifier] section, for config_notify.c alone.
 *
 * Ownership and threading: as for the config. */
#pragma once

#include "daemon/config/sections.h"
#include "daemon/notify/notifier.h"

/* Sets the URL, scheme, host and port. No message repeats the URL, which may hold a secret. */
void config_read_notifier_url(struct config_reader *reader, const struct ini_section *section,
                              struct notifier_setup *setup);

/* After the groups have been read. */
void config_read_notifier_displays(struct config_reader *reader, const struct ini_section *section,
                                   struct notifier_setup *setup);
