/* The packet format and the address syntax. */
#include <stdlib.h>

#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/bus/etherbone/packet.h"
#include "tests/support/check.h"

#define assert_packet(packet, literal)                                                             \
    do {                                                                                           \
        assert_int_equal((packet).size, sizeof(literal) - 1);                                      \
        assert_memory_equal((packet).bytes, literal, sizeof(literal) - 1);                         \
    } while (0)

/* LiteEth's gateware, in simulation, took these two packets and answered with the third. */
static const uint8_t write_packet[] = "\x4e\x6f\x14\x44\0\0\0\0\x08\x0f\x01\x00"
                                      "\0\0\0\x40\xca\xfe\xf0\x0d";
static const uint8_t read_packet[] = "\x4e\x6f\x10\x44\0\0\0\0\x08\x0f\x00\x02"
                                     "\x12\x34\x56\x78\0\0\x01\x00\0\0\x01\x04";
static const uint8_t liteeth_reply[] = "\x4e\x6f\x10\x44\0\0\0\0\x00\x0f\x02\x00"
                                       "\x12\x34\x56\x78\xd0\0\x01\x00\xd0\0\x01\x04";
/* The same answer by White Rabbit's eb_slave_fsm.vhd, which sets "no reads" and echoes "cycle". */
static const uint8_t white_rabbit_reply[] = "\x4e\x6f\x14\x44\0\0\0\0\x08\x0f\x02\x00"
                                            "\x12\x34\x56\x78\xd0\0\x01\x00\xd0\0\x01\x04";
enum { REPLY_SIZE = 24 };

TEST(requests_are_those_that_liteeth_takes)
{
    struct etherbone_packet packet;
    etherbone_put_write(&packet, 0x40, 0xCAFEF00D);
    assert_packet(packet, write_packet);
    etherbone_put_read(&packet, 0x12345678, 0x100, (uint32_t[]){0, 4}, 2);
    assert_packet(packet, read_packet);
}

TEST(replies_of_both_kinds_of_gateware_are_read)
{
    const uint8_t *packets[] = {liteeth_reply, white_rabbit_reply};
    for (size_t i = 0; i < COUNT_OF(packets); i++) {
        struct etherbone_reply reply;
        assert_true(etherbone_take_reply(packets[i], REPLY_SIZE, &reply));
        assert_int_equal(reply.tag, 0x12345678);
        assert_int_equal(reply.count, 2);
        assert_int_equal(reply.words[0], 0xD0000100);
        assert_int_equal(reply.words[1], 0xD0000104);
    }
}

TEST(a_request_is_no_reply)
{
    struct etherbone_reply reply;
    assert_false(etherbone_take_reply(read_packet, sizeof read_packet - 1, &reply));
}

/* Only the padding, the flags, the tag and the words can change without it showing. */
TEST(damaged_packets_are_refused)
{
    static const uint8_t checked[REPLY_SIZE] = {0xFF, 0xFF, 0xFB, 0xFF, [9] = 0xFF, 0xFF, 0xFF};
    uint64_t seed = 1;
    unsigned taken = 0;
    for (int round = 0; round < 100000; round++) {
        size_t size =
            random_below(&seed, 2) ? REPLY_SIZE : random_below(&seed, round % 9 ? 40 : 1100);
        uint8_t *bytes = alloc_zeroed(size, 1); /* exactly, for the address sanitizer */
        memcpy(bytes, liteeth_reply, size < REPLY_SIZE ? size : REPLY_SIZE);
        for (unsigned flips = random_below(&seed, 4); size > 0 && flips > 0; flips--)
            bytes[random_below(&seed, (uint32_t)size)] ^= (uint8_t)(1U << random_below(&seed, 8));
        bool whole = size >= 20 && size == 16U + 4U * bytes[10];
        for (size_t i = 0; whole && i < 12; i++)
            whole = i == 10 || !((bytes[i] ^ liteeth_reply[i]) & checked[i]);
        struct etherbone_reply reply;
        assert_int_equal(etherbone_take_reply(bytes, size, &reply), whole);
        taken += whole;
        free(bytes);
    }
    assert_in_range(taken, 10000, 50000);
}

TEST(addresses_are_checked)
{
    static const struct {
        const char *text, *complaint;
    } cases[] = {{"192.168.1.50:1234", NULL},   {"Rack-1.example : 0xEBD0", NULL},
                 {"board", "HOST:PORT"},        {":1234", "HOST:PORT"},
                 {"board:", "1 to 65535"},      {"board:0", "1 to 65535"},
                 {"board:65536", "1 to 65535"}, {"[::1]:1234", "IPv4"},
                 {"//board:1234", "a name"},    {"192.168.001.050:1234", "leading zeros"},
                 {"10.1:1234", "four numbers"}, {"0x7f.1:1234", "four numbers"},
                 {"0.0.0.0:1234", "one board"}, {"239.0.0.1:1234", "one board"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *complaint = hal_etherbone_bus.kind.check_address(cases[i].text);
        if (cases[i].complaint)
            assert_contains(complaint, cases[i].complaint);
        else
            assert_text(complaint, NULL);
    }
    char endless[400] = "";
    memset(endless, 'a', 300);
    memcpy(endless + 300, ":1", 3);
    assert_contains(hal_etherbone_bus.kind.check_address(endless), "253");
}

RUN_TESTS(CASE(requests_are_those_that_liteeth_takes),
          CASE(replies_of_both_kinds_of_gateware_are_read), CASE(a_request_is_no_reply),
          CASE(damaged_packets_are_refused), CASE(addresses_are_checked))
