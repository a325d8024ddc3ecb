/* The statements that the writer prepares, for its own files alone.
 *
 * Ownership and threading: constants. */
#pragma once

enum statement {
    BEGIN,
    COMMIT,
    INSERT_EVENT,
    INSERT_SPAN,
    END_SPAN,
    END_ALL_SPANS,
    MARK_OUTLASTING,
    UNROLL,
    UNROLL_ALL,
    PUT_SOURCE,
    ADD_ERRORS,
    ADD_MEASUREMENT,
    PUT_TOTAL,
    PUT_NOTE,
    PUT_COMMAND,
    PUT_TRIAL,
    PUT_CABLE_TEST,
    PUT_ALARM,
    PUT_SILENCE,
    UPDATE_RUN,
    LAST_RUN,
    INSERT_RUN,
    PUT_CHANNEL,
    ADD_CHANNEL,
    HAS_HIGHER_IDS,
    END_ALARMS,
    STATEMENTS
};

extern const char *const writer_sql[STATEMENTS];
