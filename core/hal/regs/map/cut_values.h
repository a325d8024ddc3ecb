/* Warns where a comment in a map reads like the rest of its line's value.
 *
 * Ownership: nothing is kept. Threading: any thread. */
#pragma once

#include "core/base/ini_document.h"

void map_warn_of_cut_values(const struct ini_document *document, struct findings *findings);
