#include <stdlib.h>

#include "api/http/tls.h"
#include "daemon/cli/cli.h"
#include "daemon/config/config.h"

static void check_server(const struct config *config, struct findings *findings)
{
    const struct access_rules *access = &config->access;
    const char *problem =
        access->tls_key ? tls_check(access->tls_certificate, access->tls_key) : NULL;
    if (problem)
        findings_error(findings, (struct place){config->document.file, 0},
                       "Cannot use %s with %s. %s", access->tls_certificate, access->tls_key,
                       problem);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static int run(const struct cli_arguments *arguments)
{
    const char *path = arguments->operand_count ? arguments->operands[0] : DEFAULT_CONFIG;
    struct findings findings = {0};
    struct config *config = config_load(path, &findings);
    if (config) {
        for (size_t i = 0; i < config->plant.device_count; i++)
            config_check_device(config, i, &findings);
        check_server(config, &findings);
    }
    findings_print(&findings, stderr);
    size_t mistakes = findings.errors - findings.repeated_errors;
    bool good = config && findings.errors == 0;
    if (good)
        printf("%s is good: %zu device%s, %zu channel%s, %zu token%s.\n", path,
               config->plant.device_count, plural(config->plant.device_count),
               config->plant.channel_count, plural(config->plant.channel_count),
               config->access.token_count, plural(config->access.token_count));
    else
        fprintf(stderr, "%zu mistake%s found.\n", mistakes, plural(mistakes));
    if (good && findings.warnings)
        printf("But it may not do what you mean: see the %zu warning%s.\n", findings.warnings,
               plural(findings.warnings));
    findings_free(&findings);
    config_free(config);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_config_check = {
    .name = "config check",
    .operands = "[FILE]",
    .max_operands = 1,
    .summary = "Report every mistake in a configuration and its maps",
    .run = run,
};
