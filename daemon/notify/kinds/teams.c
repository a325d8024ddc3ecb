/* A Microsoft Teams workflow's webhook, which takes an Adaptive Card. */
#include <stdlib.h>
#include <string.h>

#include "daemon/notify/message_fields.h"
#include "daemon/notify/transport/chat.h"
#include "daemon/notify/transport/http.h"

static const char *colour_of(json_t *message)
{
    static const char *const by_severity[ALARM_SEVERITIES] = {"default", "warning", "attention"};
    enum message_event event = message_event(message);
    if (event == MESSAGE_RAISED || event == MESSAGE_REMINDER)
        return by_severity[message_severity(message)];
    return message_is_all_clear(message) ? "good" : "default";
}

/* A TextRun is plain text, where a TextBlock would read a channel's name as Markdown. */
static json_t *paragraph(const char *text, const char *weight, const char *colour)
{
    return json_pack("{ss s[{ss ss ss ss}]}", "type", "RichTextBlock", "inlines", "type", "TextRun",
                     "text", text, "weight", weight, "color", colour);
}

static void add_paragraphs(json_t *paragraphs, json_t *message)
{
    char *lines = message_lines(message), *rest = lines;
    json_array_append_new(paragraphs, paragraph(strsep(&rest, "\n"), "bolder", colour_of(message)));
    while (rest)
        json_array_append_new(paragraphs, paragraph(strsep(&rest, "\n"), "default", "default"));
    free(lines);
}

/* A connector's webhook answers 200 whatever happens, and puts the real status in the body. */
static enum outcome judge_body(struct notifier *notifier)
{
    static const char before_status[] = "endpoint returned HTTP error ";
    const char *body = ((struct http *)notifier->state)->body, *at = strstr(body, before_status);
    if (at)
        return http_judge_status(notifier, strtol(at + strlen(before_status), NULL, 10));
    if (strstr(body, "delivery failed"))
        return notifier_fail(notifier, "answered that the delivery failed");
    return OUTCOME_DELIVERED;
}

static enum outcome send_batch(struct notifier *notifier, json_t *batch)
{
    size_t i;
    json_t *paragraphs = json_array(), *message;
    json_array_foreach (batch, i, message)
        add_paragraphs(paragraphs, message);
    json_t *card =
        json_pack("{ss ss ss so}", "$schema", "http://adaptivecards.io/schemas/adaptive-card.json",
                  "type", "AdaptiveCard", "version", "1.2", "body", paragraphs);
    json_t *body =
        json_pack("{ss s[{ss sn so}]}", "type", "message", "attachments", "contentType",
                  "application/vnd.microsoft.card.adaptive", "contentUrl", "content", card);
    enum outcome outcome = http_post_json(notifier, notifier->setup->url, body);
    return outcome == OUTCOME_DELIVERED ? judge_body(notifier) : outcome;
}

const struct notifier_kind notifier_teams = {
    .name = "teams",
    .schemes = HTTP_SCHEMES,
    .example_url = "https://(the workflow's address)",
    .shared_keys = "remind,heartbeat,ca_file",
    .state_size = sizeof(struct http),
    /* A webhook takes 4 posts a second. A workflow may post 25 cards in 300 s, and has answered
     * 202 before it finds out that it is over that limit. */
    .burst = 4,
    .pace_ns = 15 * NS_PER_S,
    .send_batch = send_batch,
    .batch_has_room = chat_batch_has_room,
    .open = http_open,
    .close = http_close,
};
