#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/hal/discover/discover.h"
#include "daemon/cli/cli.h"
#include "daemon/log.h"

enum { ROOT };

static int run(const struct cli_arguments *arguments)
{
    char root[PATH_MAX] = "";
    const char *typed = arguments->values[ROOT];
    if (typed && (!realpath(typed, root) || !g_file_test(root, G_FILE_TEST_IS_DIR)))
        return cli_misuse(&cli_discover, "'%s' is not a folder.", typed);
    struct discovery found = discover(strcmp(root, "/") == 0 ? "" : root, stdout);
    if (fflush(stdout) != 0) {
        log_line("cannot write the configuration: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    fprintf(stderr, "Found %zu channel%s on %zu device%s.", found.channels,
            found.channels == 1 ? "" : "s", found.devices, found.devices == 1 ? "" : "s");
    if (found.others)
        fprintf(stderr, " The comments tell of %zu more that cannot be watched as they are.",
                found.others);
    fputc('\n', stderr);
    return EXIT_SUCCESS;
}

const struct cli_command cli_discover = {
    .name = "discover",
    .operands = "",
    .summary = "Find this machine's SDI inputs, and print a configuration for them",
    .options = {[ROOT] = {"root", "FOLDER",
                          "Look in its sys and dev, such as a host's that a container mounts"}},
    .run = run,
};
