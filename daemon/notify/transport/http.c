#include "daemon/notify/transport/http.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "daemon/notify/message.h"
#include "daemon/notify/transport/transfer.h"

enum { MAX_RETRY_AFTER_S = 3600 };

static size_t take_body(char *data, size_t one, size_t size, void *context)
{
    struct http *http = context;
    size_t room = sizeof http->body - 1 - strlen(http->body);
    strncat(http->body, data, size < room ? size : room);
    return one * size;
}

static size_t take_header(char *data, size_t one, size_t size, void *context)
{
    static const char name[] = "Date:";
    char line[64];
    snprintf(line, sizeof line, "%.*s", (int)size, data);
    if (strncasecmp(line, name, strlen(name)) == 0) {
        time_t date = curl_getdate(line + strlen(name), NULL);
        ((struct http *)context)->date_ms = date < 0 ? 0 : (int64_t)date * MS_PER_S;
    }
    return one * size;
}

void http_open(struct notifier *notifier)
{
    CURL *curl = ((struct http *)notifier->state)->curl =
        transfer_create(notifier, CURLPROTO_HTTP | CURLPROTO_HTTPS);
    curl_easy_setopt(curl, CURLOPT_USERAGENT, "sdimon/" SDIMON_VERSION);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, notifier->state);
    curl_easy_setopt(curl, CURLOPT_HEADERFUNCTION, take_header);
    curl_easy_setopt(curl, CURLOPT_HEADERDATA, notifier->state);
}

void http_close(struct notifier *notifier)
{
    curl_easy_cleanup(((struct http *)notifier->state)->curl);
}

enum outcome http_judge_status(struct notifier *notifier, long status)
{
    if (status / 100 == 2)
        return OUTCOME_DELIVERED;
    notifier_fail(notifier, "answered HTTP %ld", status);
    return status == 400 || status == 413 || status == 422 ? OUTCOME_REJECTED : OUTCOME_FAILED;
}

static void obey_retry_after(struct notifier *notifier, CURL *curl)
{
    curl_off_t seconds = 0;
    curl_easy_getinfo(curl, CURLINFO_RETRY_AFTER, &seconds);
    if (seconds > MAX_RETRY_AFTER_S)
        seconds = MAX_RETRY_AFTER_S;
    if (seconds > 0)
        notifier->not_before_ns = notifier_now_ns(notifier) + seconds * NS_PER_S;
}

static enum outcome judge(struct notifier *notifier, CURL *curl, CURLcode code)
{
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (code != CURLE_OK)
        return transfer_fail(notifier, curl, code);
    if (status / 100 != 2)
        obey_retry_after(notifier, curl);
    return http_judge_status(notifier, status);
}

enum outcome http_post(struct notifier *notifier, const char *url, const char *body,
                       const char *const *headers)
{
    struct http *http = notifier->state;
    CURL *curl = http->curl;
    *http = (struct http){.curl = curl};
    struct curl_slist *lines = transfer_add_line(NULL, "Content-Type: application/json");
    lines = transfer_add_line(lines, "Expect:");
    for (; headers && *headers; headers++)
        lines = transfer_add_line(lines, *headers);
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, lines);
    curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    CURLcode code = curl_easy_perform(curl);
    curl_slist_free_all(lines);
    return judge(notifier, curl, code);
}

enum outcome http_post_json(struct notifier *notifier, const char *url, json_t *body)
{
    char *text = message_dump(body);
    json_decref(body);
    enum outcome outcome = http_post(notifier, url, text, NULL);
    free(text);
    return outcome;
}
