/* The store's state, shared by store.c and store_thread.c alone.
 *
 * Ownership and threading: as in store.h. */
#pragma once

#include <pthread.h>

#include "core/store/read/readers.h"
#include "core/store/store_health.h"
#include "core/store/write/writer.h"

/* A start that does not have to wait for the disk goes from the first straight to the last. */
enum store_phase {
    STORE_OPENING,
    STORE_OPENED,     /* `last_run` is there */
    STORE_JOINED,     /* it takes the records of a run that began without it */
    STORE_REMEMBERED, /* `last_run.memory` is up to date with those, and waits to be taken */
    STORE_RUNNING
};

struct store {
    size_t max_queued;
    void (*on_progress)(void *context);
    void *context;
    const struct plant *plant;
    char *path;
    struct writer *writer;
    struct readers *readers;
    pthread_t thread;
    int64_t started_ms;

    /* The appending thread's own. */
    struct packed_queue unpublished;
    bool overflowing;
    int64_t overflow_since_ms;
    uint64_t events_lost;
    char gap_text[NOTE_SIZE];

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t work, progress;
    enum store_phase phase;
    bool begun, refused, finished;
    struct last_run last_run;
    int64_t id_before_run, alarm_id_before_run; /* constant once it has begun */
    struct packed_queue queued;
    size_t reserved_bytes; /* for `queued`, and for the batch that changes places with it */
    int64_t queued_since_ns;
    uint64_t appended, committed;
    int64_t last_event_id;
    struct retention retention;
    bool stopping;
    struct store_health health;
    struct moment now; /* of the latest record */
    bool lagging;      /* a reader has waited in vain for the commit in hand */
    bool suspect;      /* something that looks like damage was met */
    bool moved;        /* the file is not at its path, and readers are suspended */
    int64_t recover_from_ns, troubled_until_ns;
    const char *trouble;             /* until then */
    char quarantine_name[NAME_SIZE]; /* until the gap is taken */
};

/* The writer thread. */
void *store_run_thread(void *context);
