#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "api/http/tls.h"
#include "core/base/alloc.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/demo_facility.h"
#include "daemon/log.h"
#include "daemon/service/service.h"

enum { CONFIG, DEMO, FACILITY, LISTEN, HISTORY };

/* Beyond loopback the demo needs a token like any daemon, so it makes one. */
static bool open_demo_access(struct config *config)
{
    struct access_rules *access = &config->access;
    access->needs_no_token = access_is_loopback(&config->listen.any);
    if (access->needs_no_token)
        return true;
    access->tokens = alloc_zeroed(1, sizeof *access->tokens);
    access->tokens[access->token_count++] = (struct access_token){"demo", ROLE_CONTROL, {0}};
    struct token_text secret;
    if (!access_mint(&secret, access->tokens[0].digest))
        return false;
    printf("The token for this run: %s\n", secret.text);
    return true;
}

static int run_with_scratch_history(struct config *config, const struct config_origin *origin)
{
    const char *temporary = getenv("TMPDIR");
    char *folder =
        alloc_printf("%s/sdimon-demo-XXXXXX", temporary && *temporary ? temporary : "/tmp");
    int status = EXIT_FAILURE;
    if (mkdtemp(folder)) {
        char *path = alloc_printf("%s/history.db", folder);
        config->history_path = path;
        status = service_run(config, origin);
        unlink(path);
        rmdir(folder);
        free(path);
    } else {
        log_line("cannot make %s for the demo's history: %s", folder, strerror(errno));
    }
    free(folder);
    return status;
}

/* The unit starts the daemon again after any exit status but EX_CONFIG. Elsewhere a failure is 1.
 */
static int refuse_configuration(void)
{
    int told = sd_notify(0, "STATUS=The configuration has a mistake. Mend it, and start again.");
    return told > 0 ? EX_CONFIG : EXIT_FAILURE;
}

/* Each mapped device keeps its file open, and the usual soft limit is 1,024 files. */
static void allow_many_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0)
        setrlimit(RLIMIT_NOFILE, &(struct rlimit){limit.rlim_max, limit.rlim_max});
}

static int run_facility_site(struct config *config, int listener)
{
    config->access.needs_no_token = true;
    int status = run_with_scratch_history(config, &(struct config_origin){.listener = listener});
    config_free(config);
    return status;
}

static int run_facility(const char *const *values)
{
    union listen_address first;
    listen_parse(values[LISTEN] ? values[LISTEN] : DEFAULT_LISTEN, &first);
    if (!values[DEMO] || values[HISTORY] || !access_is_loopback(&first.any))
        return cli_misuse(&cli_serve, "--facility goes with --demo, listens only on loopback, and "
                                      "keeps no history.");
    return demo_facility_run(first, run_facility_site);
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    union listen_address address;
    if (!values[CONFIG] == !values[DEMO])
        return cli_misuse(&cli_serve, "Give either --config FILE or --demo.");
    if (values[LISTEN] && !listen_parse(values[LISTEN], &address))
        return cli_misuse(&cli_serve, "Cannot listen on '%s'. " LISTEN_ADVICE, values[LISTEN]);

    service_hold_reloads();
    if (values[FACILITY])
        return run_facility(values);
    struct findings findings = {0};
    struct config *config =
        values[DEMO] ? config_demo(&findings) : config_load(values[CONFIG], &findings);
    findings_print(&findings, stderr);
    findings_free(&findings);
    if (!config)
        return refuse_configuration();
    allow_many_files();
    if (values[LISTEN])
        config->listen = address;
    if (values[HISTORY])
        config->history_path = values[HISTORY];

    const struct config_origin origin = {values[CONFIG], values[LISTEN], values[HISTORY], 0};
    const struct access_rules *access = &config->access;
    const char *problem =
        access->tls_key ? tls_load(access->tls_certificate, access->tls_key, log_line) : NULL;
    int status = EXIT_FAILURE;
    if (problem) {
        log_line("cannot use %s with %s: %s", access->tls_certificate, access->tls_key, problem);
        status = refuse_configuration();
    } else if (!values[DEMO] && access_is_undecided(access, &config->listen.any)) {
        log_line("will not listen on %s. " ACCESS_UNDECIDED_ADVICE,
                 listen_format(&config->listen).text);
        status = refuse_configuration();
    } else if (values[DEMO] && !open_demo_access(config)) {
        log_line("cannot make a token: %s", strerror(errno));
    } else {
        status = values[DEMO] && !values[HISTORY] ? run_with_scratch_history(config, &origin)
                                                  : service_run(config, &origin);
    }
    tls_free();
    config_free(config);
    return status;
}

const struct cli_command cli_serve = {
    .name = "serve",
    .operands = "",
    .summary = "Run the daemon",
    .options = {[CONFIG] = {"config", "FILE", "Watch the boards that this file describes"},
                [DEMO] = {"demo", NULL, "Watch simulated channels instead"},
                [FACILITY] = {"facility", NULL, "With --demo: three daemons on one wall"},
                [LISTEN] = {"listen", "ADDR:PORT", "Serve here, whatever the file says"},
                [HISTORY] = {"history", "PATH", "Keep the history here, whatever the file says"}},
    .run = run,
};
