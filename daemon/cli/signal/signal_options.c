#include "daemon/cli/signal/signal_options.h"

#include <inttypes.h>

#include "core/base/text.h"
#include "core/model/signal/format_parse.h"

const char *const file_type_names[SDI_ENCODINGS] = {"pcap", "words", "packed", "serial"};

bool option_choice(const struct cli_command *command, const char *what, struct names names,
                   const char *text, int *choice)
{
    if (!text)
        return true;
    *choice = names_find(names, text);
    if (*choice < 0)
        cli_misuse(command, "There is no %s '%s'. %s", what, text, names_suggest(names, text).text);
    return *choice >= 0;
}

bool option_number(const struct cli_command *command, const char *option, const char *text,
                   uint64_t least, uint64_t limit, uint64_t *number)
{
    if (!text || (text_to_number(text, number) && *number >= least && *number <= limit))
        return true;
    cli_misuse(command, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'.",
               option, least, limit, text);
    return false;
}

bool option_format(const struct cli_command *command, const char *text,
                   const struct sdi_format **format)
{
    if (!text)
        return true;
    *format = sdi_format_parse(text);
    if (!*format)
        cli_misuse(command, "'%s' is no format. %s", text, sdi_format_advice(text).text);
    return *format;
}

bool option_file_type(const struct cli_command *command, const char *text,
                      enum sdi_encoding *encoding)
{
    int choice = (int)*encoding;
    if (!option_choice(command, "file type", NAMES(file_type_names), text, &choice))
        return false;
    *encoding = (enum sdi_encoding)choice;
    return true;
}
