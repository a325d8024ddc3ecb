#include "core/sdi/rx/sequence.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

static void hold(struct sdi_slot *slot, const struct sdi_packet *packet, enum sdi_slot_state state)
{
    slot->state = state;
    slot->packet = *packet;
    slot->packet.rtp.payload = memcpy(slot->media, packet->rtp.payload, SDI_MEDIA_BYTES);
}

static bool has_fec(const struct sdi_sequence *sequence)
{
    return sequence->repair.size;
}

static void widen(struct sdi_sequence *sequence, unsigned window)
{
    if (window <= sequence->window)
        return;
    bool for_fec = window > SDI_REORDER_PACKETS;
    struct sdi_packet_ring old = sequence->ring, ring = {.size = for_fec ? 2 * window : window};
    ring.slots = alloc_zeroed(ring.size, sizeof *ring.slots);
    for (const struct sdi_slot *slot = old.slots; old.size && slot < old.slots + old.size; slot++)
        if (slot->state)
            hold(sdi_ring_slot(&ring, slot->packet.rtp.sequence), &slot->packet, slot->state);
    free(old.slots);
    sequence->ring = ring;
    sequence->window = window;
    if (for_fec)
        sdi_repair_grow(&sequence->repair, window);
}

static void remember(struct sdi_sequence *sequence, const struct sdi_rtp *rtp)
{
    sequence->history[rtp->sequence % SDI_HISTORY_PACKETS].seen = true;
    sequence->history[rtp->sequence % SDI_HISTORY_PACKETS].timestamp = rtp->timestamp;
}

static void deliver(struct sdi_sequence *sequence, const struct sdi_packet *packet)
{
    remember(sequence, &packet->rtp);
    sequence->deliver(sequence->context, packet, sequence->hole, sequence->missing);
    sequence->hole = false;
    sequence->missing = 0;
    sequence->next++;
}

/* NULL unless that packet waits for its turn. */
static struct sdi_slot *find_held(const struct sdi_sequence *sequence, uint16_t number)
{
    struct sdi_slot *slot = sequence->held_count ? sdi_ring_find(&sequence->ring, number) : NULL;
    return slot && slot->state != SDI_SLOT_KEPT ? slot : NULL;
}

/* Moves on by one packet, whether it has come or not. It is repaired only now, so that one which
 * is merely late is not taken for lost. */
static void advance(struct sdi_sequence *sequence)
{
    if (sequence->held_count && !find_held(sequence, sequence->next))
        sequence->held_count +=
            sdi_repair_run(&sequence->repair, &sequence->ring, sequence->next, sequence->highest);
    struct sdi_slot *held = find_held(sequence, sequence->next);
    sequence->repair.turns++;
    if (held) {
        sequence->faults[SDI_PACKETS_REPAIRED] += held->state == SDI_SLOT_REPAIRED;
        held->state = has_fec(sequence) ? SDI_SLOT_KEPT : SDI_SLOT_EMPTY;
        sequence->held_count--;
        deliver(sequence, &held->packet);
        return;
    }
    sdi_ring_slot(&sequence->ring, sequence->next)->state = SDI_SLOT_EMPTY;
    sequence->history[sequence->next++ % SDI_HISTORY_PACKETS].seen = false;
    sequence->faults[SDI_PACKETS_LOST]++;
    sequence->hole = true;
    sequence->missing++;
}

/* Whether the packet that is due may go. One that was repaired may yet come itself. */
static bool next_has_come(const struct sdi_sequence *sequence)
{
    const struct sdi_slot *held = find_held(sequence, sequence->next);
    return held && held->state == SDI_SLOT_HELD;
}

/* For a packet that is due, or ahead of that. */
static void accept_packet(struct sdi_sequence *sequence, const struct sdi_packet *packet)
{
    uint16_t number = packet->rtp.sequence;
    while (sdi_packet_distance(sequence->next, number) >= (int)sequence->window)
        advance(sequence);
    const struct sdi_slot *held = find_held(sequence, number);
    if (held && held->state == SDI_SLOT_HELD) {
        sequence->faults[SDI_PACKETS_DUPLICATED]++;
        return;
    }
    if (sequence->held_count && sdi_packet_distance(sequence->highest, number) < 0)
        sequence->faults[SDI_PACKETS_REORDERED]++;
    else
        sequence->highest = number;
    if (number == sequence->next && !has_fec(sequence)) {
        deliver(sequence, packet);
    } else {
        hold(sdi_ring_slot(&sequence->ring, number), packet, SDI_SLOT_HELD);
        sequence->held_count += !held;
    }
    while (next_has_come(sequence))
        advance(sequence);
}

/* For a packet whose turn has passed. False if it belongs to another run of numbers. */
static bool count_late(struct sdi_sequence *sequence, const struct sdi_rtp *rtp)
{
    size_t index = rtp->sequence % SDI_HISTORY_PACKETS;
    bool seen = sequence->history[index].seen;
    if (seen && sequence->history[index].timestamp != rtp->timestamp)
        return false;
    sequence->faults[seen ? SDI_PACKETS_DUPLICATED : SDI_PACKETS_REORDERED]++;
    remember(sequence, rtp);
    return true;
}

static void drop_stray(struct sdi_sequence *sequence)
{
    sequence->faults[SDI_PACKETS_IGNORED] += sequence->stray.state == SDI_SLOT_HELD;
    sequence->stray.state = SDI_SLOT_EMPTY;
}

static void start(struct sdi_sequence *sequence, const struct sdi_rtp *rtp)
{
    sequence->started = true;
    sequence->source = rtp->source;
    sequence->next = rtp->sequence;
    memset(sequence->history, 0, sizeof sequence->history);
    for (unsigned i = 0; i < sequence->ring.size; i++)
        sequence->ring.slots[i].state = SDI_SLOT_EMPTY;
    sdi_repair_forget(&sequence->repair);
}

/* Takes the packet if it lies near those before it. */
static bool take_near(struct sdi_sequence *sequence, const struct sdi_packet *packet)
{
    int ahead = sdi_packet_distance(sequence->next, packet->rtp.sequence);
    if (packet->rtp.source != sequence->source ||
        ahead >= SDI_HISTORY_PACKETS + (int)sequence->window - SDI_REORDER_PACKETS ||
        ahead < -SDI_HISTORY_PACKETS)
        return false;
    if (ahead < 0)
        return count_late(sequence, &packet->rtp);
    accept_packet(sequence, packet);
    return true;
}

void sdi_sequence_add(struct sdi_sequence *sequence, const struct sdi_packet *packet)
{
    widen(sequence, packet->announces_fec ? SDI_LEAST_FEC_WINDOW : SDI_REORDER_PACKETS);
    if (!sequence->started)
        start(sequence, &packet->rtp);
    if (take_near(sequence, packet)) {
        drop_stray(sequence);
        return;
    }
    const struct sdi_rtp *stray = &sequence->stray.packet.rtp;
    int after_stray = sdi_packet_distance(stray->sequence, packet->rtp.sequence);
    if (!sequence->stray.state || stray->source != packet->rtp.source || after_stray <= 0 ||
        after_stray >= SDI_REORDER_PACKETS) {
        drop_stray(sequence);
        hold(&sequence->stray, packet, SDI_SLOT_HELD);
        return;
    }
    sequence->stray.state = SDI_SLOT_EMPTY;
    if (stray->source != sequence->source ||
        sdi_packet_distance(sequence->next, stray->sequence) < 0) {
        sequence->faults[SDI_STREAM_RESTARTS]++;
        sdi_sequence_finish(sequence);
        start(sequence, stray);
    }
    accept_packet(sequence, &sequence->stray.packet);
    accept_packet(sequence, packet);
}

bool sdi_sequence_add_fec(struct sdi_sequence *sequence, const struct sdi_fec_packet *fec)
{
    unsigned span = fec->step * fec->count, window = SDI_LEAST_FEC_WINDOW;
    if (!sequence->started || span >= SDI_MOST_FEC_WINDOW)
        return false;
    while (window < 2 * span + SDI_REORDER_PACKETS && window < SDI_MOST_FEC_WINDOW)
        window *= 2;
    widen(sequence, window);
    sdi_repair_add(&sequence->repair, fec);
    return sdi_packet_distance(sequence->highest, fec->base) > 0;
}

void sdi_sequence_free(struct sdi_sequence *sequence)
{
    free(sequence->ring.slots);
    sdi_repair_free(&sequence->repair);
}

void sdi_sequence_finish(struct sdi_sequence *sequence)
{
    while (sequence->held_count)
        advance(sequence);
    drop_stray(sequence);
    sequence->hole = sequence->started || sequence->hole;
    sequence->started = false;
}
