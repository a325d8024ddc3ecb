#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/follow.h"
#include "daemon/cli/table.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

#define TESTS "/api/v1/cable-tests"

enum { URL, TOKEN, JSON, FOR, FORMAT, LABEL, DRY_RUN, FORCE, NO_WAIT };
enum { EXIT_NOT_PASSED = 3 };

struct bound_text {
    char text[ID_SIZE];
};

/* Rounded up, so that it claims no more than was shown. */
static struct bound_text bound_of(const json_t *test)
{
    double bound = json_number_value(json_object_get(test, "ber_upper_bound"));
    struct bound_text out = {"not established"};
    if (bound > 0) {
        double unit = pow(10, floor(log10(bound)) - 1);
        TEXT_SET(out.text, "below %.1e, at 95%% confidence", ceil(bound / unit) * unit);
    }
    return out;
}

static void add_text(struct table *table, const char *title, const char *text)
{
    if (!text)
        return;
    table_add(table, "%s", title);
    table_add(table, "%s", text);
}

static void add_count(struct table *table, const char *title, const json_t *count)
{
    if (!json_is_integer(count))
        return;
    table_add(table, "%s", title);
    table_add(table, "%" JSON_INTEGER_FORMAT, json_integer_value(count));
}

static void print_certificate(const json_t *test)
{
    static const char *const texts[][2] = {
        {"Test", "id"},         {"Cable", "label"},      {"From", "transmitter"},
        {"To", "receiver"},     {"Began", "started_at"}, {"Ended", "finished_at"},
        {"By", "by"},           {"Format", "format"},    {"Standard", "standard"},
        {"Path check", "proof"}};
    struct table table = {.columns = 2};
    const char *detail = client_text(test, "detail", NULL),
               *left = client_text(test, "restoration_detail", NULL);
    printf("SDI cable test certificate%s\n\n",
           json_is_true(json_object_get(test, "simulated")) ? " (simulated board)" : "");
    table_add(&table, "Result");
    table_add(&table, "%s%s%s", client_text(test, "result", ""), detail ? ": " : "",
              detail ? detail : "");
    add_text(&table, "Bit error ratio", bound_of(test).text);
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        add_text(&table, texts[i][0], client_text(test, texts[i][1], NULL));
    add_text(&table, "Pattern", "checkfield");
    table_add(&table, "Counted for");
    table_add(&table, "%.1f s", json_number_value(json_object_get(test, "counted_ms")) / MS_PER_S);
    add_count(&table, "Bits checked", json_object_get(test, "bits"));
    add_count(&table, "Errors", json_object_get(test, "errors"));
    add_count(&table, "Losses of lock", json_object_get(test, "lock_losses"));
    table_add(&table, "Restoration");
    table_add(&table, "%s%s%s", client_text(test, "restoration", ""), left ? ": " : "",
              left ? left : "");
    table_print(&table, "");
}

static void print_plan(const json_t *plan)
{
    const json_t *commands = json_object_get(plan, "commands");
    struct table table = {.columns = 2};
    for (size_t i = 0; i < json_array_size(commands); i++) {
        const json_t *command = json_array_get(commands, i);
        table_add(&table, "Would send");
        table_add(&table, "%s to %s", client_text(command, "type", ""),
                  client_text(command, "channel", ""));
    }
    add_text(&table, "Format", client_text(plan, "format", NULL));
    add_text(&table, "Path check", client_text(plan, "proof", NULL));
    add_text(&table, "Ratio if it passes", bound_of(plan).text);
    add_text(&table, "Needs --force", client_text(plan, "needs_force", NULL));
    table_print(&table, "");
}

static void print_list(const json_t *answer)
{
    static const char *const columns[][2] = {{"TEST", "id"},          {"BEGAN", "started_at"},
                                             {"FROM", "transmitter"}, {"TO", "receiver"},
                                             {"RESULT", "result"},    {"CABLE", "label"}};
    const json_t *tests = json_object_get(answer, "cable_tests");
    struct table table = {.columns = COUNT_OF(columns)};
    for (size_t row = 0; row <= json_array_size(tests); row++)
        for (size_t i = 0; i < COUNT_OF(columns); i++)
            table_add(&table, "%s",
                      row ? client_text(json_array_get(tests, row - 1), columns[i][1], "-")
                          : columns[i][0]);
    table_print(&table, "");
}

/* Releases the answer. */
static int report(const struct cli_arguments *arguments, const struct client *client,
                  json_t *answer, void (*print)(const json_t *answer))
{
    if (!answer) {
        log_line("%s", client->error);
        return EXIT_FAILURE;
    }
    (arguments->values[JSON] ? follow_print_json : print)(answer);
    json_decref(answer);
    return EXIT_SUCCESS;
}

static bool has_ended(const json_t *test)
{
    return strcmp(client_text(test, "restoration", ""), "pending") != 0 ||
           client_text(test, "restoration_detail", NULL);
}

static int run_test(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    int64_t duration_ns;
    if (arguments->operand_count < 2)
        return cli_misuse(&cli_cable_test,
                          "Name the transmitter's channel, and then the receiver's.");
    if (!text_to_duration(values[FOR] ? values[FOR] : "1m", NS_PER_S, &duration_ns))
        return cli_misuse(&cli_cable_test, "--for takes a time, such as 30s or 10m.");
    json_t *body =
        json_pack("{ss ss sI sb sb}", "transmitter", arguments->operands[0], "receiver",
                  arguments->operands[1], "duration_ms", (json_int_t)(duration_ns / NS_PER_MS),
                  "dry_run", values[DRY_RUN] != NULL, "force", values[FORCE] != NULL);
    if (!body ||
        (values[FORMAT] && json_object_set_new(body, "format", json_string(values[FORMAT]))) ||
        (values[LABEL] && json_object_set_new(body, "label", json_string(values[LABEL])))) {
        json_decref(body);
        return cli_misuse(&cli_cable_test, "An argument is not UTF-8.");
    }
    struct client client = {.url = values[URL], .token = values[TOKEN]};
    json_t *answer = client_post(&client, TESTS, body, NULL);
    json_decref(body);
    if (!answer || values[DRY_RUN] || values[NO_WAIT])
        return report(arguments, &client, answer, values[DRY_RUN] ? print_plan : print_certificate);
    answer = follow_to_end(&client, TESTS, answer, has_ended);
    bool restored = strcmp(client_text(answer, "restoration", ""), "done") == 0;
    bool passed = strcmp(client_text(answer, "result", ""), "pass") == 0;
    if (report(arguments, &client, answer, print_certificate) != EXIT_SUCCESS || !restored)
        return EXIT_FAILURE;
    return passed ? EXIT_SUCCESS : EXIT_NOT_PASSED;
}

static int show(const struct cli_arguments *arguments)
{
    const char *id = arguments->operand_count ? arguments->operands[0] : NULL;
    if (id && !config_is_id(id))
        return cli_misuse(&cli_cable_show,
                          "Name a test by its id. 'sdimon cable show' lists them.");
    struct client client = {.url = arguments->values[URL], .token = arguments->values[TOKEN]};
    char path[2 * ID_SIZE];
    TEXT_SET(path, TESTS "%s%s", id ? "/" : "", id ? id : "");
    return report(arguments, &client, client_get(&client, path),
                  id ? print_certificate : print_list);
}

const struct cli_command cli_cable_test = {
    .name = "cable test",
    .operands = "TRANSMITTER RECEIVER",
    .max_operands = 2,
    .summary = "Send the checkfield down a cable, count errors, and print a certificate",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [JSON] = {"json", NULL, "Print the API's JSON"},
                [FOR] = {"for", "TIME", "How long to count; 1m by default"},
                [FORMAT] = {"format", "FORMAT", "Send this, and not the present format"},
                [LABEL] = {"label", "TEXT", "The cable's name or number, for the certificate"},
                [DRY_RUN] = {"dry-run", NULL, "Only show what it would send, and vouch for"},
                [FORCE] = {"force", NULL, "Even if it disturbs a protected channel or a neighbour"},
                [NO_WAIT] = {"no-wait", NULL, "Return once it has begun"}},
    .run = run_test,
};

const struct cli_command cli_cable_show = {
    .name = "cable show",
    .operands = "[TEST]",
    .max_operands = 1,
    .summary = "Print the certificate of a cable test; or list the latest tests",
    .options = {[URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [JSON] = {"json", NULL, "Print the API's JSON"}},
    .run = show,
};
