#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/remote/command_report.h"
#include "daemon/cli/remote/follow.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum { URL, TOKEN, DRY_RUN, FORCE, KEY, NO_WAIT, JSON };
enum { PATH_SIZE = 160 };

/* The daemon reads each value from its text, so the two cannot disagree. */
static json_t *make_body(const struct cli_arguments *arguments)
{
    json_t *body = json_pack("{sb sb}", "force", arguments->values[FORCE] != NULL, "dry_run",
                             arguments->values[DRY_RUN] != NULL);
    for (size_t i = 1; i < arguments->operand_count; i++) {
        char *operand = arguments->operands[i];
        const char *name = i == 1 ? "type" : strsep(&operand, "=");
        if (!operand || json_object_get(body, name) ||
            json_object_set_new(body, name, json_string(operand)) != 0) {
            cli_misuse(&cli_command, "Give '%s' once, as NAME=VALUE, such as format=1080i50.",
                       name);
            json_decref(body);
            return NULL;
        }
    }
    return body;
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    if (arguments->operand_count == 0 || !config_is_id(arguments->operands[0]))
        return cli_misuse(&cli_command, "Name a channel by its id. 'sdimon status' lists them.");
    bool lists = arguments->operand_count == 1,
         waits = !lists && !values[DRY_RUN] && !values[NO_WAIT];
    json_t *body = make_body(arguments);
    if (!body)
        return EXIT_USAGE;
    struct client client = {.url = values[URL], .token = values[TOKEN]};
    char path[PATH_SIZE];
    TEXT_SET(path, "/api/v1/channels/%s/%s", arguments->operands[0],
             lists ? "capabilities" : "commands");
    json_t *answer =
        lists ? client_get(&client, path) : client_post(&client, path, body, values[KEY]);
    json_decref(body);
    if (answer && waits)
        answer = follow_to_end(&client, "/api/v1/commands", answer, follow_is_finished);
    if (!answer) {
        log_line("%s", client.error);
        return EXIT_FAILURE;
    }
    if (values[JSON]) {
        follow_print_json(answer);
    } else if (lists) {
        command_report_capabilities(answer);
    } else {
        (values[DRY_RUN] ? command_report_dry_run : command_report_outcome)(answer);
    }
    bool good = !waits || strcmp(client_text(answer, "status", ""), "succeeded") == 0;
    json_decref(answer);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_command = {
    .name = "command",
    .operands = "CHANNEL [TYPE [NAME=VALUE...]]",
    .max_operands = 16,
    .summary = "Send a command and wait for its end; or list those that a channel takes",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [DRY_RUN] = {"dry-run", NULL, "Only show the writes, and who they would disturb"},
                [FORCE] = {"force", NULL, "Even if it disturbs a protected channel or a neighbour"},
                [KEY] = {"key", "TEXT",
                         "An idempotency key: the same one again does not repeat it"},
                [NO_WAIT] = {"no-wait", NULL, "Return once it is queued"},
                [JSON] = {"json", NULL, "Print the API's JSON"}},
    .run = run,
};
