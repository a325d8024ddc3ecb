/* The headers of a message as an e-mail, to RFC 5322.
 *
 * Ownership: the caller frees the list. Threading: as for a message. */
#pragma once

#include <curl/curl.h>
#include <jansson.h>

/* `from` and the addresses in `to`, split on commas, have been checked. Messages about one incident
 * from one `notifier_id` make one thread. */
struct curl_slist *mail_headers(json_t *message, const char *notifier_id, const char *from,
                                const char *to, int64_t now_ms);
