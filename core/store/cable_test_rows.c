#include "core/store/cable_test_rows.h"

#include "core/base/text.h"

#define SELECT_TESTS "SELECT " CABLE_TEST_COLUMNS " FROM cable_tests WHERE "

void row_put_cable_test(struct row *row, const struct cable_test *test)
{
    row_put_text(row, test->id);
    row_put_text(row, test->by);
    row_put_text(row, test->transmitter);
    row_put_text(row, test->receiver);
    row_put_text(row, test->label);
    row_put_int(row, test->forced);
    row_put_int(row, test->simulated);
    row_put_text(row, cable_proof_names[test->proof]);
    row_put_int(row, test->duration_ms);
    row_put_int(row, test->started_ms);
    row_put_int_or_null(row, test->finished_ms, test->finished_ms);
    row_put_text(row, cable_result_names[test->result]);
    row_put_text(row, test->detail);
    row_put_text(row, sdi_format_name(test->format));
    row_put_text(row, sdi_standard_names[test->standard]);
    row_put_int(row, test->counted_ms);
    row_put_int(row, (int64_t)test->errors);
    row_put_int(row, (int64_t)test->lock_losses);
    row_put_int(row, (int64_t)test->bits);
    row_put_text(row, restoration_names[test->restoration]);
    row_put_text(row, test->restoration_detail);
    row_put_text(row, hal_settings_text(&test->transmitter_before).text);
    row_put_text(row, hal_settings_text(&test->receiver_before).text);
}

static void get_test(struct row *row, struct cable_test *test)
{
    TEXT_SET(test->id, "%s", row_get_text(row));
    TEXT_SET(test->by, "%s", row_get_text(row));
    TEXT_SET(test->transmitter, "%s", row_get_text(row));
    TEXT_SET(test->receiver, "%s", row_get_text(row));
    TEXT_SET(test->label, "%s", row_get_text(row));
    test->forced = row_get_int(row);
    test->simulated = row_get_int(row);
    test->proof = row_get_name(row, NAMES(cable_proof_names), PROOF_VPID);
    test->duration_ms = row_get_int(row);
    test->started_ms = row_get_int(row);
    test->finished_ms = row_get_int(row);
    test->result = row_get_name(row, NAMES(cable_result_names), CABLE_INCONCLUSIVE);
    TEXT_SET(test->detail, "%s", row_get_text(row));
    test->format = sdi_format_named(row_get_text(row));
    test->standard = row_get_name(row, NAMES(sdi_standard_names), SDI_STANDARD_UNKNOWN);
    test->counted_ms = row_get_int(row);
    test->errors = (uint64_t)row_get_int(row);
    test->lock_losses = (uint64_t)row_get_int(row);
    test->bits = (uint64_t)row_get_int(row);
    test->restoration = row_get_name(row, NAMES(restoration_names), RESTORATION_FAILED);
    TEXT_SET(test->restoration_detail, "%s", row_get_text(row));
    test->transmitter_before = hal_settings_parse(row_get_text(row));
    test->receiver_before = hal_settings_parse(row_get_text(row));
}

static bool collect(struct row *query, struct queue *tests)
{
    while (sqlite3_step(query->statement) == SQLITE_ROW) {
        struct cable_test test = {0};
        get_test(&(struct row){.statement = query->statement}, &test);
        queue_push(tests, &test);
    }
    return row_finalize(query);
}

bool query_cable_test(sqlite3 *db, const char *id, struct queue *tests)
{
    struct row query = row_prepare(db, SELECT_TESTS "id = ?");
    row_put_text(&query, id);
    return collect(&query, tests);
}

bool query_cable_tests(sqlite3 *db, const char *channel, int64_t to_ms, int64_t limit,
                       struct queue *tests)
{
    struct row query =
        row_prepare(db, SELECT_TESTS "(?1 ISNULL OR ?1 IN (transmitter, receiver)) "
                                     "AND started_ms < ?2 ORDER BY started_ms DESC LIMIT ?3");
    row_put_text(&query, channel);
    row_put_int(&query, to_ms);
    row_put_int(&query, limit);
    return collect(&query, tests);
}

bool query_unrestored_cable_tests(sqlite3 *db, struct queue *tests)
{
    struct row query = row_prepare(db, SELECT_TESTS "restoration = 'pending'");
    return collect(&query, tests);
}
