/* Prints the daemon's answers about commands, for people.
 *
 * Ownership: the JSON stays the caller's. Threading: the main thread. */
#pragma once

#include <jansson.h>

void command_report_capabilities(json_t *capabilities);
void command_report_dry_run(json_t *plan);
void command_report_outcome(json_t *command);
