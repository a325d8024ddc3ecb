#include "daemon/cli/signal/signal_output.h"

#include <errno.h>
#include <net/if.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/capture/pcap_writer.h"
#include "daemon/clock.h"
#include "daemon/log.h"

enum { BATCH_PACKETS = 16, FILE_BUFFER_BYTES = 256 * 1024 };

/* Further behind than this, catching up would be a burst that no receiver can hold. */
#define MAX_LAG_NS (20 * NS_PER_MS)

struct signal_output {
    const char *name;
    int error;

    FILE *file;
    struct pcap_writer *pcap;
    char buffer[FILE_BUFFER_BYTES];

    int socket;
    bool segments; /* the kernel cuts a batch into its packets */
    union listen_address address;
    struct listen_text address_text;
    int64_t start_ns, lost_ns;
    unsigned queued;
    uint8_t packets[BATCH_PACKETS][SDI_PACKET_BYTES];
};

struct signal_output *signal_output_to_file(const char *path, enum sdi_encoding encoding)
{
    bool piped = strcmp(path, "-") == 0;
    FILE *file = piped ? stdout : fopen(path, "wb");
    if (!file) {
        log_line("cannot write %s: %s", path, strerror(errno));
        return NULL;
    }
    struct signal_output *output = alloc_zeroed(1, sizeof *output);
    output->name = piped ? "standard output" : path;
    output->file = file;
    setvbuf(file, output->buffer, _IOFBF, sizeof output->buffer);
    if (encoding == SDI_ST2022)
        output->pcap = pcap_writer_open(file);
    return output;
}

static bool set_number(int socket, int level, int option, int value)
{
    return setsockopt(socket, level, option, &value, sizeof value) == 0;
}

static bool set_path(int socket, const struct signal_destination *destination)
{
    bool six = destination->address.any.sa_family == AF_INET6;
    int level = six ? IPPROTO_IPV6 : IPPROTO_IP, hops = destination->hops;
    if (hops && !(set_number(socket, level, six ? IPV6_MULTICAST_HOPS : IP_MULTICAST_TTL, hops) &&
                  set_number(socket, level, six ? IPV6_UNICAST_HOPS : IP_TTL, hops)))
        return false;
    if (!destination->interface)
        return true;
    struct ip_mreqn request = {.imr_ifindex = (int)if_nametoindex(destination->interface)};
    if (!request.imr_ifindex)
        return false;
    return six ? set_number(socket, level, IPV6_MULTICAST_IF, request.imr_ifindex)
               : setsockopt(socket, level, IP_MULTICAST_IF, &request, sizeof request) == 0;
}

struct signal_output *signal_output_to_network(const struct signal_destination *destination)
{
    struct signal_output *output = alloc_zeroed(1, sizeof *output);
    output->address = destination->address;
    output->address_text = listen_format(&output->address);
    output->name = output->address_text.text;
    /* Not connected, so that a receiver that comes and goes is no error. */
    output->socket = socket(output->address.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (output->socket >= 0 && set_path(output->socket, destination)) {
        output->segments = set_number(output->socket, SOL_UDP, UDP_SEGMENT, SDI_PACKET_BYTES);
        return output;
    }
    log_line("cannot send to %s%s%s: %s", output->name, destination->interface ? " through " : "",
             destination->interface ? destination->interface : "", strerror(errno));
    if (output->socket >= 0)
        close(output->socket);
    free(output);
    return NULL;
}

/* Some links cannot segment, such as one without checksum offload. */
static void send_whole_batch(struct signal_output *output)
{
    if (sendto(output->socket, output->packets, output->queued * (size_t)SDI_PACKET_BYTES, 0,
               &output->address.any, sizeof output->address) >= 0)
        output->queued = 0;
    else if (errno != EINTR)
        output->segments = !set_number(output->socket, SOL_UDP, UDP_SEGMENT, 0);
}

static void send_batch(struct signal_output *output)
{
    if (output->segments && output->queued)
        send_whole_batch(output);
    struct iovec parts[BATCH_PACKETS];
    struct mmsghdr messages[BATCH_PACKETS];
    for (unsigned i = 0; i < output->queued; i++) {
        parts[i] = (struct iovec){output->packets[i], SDI_PACKET_BYTES};
        messages[i].msg_hdr = (struct msghdr){.msg_name = &output->address,
                                              .msg_namelen = sizeof output->address,
                                              .msg_iov = &parts[i],
                                              .msg_iovlen = 1};
    }
    for (unsigned done = 0; done < output->queued && !output->error;) {
        int sent = sendmmsg(output->socket, messages + done, output->queued - done, 0);
        if (sent >= 0)
            done += (unsigned)sent;
        else if (errno != EINTR)
            output->error = errno;
    }
    output->queued = 0;
}

static void wait_until(struct signal_output *output, int64_t due_ns)
{
    int64_t now = clock_now().mono_ns;
    if (!output->start_ns)
        output->start_ns = now - due_ns;
    int64_t lag = now - output->start_ns - output->lost_ns - due_ns;
    if (lag < 0)
        clock_sleep(-lag);
    else if (lag > MAX_LAG_NS)
        output->lost_ns += lag - MAX_LAG_NS;
}

void signal_output_take(void *context, const uint8_t *bytes, size_t size, int64_t due_ns)
{
    struct signal_output *output = context;
    if (output->error)
        return;
    if (!output->file) {
        memcpy(output->packets[output->queued++], bytes, SDI_PACKET_BYTES);
        if (output->queued == BATCH_PACKETS) {
            wait_until(output, due_ns);
            send_batch(output);
        }
        return;
    }
    if (output->pcap)
        pcap_writer_add(output->pcap, bytes, size, due_ns);
    else
        fwrite(bytes, 1, size, output->file);
    if (ferror(output->file))
        output->error = errno;
}

bool signal_output_has_failed(const struct signal_output *output)
{
    return output->error;
}

bool signal_output_close(struct signal_output *output)
{
    const char *verb = output->file ? "write" : "send to";
    if (output->pcap)
        pcap_writer_close(output->pcap);
    if (output->file) {
        bool failed = ferror(output->file);
        if ((fclose(output->file) != 0 || failed) && !output->error)
            output->error = errno;
    } else {
        send_batch(output);
        close(output->socket);
    }
    if (output->lost_ns)
        log_line("the stream fell %.3f s behind real time: the machine or its link was too busy",
                 (double)output->lost_ns / 1e9);
    if (output->error)
        log_line("cannot %s %s: %s", verb, output->name, strerror(output->error));
    bool done = !output->error;
    free(output);
    return done;
}
