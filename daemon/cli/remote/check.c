/* A plugin for Nagios, Icinga and their kin: one line, performance data, and an exit status. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/cli.h"
#include "daemon/cli/remote/client.h"

enum { HOSTNAME, PORT, SSL, URL, TOKEN, TIMEOUT, CHANNEL, GROUP, VERSION };
enum { USUAL_TIMEOUT_S = 10, MAX_TIMEOUT_S = 3600 };
enum verdict { OK, WARNING, CRITICAL, UNKNOWN };

static const char *const verdict_names[] = {"OK", "WARNING", "CRITICAL", "UNKNOWN"};

/* A '|' would start the performance data. */
static void print_text(const char *text)
{
    char *copy = text_make_printable(alloc_string(text));
    for (char *bar; (bar = strchr(copy, '|'));)
        *bar = '/';
    fputs(copy, stdout);
    free(copy);
}

static int print_verdict(enum verdict verdict, const char *why)
{
    printf("SDI %s - ", verdict_names[verdict]);
    print_text(why);
    putchar('\n');
    return (int)verdict;
}

/* Nagios shows only standard output. */
static int misuse(const char *message)
{
    return print_verdict(UNKNOWN, message);
}

static bool is_chosen(json_t *channel, const char *const *values)
{
    json_t *groups = json_object_get(channel, "groups");
    bool in_group = !values[GROUP];
    for (size_t i = 0; !in_group && i < json_array_size(groups); i++) {
        const char *group = json_string_value(json_array_get(groups, i));
        in_group = group && strcasecmp(group, values[GROUP]) == 0;
    }
    return in_group &&
           (!values[CHANNEL] || strcasecmp(client_text(channel, "id", ""), values[CHANNEL]) == 0);
}

/* The daemon's own alarms concern every channel, a device's all of its channels, and a lost pair
 * both of its legs. */
static bool is_about(json_t *alarm, json_t *channels)
{
    bool of_channel = client_text(alarm, "channel", NULL);
    const char *subject = client_text(alarm, of_channel ? "channel" : "device", NULL);
    bool of_both_legs = text_equal(client_text(alarm, "type", NULL), "pair_lost");
    for (size_t i = 0; subject && i < json_array_size(channels); i++) {
        json_t *channel = json_array_get(channels, i);
        if (text_equal(client_text(channel, of_channel ? "id" : "device", NULL), subject) ||
            (of_both_legs &&
             text_equal(client_text(json_object_get(channel, "pair"), "partner", NULL), subject)))
            return true;
    }
    return !subject;
}

static enum verdict verdict_of(json_t *alarm)
{
    const char *severity = client_text(alarm, "severity", "");
    if (json_is_true(json_object_get(alarm, "silenced")) || strcmp(severity, "info") == 0)
        return OK;
    return strcmp(severity, "critical") == 0 ? CRITICAL : WARNING;
}

static void print_alarm(json_t *alarm, bool in_full)
{
    print_text(client_text(alarm, "channel", client_text(alarm, "device", "sdimon")));
    fputs(": ", stdout);
    print_text(client_text(alarm, "title", ""));
    if (!in_full)
        return;
    fputs(" (", stdout);
    print_text(client_text(alarm, "detail", ""));
    puts(json_is_true(json_object_get(alarm, "silenced")) ? "; silenced)" : ")");
}

static void print_figures(json_t *channels, size_t locked, size_t alarms)
{
    static const char *const counts[] = {"crc", "lock_losses", "errored_seconds"};
    printf(" | locked=%zu;;;0;%zu alarms=%zu;;;0", locked, json_array_size(channels), alarms);
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        json_int_t sum = 0;
        bool known = false;
        for (size_t i = 0; i < json_array_size(channels); i++) {
            json_t *count =
                json_object_get(json_object_get(json_array_get(channels, i), "errors"), counts[c]);
            sum += json_integer_value(count);
            known |= json_is_integer(count);
        }
        if (known)
            printf(" %s=%" JSON_INTEGER_FORMAT "c", counts[c], sum);
    }
    putchar('\n');
}

static bool is_in_test_mode(json_t *channel)
{
    json_t *faults = json_object_get(channel, "faults");
    for (size_t i = 0; i < json_array_size(faults); i++) {
        const char *fault = client_text(json_array_get(faults, i), "type", NULL);
        if (text_equal(fault, "loopback") || text_equal(fault, "test_pattern"))
            return true;
    }
    return false;
}

struct tally {
    size_t locked; /* to a real signal */
    size_t in_test_mode, unwatched;
};

static struct tally count_channels(json_t *channels)
{
    struct tally tally = {0};
    for (size_t i = 0; i < json_array_size(channels); i++) {
        json_t *channel = json_array_get(channels, i);
        const char *state = client_text(channel, "state", "");
        if (strcmp(state, "disabled") == 0)
            tally.unwatched++;
        else if (is_in_test_mode(channel))
            tally.in_test_mode++;
        else if (strcmp(state, "locked") == 0)
            tally.locked++;
    }
    return tally;
}

static int report(json_t *channels, json_t *alarms)
{
    enum verdict verdict = OK;
    json_t *worst = NULL;
    size_t count = json_array_size(alarms);
    for (size_t i = 0; i < count; i++) {
        if (verdict_of(json_array_get(alarms, i)) > verdict) {
            worst = json_array_get(alarms, i);
            verdict = verdict_of(worst);
        }
    }
    struct tally tally = count_channels(channels);
    bool watching = tally.unwatched < json_array_size(channels);
    if (!watching && verdict == OK)
        verdict = WARNING;
    printf("SDI %s - ", verdict_names[verdict]);
    if (worst) {
        print_alarm(worst, false);
        if (count > 1)
            printf(", and %zu more", count - 1);
        fputs("; ", stdout);
    }
    printf("%s%zu of %zu locked", watching ? "" : "no channel is watched; ", tally.locked,
           json_array_size(channels));
    if (tally.in_test_mode)
        printf(", %zu in test mode", tally.in_test_mode);
    if (tally.unwatched)
        printf(", %zu disabled", tally.unwatched);
    print_figures(channels, tally.locked, count);
    for (size_t i = 0; i < count; i++)
        print_alarm(json_array_get(alarms, i), true);
    return (int)verdict;
}

static int judge(json_t *all, json_t *active, const char *const *values)
{
    json_t *channels = json_array(), *alarms = json_array(), *item;
    size_t i;
    json_array_foreach (json_object_get(all, "channels"), i, item)
        if (is_chosen(item, values))
            json_array_append(channels, item);
    json_array_foreach (json_object_get(active, "alarms"), i, item)
        if (is_about(item, channels))
            json_array_append(alarms, item);
    int status = !json_array_size(channels) && (values[CHANNEL] || values[GROUP])
                     ? print_verdict(UNKNOWN, "there is no such channel")
                     : report(channels, alarms);
    json_decref(channels);
    json_decref(alarms);
    return status;
}

static void on_timeout(int signal)
{
    static const char line[] = "SDI CRITICAL - the daemon did not answer within the timeout\n";
    (void)signal;
    ssize_t written = write(STDOUT_FILENO, line, sizeof line - 1);
    (void)written;
    _exit(CRITICAL);
}

static int query_daemon(const char *url, unsigned timeout_s, const char *const *values)
{
    /* The signal bounds all requests together, and a name lookup that libcurl would wait for. */
    struct client client = {.url = url, .token = values[TOKEN], .timeout_s = timeout_s + 1L};
    signal(SIGALRM, on_timeout);
    alarm(timeout_s);
    /* A daemon whose polling has stalled raises nothing, and so would pass for well. */
    json_t *health = client_get(&client, "/healthz");
    json_t *all = health ? client_get(&client, "/api/v1/channels") : NULL;
    json_t *active = all ? client_get(&client, "/api/v1/alarms") : NULL;
    alarm(0);
    /* A proxy answers 502 or 504 for a daemon that is dead. */
    bool down = client.unreachable || client.status >= 500;
    int status = active ? judge(all, active, values)
                        : print_verdict(down ? CRITICAL : UNKNOWN, client.error);
    json_decref(health);
    json_decref(all);
    json_decref(active);
    return status;
}

/* Leaves `number` alone where the option is absent. */
static bool read_number(const char *value, uint64_t limit, uint64_t *number)
{
    return !value || (text_to_number(value, number) && *number >= 1 && *number <= limit);
}

static char *url_of(const char *host, uint64_t port, bool tls)
{
    bool bare_ipv6 = strchr(host, ':') && *host != '[';
    return alloc_printf("http%s://%s%s%s:%u", tls ? "s" : "", bare_ipv6 ? "[" : "", host,
                        bare_ipv6 ? "]" : "", (unsigned)port);
}

static int run(const struct cli_arguments *arguments)
{
    const char *const *values = arguments->values;
    const char *host = values[HOSTNAME] ? values[HOSTNAME] : "127.0.0.1";
    uint64_t port = 8352, timeout_s = USUAL_TIMEOUT_S;
    if (values[VERSION]) {
        puts("sdimon check v" SDIMON_VERSION " (sdimon " SDIMON_VERSION ")");
        return UNKNOWN; /* as with the Monitoring Plugins: nothing was checked */
    }
    if (!read_number(values[PORT], UINT16_MAX, &port))
        return misuse("--port takes a number from 1 to 65535.");
    if (!read_number(values[TIMEOUT], MAX_TIMEOUT_S, &timeout_s))
        return misuse("--timeout takes whole seconds, from 1 to 3600.");
    if (!*host || strpbrk(host, "/@?# ") ||
        (strchr(host, ':') && strchr(host, ':') == strrchr(host, ':')))
        return misuse("--hostname takes a name or an address alone. See --port and --url.");
    if (!values[HOSTNAME] && !values[PORT] && !values[SSL])
        return query_daemon(values[URL], (unsigned)timeout_s, values);
    if (values[URL])
        return misuse("--url cannot go with --hostname, --port or --ssl.");
    char *url = url_of(host, port, values[SSL]);
    int status = query_daemon(url, (unsigned)timeout_s, values);
    free(url);
    return status;
}

const struct cli_command cli_check = {
    .name = "check",
    .operands = "",
    .summary = "Judge a running daemon's alarms, as a Nagios plugin",
    .options = {[HOSTNAME] = {"hostname", "HOST",
                              "The daemon's name or address, in place of --url"},
                [PORT] = {"port", "PORT", "Its port; 8352 by default"},
                [SSL] = {"ssl", NULL, "Speak HTTPS to it"},
                [URL] = {"url", "URL", CLIENT_URL_HELP},
                [TOKEN] = {"token", "TOKEN", CLIENT_TOKEN_HELP},
                [TIMEOUT] = {"timeout", "SECONDS", "CRITICAL after this long; 10 by default"},
                [CHANNEL] = {"channel", "ID", "Only this channel"},
                [GROUP] = {"group", "ID", "Only this group's channels"},
                [VERSION] = {"version", NULL, "Print the version"}},
    .run = run,
    .letters = {[HOSTNAME] = 'H',
                [PORT] = 'p',
                [SSL] = 'S',
                [URL] = 'u',
                [TIMEOUT] = 't',
                [VERSION] = 'V'},
    .misuse = misuse,
};
