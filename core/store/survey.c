#include "core/store/survey.h"

#include "core/store/damage.h"

const int64_t rollup_period_ms[ROLLUP_LEVELS] = {MS_PER_MINUTE, MS_PER_HOUR, MS_PER_DAY};

#define SELECT_SPANS "SELECT start_ms, end_ms, merged, " VIEW_COLUMNS " FROM spans "
#define ROLLUPS(columns, period_s)                                                                 \
    "SELECT start_ms, " VIEW_COLUMNS ", " columns " FROM rollups WHERE channel = ? "               \
    "AND period_s = " #period_s " AND start_ms >= ? AND start_ms < ? ORDER BY start_ms"
#define EACH_LEVEL(columns) ROLLUPS(columns, 60), ROLLUPS(columns, 3600), ROLLUPS(columns, 86400)

static const char *const sql[SURVEY_STATEMENTS] = {
    [SURVEY_CHANNEL] =
        "SELECT key, pruned_ms, max(pruned_ms, rolled_ms) FROM channels WHERE id = ?",
    [SURVEY_OUTLASTING_SPANS] =
        SELECT_SPANS "INDEXED BY outlasting_spans WHERE channel = ?1 AND "
                     "outlasts AND coalesce(end_ms, 1e18) > ?2 AND start_ms <= ?2",
    [SURVEY_SPANS] =
        SELECT_SPANS "WHERE channel = ?1 AND start_ms < ?3 AND start_ms >= coalesce(("
                     "SELECT max(start_ms) FROM spans WHERE channel = ?1 AND start_ms <= ?2), ?2) "
                     "ORDER BY start_ms, rowid",
    [SURVEY_SECONDS] = "SELECT second, first_ms, " CHARGED_COLUMNS " FROM errored_seconds "
                       "WHERE channel = ? AND second >= ? AND second < ? ORDER BY second",
    [SURVEY_LAST_ERROR] = "SELECT first_ms FROM errored_seconds WHERE channel = ?1 AND "
                          "second <= ?2 / 1000 AND first_ms < ?2 ORDER BY second DESC",
    [SURVEY_ENDS_UNAVAILABLE] = "SELECT ends_unavailable FROM rollups WHERE channel = ? "
                                "AND period_s = 60 AND start_ms = ?",
    /* The first time from ?2 on at which a span starts or ends, or an errored second does. */
    [SURVEY_NEXT_NEWS] =
        "SELECT coalesce(min(ms), 1e18) FROM ("
        "SELECT min(start_ms) AS ms FROM spans WHERE channel = ?1 AND start_ms >= ?2 UNION ALL "
        "SELECT min(end_ms) FROM spans WHERE channel = ?1 AND end_ms >= ?2 AND start_ms = "
        "(SELECT max(start_ms) FROM spans WHERE channel = ?1 AND start_ms < ?2) UNION ALL "
        "SELECT min(coalesce(end_ms, 1e18)) FROM spans INDEXED BY outlasting_spans "
        "WHERE channel = ?1 AND outlasts AND coalesce(end_ms, 1e18) >= ?2 UNION ALL "
        "SELECT min(second) * 1000 FROM errored_seconds WHERE channel = ?1 AND second >= ?2 / "
        "1000)",
    [SURVEY_SOURCE] = "SELECT source FROM sources WHERE channel = ? AND since_ms <= ? "
                      "ORDER BY id DESC LIMIT 1",
    [SURVEY_SOURCE_CHANGES] = "SELECT since_ms, source FROM sources WHERE channel = ? AND "
                              "since_ms > ? AND since_ms < ? ORDER BY since_ms, id",
    [SURVEY_TOTALS] = "SELECT name, count FROM totals WHERE channel = ?",
    [SURVEY_BUCKET_ROLLUPS] = EACH_LEVEL(BUCKET_COLUMNS),
    [SURVEY_SUMMARY_ROLLUPS] = EACH_LEVEL(BUCKET_COLUMNS ", " SUMMARY_FIGURE_COLUMNS)};

static void note(struct survey *survey, int code)
{
    if (code != SQLITE_OK)
        damage_remember(survey->db);
    if (survey->error == SQLITE_OK)
        survey->error = code;
}

void survey_open(struct survey *survey, sqlite3 *db)
{
    *survey = (struct survey){
        .db = db, .levels = ROLLUP_LEVELS, .owns_transaction = sqlite3_get_autocommit(db)};
    if (survey->owns_transaction)
        note(survey, sqlite3_exec(db, "BEGIN", NULL, NULL, NULL));
}

int survey_close(struct survey *survey)
{
    for (size_t i = 0; i < SURVEY_STATEMENTS; i++)
        sqlite3_finalize(survey->statements[i]);
    if (survey->owns_transaction)
        sqlite3_exec(survey->db, "ROLLBACK", NULL, NULL, NULL);
    return survey->error;
}

static struct row start(struct survey *survey, enum survey_statement which)
{
    sqlite3_stmt **statement = &survey->statements[which];
    if (*statement)
        sqlite3_reset(*statement);
    else
        note(survey, sqlite3_prepare_v2(survey->db, sql[which], -1, statement, NULL));
    return (struct row){.statement = *statement};
}

sqlite3_stmt *survey_ask(struct survey *survey, enum survey_statement which, int64_t first,
                         int64_t second)
{
    struct row row = start(survey, which);
    const int64_t parameters[] = {survey->key, first, second};
    for (int i = 0; i < 3 && i < sqlite3_bind_parameter_count(row.statement); i++)
        row_put_int(&row, parameters[i]);
    return row.statement;
}

bool survey_step(struct survey *survey, sqlite3_stmt *statement, struct row *row)
{
    *row = (struct row){.statement = statement};
    if (survey->error == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW)
        return true;
    note(survey, sqlite3_reset(statement));
    return false;
}

int64_t survey_number(struct survey *survey, enum survey_statement which, int64_t parameter,
                      int64_t otherwise)
{
    struct row row;
    return survey_step(survey, survey_ask(survey, which, parameter, 0), &row) ? row_get_int(&row)
                                                                              : otherwise;
}

void survey_select(struct survey *survey, const char *channel, int64_t watched_until_ms)
{
    struct row row = start(survey, SURVEY_CHANNEL);
    row_put_text(&row, channel);
    bool known = survey_step(survey, row.statement, &row);
    survey->key = known ? row_get_int(&row) : 0;
    survey->pruned_ms = known ? row_get_int(&row) : 0;
    survey->rolled_ms = known ? row_get_int(&row) : 0;
    survey->watched_until_ms = watched_until_ms;
}

sqlite3_stmt *survey_seconds(struct survey *survey, int64_t from_ms, int64_t to_ms)
{
    return survey_ask(survey, SURVEY_SECONDS, time_floor(from_ms, MS_PER_S) / MS_PER_S,
                      time_ceil(to_ms, MS_PER_S) / MS_PER_S);
}

bool survey_next_second(struct survey *survey, sqlite3_stmt *seconds, struct errored_second *next)
{
    struct row row;
    next->second = INT64_MAX;
    if (!survey_step(survey, seconds, &row))
        return false;
    next->second = row_get_int(&row);
    next->first_ms = row_get_int(&row);
    for (size_t i = 0; i < HAL_CHARGED; i++)
        next->counts[i] = (uint64_t)row_get_int(&row);
    return true;
}
