/* An item is cut into blocks of up to 64 words. Each is stored as a bitmap of the words that are
 * not zero, and then those words. */
#include "core/base/packed_queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

enum { WORD = sizeof(uint64_t), BLOCK_WORDS = 64 };

static void resize(struct packed_queue *queue, size_t capacity)
{
    queue->words = alloc_check(reallocarray(queue->words, capacity, WORD));
    queue->capacity = capacity;
}

static void make_room(struct packed_queue *queue, size_t words)
{
    if (queue->end + words <= queue->capacity)
        return;
    if (queue->first > queue->end / 2) {
        memmove(queue->words, queue->words + queue->first, (queue->end - queue->first) * WORD);
        queue->end -= queue->first;
        queue->first = 0;
    }
    if (queue->end + words > queue->capacity)
        resize(queue, 2 * (queue->end + words));
}

void packed_queue_reserve(struct packed_queue *queue, size_t bytes)
{
    queue->reserved = bytes / WORD;
    if (queue->capacity >= queue->reserved)
        return;
    resize(queue, queue->reserved);
    explicit_bzero(queue->words + queue->end, (queue->capacity - queue->end) * WORD);
}

void packed_queue_push(struct packed_queue *queue, const void *item)
{
    assert(queue->item_size % WORD == 0);
    size_t words = queue->item_size / WORD;
    make_room(queue, words + words / BLOCK_WORDS + 2);
    uint64_t *out = queue->words + queue->end;
    for (size_t start = 0; start < words; start += BLOCK_WORDS) {
        uint64_t *bitmap = out++, bits = 0;
        for (size_t i = 0; i < BLOCK_WORDS && start + i < words; i++) {
            uint64_t word;
            memcpy(&word, (const char *)item + (start + i) * WORD, WORD);
            if (word) {
                bits |= UINT64_C(1) << i;
                *out++ = word;
            }
        }
        *bitmap = bits;
    }
    queue->end = (size_t)(out - queue->words);
    queue->count++;
}

void packed_queue_push_all(struct packed_queue *queue, const struct packed_queue *more)
{
    size_t words = more->end - more->first;
    if (!words)
        return;
    make_room(queue, words);
    memcpy(queue->words + queue->end, more->words + more->first, words * WORD);
    queue->end += words;
    queue->count += more->count;
}

bool packed_queue_read(const struct packed_queue *queue, size_t *cursor, void *item)
{
    if (queue->first + *cursor >= queue->end)
        return false;
    const uint64_t *in = queue->words + queue->first + *cursor;
    memset(item, 0, queue->item_size);
    for (size_t start = 0; start < queue->item_size / WORD; start += BLOCK_WORDS)
        for (uint64_t bits = *in++; bits; bits &= bits - 1)
            memcpy((char *)item + (start + (size_t)__builtin_ctzll(bits)) * WORD, in++, WORD);
    *cursor = (size_t)(in - queue->words) - queue->first;
    return true;
}

void packed_queue_trim(struct packed_queue *queue)
{
    resize(queue, queue->end);
}

void packed_queue_drop(struct packed_queue *queue)
{
    for (size_t start = 0; start < queue->item_size / WORD; start += BLOCK_WORDS)
        queue->first += 1 + (size_t)__builtin_popcountll(queue->words[queue->first]);
    if (--queue->count == 0)
        packed_queue_clear(queue);
}

void packed_queue_clear(struct packed_queue *queue)
{
    queue->count = queue->first = queue->end = 0;
    if (!queue->reserved)
        packed_queue_free(queue);
    else if (queue->capacity > queue->reserved)
        resize(queue, queue->reserved);
}

void packed_queue_free(struct packed_queue *queue)
{
    free(queue->words);
    *queue = (struct packed_queue){.item_size = queue->item_size};
}

void packed_queue_move_all(struct packed_queue *from, struct packed_queue *to)
{
    if (to->count) {
        packed_queue_push_all(to, from);
        packed_queue_clear(from);
        return;
    }
    struct packed_queue empty = *to;
    *to = *from;
    *from = empty;
}
