#include "daemon/cli/remote/client.h"

#include <curl/curl.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { TIMEOUT_S = 10, MAX_BODY_BYTES = 64 << 20 };

static const char *setting(const char *given, const char *variable, const char *fallback)
{
    const char *value = given ? given : getenv(variable);
    return value && *value ? value : fallback;
}

const char *client_url(const struct client *client)
{
    return setting(client->url, "SDIMON_URL", "http://" DEFAULT_LISTEN);
}

static size_t take_body(char *bytes, size_t one, size_t size, void *out)
{
    return ftell(out) > MAX_BODY_BYTES ? 0 : fwrite(bytes, one, size, out);
}

static CURLcode fetch(const struct client *client, const char *method, const char *url,
                      const char *posted, const char *key, FILE *body, long *status)
{
    const char *token = setting(client->token, "SDIMON_TOKEN", NULL);
    CURL *curl = alloc_check(curl_easy_init());
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    curl_easy_setopt(curl, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
    curl_easy_setopt(curl, CURLOPT_NOPROXY, "*"); /* the token stays inside the plant */
    curl_easy_setopt(curl, CURLOPT_TIMEOUT,
                     client->timeout_s ? client->timeout_s : (long)TIMEOUT_S);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, take_body);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, body);
    if (setting(NULL, "SDIMON_CA", NULL))
        curl_easy_setopt(curl, CURLOPT_CAINFO, setting(NULL, "SDIMON_CA", NULL));
    if (token) {
        curl_easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        curl_easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, token);
    }
    struct curl_slist *headers =
        posted ? curl_slist_append(NULL, "Content-Type: application/json") : NULL;
    if (key) {
        char *line = text_make_printable(alloc_printf("Idempotency-Key: %s", key));
        headers = curl_slist_append(headers, line);
        free(line);
    }
    if (posted)
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, posted);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    CURLcode code = curl_easy_perform(curl);
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, status);
    curl_easy_cleanup(curl);
    curl_slist_free_all(headers);
    return code;
}

static json_t *ask(struct client *client, const char *method, const char *path, const char *posted,
                   const char *key, FILE *saved)
{
    const char *base = client_url(client);
    size_t length = strlen(base);
    char *url = alloc_printf("%.*s%s", (int)(length - (base[length - 1] == '/')), base, path);
    char *body = NULL;
    size_t size = 0;
    long status = 0;
    FILE *out = alloc_check(open_memstream(&body, &size));
    CURLcode code = fetch(client, method, url, posted, key, out, &status);
    fclose(out);
    json_t *json = code == CURLE_OK ? json_loadb(body, size, 0, NULL) : NULL;
    if (saved && code == CURLE_OK && status / 100 == 2 && !json) {
        fwrite(body, 1, size, saved);
        json = json_null();
    }
    free(body);
    free(url);

    client->status = code == CURLE_OK ? status : 0;
    client->unreachable = code != CURLE_OK && code != CURLE_URL_MALFORMAT &&
                          code != CURLE_UNSUPPORTED_PROTOCOL && code != CURLE_SSL_CACERT_BADFILE;
    const char *detail = client_text(
        json, "detail", json_string_value(json_array_get(json_object_get(json, "problems"), 0)));
    if (code != CURLE_OK)
        TEXT_SET(client->error,
                 "cannot reach %s: %s. Is the daemon running there? --url names another.", base,
                 curl_easy_strerror(code));
    else if (status / 100 != 2 && detail)
        TEXT_SET(client->error, "%s answered %ld: %s%s", base, status, detail,
                 status == 401 ? " Give it with --token or SDIMON_TOKEN." : "");
    else if (status / 100 != 2 || !json)
        TEXT_SET(client->error, "%s answered %ld, and not as sdimon does.", base, status);
    else
        return json;
    json_decref(json);
    return NULL;
}

json_t *client_get(struct client *client, const char *path)
{
    return ask(client, "GET", path, NULL, NULL, NULL);
}

bool client_save(struct client *client, const char *path, FILE *file)
{
    json_t *answer = ask(client, "GET", path, NULL, NULL, file);
    bool is_saved = json_is_null(answer);
    if (answer && !is_saved)
        TEXT_SET(client->error, "the answer is JSON, and not the file that was asked for.");
    json_decref(answer);
    return is_saved;
}

json_t *client_send(struct client *client, const char *method, const char *path, const json_t *body,
                    const char *key)
{
    char *posted = body ? alloc_check(json_dumps(body, JSON_COMPACT)) : NULL;
    json_t *answer = ask(client, method, path, posted, key, NULL);
    free(posted);
    return answer;
}

char *client_period(const char *from, const char *to)
{
    g_autofree char *start = g_uri_escape_string(from ? from : "", NULL, FALSE);
    g_autofree char *end = g_uri_escape_string(to ? to : "", NULL, FALSE);
    return g_strdup_printf("from=%s&to=%s", start, end);
}

json_t *client_post(struct client *client, const char *path, const json_t *body, const char *key)
{
    return client_send(client, "POST", path, body, key);
}

const char *client_text(const json_t *object, const char *key, const char *otherwise)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : otherwise;
}
