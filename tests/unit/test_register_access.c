/* Pages, latches, wide counters and shared sticky bits, on a board that logs each access. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "core/base/text.h"
#include "core/hal/regs/device.h"
#include "tests/support/check.h"

#define GENERIC "[map]\ncore = generic\n[signals]\nlocked = 0x00[0]\n"
#define NARROW "[map]\ncore = generic\nregister_bits = 8\n[signals]\n"
#define PAGED                                                                                      \
    "[map]\ncore = generic\nregister_bits = 8\npage_select = 0x7F[1:0]\n[signals]\n"               \
    "locked = 0x00[0]\ncrc_errors = 1:0x80 wrap\ntrs_errors = 2:0x80[0] sticky\n"

enum { SELECT = 0x7F, MAX_CHANNELS = 32 };

static struct {
    uint32_t pages[4][0x100]; /* below 0x80, every page is the first */
    uint32_t sticky[0x100], sticky_to_zero[0x100];
    void (*after_read)(uint32_t offset);
    char log[2048];
    bool answers_late, asked;

    struct hal_map *map;
    struct hal_channel_spec channels[MAX_CHANNELS];
    struct hal_device_spec spec;
    struct input *input;
    struct moment now;
    struct reading readings[MAX_CHANNELS];
    uint64_t counts[MAX_CHANNELS][COUNTERS];
    unsigned resets;
} board;

static uint32_t *register_at(uint32_t offset)
{
    return &board.pages[offset < 0x80 ? 0 : board.pages[0][SELECT] & 3][offset];
}

#define AT(offset) board.pages[0][offset]

static struct hal_bus *create(const struct hal_device_spec *spec)
{
    static struct hal_bus bus;
    bus = (struct hal_bus){.spec = spec};
    return &bus;
}

static bool open_board(struct hal_bus *bus, struct moment now)
{
    (void)bus;
    (void)now;
    return true;
}

static enum hal_transfer read_board(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                    uint32_t *words, struct moment now)
{
    (void)bus;
    (void)now;
    board.asked = board.answers_late && !board.asked;
    for (size_t i = 0; i < count && !board.asked; i++) {
        words[i] = *register_at(offsets[i]);
        text_append(board.log, sizeof board.log, "%02" PRIX32 " ", offsets[i]);
        if (board.after_read)
            board.after_read(offsets[i]);
    }
    return board.asked ? HAL_PENDING : HAL_DONE;
}

static bool write_board(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    uint32_t *reg = register_at(offset), ones = board.sticky[offset],
             zeros = board.sticky_to_zero[offset];
    *reg = (*reg & ones & ~word) | (*reg & zeros & word) | (word & ~ones & ~zeros);
    text_append(board.log, sizeof board.log, "%02" PRIX32 "=%" PRIX32 " ", offset, word);
    return open_board(bus, now);
}

static void close_board(struct hal_bus *bus)
{
    (void)bus;
}

static int descriptor(const struct hal_bus *bus)
{
    (void)bus;
    return 0;
}

static bool take_sample(void *context, const struct input_sample *sample)
{
    (void)context;
    board.readings[sample->channel] = *sample->reading;
    for (size_t i = 0; i < COUNTERS; i++) {
        board.counts[sample->channel][i] += sample->reading->tallies[i].count;
        board.resets += sample->reading->tallies[i].reset;
    }
    return true;
}

static void stop(void)
{
    if (board.input)
        hal_register_ops.destroy(board.input);
    board.input = NULL;
}

static void start_on(bool answers_late, const char *map, size_t channel_count)
{
    static struct hal_bus_type type = {.kind = {.name = "board", .ops = &hal_register_ops},
                                       .create = create,
                                       .open = open_board,
                                       .read = read_board,
                                       .write = write_board,
                                       .close = close_board,
                                       .destroy = close_board};
    stop();
    hal_map_free(board.map);
    memset(&board, 0, sizeof board);
    struct findings findings = {0};
    board.map = hal_map_parse("test", map, &findings);
    findings_print(&findings, stderr);
    assert_non_null(board.map);
    for (uint32_t i = 0; i < channel_count; i++)
        board.channels[i].map = hal_map_at(board.map, i, (struct place){"test", 1}, &findings);
    findings_free(&findings);
    board.answers_late = answers_late;
    type.descriptor = answers_late ? descriptor : NULL;
    board.spec = (struct hal_device_spec){.kind = &type.kind,
                                          .access = HAL_MONITOR,
                                          .channels = board.channels,
                                          .channel_count = channel_count};
    board.input = hal_register_ops.create(&board.spec);
}

static void start(const char *map, size_t channel_count)
{
    start_on(false, map, channel_count);
}

/* Returns its accesses, such as "00 04=1 ". */
static const char *poll(void)
{
    board.log[0] = '\0';
    board.now.mono_ns += 10 * NS_PER_MS;
    do
        hal_register_ops.poll(board.input, false, board.now, take_sample, NULL);
    while (input_awaited(board.input) >= 0);
    return board.log;
}

#define CRC board.counts[0][COUNTER_CRC]

TEST(pages_are_selected_in_turn_and_the_old_one_is_put_back)
{
    for (int late = 0; late < 2; late++) {
        start_on(late, PAGED, 1);
        AT(0x00) = 0x01;
        AT(SELECT) = 0x43;
        board.sticky[0x80] = 0x01;
        assert_string_equal(poll(), "00 7F 7F=41 80 7F 7F=42 80 7F 7F=43 ");
        board.pages[1][0x80] = 7;
        board.pages[2][0x80] = 1;
        board.pages[3][0x80] = 99;
        assert_contains(poll(), late ? "7F=43 7F=42 80=1 7F=43 " : "7F=43 7F=42 80=1 80 7F=43 ");
        assert_int_equal(CRC, 7);
        assert_int_equal(board.counts[0][COUNTER_TRS], 1);
        assert_int_equal(board.pages[2][0x80], 0);
    }
}

TEST(a_poll_that_is_cut_short_puts_the_page_back)
{
    start_on(true, PAGED, 1);
    for (int i = 0; i < 2; i++)
        hal_register_ops.poll(board.input, false, board.now, take_sample, NULL);
    assert_int_equal(AT(SELECT), 1);
    stop();
    assert_int_equal(AT(SELECT), 0);
}

static void select_another_page(uint32_t offset)
{
    if (offset == 0x80) {
        AT(SELECT) = 3;
        board.after_read = NULL;
    }
}

static void keep_page_zero(uint32_t offset)
{
    (void)offset;
    AT(SELECT) = 0;
}

TEST(a_page_that_another_program_changes_is_read_again)
{
    start(PAGED, 1);
    board.after_read = select_another_page;
    assert_string_equal(poll(), "00 7F 7F=1 80 7F 7F=1 80 7F 7F=2 80 7F 7F=3 ");
    board.after_read = keep_page_zero;
    poll();
    assert_contains(board.readings[0].unreachable, "page select at 0x7F does not keep the page");
}

TEST(nothing_is_selected_or_latched_on_a_board_that_is_not_believed)
{
    start(PAGED "identity = 0x01 equals 0x5A\nedh_errors = 0x02 wrap latch 0x03[0]\n", 1);
    assert_string_equal(poll(), "00 01 03 7F ");
    assert_contains(board.readings[0].unreachable, "identity");

    start(GENERIC "crc_errors = 0x04 wrap latch 0x08[0]\n", 1);
    AT(0x00) = AT(0x04) = AT(0x08) = UINT32_MAX;
    assert_string_equal(poll(), "00 08 ");
    assert_contains(board.readings[0].unreachable, "0x08 reads all ones");
}

TEST(a_latch_is_raised_before_its_counters_are_read_and_keeps_its_neighbours)
{
    start(GENERIC "crc_errors = 0x04 wrap latch 0x10[0]\ntrs_errors = 0x08 wrap latch 0x10[0]\n"
                  "other_sticky = 0x10[8] sticky\n",
          1);
    AT(0x10) = 0x130;
    board.sticky[0x10] = 0x100;
    assert_string_equal(poll(), "00 10 10=31 04 08 10=30 ");
    assert_int_equal(AT(0x10), 0x130);

    start(GENERIC "crc_errors = 0x04 wrap latch !0x10[1] self-clearing write-only default 0x80\n",
          1);
    assert_string_equal(poll(), "00 10=80 04 ");
}

static uint64_t running;

/* A counter that goes on between any two reads, a byte in each word, as on LiteX's 8-bit bus. */
static void count_on(uint32_t offset)
{
    running += 1 + offset % 3 + running % 97;
    for (uint32_t i = 0; i < 8; i++)
        AT(0x10 + 4 * i) = running >> (56 - 8 * i) & 0xFF;
}

TEST(a_wide_counter_is_never_torn)
{
    start(GENERIC "crc_errors = 0x10[7:0], 0x14[7:0], 0x18[7:0], 0x1C[7:0], 0x20[7:0], 0x24[7:0], "
                  "0x28[7:0], 0x2C[7:0] wrap\n",
          1);
    running = UINT64_MAX - 0x30000;
    count_on(0);
    poll();
    uint64_t first = running;
    board.after_read = count_on;
    for (int i = 0; i < 1000; i++) {
        uint64_t before = running;
        poll();
        assert_in_range(CRC, before - first, running - first);
    }
    board.after_read = NULL;
    poll();
    assert_true(running < first); /* it has wrapped, with a carry through every byte */
    assert_int_equal(CRC, running - first);
    assert_int_equal(board.resets, 0);
    assert_string_equal(poll(), "00 10 14 18 1C 20 24 28 2C ");
}

TEST(a_low_word_of_all_ones_invents_no_count)
{
    start(GENERIC "crc_errors = 0x10, 0x14 wrap\n", 1);
    AT(0x10) = 5;
    AT(0x14) = 0xFFFFFFF0;
    poll();
    AT(0x14) = UINT32_MAX;
    poll();
    AT(0x10) = 6;
    AT(0x14) = 4;
    poll();
    assert_int_equal(CRC, 20);
    assert_int_equal(board.resets, 0);
}

static void carry_downwards(uint32_t offset)
{
    static int reads;
    if (offset == 0x10 && ++reads == 2) {
        AT(0x10) = 0xFF;
        AT(0x11) = 0xFE;
    }
}

TEST(a_measurement_that_crosses_zero_is_not_torn)
{
    start(NARROW "locked = 0x00[0]\n[measurement heat]\nfield = 0x10, 0x11\nsigned = yes\n", 1);
    AT(0x11) = 0x01;
    board.after_read = carry_downwards;
    poll();
    poll();
    assert_true(fabs(board.readings[0].extra_values.measurements[0] + 1.5) <= 0.5);
}

TEST(clearing_a_shared_register_loses_no_other_bit)
{
    start("[map]\ncore = generic\n[signals]\nlocked = @0x00[n]\nlock_losses = @0x04[n] sticky\n"
          "trs_errors = @0x08[n] write-0-to-clear\nequalizer = @0x08[31:28]\n",
          3);
    board.sticky[0x04] = UINT32_MAX;
    board.sticky_to_zero[0x08] = 0x0FFFFFFF;
    AT(0x00) = 0x7;
    assert_string_equal(poll(), "00 04 08 ");
    AT(0x04) = 0x102;
    AT(0x08) = 0x50000204;
    assert_string_equal(poll(), "00 04 08 04=2 04 08=5FFFFFFB 08 ");
    assert_int_equal(AT(0x04), 0x100);
    assert_int_equal(AT(0x08), 0x50000200);
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(board.counts[i][COUNTER_LOCK_LOSSES], i == 1);
        assert_int_equal(board.counts[i][COUNTER_TRS], i == 2);
    }
}

TEST(all_ones_are_believed_only_where_the_channels_fill_the_register)
{
    for (size_t count = 7; count <= 8; count++) {
        start(NARROW "locked = @0x00[n]\n", count);
        AT(0x00) = 0xFF;
        poll();
        poll();
        assert_int_equal(board.readings[0].lock, count == 8 ? HAL_LOCK_FULL : HAL_LOCK_NONE);
        assert_int_equal(!board.readings[0].unreachable, count == 8);
    }
}

TEST(a_board_whose_channels_all_glitch_at_once_comes_back)
{
    start("[map]\ncore = generic\n[signals]\nlocked = @0x00[n]\nlock_losses = @0x04[n] sticky\n",
          32);
    AT(0x00) = board.sticky[0x04] = UINT32_MAX;
    for (int i = 0; i < 8; i++) {
        AT(0x04) |= i == 3 ? UINT32_MAX : 0;
        poll();
    }
    assert_int_equal(board.readings[31].lock, HAL_LOCK_FULL);
    board.sticky[0x04] = 0;
    for (int i = 0; i < 4; i++) {
        AT(0x04) = UINT32_MAX;
        poll();
    }
    assert_contains(board.readings[31].unreachable, "all ones");
}

TEST(sticky_bits_beside_the_locks_are_cleared_when_all_are_up)
{
    start(NARROW "locked = @0x00[n]\nlock_losses = @0x00[n+4] sticky\nidentity = @0x01 equals 0\n",
          4);
    board.sticky[0x00] = 0xF0;
    AT(0x00) = 0x0F;
    poll();
    AT(0x00) = 0xFF;
    assert_string_equal(poll(), "00 01 00=FF 00 ");
    assert_int_equal(board.counts[3][COUNTER_LOCK_LOSSES], 1);
}

TEST(a_reading_follows_its_map_through_a_reload)
{
    static const char text[] = GENERIC "[flag fan]\nfield = 0x04[0]\n";
    start(text, 1);
    poll();
    struct hal_map *old = board.map;
    board.channels[0].map = board.map = hal_map_parse("test", text, &(struct findings){0});
    hal_register_ops.rearrange(board.input, (size_t[]){0}, board.now);
    hal_map_free(old);
    poll();
    assert_ptr_equal(board.readings[0].extras, &board.map->extras);
}

TEST(a_narrow_register_may_be_full)
{
    start(NARROW "locked = @0x20[n]\ncrc_errors = 0x00 wrap\n", 1);
    AT(0x20) = 1;
    poll();
    for (AT(0x00) = 0x55; AT(0x00) <= 0xFF; AT(0x00) += 0x55)
        poll();
    assert_null(board.readings[0].unreachable);
    assert_int_equal(CRC, 0xFF);
}

RUN_TESTS(CASE(pages_are_selected_in_turn_and_the_old_one_is_put_back),
          CASE(a_poll_that_is_cut_short_puts_the_page_back),
          CASE(a_page_that_another_program_changes_is_read_again),
          CASE(nothing_is_selected_or_latched_on_a_board_that_is_not_believed),
          CASE(a_latch_is_raised_before_its_counters_are_read_and_keeps_its_neighbours),
          CASE(a_wide_counter_is_never_torn), CASE(a_low_word_of_all_ones_invents_no_count),
          CASE(a_measurement_that_crosses_zero_is_not_torn),
          CASE(clearing_a_shared_register_loses_no_other_bit),
          CASE(all_ones_are_believed_only_where_the_channels_fill_the_register),
          CASE(a_board_whose_channels_all_glitch_at_once_comes_back),
          CASE(sticky_bits_beside_the_locks_are_cleared_when_all_are_up),
          CASE(a_reading_follows_its_map_through_a_reload), CASE(a_narrow_register_may_be_full))
