/* Server-sent event streams. Each keeps only its place in the events, so a slow client costs no
 * memory: it catches up from the backlog, or from the history.
 *
 * Ownership: a stream is freed with its response. Threading: the server's thread. */
#pragma once

#include "api/state/state.h"

/* Lets every idle stream look for new events; with `keepalive`, those without any send a comment.
 */
void streams_wake(struct api_state *api, bool keepalive);
void streams_wake_live(struct api_state *api); /* only those that get verdicts */

/* Ends those whose client may no longer read, or whose channel has gone. */
void streams_review(struct api_state *api);
