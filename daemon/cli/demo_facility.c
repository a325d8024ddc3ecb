#include "daemon/cli/demo_facility.h"

#include <errno.h>
#include <glib.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/embedded.h"
#include "daemon/log.h"

extern const struct embedded_file daemon_files[];

static const struct {
    const char *id, *file;
} sites[] = {
    {"main", "demo.conf"}, {"studio-b", "demo-studio-b.conf"}, {"stadium", "demo-stadium.conf"}};

enum { SITES = COUNT_OF(sites) };

struct facility {
    union listen_address addresses[SITES];
    int listeners[SITES];
    pid_t processes[SITES];
};

static in_port_t *port_of(union listen_address *address)
{
    return address->any.sa_family == AF_INET6 ? &address->six.sin6_port : &address->four.sin_port;
}

/* All are open before any daemon starts, since each must be told the ports of the others. */
static bool open_listeners(struct facility *facility, union listen_address first)
{
    size_t port = ntohs(*port_of(&first));
    for (size_t i = 0; i < SITES; i++) {
        union listen_address *address = &facility->addresses[i];
        *address = first;
        *port_of(address) = htons((uint16_t)(port ? port + i : 0));
        if ((facility->listeners[i] = listen_open(address)) >= 0)
            continue;
        const char *cause = strerror(errno);
        log_line("cannot listen on %s: %s. Choose the first of three ports with --listen.",
                 listen_format(address).text, cause);
        while (i--)
            close(facility->listeners[i]);
        return false;
    }
    return true;
}

/* The site's file, with its name and the origins in place of its `site`, and the peers. */
static struct config *config_of(const struct facility *facility, size_t site)
{
    const char *file = embedded_find(daemon_files, sites[site].file)->data;
    const char *line = strstr(file, "\nsite = ") + 1;
    GString *text = g_string_new_len(file, line - file);
    g_string_append_printf(text, "site = %s\n", sites[site].id);
    struct listen_text own = listen_format(&facility->addresses[site]);
    for (size_t i = 0; i < SITES; i++) {
        struct listen_text address = listen_format(&facility->addresses[i]);
        g_string_append_printf(text, "allowed_origins = http://%s, http://localhost%s\n",
                               address.text, strrchr(address.text, ':'));
    }
    g_string_append_printf(text, "listen = %s%s", own.text, strchr(line, '\n'));
    for (size_t i = 0; i < SITES; i++)
        g_string_append_printf(text, "[peer %s]\nurl = http://%s\n", sites[i].id,
                               listen_format(&facility->addresses[i]).text);

    struct findings findings = {0};
    struct config *config = config_parse("demo", text->str, &findings);
    findings_print(&findings, stderr);
    findings_free(&findings);
    g_string_free(text, TRUE);
    return config;
}

static int run_site(const struct facility *facility, size_t site,
                    int (*run)(struct config *config, int listener))
{
    for (size_t i = 0; i < SITES; i++)
        if (i != site)
            close(facility->listeners[i]);
    struct config *config = config_of(facility, site);
    return config ? run(config, facility->listeners[site]) : EXIT_FAILURE;
}

/* A newcomer may have stopped one to see it hang. */
static void end_others(const struct facility *facility)
{
    for (size_t i = 1; i < SITES && facility->processes[i] > 0; i++) {
        kill(facility->processes[i], SIGTERM);
        kill(facility->processes[i], SIGCONT);
        waitpid(facility->processes[i], NULL, 0);
    }
}

int demo_facility_run(union listen_address first, int (*run)(struct config *config, int listener))
{
    struct facility facility = {.processes = {getpid()}};
    if (!open_listeners(&facility, first))
        return EXIT_FAILURE;
    for (size_t i = 1; i < SITES; i++) {
        facility.processes[i] = fork();
        if (facility.processes[i] == 0) {
            prctl(PR_SET_PDEATHSIG, SIGTERM);
            return getppid() == facility.processes[0] ? run_site(&facility, i, run) : EXIT_FAILURE;
        }
        if (facility.processes[i] < 0) {
            log_line("cannot start the daemon of %s: %s", sites[i].id, strerror(errno));
            end_others(&facility);
            return EXIT_FAILURE;
        }
    }
    printf("The facility's wall: http://%s/\n"
           "To see %s hang: kill -STOP %d. To bring it back: kill -CONT %d\n",
           listen_format(&facility.addresses[0]).text, sites[1].id, facility.processes[1],
           facility.processes[1]);
    fflush(stdout);
    int status = run_site(&facility, 0, run);
    end_others(&facility);
    return status;
}
