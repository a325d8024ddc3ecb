#include <glib.h>
#include <stdlib.h>

#include "core/base/text.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum { URL, TOKEN };

/* NULL if the words are not UTF-8. */
static json_t *make_body(const struct cli_arguments *arguments)
{
    GString *text = g_string_new(arguments->operands[1]);
    for (size_t i = 2; i < arguments->operand_count; i++)
        g_string_append_printf(text, " %s", arguments->operands[i]);
    json_t *body = json_pack("{ss}", "expect", text->str);
    g_string_free(text, TRUE);
    return body;
}

static int run(const struct cli_arguments *arguments)
{
    if (arguments->operand_count == 0 || !config_is_id(arguments->operands[0]))
        return cli_misuse(&cli_expect, "Name a channel by its id. 'sdimon status' lists them.");
    bool sets = arguments->operand_count > 1;
    json_t *body = sets ? make_body(arguments) : NULL;
    if (sets && !body)
        return cli_misuse(&cli_expect, "The formats are not UTF-8.");
    struct client client = {.url = arguments->values[URL], .token = arguments->values[TOKEN]};
    char path[2 * ID_SIZE];
    TEXT_SET(path, "/api/v1/channels/%s", arguments->operands[0]);
    json_t *channel = client_send(&client, sets ? "PATCH" : "GET", path, body, NULL);
    json_decref(body);
    if (!channel) {
        log_line("%s", client.error);
        return EXIT_FAILURE;
    }
    json_t *expect = json_object_get(channel, "expect");
    struct expectation_text line;
    TEXT_SET(line.text, "%s expects %s: %s", arguments->operands[0],
             client_text(expect, "text", "nothing"),
             client_text(expect, "result", "any format goes"));
    puts(line.text);
    json_decref(channel);
    return EXIT_SUCCESS;
}

const struct cli_command cli_expect = {
    .name = "expect",
    .operands = "CHANNEL [FORMATS | none]",
    .max_operands = 64,
    .summary = "Show or set what a channel should carry, such as 1080p50 3G-A HLG",
    .options =
        {[URL] = {"url", "URL", CLIENT_URL_HELP}, [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP}},
    .run = run,
};
