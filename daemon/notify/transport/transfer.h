/* What a notifier's libcurl transfers share, whatever their protocol.
 *
 * Ownership and threading: as for a notifier. */
#pragma once

#include <curl/curl.h>

#include "daemon/notify/notifier.h"

/* A handle with the notifier's certificates, login and deadline, for these CURLPROTO_ bits alone.
 * The caller cleans it up. */
CURL *transfer_create(struct notifier *notifier, long protocols);

/* notifier_fail() for a `code` other than CURLE_OK. */
enum outcome transfer_fail(struct notifier *notifier, CURL *curl, CURLcode code);

/* Takes over `lines`, which may be NULL, and copies `line`. */
struct curl_slist *transfer_add_line(struct curl_slist *lines, const char *line);
