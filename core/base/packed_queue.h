/* A first-in, first-out queue for large structs that are mostly zero, such as records. It keeps
 * only each item's words that are not, and can hold on to its memory, so that a burst needs none
 * anew.
 *
 * Ownership: items are copied in and out. Threading: none of its own; the owner locks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct packed_queue {
    size_t item_size; /* a multiple of 8 */
    size_t count;
    uint64_t *words;
    size_t first, end, capacity, reserved; /* in words */
};

#define PACKED_QUEUE_OF(type) ((struct packed_queue){.item_size = sizeof(type)})

/* It keeps room for so many bytes from now on, and has them mapped at once. */
void packed_queue_reserve(struct packed_queue *queue, size_t bytes);

void packed_queue_push(struct packed_queue *queue, const void *item);

/* Pushes a copy of every item of `more`. */
void packed_queue_push_all(struct packed_queue *queue, const struct packed_queue *more);

/* Copies out the item at `*cursor`, which is 0 for the oldest, and moves that on to the next.
 * Returns false after the last. */
bool packed_queue_read(const struct packed_queue *queue, size_t *cursor, void *item);

/* Gives back the room for more items, of one that has some and reserves nothing. */
void packed_queue_trim(struct packed_queue *queue);

/* Removes the oldest. */
void packed_queue_drop(struct packed_queue *queue);

/* Leaves it empty, with no more memory than is reserved. */
void packed_queue_clear(struct packed_queue *queue);

/* Leaves it empty and usable. */
void packed_queue_free(struct packed_queue *queue);

/* Moves every item to the end of `to`: by exchanging their memory, if that is empty. */
void packed_queue_move_all(struct packed_queue *from, struct packed_queue *to);
