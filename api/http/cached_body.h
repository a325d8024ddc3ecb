/* A body that many requests get. It is compressed once, when the first client takes gzip.
 *
 * Ownership: it holds a reference to its bytes, and each response holds its own.
 * Threading: one thread at a time. */
#pragma once

#include <glib.h>
#include <microhttpd.h>
#include <stdbool.h>

struct cached_body {
    GBytes *plain;    /* NULL while it is empty */
    GBytes *deflated; /* a gzip stream that still lacks its last block, or NULL */
    unsigned long crc;
};

/* Takes over a text from malloc(). */
struct cached_body cached_body_take(char *text, size_t size);
void cached_body_clear(struct cached_body *body);

/* Whether the response to a request with this Accept-Encoding, which may be NULL, is in gzip. */
bool cached_body_uses_gzip(const struct cached_body *body, const char *accept_encoding);

/* A new response with the body, and after it a `tail` for this request alone, which it takes over.
 * `tail` may be NULL. */
struct MHD_Response *cached_body_respond(struct cached_body *body, GBytes *tail, const char *type,
                                         const char *accept_encoding);
