#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/names.h"
#include "core/base/text.h"
#include "daemon/cli/cli.h"

static const struct cli_command *const commands[] = {
    &cli_serve,        &cli_status,        &cli_check,        &cli_peers,         &cli_report,
    &cli_pairs,        &cli_schedules,     &cli_downtime_add, &cli_downtime_list, &cli_downtime_end,
    &cli_discover,     &cli_probe,         &cli_command,      &cli_expect,        &cli_preset_list,
    &cli_preset_apply, &cli_cable_test,    &cli_cable_show,   &cli_analyze,       &cli_generate,
    &cli_config_check, &cli_config_import, &cli_map_import,   &cli_token_new,     &cli_backup};

static void print_usage(FILE *out)
{
    fputs("sdimon watches SDI channels on FPGA boards, keeps their history and serves it.\n\n"
          "Usage: sdimon COMMAND [OPTIONS]\n\nCommands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(out, "  %-14s %s\n", commands[i]->name, commands[i]->summary);
    fputs(
        "\n'sdimon COMMAND --help' lists a command's options, and 'sdimon --version' the version.\n"
        "To see it run without a board: sdimon serve --demo\n",
        out);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

int main(int argc, char **argv)
{
    if (argc < 2 || asks_for_help(argv[1])) {
        print_usage(argc < 2 ? stderr : stdout);
        return argc < 2 ? EXIT_USAGE : EXIT_SUCCESS;
    }
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "version") == 0) {
        puts("sdimon " SDIMON_VERSION);
        return EXIT_SUCCESS;
    }
    alloc_return_large_blocks();
    const char *names[COUNT_OF(commands)];
    const struct cli_command *begun = NULL; /* the first that starts with this word */
    char wanted[128] = "";
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *name = names[i] = commands[i]->name;
        size_t first = strcspn(name, " ");
        if (strlen(argv[1]) != first || strncmp(argv[1], name, first) != 0)
            continue;
        if (!name[first] || (argc > 2 && asks_for_help(argv[2])))
            return cli_run(commands[i], argc - 1, argv + 1);
        if (argc > 2 && strcmp(argv[2], name + first + 1) == 0)
            return cli_run(commands[i], argc - 2, argv + 2);
        text_append(wanted, sizeof wanted, "%s'sdimon %s'", begun ? " or " : "", name);
        begun = begun ? begun : commands[i];
    }
    if (begun)
        return cli_misuse(begun, "The command is %s.", wanted);
    return cli_misuse(NULL, "There is no command '%s'. %s", argv[1],
                      names_suggest(NAMES(names), argv[1]).text);
}
