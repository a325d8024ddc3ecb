#include "core/hal/stream/stream_address.h"

#include <arpa/inet.h>
#include <string.h>

#include "core/base/text.h"

static bool parse_host(char *text, union stream_end *end)
{
    text = text_trim(text);
    size_t length = strlen(text);
    if (length > 2 && *text == '[' && text[length - 1] == ']') {
        text[length - 1] = '\0';
        end->any.sa_family = AF_INET6;
        return inet_pton(AF_INET6, text + 1, &end->v6.sin6_addr) == 1;
    }
    end->any.sa_family = AF_INET;
    return inet_pton(AF_INET, text, &end->v4.sin_addr) == 1;
}

const char *stream_address_parse(const char *text, struct stream_address *address)
{
    char copy[160], *interface = copy;
    *address = (struct stream_address){0};
    TEXT_SET(copy, "%s", text);
    char *place = strsep(&interface, "%"), *at = strchr(place, '@'),
         *source = at ? strsep(&place, "@") : NULL;
    char *colon = strrchr(place, ':');
    uint64_t port = 0;
    if (colon)
        *colon = '\0';
    if (!colon || !text_to_number(text_trim(colon + 1), &port) || port < 1 || port > UINT16_MAX)
        return "It needs a port from 1 to 65535, as in 239.1.1.1:20000.";
    if (!parse_host(place, &address->to) || (source && !parse_host(source, &address->source)))
        return "Write addresses as numbers, and IPv6 in brackets: 10.0.0.5@232.1.1.1:20000%eth1.";
    bool six = address->to.any.sa_family == AF_INET6;
    *(six ? &address->to.v6.sin6_port : &address->to.v4.sin_port) = htons((uint16_t)port);
    address->multicast = six ? IN6_IS_ADDR_MULTICAST(&address->to.v6.sin6_addr)
                             : IN_MULTICAST(ntohl(address->to.v4.sin_addr.s_addr));
    if (source && address->source.any.sa_family != address->to.any.sa_family)
        return "The source and the destination must both be IPv4, or both IPv6.";
    interface = interface ? text_trim(interface) : NULL;
    if (interface && (!address->multicast || !*interface || strlen(interface) >= IF_NAMESIZE))
        return "After '%' comes the name of the interface on which to join a multicast group.";
    TEXT_SET(address->interface, "%s", interface ? interface : "");
    return NULL;
}

bool stream_ends_equal(const union stream_end *a, const union stream_end *b)
{
    return a->any.sa_family == AF_INET6 ? IN6_ARE_ADDR_EQUAL(&a->v6.sin6_addr, &b->v6.sin6_addr)
                                        : a->v4.sin_addr.s_addr == b->v4.sin_addr.s_addr;
}
