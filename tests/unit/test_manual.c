/* The manual names every signal, command and alarm that the code has. */
#include <stdio.h>
#include <stdlib.h>

#include "core/alarm/types/alarm_types.h"
#include "core/base/text_file.h"
#include "core/hal/regs/core.h"
#include "core/model/record.h"
#include "tests/support/check.h"

static void assert_named(const char *page, struct names names)
{
    char path[4096];
    snprintf(path, sizeof path, "%.*sdocs/%s",
             (int)(strlen(__FILE__) - strlen("tests/unit/test_manual.c")), __FILE__, page);
    char *text = text_file_read(path, &(struct findings){0});
    assert_non_null(text);
    for (size_t i = 0; i < names.count; i++) {
        char quoted[80];
        snprintf(quoted, sizeof quoted, "`%s`",
                 *(const char *const *)((const char *)names.rows + i * names.stride));
        if (!strstr(text, quoted))
            fail_msg("%s lacks %s", page, quoted);
    }
    free(text);
}

TEST(every_name_is_in_the_manual)
{
    assert_named("maps.md", NAMES_N(hal_cores[0]->signals, HAL_FIRST_CORE_SIGNAL));
    for (size_t i = 0; i < hal_core_count; i++)
        assert_named("cores.md", NAMES_N(hal_cores[i]->signals + HAL_FIRST_CORE_SIGNAL,
                                         hal_cores[i]->signal_count - HAL_FIRST_CORE_SIGNAL));
    assert_named("commands.md", NAMES(hal_command_kinds));
    assert_named("commands.md", NAMES(hal_setting_kinds));
    assert_named("alarms.md", NAMES(alarm_kinds));
    assert_named("api.md", NAMES(fault_kinds));
    assert_named("api.md", NAMES_N(event_type_names + 1, EVENT_TYPES - 1));
}

RUN_TESTS(CASE(every_name_is_in_the_manual))
