/* Asks a running daemon over HTTP, for the subcommands that people type.
 *
 * Ownership: the caller releases the JSON. Threading: the main thread. */
#pragma once

#include <jansson.h>

#include "daemon/config/listen.h"

struct client {
    const char *url;   /* NULL: SDIMON_URL, or else the daemon's default address */
    const char *token; /* NULL: SDIMON_TOKEN, or else none. Empty: none */
    long timeout_s;    /* of each request; 0 for the usual */
    char error[512];
    long status;      /* of the last answer; 0 if none came */
    bool unreachable; /* none came, and the URL and SDIMON_CA are not at fault */
};

#define CLIENT_URL_HELP "The daemon; by default SDIMON_URL, or http://" DEFAULT_LISTEN
#define CLIENT_TOKEN_HELP "A bearer token; SDIMON_TOKEN keeps it out of the process list"

const char *client_url(const struct client *client);

/* The body of a 2xx answer, or NULL with the cause in `error`. */
json_t *client_get(struct client *client, const char *path);

/* The same for a body that is not JSON, which is written to `file`. */
bool client_save(struct client *client, const char *path, FILE *file);

/* "from=...&to=...", for a path. Either may be NULL. The caller frees it with g_free(). */
char *client_period(const char *from, const char *to);

/* The same for a POST. `key` is its Idempotency-Key, or NULL. */
json_t *client_post(struct client *client, const char *path, const json_t *body, const char *key);

/* The same for any method. `body` may be NULL. */
json_t *client_send(struct client *client, const char *method, const char *path, const json_t *body,
                    const char *key);

/* A string member of an answer. */
const char *client_text(const json_t *object, const char *key, const char *otherwise);
