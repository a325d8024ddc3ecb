/* The earliest outages of any number of channels, a page at a time.
 *
 * Ownership: outage_page_free() frees the outages and their notes. Threading: the reader's. */
#pragma once

#include <glib.h>

#include "core/store/read/channel_reader.h"
#include "core/store/report/periods.h"

struct outage_note {
    const char *kind; /* "note" or "acknowledgement" */
    int64_t time_ms;
    char *by, *text;
};

struct outage {
    struct period period; /* cut to the page's */
    const char *channel;  /* its id, which is borrowed */
    const void *owner;    /* whatever the caller gave with that */
    bool began_before;
    enum channel_state cause; /* the state that took most of it */
    const char *ended_by;     /* a state, "maintenance" or "idle"; NULL if it reaches the end */
    int64_t notes_until_ms;   /* an hour after it, or the start of the next */

    /* From outage_notes_read(). */
    int64_t incident; /* 0 if it raised no alarm */
    char *incident_cause;
    GArray *notes; /* of outage_note, or NULL */
};

/* A place in the order of outages: by their start, and then by their channel's id. */
struct outage_cursor {
    int64_t from_ms;
    char channel[ID_SIZE];
};

struct outage_page {
    struct period period;
    struct outage_cursor after;
    size_t limit;
    GArray *outages;
    int64_t horizon_ms; /* an outage that starts later cannot be on the page */
    bool has_more;
};

/* A cursor whose channel is empty asks for the first page. */
struct outage_page outage_page_make(struct period period, struct outage_cursor after, size_t limit);

/* Adds those of the reader's channel. */
void outage_page_read(struct outage_page *page, struct channel_reader *reader, const char *channel,
                      const void *owner);

/* After the last channel: puts them in order, and cuts them to the limit. */
void outage_page_finish(struct outage_page *page);
void outage_page_free(struct outage_page *page);

static inline struct outage *outage_at(const struct outage_page *page, size_t index)
{
    return &g_array_index(page->outages, struct outage, index);
}
