#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "core/base/text_file.h"
#include "daemon/cli/cli.h"
#include "daemon/config/import.h"
#include "daemon/log.h"

enum { DEVICE, ENCODING };

static bool is_utf8(const char *file, const char *text, struct findings *findings)
{
    const char *bad = text + text_utf8_prefix(text, strlen(text));
    struct place place = {file, text_line_at(text, (size_t)(bad - text))};
    if (*bad)
        findings_error(findings, place,
                       "Byte 0x%02X is not UTF-8 text. Save the sheet as CSV UTF-8, or name its "
                       "encoding, as in --encoding windows-1252.",
                       (unsigned char)*bad);
    return !*bad;
}

static int run(const struct cli_arguments *arguments)
{
    if (!arguments->operand_count)
        return cli_misuse(&cli_config_import, "Name the spreadsheet, saved as CSV.");
    const char *file = arguments->operands[0];
    struct findings findings = {0};
    char *text = text_file_read_as(file, arguments->values[ENCODING], &findings);
    char *sections = text && is_utf8(file, text, &findings)
                         ? config_import(file, text, arguments->values[DEVICE], &findings)
                         : NULL;
    findings_print(&findings, stderr);
    bool written = sections && fputs(sections, stdout) >= 0 && fflush(stdout) == 0;
    if (sections && !written)
        log_line("cannot write the channels: %s", strerror(errno));
    findings_free(&findings);
    free(sections);
    free(text);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct cli_command cli_config_import = {
    .name = "config import",
    .operands = "FILE",
    .max_operands = 1,
    .summary = "Print a [channel] section for each row of a spreadsheet, saved as CSV",
    .options = {[DEVICE] = {"device", "ID", "For the rows that name none"},
                [ENCODING] = {"encoding", "NAME",
                              "Such as windows-1252, if it is not UTF-8 or UTF-16"}},
    .run = run,
};
