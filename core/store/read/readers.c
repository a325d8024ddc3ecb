#include "core/store/read/readers.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/moment.h"
#include "core/store/read/query.h"
#include "core/store/recover/damage.h"

enum { MAX_READERS = 3 };
#define STUCK_AFTER_NS (5 * NS_PER_S)

struct readers {
    const char *path;
    pthread_mutex_t lock; /* guards all below, and is never held while the disk is asked */
    pthread_cond_t changed;
    sqlite3 *idle[MAX_READERS];
    size_t idle_count, lent;
    bool suspended;
    struct timespec stuck_at; /* unless something changes before */
};

struct readers *readers_create(const char *path)
{
    struct readers *readers = alloc_zeroed(1, sizeof *readers);
    readers->path = path;
    pthread_mutex_init(&readers->lock, NULL);
    deadline_init_condition(&readers->changed);
    return readers;
}

void readers_free(struct readers *readers)
{
    readers_suspend(readers);
    pthread_cond_destroy(&readers->changed);
    pthread_mutex_destroy(&readers->lock);
    free(readers);
}

static void note_change(struct readers *readers)
{
    readers->stuck_at = deadline_after(STUCK_AFTER_NS);
    pthread_cond_broadcast(&readers->changed);
}

static void end_loan(struct readers *readers, sqlite3 *kept)
{
    pthread_mutex_lock(&readers->lock);
    if (kept)
        readers->idle[readers->idle_count++] = kept;
    readers->lent--;
    note_change(readers);
    pthread_mutex_unlock(&readers->lock);
}

static bool may_lend(const struct readers *readers)
{
    return !readers->suspended && readers->lent < MAX_READERS;
}

sqlite3 *readers_borrow(struct readers *readers)
{
    pthread_mutex_lock(&readers->lock);
    while (!may_lend(readers) && !deadline_has_passed(readers->stuck_at)) {
        struct timespec deadline = readers->stuck_at;
        pthread_cond_timedwait(&readers->changed, &readers->lock, &deadline);
    }
    bool lending = may_lend(readers);
    sqlite3 *reader = lending && readers->idle_count ? readers->idle[--readers->idle_count] : NULL;
    if (lending) {
        readers->lent++;
        note_change(readers);
    }
    pthread_mutex_unlock(&readers->lock);
    if (lending && !reader && !(reader = query_connect(readers->path)))
        end_loan(readers, NULL);
    return reader;
}

bool readers_give_back(struct readers *readers, sqlite3 *reader)
{
    bool damaged = damage_was_met(reader);
    /* A connection never forgets a fault of the disk, which would excuse any later damage. */
    bool spoilt = damaged || damage_disk_error(reader);
    if (spoilt)
        sqlite3_close(reader);
    end_loan(readers, spoilt ? NULL : reader);
    return damaged;
}

void readers_suspend(struct readers *readers)
{
    pthread_mutex_lock(&readers->lock);
    readers->suspended = true;
    note_change(readers);
    while (readers->lent)
        pthread_cond_wait(&readers->changed, &readers->lock);
    size_t count = readers->idle_count;
    readers->idle_count = 0;
    pthread_mutex_unlock(&readers->lock);
    for (size_t i = 0; i < count; i++)
        sqlite3_close(readers->idle[i]);
}

void readers_resume(struct readers *readers)
{
    pthread_mutex_lock(&readers->lock);
    readers->suspended = false;
    note_change(readers);
    pthread_mutex_unlock(&readers->lock);
}
