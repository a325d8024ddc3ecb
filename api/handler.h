/* The two callbacks of libmicrohttpd, which take a request from its first header to its reply.
 *
 * Ownership: the first call makes the request, and completion frees it. `api` is the struct
 * api_state. Threading: the server's thread. */
#pragma once

#include <microhttpd.h>

enum MHD_Result handler_answer(void *api, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *upload,
                               size_t *upload_size, void **state);
void handler_complete(void *api, struct MHD_Connection *connection, void **state,
                      enum MHD_RequestTerminationCode why);
