#include "core/monitor/command/sweep.h"
#include "tests/support/rig.h"

#define MAP "xilinx-triple-rate-duplex-example"

static void start(const char *signal)
{
    RIG(.map = MAP, .signal = signal);
    rig_run(400);
}

/* Against the tail of the binomial distribution, worked by hand. */
TEST(the_confidence_is_that_of_the_exact_test)
{
    static const uint32_t cases[][3] = {{0, 0, 0},    {0, 1, 5000}, {0, 7, 9921},
                                        {1, 9, 9892}, {5, 5, 3769}, {0, 100000, 9999}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_in_range(sweep_confidence(&(struct sweep_trial){0, cases[i][0], 1000, 0, true},
                                         &(struct sweep_trial){1, cases[i][1], 1000, 0, true}) +
                            1,
                        cases[i][2], cases[i][2] + 2);
}

TEST(the_best_setting_is_found_and_its_errors_are_maintenance)
{
    start("1080i50");
    rig_inject("long_cable");
    rig_run(1000);
    rig_command(0, "sweep_equalizer");
    rig_run(30);
    uint64_t errors = TOTAL(COUNTER_CRC), seconds = STATUS.totals.errored_seconds;
    const struct command *command = rig_finish_command();
    assert_contains(command->detail, "applied 4, which beats 2 with a confidence of 0.9999");
    const struct sweep_table *table = &command->sweep;
    assert_int_equal(table->count, 10);
    for (size_t i = 0; i < 8; i++) { /* XAPP1075: 100 was the best, and 011 the worst */
        assert_true((sweep_rank(table, i) == 1) == (table->trials[i].value == 4));
        assert_true((sweep_rank(table, i) == 8) == (table->trials[i].value == 3));
    }
    rig_run(5000);
    assert_int_equal(rig_signal("RXEQMIX"), 4);
    assert_int_equal(TOTAL(COUNTER_CRC), errors);
    assert_int_equal(STATUS.totals.errored_seconds, seconds);
    assert_true(STATUS.totals.maintenance_errors > 1000);
}

TEST(a_clean_signal_is_inconclusive)
{
    start("1080i50");
    assert_ends("sweep_equalizer first=4 last=6", SUCCEEDED, "inconclusive");
    assert_int_equal(rig_last(RECORD_COMMAND)->command.sweep.count, 4);
    assert_int_equal(rig_signal("RXEQMIX"), 2);
}

/* With the same error rate at every setting, any change is a false finding. */
TEST(chance_alone_changes_the_setting_no_more_often_than_stated)
{
    uint64_t seed = 7;
    struct sweep sweep = {{0, 1, 2, 3, 4, 5, 6, 7}, 8, 1000, 9500};
    int applied = 0;
    for (int round = 0; round < 4000; round++) {
        struct sweep_table table = {0};
        for (uint32_t value; sweep_next(&sweep, &table, &value);) {
            uint32_t errors = 0;
            for (int line = 0; line < 400; line++)
                errors += random_below(&seed, 20) == 0;
            table.trials[table.count++] = (struct sweep_trial){value, errors, 1000, 0, true};
        }
        applied += table.result == SWEEP_APPLIED;
    }
    assert_in_range(applied, 1, 200);
}

TEST(a_board_that_hangs_gets_its_old_setting_back)
{
    start("1080i50");
    rig_command(0, "sweep_equalizer");
    rig_run(5000);
    assert_int_not_equal(rig_signal("RXEQMIX"), 2);
    rig_inject("board_hang 10s");
    const struct command *command = rig_finish_command();
    assert_int_equal(command->summary.status, COMMAND_ROLLED_BACK);
    assert_contains(command->detail, "unreachable");
    assert_int_equal(rig_signal("RXEQMIX"), 2);
}

TEST(there_must_be_a_signal_and_a_sane_range)
{
    start("none");
    assert_ends("sweep_equalizer", FAILED, "lock");
    start("1080i50");
    assert_ends("sweep_equalizer last=8", FAILED, "0 to 7");
    assert_ends("sweep_equalizer dwell_ms=10", FAILED, "dwell_ms");
}

RUN_TESTS(CASE(the_confidence_is_that_of_the_exact_test),
          CASE(the_best_setting_is_found_and_its_errors_are_maintenance),
          CASE(a_clean_signal_is_inconclusive),
          CASE(chance_alone_changes_the_setting_no_more_often_than_stated),
          CASE(a_board_that_hangs_gets_its_old_setting_back),
          CASE(there_must_be_a_signal_and_a_sane_range))
