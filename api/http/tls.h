/* The server's certificate and key, which are read again whenever either file changes.
 *
 * Ownership: there is one, because the library's callback takes no context; tls_free() frees it.
 * Threading: load before the server starts, and free after it stops. */
#pragma once

#include <gnutls/abstract.h>
#include <stdbool.h>

#define TLS_PRIORITIES "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"

/* Returns NULL, or what is wrong with the two PEM files. */
const char *tls_check(const char *certificate, const char *key);

/* The same, and starts to use them. It borrows the paths. `log` tells of each later reading. */
const char *tls_load(const char *certificate, const char *key,
                     void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2))));
void tls_free(void);

gnutls_certificate_retrieve_function2 tls_present;
