/* Keeps an AgentX session with a master agent, and connects again whenever it is lost.
 *
 * Net-SNMP's own agent library is not used: it blocks while a master hangs, shares its globals with
 * the thread that sends traps, and loads Perl into every daemon.
 *
 * Ownership: it borrows the loop and the server's state. Threading: the server's thread. */
#pragma once

#include <uv.h>

#include "api/snmp/master_address.h"
#include "api/state/state.h"

struct subagent_status {
    struct master_address master;
    bool connected;          /* and the tables are registered */
    int64_t since_ms;        /* when that last changed */
    char error[DETAIL_SIZE]; /* why it is not; empty during the first attempt */
    uint64_t sessions, requests;
};

/* Starts, stops or moves `api->subagent`, as `master` asks. Call it after each change of plant,
 * and with an empty address before the loop is closed. */
void subagent_configure(struct api_state *api, uv_loop_t *loop,
                        const struct master_address *master);

const struct subagent_status *subagent_status(const struct subagent *subagent);
