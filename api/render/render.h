/* The JSON of channels, events and commands. openapi.json describes each member.
 *
 * Ownership: the caller releases each result. Threading: any thread. */
#pragma once

#include <jansson.h>

#include "core/model/record.h"
#include "core/model/verdict.h"
#include "core/monitor/plant.h"

/* Releases `json`, and returns its text from malloc(). */
char *render_text(json_t *json);

json_t *render_time(int64_t wall_ms);
json_t *render_time_if_any(int64_t wall_ms); /* null for 0 */

/* Without `sampled_at`, which changes when nothing else does. */
json_t *render_channel(const struct plant *plant, size_t index,
                       const struct channel_status *status);

json_t *render_event(const struct record *record, bool durable);
json_t *render_command(const struct record *record);

struct dry_run;
json_t *render_dry_run(const struct dry_run *dry_run);

/* Adds a command's parameters as they were given. */
void render_add_request(json_t *object, const struct hal_request *request);

/* Adds what a command set or changed, as it was read before and after. */
void render_add_change(json_t *object, const struct command_summary *summary);

json_t *render_settings(const struct hal_settings *settings);

/* Adds "link", "format", "transport", "vpid" and "errors" in full. */
void render_add_signal(json_t *object, const struct channel_status *status);

/* Adds what the core says beside the state: lock stages, streams, transmitter and settings. */
void render_add_details(json_t *object, const struct watched_channel *channel,
                        const struct channel_status *status);
void render_add_extras(json_t *object, const struct channel_setup *setup,
                       const struct channel_status *status);

/* A count, or null where the channel does not count it. */
json_t *render_count(const struct channel_status *status, enum counter counted);

json_t *render_note(const struct record *record);
json_t *render_verdict(struct channel_verdict verdict);
json_t *render_last_error(const struct channel_totals *totals);
json_t *render_format(const struct sdi_format *format);
json_t *render_vpid(uint32_t raw);

/* Releases `members`, after adding each to the object. */
void render_add(json_t *object, json_t *members);

/* Adds "state", "link", "format" and "vpid" in the short form of events and intervals. */
void render_add_view(json_t *object, const struct channel_view *view);

json_t *render_link(struct sdi_link link);

/* null, false or true. */
json_t *render_answer(enum sdi_answer answer);

json_t *render_unless_zero(unsigned number);

/* "0x001C". */
json_t *render_hex(uint32_t number, int min_digits);

/* A VPID in lower-case hex, byte 1 first. */
json_t *render_raw_vpid(uint32_t vpid);
