#include "core/hal/regs/bus/etherbone/address.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

struct lookup_task {
    int descriptor;
    char *host;
};

static bool is_one_host(struct in_addr ip)
{
    uint32_t first_byte = ntohl(ip.s_addr) >> 24;
    return first_byte != 0 && first_byte < 224;
}

static const char *parse_host(const char *host, struct in_addr *ip)
{
    for (const char *at = host; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("-._", *at))
            return "The host must be a name or an IPv4 address.";
    struct in_addr loose; /* the resolver would read 010 as octal, and 10.1 as 10.0.0.1 */
    if (host[strspn(host, "0123456789.")] && !inet_aton(host, &loose))
        return NULL;
    if (inet_pton(AF_INET, host, ip) != 1)
        return "An IPv4 address is four numbers up to 255, without leading zeros.";
    return is_one_host(*ip) ? NULL : "The address must be that of one board.";
}

const char *etherbone_address_parse(const char *text, struct etherbone_address *address)
{
    *address = (struct etherbone_address){0};
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text)
        return "Write HOST:PORT, such as 192.168.1.50:1234.";
    if ((size_t)(colon - text) >= sizeof address->host)
        return "A host's name has at most 253 characters.";
    char host[sizeof address->host] = "";
    memcpy(host, text, (size_t)(colon - text));
    TEXT_SET(address->host, "%s", text_trim(host));

    uint64_t port;
    if (!text_to_number(colon + 1 + strspn(colon + 1, " \t"), &port) || !port || port > UINT16_MAX)
        return "The port must be a number from 1 to 65535.";
    address->port = (uint16_t)port;
    return parse_host(address->host, &address->ip);
}

static void *look_up(void *context)
{
    struct lookup_task *lookup_task = context;
    struct addrinfo wanted = {.ai_family = AF_INET, .ai_socktype = SOCK_DGRAM}, *found;
    struct etherbone_lookup answer = {.error =
                                          getaddrinfo(lookup_task->host, NULL, &wanted, &found)};
    if (!answer.error) {
        answer.ip = ((const struct sockaddr_in *)found->ai_addr)->sin_addr;
        answer.error = is_one_host(answer.ip) ? 0 : EAI_NODATA;
        freeaddrinfo(found);
    }
    send(lookup_task->descriptor, &answer, sizeof answer,
         MSG_NOSIGNAL); /* fails if no one waits for it */
    close(lookup_task->descriptor);
    free(lookup_task->host);
    free(lookup_task);
    return NULL;
}

int etherbone_lookup_start(const char *host)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    struct lookup_task *lookup_task = alloc_zeroed(1, sizeof *lookup_task);
    *lookup_task = (struct lookup_task){ends[1], alloc_string(host)};

    pthread_t thread;
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&thread, NULL, look_up, lookup_task);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!error) {
        pthread_detach(thread);
        return ends[0];
    }
    close(ends[0]);
    close(ends[1]);
    free(lookup_task->host);
    free(lookup_task);
    errno = error;
    return -1;
}

bool etherbone_lookup_take(int descriptor, struct etherbone_lookup *answer)
{
    return recv(descriptor, answer, sizeof *answer, 0) == (ssize_t)sizeof *answer;
}
