#include "daemon/notify/outbox/outbox.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"
#include "daemon/notify/outbox/outbox_file.h"
#include "daemon/notify/worker.h"

#define FLUSH_TIMEOUT_NS (100 * NS_PER_MS)
#define HUNG_AFTER_NS (10 * NS_PER_S)
#define RETRY_NS (2 * NS_PER_S)
#define READ_TIMEOUT_NS (5 * NS_PER_S)
/* Long enough for an alarm to tell people. */
#define MOVED_TROUBLE_NS (60 * NS_PER_S)

/* Past this, the whole file is written anew, so that a hung disk costs no more memory. */
enum { MAX_UNWRITTEN = 65536 };

struct outbox {
    struct moment (*now)(void);
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
    struct outbox_file file; /* the worker's */

    /* Under the worker's lock, reference counts included. */
    struct worker worker;
    json_t *entries;
    json_t *unwritten;
    bool replace; /* the file needs all of `entries` */
    bool failing;
    bool opened; /* it has been read, or is in use without that */
    uint64_t applied, written;

    _Atomic int64_t writing_since_ns; /* 0 between writes */
    _Atomic int64_t moved_ns;         /* 0 until its file is */
    pthread_mutex_t error_lock;
    char error[DETAIL_SIZE];
};

static int64_t now_ns(const struct outbox *outbox)
{
    return outbox->now().mono_ns;
}

static void note_result(struct outbox *outbox, bool good)
{
    if (!good && !outbox->failing)
        outbox->log("cannot use the outbox %s: %s. Messages wait in memory.", outbox->file.path,
                    outbox->file.error);
    else if (good && outbox->failing)
        outbox->log("the outbox %s works again", outbox->file.path);
    outbox->failing = !good;
    outbox->replace |= !good;
    pthread_mutex_lock(&outbox->error_lock);
    TEXT_SET(outbox->error, "%s", good ? "" : outbox->file.error);
    pthread_mutex_unlock(&outbox->error_lock);
}

/* With the lock held, which it lets go of meanwhile. */
static void write_batch(struct outbox *outbox)
{
    bool replace = outbox->replace;
    uint64_t goal = outbox->applied;
    json_t *batch = alloc_check(json_copy(replace ? outbox->entries : outbox->unwritten));
    json_object_clear(outbox->unwritten);
    outbox->replace = false;
    outbox->writing_since_ns = now_ns(outbox);
    worker_unlock(&outbox->worker);
    bool good = outbox_file_write(&outbox->file, batch, replace);
    worker_lock(&outbox->worker);
    outbox->writing_since_ns = 0;
    json_decref(batch);
    note_result(outbox, good);
    if (good)
        outbox->written = goal;
    pthread_cond_broadcast(&outbox->worker.changed);
}

/* With the lock held, which it lets go of meanwhile. */
static void read_file(struct outbox *outbox)
{
    json_t *entries = alloc_check(json_object());
    outbox->writing_since_ns = now_ns(outbox);
    worker_unlock(&outbox->worker);
    bool good = outbox_file_read(&outbox->file, entries);
    worker_lock(&outbox->worker);
    outbox->writing_since_ns = 0;
    if (outbox->opened) {
        outbox->log("dropped %zu entries from the outbox, which was read too late",
                    json_object_size(entries));
        outbox->replace = true;
    } else {
        json_object_update(outbox->entries, entries);
    }
    json_decref(entries);
    outbox->opened = true;
    note_result(outbox, good);
    pthread_cond_broadcast(&outbox->worker.changed);
}

/* With the lock held, which it lets go of meanwhile. */
static void check_file(struct outbox *outbox)
{
    worker_unlock(&outbox->worker);
    bool moved = outbox_file_close_if_moved(&outbox->file);
    worker_lock(&outbox->worker);
    if (!moved)
        return;
    outbox->log(NOTIFY_OUTBOX_MOVED_TEXT);
    outbox->moved_ns = now_ns(outbox);
    outbox->replace = true;
}

static void *write_behind(void *context)
{
    struct outbox *outbox = context;
    int64_t retry_ns = 0;
    worker_lock(&outbox->worker);
    read_file(outbox);
    for (bool last = false; !last;) {
        check_file(outbox);
        last = outbox->worker.stopping;
        bool behind = outbox->replace || json_object_size(outbox->unwritten);
        if (behind && (last || now_ns(outbox) >= retry_ns)) {
            write_batch(outbox);
            retry_ns = outbox->failing ? now_ns(outbox) + RETRY_NS : 0;
        } else if (!last) {
            worker_wait(&outbox->worker, RETRY_NS / 2);
        }
    }
    worker_unlock(&outbox->worker);
    return NULL;
}

static bool has_owner(const struct notify_options *options, const char *key)
{
    size_t length = strcspn(key, "/");
    for (size_t i = 0; i < options->count; i++) {
        const char *id = options->notifiers[i].id;
        if (strlen(id) == length && strncmp(id, key, length) == 0)
            return true;
    }
    return false;
}

void outbox_remove_orphans(struct outbox *outbox, const struct notify_options *options)
{
    const char *key;
    json_t *value, *orphans = alloc_check(json_object());
    worker_lock(&outbox->worker);
    json_object_foreach (outbox->entries, key, value)
        if (!has_owner(options, key))
            json_object_set_new(orphans, key, json_null());
    worker_unlock(&outbox->worker);
    if (json_object_size(orphans))
        outbox->log("dropped %zu entries from the outbox, whose notifiers are gone",
                    json_object_size(orphans));
    outbox_apply(outbox, orphans);
    json_decref(orphans);
}

struct outbox *outbox_open(const struct notify_options *options)
{
    struct outbox *outbox = alloc_zeroed(1, sizeof *outbox);
    outbox->now = options->now;
    outbox->log = options->log;
    outbox->file.path = options->outbox_path;
    outbox->entries = alloc_check(json_object());
    outbox->unwritten = alloc_check(json_object());
    pthread_mutex_init(&outbox->error_lock, NULL);
    worker_init(&outbox->worker);
    worker_start(&outbox->worker, write_behind, outbox);
    struct timespec deadline = deadline_after(READ_TIMEOUT_NS);
    worker_lock(&outbox->worker);
    while (!outbox->opened && !deadline_has_passed(deadline))
        worker_wait(&outbox->worker, FLUSH_TIMEOUT_NS);
    outbox->opened = true;
    worker_unlock(&outbox->worker);
    outbox_remove_orphans(outbox, options);
    return outbox;
}

void outbox_close(struct outbox *outbox)
{
    worker_stop(&outbox->worker);
    worker_free(&outbox->worker);
    outbox_file_close(&outbox->file);
    pthread_mutex_destroy(&outbox->error_lock);
    json_decref(outbox->entries);
    json_decref(outbox->unwritten);
    free(outbox);
}

void outbox_apply(struct outbox *outbox, json_t *changes)
{
    if (!json_object_size(changes))
        return;
    const char *key;
    json_t *value;
    worker_lock(&outbox->worker);
    json_object_foreach (changes, key, value) {
        json_t *copy = json_copy(value);
        if (json_is_null(copy))
            json_object_del(outbox->entries, key);
        else
            json_object_set(outbox->entries, key, copy);
        json_object_set_new(outbox->unwritten, key, copy);
    }
    outbox->replace |= json_object_size(outbox->unwritten) > MAX_UNWRITTEN;
    if (outbox->replace)
        json_object_clear(outbox->unwritten);
    outbox->applied++;
    worker_wake(&outbox->worker);
}

char *outbox_get(struct outbox *outbox, const char *key)
{
    worker_lock(&outbox->worker);
    const char *text = json_string_value(json_object_get(outbox->entries, key));
    char *copy = text ? alloc_string(text) : NULL;
    worker_unlock(&outbox->worker);
    return copy;
}

json_t *outbox_list(struct outbox *outbox, const char *prefix)
{
    const char *key;
    json_t *value, *list = alloc_check(json_object());
    worker_lock(&outbox->worker);
    json_object_foreach (outbox->entries, key, value)
        if (strncmp(key, prefix, strlen(prefix)) == 0)
            json_object_set_new(list, key, json_copy(value));
    worker_unlock(&outbox->worker);
    return list;
}

void outbox_flush(struct outbox *outbox)
{
    worker_lock(&outbox->worker);
    int64_t since_ns = outbox->writing_since_ns;
    int64_t until_ns = (since_ns ? since_ns : now_ns(outbox)) + FLUSH_TIMEOUT_NS;
    uint64_t goal = outbox->applied;
    for (int64_t left_ns;
         outbox->written < goal && !outbox->failing && (left_ns = until_ns - now_ns(outbox)) > 0;)
        worker_wait(&outbox->worker, left_ns);
    worker_unlock(&outbox->worker);
}

void outbox_trouble(struct outbox *outbox, char why[DETAIL_SIZE])
{
    int64_t since_ns = outbox->writing_since_ns;
    bool hung = since_ns && now_ns(outbox) - since_ns > HUNG_AFTER_NS;
    bool lately_moved = outbox->moved_ns && now_ns(outbox) - outbox->moved_ns < MOVED_TROUBLE_NS;
    pthread_mutex_lock(&outbox->error_lock);
    if (hung || outbox->error[0])
        text_format(why, DETAIL_SIZE, "the outbox is not being saved: %s",
                    hung ? "the disk does not answer" : outbox->error);
    else
        text_format(why, DETAIL_SIZE, "%s", lately_moved ? NOTIFY_OUTBOX_MOVED_TEXT : "");
    pthread_mutex_unlock(&outbox->error_lock);
}

bool outbox_was_moved(const struct outbox *outbox)
{
    return outbox->moved_ns;
}
