/* openapi.json and docs/api.md describe what the descriptor tables have, and nothing else. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "core/alarm/types/alarm_types.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/model/alarm.h"
#include "core/model/record.h"
#include "tests/support/check.h"

static char *read_source(const char *name)
{
    char path[4096];
    TEXT_SET(path, "%.*s%s", (int)(strlen(__FILE__) - strlen("tests/unit/test_api_description.c")),
             __FILE__, name);
    char *text = text_file_read(path, &(struct findings){0});
    assert_non_null(text);
    return text;
}

/* `path` is split on slashes. The caller releases the result. */
static json_t *load_schema(const char *path)
{
    char *text = read_source("api/openapi.json"), steps[256], *rest = steps;
    json_t *root = json_loads(text, 0, NULL), *found = root;
    TEXT_SET(steps, "components/schemas/%s", path);
    for (const char *step; (step = strsep(&rest, "/"));)
        found = json_object_get(found, step);
    if (!found)
        fail_msg("openapi.json lacks %s", path);
    json_incref(found);
    json_decref(root);
    free(text);
    return found;
}

static void assert_enum(const char *path, struct names names)
{
    json_t *values = load_schema(path);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = *(const char *const *)((const char *)names.rows + i * names.stride);
        size_t at = 0;
        while (at < json_array_size(values) &&
               strcmp(json_string_value(json_array_get(values, at)), name) != 0)
            at++;
        if (json_array_remove(values, at) != 0)
            fail_msg("%s lacks %s", path, name);
    }
    if (json_array_size(values))
        fail_msg("%s has the unknown %s", path, json_string_value(json_array_get(values, 0)));
    json_decref(values);
}

TEST(the_enums_are_the_tables)
{
    assert_enum("Fault/enum", NAMES(fault_kinds));
    assert_enum("EventType/enum", NAMES_N(event_type_names + 1, EVENT_TYPES - 1));
    assert_enum("AlarmType/enum", NAMES(alarm_kinds));
}

static void assert_member(const char *object, const char *name)
{
    char path[256];
    TEXT_SET(path, "%s/properties/%s", object, name);
    json_decref(load_schema(path));
}

TEST(each_counter_is_a_member_wherever_it_is_sent)
{
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        const struct counter_kind *kind = &counter_kinds[counter];
        if (kind->name_in_stream)
            assert_member("Channel/properties/streams/items/properties/errors",
                          kind->name_in_stream);
        else if (kind->traits & COUNTER_IN_TX_OBJECT)
            assert_member("Channel/properties/tx",
                          kind->name + (strncmp(kind->name, "tx_", 3) == 0 ? 3 : 0));
        else
            assert_member("Errors", kind->name);
        if (counter_is_per_second(counter)) {
            assert_member("Bucket", kind->name);
            assert_member("PastChannel/properties/errors", kind->name);
            assert_member("Availability", kind->name);
        }
    }
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

TEST(the_manual_lists_the_metric_of_each_counter)
{
    char *text = read_source("docs/api.md"), *table = strstr(text, "\n## Metrics\n");
    assert_non_null(table);
    *strchrnul(table + strlen("\n##"), '#') = '\0';
    /* Errored seconds, the board's own counters and six of the content are no rows of the table. */
    size_t totals = 8;
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        if (!counter_kinds[counter].metric)
            continue;
        char quoted[128];
        TEXT_SET(quoted, "`%s`", counter_kinds[counter].metric);
        if (occurrences(table, quoted) != 1)
            fail_msg("docs/api.md must list %s once", quoted);
        totals++;
    }
    size_t listed = 0;
    for (const char *at = table; (at = strstr(at, "`channel_")); at++)
        listed += strncmp(strchr(at + 1, '`') - strlen("_total"), "_total", strlen("_total")) == 0;
    assert_int_equal(listed, totals);
    free(text);
}

RUN_TESTS(CASE(the_enums_are_the_tables), CASE(each_counter_is_a_member_wherever_it_is_sent),
          CASE(the_manual_lists_the_metric_of_each_counter))
