/* What a request shows of the reverse proxy that it came through.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

/* Whether it has one of the headers with which a proxy names itself or its client. */
bool proxy_is_declared(const struct request *request);

/* Whether it looks like the work of a proxy that sends none of those. Not every such proxy shows.
 */
bool proxy_is_suspected(const struct request *request);

/* The client's address: the peer's, or what trusted proxies put in X-Forwarded-For. */
struct in6_addr proxy_client_address(const struct request *request);
