#include "core/store/row.h"

#include "core/base/text.h"

void row_put_int(struct row *row, int64_t value)
{
    sqlite3_bind_int64(row->statement, ++row->done, value);
}

void row_put_real(struct row *row, double value)
{
    sqlite3_bind_double(row->statement, ++row->done, value);
}

void row_put_int_or_null(struct row *row, bool present, int64_t value)
{
    if (present)
        row_put_int(row, value);
    else
        sqlite3_bind_null(row->statement, ++row->done);
}

void row_put_text(struct row *row, const char *text)
{
    sqlite3_bind_text(row->statement, ++row->done, text && *text ? text : NULL, -1,
                      SQLITE_TRANSIENT);
}

int64_t row_get_int(struct row *row)
{
    return sqlite3_column_int64(row->statement, row->done++);
}

double row_get_real(struct row *row)
{
    return sqlite3_column_double(row->statement, row->done++);
}

static bool next_is_null(const struct row *row)
{
    return sqlite3_column_type(row->statement, row->done) == SQLITE_NULL;
}

const char *row_get_text(struct row *row)
{
    const unsigned char *text = sqlite3_column_text(row->statement, row->done++);
    return text ? (const char *)text : "";
}

int row_get_name(struct row *row, struct names names, int otherwise)
{
    const char *name = row_get_text(row);
    int index = *name ? names_find(names, name) : 0;
    return index < 0 ? otherwise : index;
}

int row_get_open_name(struct row *row, struct names names, struct unknown_name *unknown)
{
    struct row again = *row;
    int index = row_get_name(row, names, (int)names.count);
    *unknown = (struct unknown_name){""};
    if (index == (int)names.count)
        TEXT_SET(unknown->text, "%s", row_get_text(&again));
    return index;
}

void row_put_view(struct row *row, const struct channel_view *view)
{
    row_put_text(row, view->state ? channel_state_names[view->state] : NULL);
    row_put_text(row, sdi_standard_names[view->link.standard]);
    row_put_text(row, sdi_level_names[view->link.level]);
    row_put_int_or_null(row, view->link.fractional != SDI_CANNOT_TELL,
                        view->link.fractional == SDI_YES);
    row_put_text(row, sdi_format_name(view->format));
    row_put_int_or_null(row, view->has_vpid, view->vpid);
    row_put_int(row, view->maintenance);
    row_put_int(row, view->optional);
    row_put_text(row, test_mode_names[view->test_mode]);
    row_put_text(row, concern_names[view->concern]);
}

void row_get_view(struct row *row, struct channel_view *view)
{
    view->state = row_get_name(row, NAMES(channel_state_names), STATE_UNOBSERVED);
    view->link.standard = row_get_name(row, NAMES(sdi_standard_names), SDI_STANDARD_UNKNOWN);
    view->link.level = row_get_name(row, NAMES(sdi_level_names), 0);
    bool in_doubt = next_is_null(row);
    bool fractional = row_get_int(row);
    view->link.fractional = in_doubt ? SDI_CANNOT_TELL : sdi_answer_of(fractional);
    view->format = sdi_format_named(row_get_text(row));
    view->has_vpid = !next_is_null(row);
    view->vpid = (uint32_t)row_get_int(row);
    view->maintenance = row_get_int(row);
    view->optional = row_get_int(row);
    view->test_mode = (uint8_t)row_get_name(row, NAMES(test_mode_names), TEST_MODES);
    view->concern = (uint8_t)row_get_name(row, NAMES(concern_names), CONCERN_FAULT);
    if (view->test_mode == TEST_MODES) /* so what the state says of the real signal is not known */
        *view = (struct channel_view){.state = STATE_UNOBSERVED};
}

static void put_settings(struct row *row, const struct hal_settings *settings)
{
    row_put_text(row, settings->known ? hal_settings_text(settings).text : NULL);
}

void row_put_summary(struct row *row, const struct command_summary *summary)
{
    bool present = summary->id[0];
    row_put_text(row, summary->id);
    row_put_text(row, present ? command_type_name(summary) : NULL);
    put_settings(row, &summary->request.given);
    row_put_text(row, summary->request.attribute);
    row_put_int_or_null(row, present, summary->request.force);
    row_put_text(row, summary->by);
    row_put_text(row, present ? command_status_name(summary) : NULL);
    put_settings(row, &summary->before);
    put_settings(row, &summary->after);
}

static struct hal_settings get_settings(struct row *row)
{
    const char *text = row_get_text(row);
    return *text ? hal_settings_parse(text) : (struct hal_settings){0};
}

void row_get_summary(struct row *row, struct command_summary *summary)
{
    TEXT_SET(summary->id, "%s", row_get_text(row));
    summary->request.type =
        row_get_open_name(row, NAMES(hal_command_kinds), &summary->unknown_type);
    summary->request.given = get_settings(row);
    TEXT_SET(summary->request.attribute, "%s", row_get_text(row));
    summary->request.force = row_get_int(row);
    TEXT_SET(summary->by, "%s", row_get_text(row));
    summary->status = row_get_open_name(row, NAMES(command_status_names), &summary->unknown_status);
    summary->before = get_settings(row);
    summary->after = get_settings(row);
}

bool row_execute(struct row *row)
{
    sqlite3_step(row->statement);
    return sqlite3_reset(row->statement) == SQLITE_OK;
}

struct row row_prepare(sqlite3 *db, const char *sql)
{
    struct row row = {0};
    sqlite3_prepare_v2(db, sql, -1, &row.statement, NULL);
    return row;
}

bool row_finalize(struct row *row)
{
    return row->statement && sqlite3_finalize(row->statement) == SQLITE_OK;
}
