/* Makes responses, with the headers that every one has.
 *
 * Ownership: a response takes over its body. Threading: any thread. */
#pragma once

#include <glib.h>
#include <jansson.h>
#include <microhttpd.h>

#define JSON_TYPE "application/json"

/* A response for a body from malloc(). */
struct MHD_Response *response_make(const char *type, char *body, size_t size);
void response_add_usual_headers(struct MHD_Response *response, const char *type);

/* An object whose one member is a long array. Each item becomes text as it is added, since a tree
 * of them all would take several times the memory. */
struct json_list {
    GString *text;
    size_t count;
};

void json_list_begin(struct json_list *list, const char *member);
void json_list_add(struct json_list *list, json_t *item); /* which it releases */
struct MHD_Response *json_list_end(struct json_list *list);
