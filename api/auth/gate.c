#include "api/auth/gate.h"

#include <string.h>
#include <strings.h>

#include "api/auth/cors.h"
#include "api/auth/proxy.h"
#include "api/http/reply.h"
#include "core/base/text.h"

#define PROXY_ADVICE                                                                               \
    "A proxy must send X-Forwarded-For, and its clients need a token unless anonymous_read = yes."

/* Prometheus and other programs show only the status of a refusal, so the log has the advice. */
static bool may_advise(const struct request *request, struct token_bucket *advice)
{
    return token_bucket_take(advice, 1, 600 * NS_PER_S, request->api->options.clock().mono_ns);
}

/* A proxy on this machine connects from loopback on behalf of anybody. */
static bool claims_to_be_local(const struct request *request)
{
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS);
    return info && access_is_loopback(info->client_addr) && !proxy_is_declared(request);
}

/* Any web page can post to loopback, and without a token nothing else would stop it. */
static bool is_from_foreign_page(const struct request *request)
{
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    const char *site = request_header(request, "Sec-Fetch-Site");
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    if (!origin || (site && strcmp(site, "same-origin") == 0) || cors_origin_is_allowed(request))
        return false;
    const char *authority = strstr(origin, "://");
    return !authority || !host || strcasecmp(authority + 3, host) != 0;
}

static bool challenge(struct request *request, const char *detail, const char *header)
{
    reply_problem(request, MHD_HTTP_UNAUTHORIZED, "%s", detail);
    reply_add_header(request, MHD_HTTP_HEADER_WWW_AUTHENTICATE, header);
    return false;
}

static bool admit_token(struct request *request, const char *authorization, enum access_role needed)
{
    struct api_state *api = request->api;
    struct in6_addr client = proxy_client_address(request);
    int64_t now_ns = api->options.clock().mono_ns;
    /* A right token is refused too, or the refusal would tell which are wrong. */
    if (throttle_blocks(&api->gate.throttle, &client, now_ns)) {
        if (proxy_is_declared(request) && !api->options.access->proxy_count &&
            may_advise(request, &api->gate.throttle_advice))
            api->options.log("wrong tokens from one client of a proxy shut out all of its clients. "
                             "Put the proxy's address in trusted_proxies in [server].");
        char seconds[16];
        TEXT_SET(seconds, "%d", THROTTLE_PACE_S);
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "Too many wrong tokens have come from this address. Wait %s seconds.",
                      seconds);
        reply_add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, seconds);
        return false;
    }
    const struct access_token *token = access_identify(api->options.access, authorization);
    if (!token) {
        throttle_note_wrong(&api->gate.throttle, &client, authorization, now_ns);
        return challenge(request, "The Authorization header holds no known Bearer token.",
                         "Bearer realm=\"sdimon\", error=\"invalid_token\"");
    }
    TEXT_SET(request->actor, "%s", token->name);
    request->role = token->role;
    if (token->role < needed)
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The token '%s' has the role %s, and this needs %s.", token->name,
                      access_role_names[token->role], access_role_names[needed]);
    return token->role >= needed;
}

static bool may_read_anonymously(const struct request *request)
{
    enum access_anonymous rule = request->api->options.access->anonymous_read;
    return rule == ANONYMOUS_YES || (rule == ANONYMOUS_LOOPBACK && claims_to_be_local(request) &&
                                     !proxy_is_suspected(request));
}

/* The header, or NULL. A proxy's own Basic credentials are not ours to judge. */
static const char *bearer_of(const struct request *request)
{
    const char *authorization = request_header(request, MHD_HTTP_HEADER_AUTHORIZATION);
    bool bearer = authorization && strncasecmp(authorization, "Bearer", strlen("Bearer")) == 0;
    return bearer && !request->api->options.access->needs_no_token ? authorization : NULL;
}

static bool ask_for_token(struct request *request, enum access_role needed)
{
    struct api_state *api = request->api;
    bool hidden_proxy = needed == ROLE_READ &&
                        api->options.access->anonymous_read == ANONYMOUS_LOOPBACK &&
                        claims_to_be_local(request);
    if (hidden_proxy && may_advise(request, &api->gate.proxy_advice))
        api->options.log(
            "refused a request from loopback that seems to come through a proxy. " PROXY_ADVICE);
    return challenge(
        request,
        hidden_proxy ? "This needs a token, since it seems to come through a proxy. " PROXY_ADVICE
                     : "This needs a token: send 'Authorization: Bearer TOKEN'. "
                       "'sdimon token new' makes one.",
        "Bearer realm=\"sdimon\"");
}

static bool admit_anonymous(struct request *request, enum access_role needed)
{
    const struct access_rules *rules = request->api->options.access;
    memcpy(request->actor, "anonymous", sizeof "anonymous");
    request->role = rules->needs_no_token ? ROLE_CONTROL : ROLE_READ;
    if (!rules->needs_no_token && !(needed == ROLE_READ && may_read_anonymously(request)))
        return ask_for_token(request, needed);
    if (needed > ROLE_READ && is_from_foreign_page(request))
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "A page of another Origin may not change anything.");
    return !request->response;
}

bool gate_admit(struct request *request, enum access_role needed)
{
    const struct access_rules *rules = request->api->options.access;
    if (needed == ROLE_ANYONE)
        return true;
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    if (host && !access_accepts_host(rules, host)) {
        if (may_advise(request, &request->api->gate.host_advice))
            request->api->options.log(
                "refused a request for the Host '%.200s'. If that is a name of this "
                "daemon, add it to allowed_hosts in [server].",
                host);
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "The Host '%.200s' is not accepted. Add its name to allowed_hosts in "
                      "[server], or use the daemon's address.",
                      host);
        return false;
    }
    const char *bearer = bearer_of(request);
    return bearer ? admit_token(request, bearer, needed) : admit_anonymous(request, needed);
}

bool gate_still_lets_read(struct api_state *api, struct MHD_Connection *connection,
                          const char *version)
{
    const struct access_rules *rules = api->options.access;
    const struct request request = {.api = api, .connection = connection, .version = version};
    const char *host = request_header(&request, MHD_HTTP_HEADER_HOST);
    const char *bearer = bearer_of(&request);
    if ((host && !access_accepts_host(rules, host)) || is_from_foreign_page(&request))
        return false;
    return bearer ? access_identify(rules, bearer) != NULL
                  : rules->needs_no_token || may_read_anonymously(&request);
}
