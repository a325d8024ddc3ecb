#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/hal/regs/bus/sigbus_guard.h"
#include "tests/support/rig.h"

static void fill(uint32_t from, uint32_t to, uint32_t word)
{
    for (uint32_t offset = from; offset < to; offset += 4)
        WORD(offset) = word;
}

static void start_locked(struct rig_options options)
{
    rig_start(options);
    WORD(0x00) = WORD(RIG_STRIDE) = LOCKED_1080I50;
    rig_poll();
    rig_events();
}

TEST(each_status_register_is_read_once_and_no_other)
{
    start_locked((struct rig_options){
        .second_map = "[map]\ncore = xilinx-triple-rate\n[signals]\nmode = 0[17:16]\n"
                      "mode_locked = 0[18]\nrx_locked = 0[19]\ncrc_err_a = 0x20[7:0] wrap\n"});
    rig_run(90);
    for (size_t i = 0; i < RIG_WORDS; i++)
        assert_int_equal(rig.reads[i],
                         i <= 2 || i == 8 ? 10 : i == 3); /* a control, once a second */
    assert_int_equal(rig.writes.count, 0);
}

static uint64_t digest_of_a_random_run(uint64_t seed, bool woken_each_poll)
{
    static const uint32_t statuses[] = {0, LOCKED_1080I50, LOCKED_720P50, RATE_LOCK_ONLY,
                                        UINT32_MAX};
    RIG(.map = XILINX_MAP "edh_errcnt = 0x10[7:0] clear-on-read\nnsp = 0x14[0] sticky\n",
        .two_channels = true);
    rig.clear_on_read[0x10 / 4] = 0xFF;
    rig.sticky[0x14 / 4] = 1;
    WORD(0x10) = 3;
    for (int poll = 0; poll < 20000; poll++) {
        uint32_t base = random_below(&seed, 2) * RIG_STRIDE, pick = random_below(&seed, 1500);
        WORD(base) = pick < 5 ? statuses[pick] : WORD(base);
        WORD(base + 0x08) += (pick == 5) + ((uint32_t)(pick == 6) << 16);
        WORD(0x10) |= pick == 7 || poll == 1 ? 3 : 0;
        WORD(0x14) |= pick == 8;
        for (size_t channel = 0; channel < 2 && woken_each_poll; channel++)
            monitor_set_leg_faults(rig.monitor, channel, 0);
        rig_poll();
    }
    uint64_t digest = rig.records.count;
    for (size_t i = 0; i < rig.records.count; i++) {
        const struct record *record = queue_at(&rig.records, i);
        digest = digest * 31 + (uint64_t)record->time_ms + record->kind +
                 (record->kind == RECORD_EVENT ? record->event.count * 64 + record->event.type : 0);
    }
    assert_true(rig.records.count > 200);
    return digest;
}

TEST(skipping_steady_channels_changes_no_record)
{
    for (uint64_t seed = 1; seed <= 5; seed++)
        assert_int_equal(digest_of_a_random_run(seed, false), digest_of_a_random_run(seed, true));
}

TEST(all_ones_is_unreachable_and_invents_nothing)
{
    start_locked((struct rig_options){0});
    WORD(0x08) = UINT32_MAX; /* it dies in the middle of a poll */
    rig_poll();
    fill(0, 0x10, UINT32_MAX);
    rig_run(100);
    assert_string_equal(rig_events(), "device_unreachable");
    assert_int_equal(STATUS.view.state, STATE_UNREACHABLE);
    assert_null(STATUS.view.format);

    fill(0, 0x08, LOCKED_1080I50); /* and comes back the same way */
    rig_poll();
    WORD(0x08) = 0x00090123;
    rig_run(100);
    assert_string_equal(rig_events(), "device_recovered");
    assert_int_equal(TOTAL(COUNTER_CRC) + TOTAL(COUNTER_LOCK_LOSSES), 0);
}

TEST(one_bad_read_changes_nothing)
{
    for (uint32_t end = 4; end <= 12; end += 4) {
        start_locked((struct rig_options){0});
        fill(0, end, UINT32_MAX);
        rig_poll();
        fill(0, end, 0);
        WORD(0x00) = LOCKED_1080I50;
        rig_run(100);
        assert_string_equal(rig_events(), "");
    }
}

TEST(a_counter_may_truly_pass_through_all_ones)
{
    RIG(.map = XILINX_STATUS "crc_err_a = 0x08 wrap\n");
    WORD(0x00) = LOCKED_1080I50;
    WORD(0x08) = 0xFFFFFFFD;
    rig_poll();
    WORD(0x08) = UINT32_MAX;
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 2);
}

TEST(a_held_sample_loses_nothing)
{
    start_locked(
        (struct rig_options){.map = XILINX_STATUS "crc_err_a = 0x08[7:0] clear-on-read\n"});
    rig.clear_on_read[2] = 0xFF;
    WORD(0x04) = UINT32_MAX;
    WORD(0x08) = 6;
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 6);
}

TEST(one_blank_channel_leaves_its_neighbour_alone)
{
    start_locked((struct rig_options){.two_channels = true});
    fill(0, 0x10, UINT32_MAX);
    rig_run(50);
    assert_int_equal(rig.status[0].view.state, STATE_UNREACHABLE);
    assert_int_equal(rig.status[1].view.state, STATE_LOCKED);
}

TEST(a_stopped_heartbeat_is_unreachable_and_stops_all_writes)
{
    start_locked((struct rig_options){.map = XILINX_STATUS
                                      "heartbeat = @0x40[7:0]\ncrc_err_a = 0x08[0] sticky\n"});
    assert_int_equal(STATUS.view.state, STATE_UNOBSERVED); /* not believed until it moves */
    WORD(0x40) = 1;
    rig_run(1500);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    rig_run(20);
    assert_int_equal(STATUS.view.state, STATE_UNREACHABLE);
    assert_contains(STATUS.reason, "heartbeat");
    WORD(0x08) = 1;
    rig_run(3000);
    assert_int_equal(rig.writes.count, 0);
    WORD(0x40) = 2;
    rig_poll();
    assert_string_equal(rig_events(), "state_changed device_unreachable device_recovered");
}

TEST(a_wrong_identity_is_unreachable)
{
    start_locked((struct rig_options){.map = XILINX_MAP "identity = 0x10[15:0] equals 0x5D1\n"});
    assert_string_equal(STATUS.reason, "its identity reads 0x0, not 0x5D1");
    WORD(0x10) = 0xABCD05D1;
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
}

TEST(a_device_that_was_absent_is_tried_again)
{
    RIG(.map = XILINX_MAP);
    rig.absent = true;
    rig_run(5000);
    assert_string_equal(rig_events(), "device_unreachable");
    rig.absent = false;
    rig_run(260);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
}

TEST(big_endian_registers)
{
    RIG(.map = "[map]\ncore = xilinx-triple-rate\nendian = big\n[signals]\nmode = 0[1:0]\n"
               "mode_locked = 0[2]\nrx_locked = 0[3]\nt_format = 0[7:4]\nrst = 4[0]\n");
    WORD(0x00) = 0x3C000000;
    rig_command(0, "reset_rx");
    rig_finish_command();
    assert_text(sdi_format_name(STATUS.view.format), "1080i50");
    assert_int_equal(rig_write(0)->word, 0x01000000);
}

static void touch(void *page)
{
    ++*(volatile char *)page;
}

TEST(a_real_bus_error_is_survived_again_and_again)
{
    int fd = memfd_create("board", 0);
    assert_int_equal(ftruncate(fd, 4096), 0);
    void *page = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    assert_true(hal_guard_bus_errors(touch, page));
    assert_int_equal(ftruncate(fd, 0), 0);
    assert_false(hal_guard_bus_errors(touch, page));
    assert_false(hal_guard_bus_errors(touch, page));
    munmap(page, 4096);
    close(fd);
}

RUN_TESTS(CASE(each_status_register_is_read_once_and_no_other),
          CASE(skipping_steady_channels_changes_no_record),
          CASE(all_ones_is_unreachable_and_invents_nothing), CASE(one_bad_read_changes_nothing),
          CASE(a_counter_may_truly_pass_through_all_ones), CASE(a_held_sample_loses_nothing),
          CASE(one_blank_channel_leaves_its_neighbour_alone),
          CASE(a_stopped_heartbeat_is_unreachable_and_stops_all_writes),
          CASE(a_wrong_identity_is_unreachable), CASE(a_device_that_was_absent_is_tried_again),
          CASE(big_endian_registers), CASE(a_real_bus_error_is_survived_again_and_again))
