#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/cli/cli.h"
#include "daemon/config/config.h"
#include "daemon/log.h"

enum { ROLE, NAME };

static int run(const struct cli_arguments *arguments)
{
    const char *name = arguments->operand_count ? arguments->operands[0] : arguments->values[NAME];
    const char *role_name = arguments->values[ROLE] ? arguments->values[ROLE] : "read";
    int role = names_find(NAMES(access_role_names), role_name);
    if (role < 0)
        return cli_misuse(&cli_token_new, "There is no role '%s'. %s", role_name,
                          names_suggest(NAMES(access_role_names), role_name).text);
    if (name && !config_is_id(name))
        return cli_misuse(&cli_token_new, "'%s' cannot be a token's name. " ID_ADVICE ".", name);

    struct token_text secret;
    uint8_t digest[TOKEN_DIGEST_SIZE];
    if (!access_mint(&secret, digest)) {
        log_line("cannot make a token: %s", strerror(errno));
        return EXIT_FAILURE;
    }
    printf("Token: %s\n\n"
           "It is shown only now. Clients send it in the header 'Authorization: Bearer TOKEN'.\n"
           "Add this to the configuration, and send the daemon SIGHUP:\n\n"
           "[token %s]\nrole = %s\nhash = %s\n",
           secret.text, name ? name : access_role_names[role], access_role_names[role],
           access_format_digest(digest).text);
    return EXIT_SUCCESS;
}

const struct cli_command cli_token_new = {
    .name = "token new",
    .operands = "[NAME]",
    .max_operands = 1,
    .summary = "Make a bearer token, and the section that lets it in",
    .options = {[ROLE] = {"role", "ROLE", "read (the default), operate or control"},
                [NAME] = {"name", "NAME", "Who holds it, for the audit trail"}},
    .run = run,
};
