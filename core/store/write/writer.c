#include "core/store/write/writer.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/model/performance.h"
#include "core/store/alarm_rows.h"
#include "core/store/cable_test_rows.h"
#include "core/store/read/channel_reader.h"
#include "core/store/read/memories.h"
#include "core/store/read/query.h"
#include "core/store/recover/damage.h"
#include "core/store/recover/quarantine.h"
#include "core/store/recover/salvage.h"
#include "core/store/row.h"
#include "core/store/totals.h"
#include "core/store/write/housekeeping.h"
#include "core/store/write/writer_file.h"

/* Events are published even while the disk fails, so ids are reserved ahead of their use. */
#define IDS_RESERVED_AHEAD INT64_C(1000000000)

struct writer {
    struct writer_file file;
    bool file_is_blank; /* it replaces a damaged one, and has no run yet */
    int64_t run;
    int64_t seen_ms;
    struct housekeeping housekeeping;
};

static struct row start(struct writer *writer, enum statement statement)
{
    return (struct row){.statement = writer->file.statements[statement]};
}

static bool run(struct writer *writer, enum statement statement)
{
    struct row row = start(writer, statement);
    return row_execute(&row);
}

static bool write_event(struct writer *writer, const struct record *record)
{
    const struct event *event = &record->event;
    struct row row = start(writer, INSERT_EVENT);
    row_put_int(&row, event->id);
    row_put_int(&row, record->time_ms);
    row_put_text(&row, record->channel);
    row_put_text(&row, event_type_names[event->type]);
    row_put_int(&row, event->first_ms);
    row_put_int(&row, (int64_t)event->count);
    row_put_int(&row, event->between_polls);
    row_put_text(&row, event->previous_state ? channel_state_names[event->previous_state] : NULL);
    row_put_text(&row, sdi_format_name(event->previous_format));
    row_put_text(&row, event->detail);
    row_put_text(&row, event_is_of_fault(event->type) ? event_fault_name(event) : NULL);
    row_put_view(&row, &event->view);
    row_put_summary(&row, &event->command);
    row_put_mention(&row, &event->alarm);
    if (record->time_ms > writer->seen_ms)
        writer->seen_ms = record->time_ms;
    return row_execute(&row);
}

/* What arrives for a time that is already rolled up, as after a clock step, has it done again. */
static bool unroll(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, record->channel[0] ? UNROLL : UNROLL_ALL);
    row_put_int(&row, time_floor(record->time_ms - G826_RUN_S * MS_PER_S, MS_PER_MINUTE));
    if (record->channel[0])
        row_put_text(&row, record->channel);
    return row_execute(&row);
}

/* With no channel, it ends every channel's. */
static bool write_span_end(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, record->channel[0] ? END_SPAN : END_ALL_SPANS);
    row_put_int(&row, record->time_ms);
    if (record->channel[0])
        row_put_text(&row, record->channel);
    return row_execute(&row) && unroll(writer, record);
}

static bool write_span(struct writer *writer, const struct record *record)
{
    /* The clock was set back, so a crash must not end this span at a time seen before. */
    if (!record->span.merged && record->time_ms < writer->seen_ms - MS_PER_S)
        writer->seen_ms = record->time_ms;
    struct row mark = start(writer, MARK_OUTLASTING), row = start(writer, INSERT_SPAN);
    row_put_text(&mark, record->channel);
    row_put_int(&mark, record->time_ms);
    row_put_text(&row, record->channel);
    row_put_int(&row, record->time_ms);
    row_put_int_or_null(&row, record->span.merged, record->span.end_ms);
    row_put_int(&row, record->span.merged);
    row_put_view(&row, &record->span.view);
    return row_execute(&mark) && row_execute(&row) && unroll(writer, record);
}

static bool put_channel(struct writer *writer, const char *id, const char *name)
{
    struct row row = start(writer, PUT_CHANNEL);
    row_put_text(&row, id);
    row_put_text(&row, name);
    return row_execute(&row);
}

static bool write_channel(struct writer *writer, const struct record *record)
{
    return put_channel(writer, record->channel, record->name);
}

static bool write_source(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, PUT_SOURCE);
    row_put_text(&row, record->channel);
    row_put_int(&row, record->time_ms);
    row_put_text(&row, record->source);
    row_put_int(&row, CLOCK_SET_FROM_MS);
    return row_execute(&row);
}

static bool write_total(struct writer *writer, const char *channel, const char *name,
                        uint64_t count, bool lower_bound)
{
    if (!count && !lower_bound)
        return true;
    struct row row = start(writer, PUT_TOTAL);
    row_put_text(&row, channel);
    row_put_text(&row, name);
    row_put_int(&row, (int64_t)count);
    row_put_int(&row, lower_bound);
    return row_execute(&row);
}

static bool write_totals(struct writer *writer, const struct record *record)
{
    struct channel_totals totals = record->counts.totals;
    bool written = true;
    for (unsigned i = 0; written && i < TOTALS_NAMED; i++)
        written = write_total(writer, record->channel, totals_name(i), *totals_count(&totals, i),
                              bit_set_has(totals.lower_bounds, i));
    for (unsigned i = 0; written && i < MAX_BOARD_COUNTERS && record->counts.board_names[i][0];
         i++) {
        char name[sizeof TOTALS_BOARD_PREFIX + MEASUREMENT_NAME_SIZE];
        TEXT_SET(name, TOTALS_BOARD_PREFIX "%s", record->counts.board_names[i]);
        written = write_total(writer, record->channel, name, totals.board_counts[i],
                              bit_set_has(totals.board_lower_bounds, i));
    }
    return written;
}

static bool write_note(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, PUT_NOTE);
    row_put_text(&row, record->channel);
    row_put_text(&row, record->note.name);
    row_put_text(&row, record->note.value.text);
    return row_execute(&row);
}

static bool write_counts(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, ADD_ERRORS);
    row_put_text(&row, record->channel);
    row_put_int(&row, record->time_ms / MS_PER_S);
    row_put_int(&row, record->time_ms);
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        row_put_int(&row, (int64_t)record->counts.added[i]);
    return row_execute(&row) && write_totals(writer, record) && unroll(writer, record);
}

static bool write_measurement(struct writer *writer, const struct record *record)
{
    const struct measurement_summary *summary = &record->measured.summary;
    bool written = true;
    for (size_t level = 0; written && level < ROLLUP_LEVELS; level++) {
        struct row row = start(writer, ADD_MEASUREMENT);
        row_put_text(&row, record->channel);
        row_put_int(&row, rollup_period_ms[level] / MS_PER_S);
        row_put_int(&row, time_floor(record->time_ms, rollup_period_ms[level]));
        row_put_text(&row, record->measured.kind.name);
        row_put_text(&row, record->measured.kind.unit);
        row_put_int(&row, summary->measured_ms);
        row_put_real(&row, summary->minimum);
        row_put_real(&row, summary->mean);
        row_put_real(&row, summary->maximum);
        written = row_execute(&row);
    }
    return written;
}

static bool write_trial(struct writer *writer, const struct command *command, size_t place)
{
    const struct sweep_trial *trial = &command->sweep.trials[place];
    struct row row = start(writer, PUT_TRIAL);
    row_put_text(&row, command->summary.id);
    row_put_int(&row, (int64_t)place);
    row_put_int(&row, place < command->sweep.first_round ? 1 : 2);
    row_put_int(&row, trial->value);
    row_put_int(&row, trial->errors);
    row_put_int(&row, trial->ms);
    row_put_int(&row, trial->lock_losses);
    row_put_int(&row, trial->locked);
    return row_execute(&row);
}

static bool write_command(struct writer *writer, const struct record *record)
{
    const struct command *command = &record->command;
    struct row row = start(writer, PUT_COMMAND);
    row_put_text(&row, record->channel);
    row_put_int(&row, command->created_ms);
    row_put_int_or_null(&row, command_is_finished(command->summary.status), command->finished_ms);
    row_put_text(&row, command->detail);
    row_put_text(&row, command->sweep.result ? sweep_result_names[command->sweep.result] : NULL);
    row_put_int_or_null(&row, command->sweep.confidence, command->sweep.confidence);
    row_put_summary(&row, &command->summary);
    bool written = row_execute(&row);
    for (size_t place = 0; written && place < command->sweep.count; place++)
        written = write_trial(writer, command, place);
    return written;
}

static bool write_cable_test(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, PUT_CABLE_TEST);
    row_put_cable_test(&row, &record->cable_test);
    return row_execute(&row);
}

static bool write_alarm(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, PUT_ALARM);
    row_put_alarm(&row, &record->alarm);
    return row_execute(&row);
}

static bool write_silence(struct writer *writer, const struct record *record)
{
    struct row row = start(writer, PUT_SILENCE);
    row_put_silence(&row, &record->silence);
    return row_execute(&row);
}

static bool note_watching(struct writer *writer, const struct record *record)
{
    writer->seen_ms = record->time_ms;
    housekeeping_note_time(&writer->housekeeping, record->time_ms);
    return true;
}

static bool add_run(struct writer *writer, int64_t now_ms, int64_t last_event_id)
{
    struct row row = start(writer, INSERT_RUN);
    row_put_int(&row, now_ms);
    row_put_int(&row, last_event_id + IDS_RESERVED_AHEAD);
    bool inserted = row_execute(&row);
    writer->run = sqlite3_last_insert_rowid(writer->file.db);
    return inserted;
}

/* A file that replaces a damaged one gets records before it is told of their channels. */
static bool make_channel_known(struct writer *writer, const struct record *record)
{
    if (!writer->file.quarantine_path || !record->channel[0])
        return true;
    struct row row = start(writer, ADD_CHANNEL);
    row_put_text(&row, record->channel);
    return row_execute(&row);
}

static bool write_batch(struct writer *writer, const struct packed_queue *records,
                        int64_t last_event_id, bool stopping)
{
    static bool (*const writers[RECORD_KINDS])(struct writer *, const struct record *) = {
        [RECORD_CHANNEL] = write_channel,
        [RECORD_EVENT] = write_event,
        [RECORD_SPAN] = write_span,
        [RECORD_SPAN_END] = write_span_end,
        [RECORD_COUNTS] = write_counts,
        [RECORD_TOTALS] = write_totals,
        [RECORD_COMMAND] = write_command,
        [RECORD_CABLE_TEST] = write_cable_test,
        [RECORD_NOTE] = write_note,
        [RECORD_SOURCE] = write_source,
        [RECORD_ALARM] = write_alarm,
        [RECORD_SILENCE] = write_silence,
        [RECORD_MEASUREMENT] = write_measurement,
        [RECORD_STILL_WATCHING] = note_watching};
    bool written = run(writer, BEGIN);
    if (written && writer->file_is_blank)
        written = salvage(writer->file.quarantine_path, writer->file.db, &(int64_t){0}) &&
                  add_run(writer, writer->seen_ms, last_event_id);
    struct record record;
    for (size_t cursor = 0; written && packed_queue_read(records, &cursor, &record);)
        written = make_channel_known(writer, &record) && writers[record.kind](writer, &record);
    if (!written)
        return false;
    struct row row = start(writer, UPDATE_RUN);
    row_put_int(&row, writer->seen_ms);
    row_put_int(&row, last_event_id + (stopping ? 0 : IDS_RESERVED_AHEAD));
    row_put_int(&row, stopping);
    row_put_int(&row, writer->run);
    return row_execute(&row);
}

bool writer_commit(struct writer *writer, const struct packed_queue *records, int64_t last_event_id,
                   bool stopping)
{
    struct writer_file *file = &writer->file;
    bool committed = false;
    if (file->db && file->condition == FILE_SOUND)
        committed = writer_file_end_transaction(
            file, write_batch(writer, records, last_event_id, stopping));
    if ((!file->db || file->condition != FILE_SOUND) && writer_file_connect(file))
        committed = writer_file_end_transaction(
            file, write_batch(writer, records, last_event_id, stopping));
    writer->file_is_blank &= !committed;
    return committed;
}

void writer_set_retention(struct writer *writer, struct retention retention)
{
    writer->housekeeping.retention = retention;
}

bool writer_do_housekeeping(struct writer *writer)
{
    return housekeeping_step(&writer->housekeeping, writer->file.db);
}

bool writer_is_damaged(const struct writer *writer)
{
    return writer->file.condition == FILE_DAMAGED;
}

bool writer_suspects_damage(struct writer *writer)
{
    return writer->file.db && damage_was_met(writer->file.db);
}

bool writer_find_damage(struct writer *writer)
{
    return writer_file_check_fully(&writer->file);
}

bool writer_quarantine(struct writer *writer, int64_t now_ms)
{
    if (!writer_file_quarantine(&writer->file, now_ms))
        return false;
    writer->file_is_blank = true;
    writer->housekeeping.rollup = (struct rollup_round){0};
    writer->housekeeping.prune = (struct prune_round){0};
    return true;
}

const char *writer_quarantine_name(const struct writer *writer)
{
    return writer->file.quarantine_path ? strrchr(writer->file.quarantine_path, '/') + 1 : NULL;
}

bool writer_was_moved(const struct writer *writer)
{
    return database_files_moved(&writer->file.opened);
}

bool writer_save_again(struct writer *writer, int64_t now_ms)
{
    return writer_file_save_again(&writer->file, now_ms);
}

unsigned writer_progress(const struct writer *writer)
{
    return writer->file.progress;
}

const char *writer_error(const struct writer *writer)
{
    return writer->file.error;
}

static bool start_run(struct writer *writer, int64_t now_ms, struct last_run *last)
{
    const struct writer_file *file = &writer->file;
    struct row row = start(writer, LAST_RUN);
    last->exists = sqlite3_step(row.statement) == SQLITE_ROW;
    last->stopped = row_get_int(&row);
    last->seen_ms = row_get_int(&row);
    last->last_event_id = row_get_int(&row);
    struct record end = record_make(RECORD_SPAN_END, NULL, last->seen_ms);
    if (sqlite3_reset(row.statement) != SQLITE_OK || !write_span_end(writer, &end) ||
        !query_unfinished_commands(file->db, &last->unfinished))
        return false;
    /* Clients resume by id. The folder is asked, as the run that quarantined a file may have died.
     */
    if (!last->exists && quarantine_exists(file->path))
        last->last_event_id = salvage_id_by_clock(now_ms);
    if (file->quarantine_path && !salvage(file->quarantine_path, file->db, &last->last_event_id))
        return false;
    writer->seen_ms = now_ms;
    writer->housekeeping = housekeeping_start(now_ms);
    return add_run(writer, now_ms, last->last_event_id);
}

void last_run_free(struct last_run *last_run)
{
    queue_free(&last_run->unfinished);
    run_memory_free(&last_run->memory);
}

static bool take_file(struct writer *writer, const struct plant *plant, int64_t now_ms,
                      struct last_run *last_run)
{
    struct writer_file *file = &writer->file;
    *last_run = (struct last_run){.unfinished = QUEUE_OF(struct record)};
    if (!writer_file_connect(file) || writer_file_check_quickly(file))
        return false;
    bool done = run(writer, BEGIN) && start_run(writer, now_ms, last_run);
    for (size_t i = 0; done && i < plant->channel_count; i++)
        done = put_channel(writer, plant->channels[i].setup.id, plant->channels[i].setup.name);
    done = done && run_memory_read(file->db, plant, now_ms, &last_run->memory);
    if (writer_file_end_transaction(file, done))
        return true;
    last_run_free(last_run);
    return false;
}

struct writer *writer_create(const char *path)
{
    struct writer *writer = alloc_zeroed(1, sizeof *writer);
    writer_file_init(&writer->file, path);
    return writer;
}

bool writer_start(struct writer *writer, const struct plant *plant, int64_t now_ms,
                  struct last_run *last_run)
{
    if (take_file(writer, plant, now_ms, last_run) ||
        (writer_is_damaged(writer) && writer_file_quarantine(&writer->file, now_ms) &&
         take_file(writer, plant, now_ms, last_run)))
        return true;
    writer_file_release(&writer->file); /* so that a file that takes its place is found */
    return false;
}

bool writer_is_refused(const struct writer *writer)
{
    return writer->file.unsuitable;
}

bool writer_join_late(struct writer *writer, int64_t event_id, int64_t alarm_id, int64_t now_ms,
                      bool *ids_clash)
{
    struct row clash = start(writer, HAS_HIGHER_IDS), end = start(writer, END_ALARMS);
    row_put_int(&clash, event_id);
    row_put_int(&clash, alarm_id);
    row_put_int(&end, now_ms);
    row_put_text(&end, alarm_ends[ALARM_END_UNKNOWN].name);
    bool done = run(writer, BEGIN);
    *ids_clash = done && sqlite3_step(clash.statement) == SQLITE_ROW;
    done = done && sqlite3_reset(clash.statement) == SQLITE_OK && (*ids_clash || row_execute(&end));
    return writer_file_end_transaction(&writer->file, done) && !*ids_clash;
}

bool writer_read_memory(struct writer *writer, const struct plant *plant, int64_t now_ms,
                        struct run_memory *memory)
{
    return writer->file.db && run_memory_read(writer->file.db, plant, now_ms, memory);
}

void writer_close(struct writer *writer)
{
    writer_file_free(&writer->file);
    free(writer);
}
