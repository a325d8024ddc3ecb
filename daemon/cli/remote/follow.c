#include "daemon/cli/remote/follow.h"

#include <signal.h>

#include "core/base/text.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum { PATH_SIZE = 160 };

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number)
{
    interrupted = 1;
    signal(number, SIG_DFL);
}

json_t *follow_to_end(struct client *client, const char *collection, json_t *accepted,
                      bool (*has_ended)(const json_t *answer))
{
    char path[PATH_SIZE], cancel[PATH_SIZE];
    TEXT_SET(path, "%s/%s", collection, client_text(accepted, "id", ""));
    TEXT_SET(cancel, "%s/cancel", path);
    signal(SIGINT, on_interrupt);
    json_t *answer = accepted;
    while (answer && !has_ended(answer)) {
        clock_sleep(50 * NS_PER_MS);
        json_decref(answer);
        if (interrupted) {
            interrupted = 0;
            log_line("cancelling; interrupt again to stop waiting");
            json_t *empty = json_object();
            json_decref(client_post(client, cancel, empty, NULL));
            json_decref(empty);
        }
        answer = client_get(client, path);
    }
    if (!answer)
        log_line("the command was sent, and may still be running: see %s", path);
    return answer;
}

bool follow_is_finished(const json_t *answer)
{
    return client_text(answer, "finished_at", NULL);
}

void follow_print_json(const json_t *answer)
{
    json_dumpf(answer, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
    putchar('\n');
}
