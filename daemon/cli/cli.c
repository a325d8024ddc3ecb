#include "daemon/cli/cli.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/names.h"
#include "core/base/text.h"

enum { FIRST_OPTION_CODE = 256 };

int cli_misuse(const struct cli_command *command, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (command && command->misuse)
        return command->misuse(message);
    fprintf(stderr, "sdimon: %s\nSee 'sdimon %s%s--help'.\n", text_make_printable(message),
            command ? command->name : "", command ? " " : "");
    return EXIT_USAGE;
}

static int print_help(const struct cli_command *command)
{
    printf("Usage: sdimon %s [OPTIONS]%s%s\n\n%s.\n\nOptions:\n", command->name,
           *command->operands ? " " : "", command->operands, command->summary);
    for (const struct cli_option *option = command->options; option->name; option++) {
        char form[48];
        TEXT_SET(form, "--%s %s", option->name, option->argument ? option->argument : "");
        printf("  %-20s %s", form, option->help);
        char letter = command->letters[option - command->options];
        if (letter)
            printf(" (-%c)", letter);
        putchar('\n');
    }
    printf("  %-20s %s\n", "--help", "Show this");
    return EXIT_SUCCESS;
}

static int refuse_option(const struct cli_command *command, int code, const char *typed)
{
    if (code == ':')
        return cli_misuse(command, "%s needs a value.", typed);
    char name[64];
    const char *start = typed + strspn(typed, "-");
    TEXT_SET(name, "%.*s", (int)strcspn(start, "="), start);
    return cli_misuse(command, "%s has no option '%s'. %s", command->name, typed,
                      names_suggest(NAMES(command->options), name).text);
}

int cli_run(const struct cli_command *command, int argc, char **argv)
{
    struct option known[MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * MAX_OPTIONS + sizeof ":h"] = ":h", *end = strchr(letters, '\0');
    for (int i = 0; command->options[i].name; i++) {
        if (command->letters[i])
            end +=
                sprintf(end, "%c%s", command->letters[i], command->options[i].argument ? ":" : "");
        known[i + 1] =
            (struct option){command->options[i].name,
                            command->options[i].argument ? required_argument : no_argument, NULL,
                            FIRST_OPTION_CODE + i};
    }
    struct cli_arguments arguments = {0};
    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, letters, known, NULL)) != -1;) {
        if (code == 'h')
            return print_help(command);
        for (int i = 0; i < MAX_OPTIONS; i++)
            if (code == command->letters[i])
                code = FIRST_OPTION_CODE + i;
        if (code < FIRST_OPTION_CODE) {
            char letter[] = {'-', (char)optopt, '\0'};
            bool is_letter = optopt > 0 && optopt < FIRST_OPTION_CODE;
            return refuse_option(command, code, is_letter ? letter : argv[optind - 1]);
        }
        arguments.values[code - FIRST_OPTION_CODE] = optarg ? optarg : "";
    }
    arguments.operands = argv + optind;
    arguments.operand_count = (size_t)(argc - optind);
    if (arguments.operand_count > command->max_operands)
        return cli_misuse(command, "'%s' is one argument too many.",
                          arguments.operands[command->max_operands]);
    return command->run(&arguments);
}

void cli_next_screen(void)
{
    fputs(isatty(STDOUT_FILENO) ? "\033[H\033[2J" : "\n", stdout);
}
