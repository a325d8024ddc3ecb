#include "daemon/notify/transport/transfer.h"

#include <pthread.h>

#include "core/base/alloc.h"

static int give_up_if_late(void *notifier, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)a, (void)b, (void)c, (void)d;
    return notifier_is_late(notifier);
}

static void start_library(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
}

CURL *transfer_create(struct notifier *notifier, long protocols)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    const struct notifier_setup *setup = notifier->setup;
    pthread_once(&once, start_library);
    CURL *curl = alloc_check(curl_easy_init());
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS, protocols);
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, give_up_if_late);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, notifier);
    if (setup->ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, setup->ca_file);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    if (setup->token) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, setup->token);
    } else if (setup->username) {
        curl_easy_setopt(curl, CURLOPT_USERNAME, setup->username);
        curl_easy_setopt(curl, CURLOPT_PASSWORD, setup->password);
    }
    return curl;
}

/* Only fixed texts are reported: libcurl's own detail, or the answer, could repeat the URL. */
enum outcome transfer_fail(struct notifier *notifier, CURL *curl, CURLcode code)
{
    long number = 0;
    curl_easy_getinfo(curl, CURLINFO_OS_ERRNO, &number);
    if (code == CURLE_ABORTED_BY_CALLBACK || code == CURLE_OPERATION_TIMEDOUT)
        return notifier_fail(notifier, "no answer in time");
    if (code == CURLE_COULDNT_CONNECT && number)
        return notifier_fail_errno(notifier, (int)number);
    return notifier_fail(notifier, "%s", curl_easy_strerror(code));
}

struct curl_slist *transfer_add_line(struct curl_slist *lines, const char *line)
{
    return alloc_check(curl_slist_append(lines, line));
}
