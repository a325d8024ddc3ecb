/* Register numbers and codes are those of libajantv2's ntv2publicinterface.h and ntv2enums.h. */
#include "core/hal/regs/commands/planner.h"
#include "core/hal/regs/cores/aja_models.h"
#include "tests/support/rig.h"

#define REG(number) rig.words[number]

enum { CORVID_88 = 0x10538200, KONA_4 = 0x10518400, KONA_LHI = 0x10266400, LOCKED = 0x10000 };

static void start(const char *map, uint32_t board)
{
    RIG(.map = map);
    REG(50) = board;
}

TEST(each_input_has_its_own_registers_and_bits)
{
    /* 1080p50 on 3G level A: rate 8, geometry 4, progressive. */
    static const struct {
        const char *map;
        uint32_t status, status_bits, mode, mode_bits, vpid, errors, transmit;
    } inputs[] = {{"aja-ntv2-sdi1", 22, 0x100000C0, 232, 0x11, 188, 2048, 0x10000000},
                  {"aja-ntv2-sdi2", 22, 0x2000C000, 232, 0x1100, 238, 2056, 0x20000000},
                  {"aja-ntv2-sdi3", 288, 0x100000C0, 287, 0x11, 306, 2064, 0x40000000},
                  {"aja-ntv2-sdi4", 288, 0x2000C000, 287, 0x1100, 308, 2072, 0x80000000},
                  {"aja-ntv2-sdi5", 458, 0x100000C0, 457, 0x11, 410, 2080, 0x01000000},
                  {"aja-ntv2-sdi6", 458, 0x2000C000, 457, 0x1100, 412, 2088, 0x02000000},
                  {"aja-ntv2-sdi7", 459, 0x100000C0, 457, 0x110000, 421, 2096, 0x04000000},
                  {"aja-ntv2-sdi8", 459, 0x2000C000, 457, 0x11000000, 430, 2104, 0x08000000}};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        start(inputs[i].map, CORVID_88);
        REG(inputs[i].status) = inputs[i].status_bits;
        REG(inputs[i].mode) = inputs[i].mode_bits;
        REG(inputs[i].vpid) = 0x0180C989;
        REG(inputs[i].errors) = LOCKED | 40;
        rig_run(400);
        assert_text(FORMAT, "1080p50");
        assert_int_equal(STATUS.view.vpid, 0x89C98001);
        REG(inputs[i].errors + 1) = 9;
        rig_run(20);
        REG(inputs[i].errors) += 2;
        rig_run(20);
        assert_int_equal(TOTAL(COUNTER_CRC), 9);
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 2);
        REG(256) = inputs[i].transmit;
        rig_run(20);
        assert_int_equal(STATUS.view.state, STATE_DISABLED);
        assert_int_equal(rig.writes.count, 0);
    }
}

TEST(each_rate_and_geometry_names_its_format)
{
    static const struct {
        uint32_t status;
        const char *format;
    } cases[] = {{0x14, "525i59.94"},   {0x25, "625i50"},     {0xB2, "720p59.94"},
                 {0x45, "1080i50"},     {0x44, "1080i59.94"}, {0xC7, "1080p23.98"},
                 {0x100000B0, "720p50"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start("aja-ntv2-sdi1", CORVID_88);
        REG(22) = cases[i].status;
        REG(2048) = LOCKED;
        rig_run(20);
        assert_text(FORMAT, cases[i].format);
    }
}

TEST(a_card_without_error_checks_has_no_counts_rather_than_zero)
{
    start("aja-ntv2-sdi1", KONA_4);
    REG(22) = 0x45;
    rig_run(20);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_false(channel_is_counted(&STATUS, COUNTER_CRC));
    REG(22) = 0;
    rig_run(20);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
}

TEST(a_soji_has_no_error_block_so_its_rate_alone_shows_lock)
{
    start("aja-ntv2-sdi1", 0x10922400);
    WORD(0x58) = 0x44;
    rig_run(20);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_text(FORMAT, "1080i59.94");
}

static bool is_among(uint32_t id, const uint32_t *ids, size_t count)
{
    while (count && ids[count - 1] != id)
        count--;
    return count;
}

TEST(only_the_models_of_the_sdks_list_have_the_error_block)
{
    /* NTV2DeviceCanDoSDIErrorChecks(), in its order. */
    static const uint32_t listed[] = {0x10565400, 0x10832402, 0x10832401, 0x10832400, 0x11059700,
                                      0x10832403, 0x10538200, 0x11056500, 0x10756600, 0x10798402,
                                      0x10798401, 0x10798420, 0x10958501, 0x10958500, 0x10958511};
    for (uint32_t id = 0x10000000; id < 0x11100000; id++)
        if (!(aja_model_traits(id) & AJA_ERROR_BLOCK) == is_among(id, listed, COUNT_OF(listed)))
            fail_msg("0x%x", id);
}

TEST(a_map_without_the_board_id_keeps_its_counts)
{
    RIG(.map = "[map]\ncore = aja-ntv2\n[signals]\nframe_rate = 0x58[28], 0x58[2:0]\n"
               "geometry = 0x58[30], 0x58[6:4]\nprogressive = 0x58[7]\nmode_3g = 0x3A0[0]\n"
               "locked = 0x2000[16]\ncrc_a = 0x2004[15:0] wrap\n");
    REG(22) = 0x45;
    REG(2048) = LOCKED;
    rig_run(400);
    REG(2049) = 9;
    rig_run(20);
    assert_int_equal(TOTAL(COUNTER_CRC), 9);
}

TEST(the_kona_lhi_holds_its_vpid_the_other_way_round)
{
    start("aja-ntv2-sdi1", KONA_LHI);
    REG(22) = 0x45;
    REG(232) = 0x10;
    REG(188) = 0x85052001;
    REG(256) = 0x10000000; /* it has no bidirectional connector */
    rig_run(20);
    assert_int_equal(STATUS.view.vpid, 0x85052001);
}

TEST(it_takes_no_command)
{
    start("aja-ntv2-sdi1", CORVID_88);
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++)
        assert_false(hal_supports(&rig.plant.channels[0].hardware, type));
}

RUN_TESTS(CASE(each_input_has_its_own_registers_and_bits),
          CASE(each_rate_and_geometry_names_its_format),
          CASE(a_card_without_error_checks_has_no_counts_rather_than_zero),
          CASE(a_soji_has_no_error_block_so_its_rate_alone_shows_lock),
          CASE(only_the_models_of_the_sdks_list_have_the_error_block),
          CASE(a_map_without_the_board_id_keeps_its_counts),
          CASE(the_kona_lhi_holds_its_vpid_the_other_way_round), CASE(it_takes_no_command))
