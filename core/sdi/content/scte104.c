#include "core/sdi/content/scte104.h"

#include <string.h>

#include "core/base/alloc.h"

/* The first byte of a packet. */
enum { IS_DUPLICATE = 1, FOLLOWS = 2, CONTINUES = 4 };
enum { SINGLE_HEADER_BYTES = 13, MULTIPLE_HEADER_BYTES = 10, OPERATION_HEADER_BYTES = 4 };
enum { SPLICE = 0x0101, TIME_SIGNAL = 0x0104, SEGMENTATION = 0x010B, MULTIPLE = 0xFFFF };
enum { SPLICE_BYTES = 14, TIME_SIGNAL_BYTES = 2, UPID_AT = 9 };

static uint16_t read_16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static uint32_t read_32(const uint8_t *bytes)
{
    return (uint32_t)read_16(bytes) << 16 | read_16(bytes + 2);
}

/* Where two operations tell of an event, the first stays. */
static bool read_operation(struct trigger *trigger, uint16_t id, const uint8_t *data, size_t size)
{
    if ((id == SPLICE && size < SPLICE_BYTES) || (id == TIME_SIGNAL && size < TIME_SIGNAL_BYTES) ||
        (id == SEGMENTATION && (size <= UPID_AT || size <= (size_t)UPID_AT + data[UPID_AT - 1])))
        return false;
    if (trigger->operation_count < TRIGGER_MAX_OPERATIONS)
        trigger->operations[trigger->operation_count++] = id;
    if (id == TIME_SIGNAL)
        trigger->pre_roll_ms = read_16(data);
    if (id == SPLICE && trigger->event_id < 0) {
        trigger->splice_type = data[0];
        trigger->event_id = read_32(data + 1);
        trigger->pre_roll_ms = read_16(data + 7);
        trigger->duration_ms = read_16(data + 9) * 100;
    }
    if (id == SEGMENTATION && trigger->event_id < 0) {
        trigger->event_id = read_32(data);
        trigger->duration_ms = read_16(data + 5) * 1000;
        trigger->segmentation_type = data[UPID_AT + data[UPID_AT - 1]];
    }
    return true;
}

static bool read_operations(const uint8_t *message, size_t size, struct trigger *trigger)
{
    static const uint8_t timestamp_bytes[] = {1, 7, 5, 3}; /* none, UTC, VITC, GPI */
    size_t at = MULTIPLE_HEADER_BYTES;
    if (size <= at || message[at] >= COUNT_OF(timestamp_bytes))
        return false;
    at += timestamp_bytes[message[at]];
    if (size <= at)
        return false;
    for (unsigned left = message[at++]; left; left--) {
        if (size - at < OPERATION_HEADER_BYTES)
            return false;
        uint16_t id = read_16(message + at), length = read_16(message + at + 2);
        at += OPERATION_HEADER_BYTES;
        if (size - at < length || !read_operation(trigger, id, message + at, length))
            return false;
        at += length;
    }
    return trigger->operation_count;
}

static bool read_message(const uint8_t *message, size_t size, struct trigger *trigger)
{
    *trigger = (struct trigger){
        .segmentation_type = -1, .pre_roll_ms = -1, .duration_ms = -1, .event_id = -1};
    if (size < OPERATION_HEADER_BYTES || read_16(message + 2) > size)
        return false;
    size = read_16(message + 2);
    if (read_16(message) == MULTIPLE)
        return read_operations(message, size, trigger);
    return size >= SINGLE_HEADER_BYTES &&
           read_operation(trigger, read_16(message), message + SINGLE_HEADER_BYTES,
                          size - SINGLE_HEADER_BYTES);
}

/* A duplicate counts only if the message that it repeats was missed. */
static bool end_message(struct sdi_scte104 *scte104, bool is_duplicate)
{
    struct trigger trigger;
    size_t size = scte104->size;
    scte104->size = 0;
    if (!read_message(scte104->message, size, &trigger))
        return false;
    uint32_t hash = 1;
    for (size_t i = 0; i < size; i++)
        hash = hash * 16777619U ^ scte104->message[i];
    if (!is_duplicate || hash != scte104->last_hash)
        scte104->triggers[scte104->count++ % TRIGGERS_KEPT] = trigger;
    scte104->last_hash = hash;
    return true;
}

bool sdi_scte104_take(struct sdi_scte104 *scte104, const uint8_t *bytes, size_t size)
{
    if (size < 2)
        return false;
    bool follows = bytes[0] & FOLLOWS;
    if (follows && !scte104->size)
        return scte104->after_gap || !scte104->count;
    bool last_was_whole = follows || !scte104->size;
    scte104->after_gap = false;
    scte104->size = follows ? scte104->size : 0;
    if (size - 1 > sizeof scte104->message - scte104->size) {
        scte104->size = 0;
        return false;
    }
    memcpy(scte104->message + scte104->size, bytes + 1, size - 1);
    scte104->size += size - 1;
    return (bytes[0] & CONTINUES || end_message(scte104, bytes[0] & IS_DUPLICATE)) &&
           last_was_whole;
}

void sdi_scte104_gap(struct sdi_scte104 *scte104)
{
    scte104->size = 0;
    scte104->after_gap = true;
}

void sdi_scte104_read(const struct sdi_scte104 *scte104, struct content *content)
{
    content->trigger_count = scte104->count;
    memcpy(content->triggers, scte104->triggers, sizeof content->triggers);
}
