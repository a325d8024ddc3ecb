#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "core/store/recover/backup.h"
#include "daemon/cli/cli.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum { CONFIG, HISTORY, FORCE };

static int copy_history(const char *history, const char *copy, bool force)
{
    char error[1024];
    struct stat existing;
    signal(SIGXFSZ, SIG_IGN);
    if (lstat(copy, &existing) == 0 && !S_ISREG(existing.st_mode)) {
        log_line("%s is not a plain file. Name the file that the copy is to be.", copy);
    } else if (!force && lstat(copy, &existing) == 0) {
        log_line("%s exists. Choose another name, or replace it with --force.", copy);
    } else if (!backup_make(history, copy, error, sizeof error)) {
        log_line("%s.", error);
    } else {
        printf("Copied %s to %s.\n", history, copy);
        return EXIT_SUCCESS;
    }
    return EXIT_FAILURE;
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    if (arguments->operand_count == 0)
        return cli_misuse(&cli_backup, "Name the file that the copy is to be.");
    if (values[HISTORY])
        return copy_history(values[HISTORY], arguments->operands[0], values[FORCE]);

    struct findings findings = {0};
    struct config *config =
        config_load(values[CONFIG] ? values[CONFIG] : DEFAULT_CONFIG, &findings);
    if (!config)
        findings_print(&findings, stderr);
    findings_free(&findings);
    int status = config ? copy_history(config->history_path, arguments->operands[0], values[FORCE])
                        : EXIT_FAILURE;
    config_free(config);
    return status;
}

const struct cli_command cli_backup = {
    .name = "backup",
    .operands = "COPY",
    .max_operands = 1,
    .summary = "Copy the history, also while the daemon runs",
    .options = {[CONFIG] = {"config", "FILE", "Copy the history that this file names"},
                [HISTORY] = {"history", "PATH", "Copy this history, whatever the file says"},
                [FORCE] = {"force", NULL, "Replace an earlier copy"}},
    .run = run,
};
