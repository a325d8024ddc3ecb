/* The subcommands, and the reading of their options.
 *
 * Ownership: values point into argv. Threading: the main thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { EXIT_USAGE = 2, MAX_OPTIONS = 20 };

struct cli_option {
    const char *name;
    const char *argument; /* NULL: a switch */
    const char *help;
};

/* What was typed. A switch that is present has the value "". */
struct cli_arguments {
    const char *values[MAX_OPTIONS]; /* in the order of the options; NULL where absent */
    char **operands;
    size_t operand_count;
};

struct cli_command {
    const char *name; /* one word, or two */
    const char *operands;
    size_t max_operands;
    const char *summary;
    struct cli_option options[MAX_OPTIONS];
    int (*run)(const struct cli_arguments *arguments); /* returns the exit status */
    /* The rest are optional. */
    char letters[MAX_OPTIONS];          /* the short forms of the options, in their order */
    int (*misuse)(const char *message); /* reports it in its own way, and returns the exit status */
};

extern const struct cli_command cli_serve, cli_status, cli_probe, cli_config_check, cli_token_new;
extern const struct cli_command cli_pairs, cli_schedules, cli_downtime_add, cli_downtime_list,
    cli_downtime_end;
extern const struct cli_command cli_check, cli_command, cli_analyze, cli_generate, cli_backup;
extern const struct cli_command cli_discover, cli_peers, cli_map_import, cli_config_import;
extern const struct cli_command cli_expect, cli_preset_list, cli_preset_apply;
extern const struct cli_command cli_cable_test, cli_cable_show, cli_report;

/* Reads the arguments after argv[0], and runs the command or prints its help. */
int cli_run(const struct cli_command *command, int argc, char **argv);

/* Says what was wrong with the command line, and returns EXIT_USAGE. */
int cli_misuse(const struct cli_command *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* For --watch: clears a terminal, and elsewhere leaves a blank line. */
void cli_next_screen(void);
