/* Options that `analyze` and `generate` share. Each function says what is wrong before it returns
 * false, and leaves its result alone where `text` is NULL.
 *
 * Ownership: nothing is allocated. Threading: the main thread. */
#pragma once

#include "core/base/names.h"
#include "core/sdi/rx/receiver.h"
#include "daemon/cli/cli.h"

/* `what` is the kind of thing that `names` lists. */
bool option_choice(const struct cli_command *command, const char *what, struct names names,
                   const char *text, int *choice);
bool option_number(const struct cli_command *command, const char *option, const char *text,
                   uint64_t least, uint64_t limit, uint64_t *number);
bool option_format(const struct cli_command *command, const char *text,
                   const struct sdi_format **format);
bool option_file_type(const struct cli_command *command, const char *text,
                      enum sdi_encoding *encoding);

/* What --as calls each encoding, and the ending of such a file's name. */
extern const char *const file_type_names[SDI_ENCODINGS];
