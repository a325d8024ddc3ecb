/* Posts JSON to a notifier's receiver. No redirect is followed, and a Retry-After is obeyed.
 *
 * Ownership and threading: as for a notifier, whose state starts with a `struct http`. */
#pragma once

#include <curl/curl.h>

#include "daemon/notify/notifier.h"

#define HTTP_SCHEMES (1U << SCHEME_HTTP | 1U << SCHEME_HTTPS)

struct http {
    CURL *curl;
    /* Of the latest answer: */
    char body[512];  /* its start. It may repeat a secret, so it is never reported */
    int64_t date_ms; /* its Date header, or 0 */
};

void http_open(struct notifier *notifier);
void http_close(struct notifier *notifier);

/* `headers` is NULL, or whole lines up to a NULL. */
enum outcome http_post(struct notifier *notifier, const char *url, const char *body,
                       const char *const *headers);

/* What an HTTP status means for the message, with notifier_fail() unless it is a success. */
enum outcome http_judge_status(struct notifier *notifier, long status);

/* Takes over `body`. */
enum outcome http_post_json(struct notifier *notifier, const char *url, json_t *body);
