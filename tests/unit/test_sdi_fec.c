/* Repair by FEC, on packets whose media say which they are. */
#include "core/sdi/kernel/bytes.h"
#include "core/sdi/rx/sequence.h"
#include "tests/support/check.h"
#include "tests/support/signal_rig.h"

static struct stream {
    struct sdi_sequence sequence;
    uint64_t faults[SDI_NETWORK_FAULTS];
    uint64_t due, dropped;
} stream;

static uint64_t content_of(uint64_t index)
{
    return (index + 1) * 0x9E3779B97F4A7C15U;
}

static bool marker_of(uint64_t index)
{
    return index % 7 == 0;
}

static void check_delivered(void *context, const struct sdi_packet *packet, bool hole,
                            unsigned missing)
{
    (void)context;
    (void)hole;
    stream.due += missing;
    assert_int_equal(load_le64(packet->rtp.payload + SDI_MEDIA_BYTES - 8), content_of(stream.due));
    assert_int_equal(packet->rtp.marker, marker_of(stream.due));
    assert_int_equal(packet->rtp.timestamp, 200 * stream.due++);
}

static void begin(void)
{
    sdi_sequence_free(&stream.sequence);
    stream = (struct stream){.sequence = {.deliver = check_delivered, .faults = stream.faults}};
}

static void send_media(uint64_t index)
{
    static uint8_t media[SDI_MEDIA_BYTES];
    store_le64(media + SDI_MEDIA_BYTES - 8, content_of(index));
    struct sdi_rtp rtp = {marker_of(index), (uint16_t)index, (uint32_t)(200 * index), 1, media,
                          sizeof media};
    sdi_sequence_add(&stream.sequence, &(struct sdi_packet){rtp, .announces_fec = true});
}

static void send_fec(uint64_t base, unsigned step, unsigned count)
{
    static uint8_t media[SDI_MEDIA_BYTES];
    struct sdi_fec_packet fec = {(uint16_t)base, step, count, .media = media};
    uint64_t sum = 0;
    for (uint64_t index = base; index < base + step * count; index += step) {
        sum ^= content_of(index);
        fec.marker ^= marker_of(index);
        fec.timestamp ^= (uint32_t)(200 * index);
    }
    store_le64(media + SDI_MEDIA_BYTES - 8, sum);
    sdi_sequence_add_fec(&stream.sequence, &fec);
}

/* As senders do, it spreads each matrix's column FEC over the time of the next. */
static void send_stream(unsigned columns, unsigned rows, bool with_rows, uint64_t count,
                        bool (*is_lost)(uint64_t index))
{
    begin();
    uint64_t matrix = (uint64_t)columns * rows;
    for (uint64_t index = 0; index < count; index++) {
        if (is_lost(index))
            stream.dropped++;
        else
            send_media(index);
        if (with_rows && (index + 1) % columns == 0)
            send_fec(index + 1 - columns, 1, columns);
        if (index >= matrix && index % rows == 0)
            send_fec(index / matrix * matrix - matrix + index % matrix / rows, columns, rows);
    }
    sdi_sequence_finish(&stream.sequence);
    assert_int_equal(stream.due, count);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST] + stream.faults[SDI_PACKETS_REPAIRED],
                     stream.dropped);
}

static bool in_burst(uint64_t index)
{
    return index >= 5000 && index < 5100;
}

TEST(columns_repair_a_burst_as_long_as_a_row)
{
    send_stream(100, 20, false, 9000, in_burst);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST], 0);
    send_stream(99, 20, false, 9000, in_burst);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST], 2);
}

/* Two in every row and column but the first and the last, so that each repair allows the next. */
static bool on_stairs(uint64_t index)
{
    return index / 25 == 2 && (index % 25 % 6 == 0 || index % 25 % 6 == 1);
}

static bool in_square(uint64_t index)
{
    return index == 50 || index == 51 || index == 55 || index == 56;
}

TEST(rows_and_columns_take_turns_but_cannot_repair_a_square)
{
    send_stream(5, 5, true, 200, on_stairs);
    assert_int_equal(stream.faults[SDI_PACKETS_REPAIRED], 9);
    send_stream(5, 5, true, 200, in_square);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST], 4);
}

static bool by_chance(uint64_t index)
{
    uint64_t seed = content_of(index);
    return index && index < 69000 && random_below(&seed, 100) == 0;
}

TEST(one_loss_in_a_hundred_is_repaired_across_a_wrap_of_the_numbers)
{
    send_stream(10, 10, true, 70000, by_chance);
    assert_in_range(stream.dropped, 500, 900);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST], 0);
}

TEST(a_late_packet_is_no_loss_and_old_fec_repairs_nothing)
{
    begin();
    for (uint64_t index = 0; index < 65536 + 10; index++) {
        if (index != 2 && index != 65536 + 2)
            send_media(index);
        if (index == 3)
            send_fec(0, 1, 4);
        if (index == 9)
            send_media(2);
    }
    sdi_sequence_finish(&stream.sequence);
    assert_int_equal(stream.faults[SDI_PACKETS_REORDERED], 1);
    assert_int_equal(stream.faults[SDI_PACKETS_REPAIRED], 0);
    assert_int_equal(stream.faults[SDI_PACKETS_LOST], 1);
}

RUN_TESTS(CASE(columns_repair_a_burst_as_long_as_a_row),
          CASE(rows_and_columns_take_turns_but_cannot_repair_a_square),
          CASE(one_loss_in_a_hundred_is_repaired_across_a_wrap_of_the_numbers),
          CASE(a_late_packet_is_no_loss_and_old_fec_repairs_nothing))
