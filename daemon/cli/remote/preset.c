#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/follow.h"
#include "daemon/cli/table.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum { URL, TOKEN, JSON, DRY_RUN, FORCE };

static void print_presets(const json_t *presets)
{
    for (size_t i = 0; i < json_array_size(presets); i++) {
        const json_t *preset = json_array_get(presets, i),
                     *rules = json_object_get(preset, "rules");
        struct table title = {.columns = 1}, table = {.columns = 3};
        table_add(&title, "%s: %s", client_text(preset, "id", ""), client_text(preset, "name", ""));
        table_print(&title, "");
        for (size_t at = 0; at < json_array_size(rules); at++) {
            const json_t *rule = json_array_get(rules, at);
            const char *group = client_text(rule, "group", NULL);
            table_add(&table, "%s%s", group ? "group " : "", client_text(rule, "channel", group));
            table_add(&table, "%s", client_text(rule, "key", ""));
            table_add(&table, "%s", client_text(rule, "value", ""));
        }
        table_print(&table, "  ");
    }
    if (!json_array_size(presets))
        puts("The configuration has no [preset].");
}

static int list(const struct cli_arguments *arguments)
{
    struct client client = {.url = arguments->values[URL], .token = arguments->values[TOKEN]};
    json_t *answer = client_get(&client, "/api/v1/presets");
    if (!answer) {
        log_line("%s", client.error);
        return EXIT_FAILURE;
    }
    if (arguments->values[JSON])
        follow_print_json(answer);
    else
        print_presets(json_object_get(answer, "presets"));
    json_decref(answer);
    return EXIT_SUCCESS;
}

static const char *value_text(const json_t *change, const char *key)
{
    const char *text = client_text(change, key, "(not known)");
    return *text ? text : "(none)";
}

static void print_changes(const json_t *answer, bool planned)
{
    const json_t *changes = json_object_get(answer, "changes");
    struct table table = {.columns = 4}, last = {.columns = 1};
    for (size_t i = 0; i < json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);
        const char *note =
            client_text(change, "detail", planned ? client_text(change, "needs_force", "") : "");
        table_add(&table, "%s", client_text(change, "channel", ""));
        table_add(&table, "%s", client_text(change, "key", ""));
        table_add(&table, "%s", client_text(change, "status", ""));
        table_add(&table, "%s -> %s%s%s%s", value_text(change, "from"), value_text(change, "to"),
                  *note ? " (" : "", note, *note ? ")" : "");
    }
    table_print(&table, "");
    if (!planned)
        table_add(&last, "%s: %s", client_text(answer, "status", ""),
                  client_text(answer, "detail", ""));
    else if (!json_is_true(json_object_get(answer, "possible")))
        table_add(&last, "It cannot be applied now.");
    else if (client_text(answer, "needs_force", NULL))
        table_add(&last, "Nothing was changed. It needs --force: %s.",
                  client_text(answer, "needs_force", ""));
    else
        table_add(&last, "Nothing %s.", json_array_size(changes) ? "was changed" : "would change");
    table_print(&last, "");
}

static int apply(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    if (arguments->operand_count == 0 || !config_is_id(arguments->operands[0]))
        return cli_misuse(&cli_preset_apply,
                          "Name a preset by its id. 'sdimon preset list' lists them.");
    struct client client = {.url = values[URL], .token = values[TOKEN]};
    char path[2 * ID_SIZE];
    TEXT_SET(path, "/api/v1/presets/%s/apply", arguments->operands[0]);
    json_t *body =
        json_pack("{sb sb}", "dry_run", values[DRY_RUN] != NULL, "force", values[FORCE] != NULL);
    json_t *answer = client_post(&client, path, body, NULL);
    json_decref(body);
    if (answer && !values[DRY_RUN])
        answer = follow_to_end(&client, "/api/v1/preset-runs", answer, follow_is_finished);
    if (!answer) {
        log_line("%s", client.error);
        return EXIT_FAILURE;
    }
    if (values[JSON])
        follow_print_json(answer);
    else
        print_changes(answer, values[DRY_RUN]);
    bool good = values[DRY_RUN] ? json_is_true(json_object_get(answer, "possible"))
                                : strcmp(client_text(answer, "status", ""), "succeeded") == 0;
    json_decref(answer);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_preset_list = {
    .name = "preset list",
    .operands = "",
    .summary = "List a daemon's presets, and what each sets",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [JSON] = {"json", NULL, "Print the API's JSON"}},
    .run = list,
};

const struct cli_command cli_preset_apply = {
    .name = "preset apply",
    .operands = "PRESET",
    .max_operands = 1,
    .summary = "Apply a preset, and wait for its end",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [JSON] = {"json", NULL, "Print the API's JSON"},
                [DRY_RUN] = {"dry-run", NULL, "Only list what it would change"},
                [FORCE] = {"force", NULL,
                           "Even if it changes a protected channel or disturbs a neighbour"}},
    .run = apply,
};
