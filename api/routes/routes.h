/* The table of routes, and their handlers. A handler sets the reply, or defers to a worker.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

void routes_dispatch(struct request *request);

void get_channels(struct request *request);
void get_channel(struct request *request);
void patch_channel(struct request *request);
void get_capabilities(struct request *request);
void get_signals(struct request *request);
void get_thumbnail(struct request *request);
void get_links(struct request *request);
void get_history(struct request *request);
void get_measurements(struct request *request);
void get_past_channels(struct request *request);
void get_timeline(struct request *request);
void get_availability(struct request *request);
void get_group_report(struct request *request);
void get_day_report(struct request *request);
void get_pair_report(struct request *request);
void get_outage_report(struct request *request);
void get_notes(struct request *request);
void post_note(struct request *request);
void get_events(struct request *request);
void get_stream(struct request *request);
void post_command(struct request *request);
void get_command(struct request *request);
void get_commands(struct request *request);
void get_event_types(struct request *request);
void post_cancel(struct request *request);
void get_presets(struct request *request);
void post_preset_apply(struct request *request);
void get_preset_run(struct request *request);
void post_preset_cancel(struct request *request);
void get_cable_tests(struct request *request);
void post_cable_test(struct request *request);
void get_cable_test(struct request *request);
void post_cable_test_cancel(struct request *request);
void post_fault(struct request *request);
void get_metrics(struct request *request);
void get_health(struct request *request);
void get_openapi(struct request *request);
void get_alarms(struct request *request);
void post_alarm_ack(struct request *request);
void get_incidents(struct request *request);
void get_incident(struct request *request);
void post_incident_ack(struct request *request);
void get_silences(struct request *request);
void post_silence(struct request *request);
void delete_silence(struct request *request);
void get_downtimes(struct request *request);
void post_downtime(struct request *request);
void delete_downtime(struct request *request);
void get_schedules(struct request *request);
void get_schedule_windows(struct request *request);
void get_pairs(struct request *request);
void get_groups(struct request *request);
void patch_group(struct request *request);
void get_snmp(struct request *request);
void get_notifiers(struct request *request);
void post_notifier_test(struct request *request);
void get_session(struct request *request);
void get_peers(struct request *request);
void get_dashboard_file(struct request *request);

/* Whether the dashboard has a file at this path. */
bool is_dashboard_file(const char *path);
