/* A Slack incoming webhook. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "daemon/notify/message.h"
#include "daemon/notify/transport/chat.h"
#include "daemon/notify/transport/http.h"

/* Unescaped, a channel named "<!everyone>" would page the whole workspace. */
static void print_escaped(FILE *out, const char *text)
{
    static const char *const entities[128] = {['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;"};
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        if (*at < COUNT_OF(entities) && entities[*at])
            fputs(entities[*at], out);
        else
            fputc(*at, out);
}

static enum outcome send_batch(struct notifier *notifier, json_t *batch)
{
    char *text;
    size_t size, i;
    json_t *message;
    FILE *out = alloc_check(open_memstream(&text, &size));
    json_array_foreach (batch, i, message) {
        char *lines = message_lines(message);
        fputs(i ? "\n\n" : "", out);
        print_escaped(out, lines);
        free(lines);
    }
    fclose(out);
    json_t *body = json_pack("{ss sb}", "text", text, "mrkdwn", false);
    free(text);
    return http_post_json(notifier, notifier->setup->url, body);
}

const struct notifier_kind notifier_slack = {
    .name = "slack",
    .schemes = HTTP_SCHEMES,
    .example_url = "https://hooks.slack.com/services/...",
    .shared_keys = "remind,heartbeat,ca_file",
    .state_size = sizeof(struct http),
    .burst = 1, /* Slack allows bursts, but does not promise to show them */
    .pace_ns = NS_PER_S,
    .send_batch = send_batch,
    .batch_has_room = chat_batch_has_room,
    .open = http_open,
    .close = http_close,
};
