/* The Etherbone bus against a mock board, over loopback sockets. */
#include "tests/support/etherbone_mock.h"

static void write_word(struct mock *mock, uint32_t offset, uint32_t word)
{
    assert_true(hal_etherbone_bus.write(mock->bus, offset, word, mock->now));
}

static enum hal_transfer ask_first_word(struct mock *mock, uint32_t *word)
{
    return hal_etherbone_bus.read(mock->bus, &(uint32_t){0}, 1, word, mock->now);
}

TEST(reads_go_in_batches_from_the_offset)
{
    static const unsigned cases[][3] = {{0, 4, 3}, {1, 1, 10}, {16, 10, 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct mock mock = {.spec = {.batch = cases[i][0], .offset = 0xF0000000}};
        mock_start(&mock, 1, NULL);
        uint32_t words[10];
        assert_int_equal(mock_read(&mock, mock.bus, 0, 10, words), HAL_DONE);
        assert_memory_equal(words, mock.words, sizeof words);
        assert_int_equal(mock.largest_batch, cases[i][1]);
        assert_int_equal(mock.packets, cases[i][2]);
        assert_false(mock.bus->lost_reply);
        mock.spec.offset = 0xFFFFFFF0;
        assert_false(hal_etherbone_bus.open(mock.bus, mock.now));
        assert_true(mock.bus->too_small);
        mock_stop(&mock);
    }
}

TEST(liteeth_boards_share_a_port_number)
{
    struct mock boards[3] = {
        {.like_liteeth = true}, {.like_liteeth = true}, {.like_liteeth = true}};
    mock_start(&boards[0], 2, NULL);
    boards[1].place = boards[0].place;
    mock_start(&boards[1], 3, NULL);
    mock_start(&boards[2], 1, NULL); /* on the very address and port that the bus must listen on */
    for (int round = 0; round < 3; round++)
        for (size_t i = 0; i < 3; i++)
            assert_int_equal(mock_read_one(&boards[i], 4), (i < 2 ? i + 2 : 1) << 24 | 1);
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(boards[i].packets, 4); /* only the very first is asked twice */
        mock_stop(&boards[i]);
    }
}

TEST(a_second_reader_takes_no_replies_from_the_first)
{
    for (int like_liteeth = 0; like_liteeth < 2; like_liteeth++) {
        struct mock mock = {.like_liteeth = like_liteeth};
        mock_start(&mock, 2, NULL);
        mock_read_one(&mock, 0);
        struct hal_bus *second = hal_etherbone_bus.create(&mock.spec);
        assert_true(hal_etherbone_bus.open(second, mock.now));
        uint32_t word;
        if (like_liteeth)
            assert_contains(mock_expect_failure(&mock, second), "another sdimon process");
        else
            assert_int_equal(mock_read(&mock, second, 0, 1, &word), HAL_DONE);
        mock.bus->lost_reply = false;
        assert_int_equal(mock_read_one(&mock, 8), 0x02000002);
        assert_false(mock.bus->lost_reply);
        hal_etherbone_bus.destroy(second);
        mock_stop(&mock);
    }
}

TEST(a_dead_board_fails_and_comes_back)
{
    struct mock mock = {.silent = true};
    mock_start(&mock, 1, NULL);
    int descriptor = hal_etherbone_bus.descriptor(mock.bus);
    write_word(&mock, MOCK_CONTROL, 1);
    write_word(&mock, MOCK_CONTROL, 3);
    assert_contains(mock_expect_failure(&mock, mock.bus), "no answer: 127.0.0.1:");
    mock.silent = false;
    assert_int_equal(mock_read_one(&mock, MOCK_CONTROL), 0); /* its old writes are forgotten */

    close(mock.socket);
    mock.socket = -1;
    for (int i = 0; i < 2; i++)
        assert_contains(mock_expect_failure(&mock, mock.bus), "nothing listens on that port");
    mock_listen(&mock);
    assert_int_equal(mock_read_one(&mock, 4), 0x01000001);
    assert_int_equal(hal_etherbone_bus.descriptor(mock.bus), descriptor);
    mock_stop(&mock);
}

TEST(a_stall_of_the_caller_is_not_a_dead_board)
{
    struct mock mock = {.lose_replies = 1};
    mock_start(&mock, 1, NULL);
    uint32_t word;
    assert_int_equal(ask_first_word(&mock, &word), HAL_PENDING);
    mock_serve(&mock);
    mock.now.mono_ns += 10 * NS_PER_S;
    assert_int_equal(mock_read_one(&mock, 0), 0x01000000);
    assert_true(mock.bus->lost_reply);
    mock_stop(&mock);
}

TEST(stray_and_stale_packets_are_no_answer)
{
    struct mock mock = {0}, stranger = {0};
    mock_start(&mock, 1, NULL);
    mock_start(&stranger, 1, NULL);
    struct mock_packet old = {0}, request = {0};
    uint32_t word;
    assert_int_equal(ask_first_word(&mock, &word), HAL_PENDING);
    assert_true(mock_receive(&mock, &old));
    mock_obey(&mock, old);
    assert_int_equal(ask_first_word(&mock, &word), HAL_DONE);

    assert_int_equal(ask_first_word(&mock, &word), HAL_PENDING);
    assert_true(mock_receive(&mock, &request));
    struct mock_packet longer = request, empty = {.from = request.from};
    longer.words[2] += htonl(1);
    longer.size += 4;
    mock_obey(&stranger, request);
    mock_obey(&mock, longer);
    mock_obey(&mock, old);
    mock_send(&mock, empty);
    mock_send(&mock, request);
    assert_int_equal(ask_first_word(&mock, &word), HAL_PENDING);
    assert_true(mock.bus->lost_reply);
    mock.silent = true;
    assert_contains(mock_expect_failure(&mock, mock.bus), "not replies to these reads");
    mock_stop(&stranger);
    mock_stop(&mock);
}

TEST(a_write_is_sent_until_it_reads_back)
{
    struct mock mock = {.lose_writes = 3};
    mock_start(&mock, 1, NULL);
    write_word(&mock, MOCK_CONTROL, 1);
    assert_int_equal(mock_read_one(&mock, MOCK_CONTROL), 1);
    assert_int_equal(mock.writes, 1);

    mock.words[MOCK_STICKY / 4] = 0x11;
    mock.lose_writes = 1;
    write_word(&mock, MOCK_STICKY, 1);
    assert_int_equal(mock_read_one(&mock, MOCK_STICKY), 0x10);
    assert_int_equal(mock.writes, 2);
    assert_false(mock.bus->lost_reply);

    mock.self_clearing = 1;
    write_word(&mock, MOCK_CONTROL, 1);
    assert_int_equal(mock_read_one(&mock, MOCK_CONTROL), 0);
    assert_int_equal(mock.writes, 2 + 5);

    write_word(&mock, MOCK_CLEARED, 0);
    mock_read_one(&mock, 0);
    assert_true(mock.bus->lost_reply);
    mock_stop(&mock);
}

TEST(closing_sends_what_is_left)
{
    struct mock mock = {0};
    mock_start(&mock, 1, NULL);
    mock_read_one(&mock, 0);
    write_word(&mock, MOCK_CONTROL, 3);
    write_word(&mock, MOCK_CONTROL, 2);
    mock_serve(&mock);
    assert_int_equal(mock.words[MOCK_CONTROL / 4], 3); /* the second waits for its read-back */
    hal_etherbone_bus.close(mock.bus);
    mock_serve(&mock);
    assert_int_equal(mock.words[MOCK_CONTROL / 4], 2);

    assert_true(hal_etherbone_bus.open(mock.bus, mock.now));
    for (int i = 0; i < 4096; i++)
        write_word(&mock, MOCK_CONTROL, 0);
    assert_false(hal_etherbone_bus.write(mock.bus, MOCK_CONTROL, 0, mock.now));
    assert_contains(mock.bus->fault, "more than 4096 writes");
    mock_stop(&mock);
}

/* In each direction 5% of the packets are lost, 5% doubled and 5% overtaken. */
TEST(polls_and_writes_stay_true_on_a_bad_network)
{
    for (int like_liteeth = 0; like_liteeth < 2; like_liteeth++) {
        struct mock mock = {.like_liteeth = like_liteeth, .chaos = 5, .seed = 7};
        mock_start(&mock, 2, NULL);
        for (uint32_t round = 0; round < 1000; round++) {
            uint32_t words[MOCK_CONTROL / 4 + 1];
            for (uint32_t i = 0; i < MOCK_CONTROL / 4; i++)
                mock.words[i] = round << 8 | i;
            write_word(&mock, MOCK_CONTROL, round % 2 * 2 + 1);
            write_word(&mock, MOCK_CONTROL, round % 2 * 2);
            assert_int_equal(mock_read(&mock, mock.bus, 0, COUNT_OF(words), words), HAL_DONE);
            assert_memory_equal(words, mock.words, sizeof words);
            assert_int_equal(words[MOCK_CONTROL / 4], round % 2 * 2);
        }
        assert_true(mock.bus->lost_reply);
        assert_true(mock.writes > 2000);
        mock_stop(&mock);
    }
}

RUN_TESTS(CASE(reads_go_in_batches_from_the_offset), CASE(liteeth_boards_share_a_port_number),
          CASE(a_second_reader_takes_no_replies_from_the_first),
          CASE(a_dead_board_fails_and_comes_back), CASE(a_stall_of_the_caller_is_not_a_dead_board),
          CASE(stray_and_stale_packets_are_no_answer), CASE(a_write_is_sent_until_it_reads_back),
          CASE(closing_sends_what_is_left), CASE(polls_and_writes_stay_true_on_a_bad_network))
