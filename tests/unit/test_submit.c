#include "core/monitor/command/submit.h"

#include <string.h>

#include "core/base/text.h"
#include "tests/support/rig.h"

static struct queue commands;
static struct last_read last_read;
static struct command_context context;
static struct command_submission submission;
static struct command_verdict verdict;
static size_t passed_on;

static void run(void *unused, size_t channel, const struct record *command)
{
    (void)unused;
    passed_on++;
    monitor_submit(rig.monitor, channel, command);
    monitor_release(rig.monitor, command->command.summary.id);
}

static void start(struct rig_options options)
{
    rig_start(options);
    WORD(0x00) = LOCKED_1080I50;
    rig_poll();
    last_read.time_ms = rig.now.wall_ms;
    memcpy(last_read.words, rig.read, sizeof last_read.words);
    last_read_decode(&last_read, rig.plant.channels, &STATUS);
    queue_free(&commands);
    commands = COMMAND_LIST_EMPTY;
    context = (struct command_context){.plant = &rig.plant,
                                       .statuses = rig.status,
                                       .read = &last_read,
                                       .commands = &commands,
                                       .run = run};
    passed_on = 0;
}

#define START(...) start((struct rig_options){.map = XILINX_MAP, __VA_ARGS__})

static enum command_outcome submit(const char *text, bool dry_run)
{
    command_verdict_free(&verdict);
    submission =
        (struct command_submission){.request = rig_request(text), .by = "ops", .dry_run = dry_run};
    TEXT_SET(submission.id, "%zu", commands.count);
    command_submit(&context, &submission, 1234, &verdict);
    return verdict.outcome;
}

static void assert_refused(const char *text, enum command_outcome outcome, const char *sentence)
{
    size_t listed = commands.count, passed = passed_on;
    assert_int_equal(submit(text, false), outcome);
    assert_contains(verdict.sentence, sentence);
    assert_int_equal(commands.count, listed);
    assert_int_equal(passed_on, passed);
}

TEST(an_accepted_command_is_listed_and_runs)
{
    START();
    assert_int_equal(submit("reset_rx", false), SUBMIT_ACCEPTED);
    assert_string_equal(verdict.sentence, "");
    const struct command *listed = &command_list_find(&commands, "0")->command;
    assert_string_equal(listed->summary.by, "ops");
    assert_int_equal(listed->created_ms, 1234);
    rig_run(500);
    assert_string_equal(rig_writes(), "0C=1 0C=0");
}

TEST(a_dry_run_gives_the_plan_and_changes_nothing)
{
    START();
    STATUS.protected = true;
    assert_int_equal(submit("reset_rx", true), SUBMIT_PLANNED);
    assert_true(verdict.plan.procedure.count > 0);
    assert_true(verdict.plan.impact.on_air);
    assert_int_equal(commands.count + passed_on, 0);
}

TEST(force_overrides_no_state_of_the_channel_or_the_daemon)
{
    START(.read_only = true);
    assert_refused("reset_tx force", SUBMIT_UNSUPPORTED, "reset_tx is not supported on");
    assert_refused("reset_rx force", SUBMIT_NO_ACCESS, "Commands need access = control.");
    assert_int_equal(submit("reset_rx", true), SUBMIT_NO_ACCESS);
    START();
    context.reloading = true;
    assert_refused("reset_rx force", SUBMIT_RELOADING, "Nothing was done; try again.");
    context.stopping = true;
    assert_refused("reset_rx force", SUBMIT_STOPPING, "The daemon is stopping.");
    STATUS.view.state = STATE_UNREACHABLE;
    assert_refused("reset_rx force", SUBMIT_UNREACHABLE, "so nothing is written to it.");
    STATUS.watch = WATCH_OFF;
    assert_refused("reset_rx force", SUBMIT_NOT_WATCHED, "has watch = off");
}

TEST(protection_needs_force_even_where_it_is_unknown)
{
    START();
    context.protection_unknown = true;
    assert_refused("reset_rx", SUBMIT_NEEDS_FORCE, "unless forced: the history, which says");
    context.protection_unknown = false;
    STATUS.protected = true;
    assert_refused("reset_rx", SUBMIT_NEEDS_FORCE, "protected");
    assert_int_equal(submit("reset_rx force", false), SUBMIT_ACCEPTED);
}

TEST(only_unfinished_commands_count_towards_the_limits)
{
    START(.two_channels = true);
    for (int i = 0; i < 16; i++)
        assert_int_equal(submit("reset_rx", false), SUBMIT_ACCEPTED);
    assert_refused("reset_rx", SUBMIT_TOO_MANY, "at most 16 for a channel, and 4096 in all.");
    command_list_find(&commands, "0")->command.summary.status = COMMAND_SUCCEEDED;
    assert_int_equal(submit("reset_rx", true), SUBMIT_PLANNED);
    struct record other = record_make(RECORD_COMMAND, "other", 0);
    for (int i = 15; i < 4096; i++)
        queue_push(&commands, &other);
    assert_refused("reset_rx", SUBMIT_TOO_MANY, "4096 in all");
}

TEST(a_plan_is_judged_at_once_only_if_no_command_is_ahead)
{
    start((struct rig_options){.map = XILINX_MAP "RXEQMIX = 0x10[2:0]\n"});
    assert_refused("set_equalizer equalizer=8", SUBMIT_IMPOSSIBLE,
                   "set_equalizer cannot be done: ");
    STATUS.full_lock = false;
    assert_refused("sweep_equalizer force", SUBMIT_OBSTRUCTED, "sweep_equalizer cannot be done: ");
    assert_int_equal(submit("reset_rx", false), SUBMIT_ACCEPTED);
    assert_int_equal(submit("set_equalizer equalizer=8", true), SUBMIT_IMPOSSIBLE);
    assert_int_equal(submit("set_equalizer equalizer=8", false), SUBMIT_ACCEPTED);
}

RUN_TESTS(CASE(an_accepted_command_is_listed_and_runs),
          CASE(a_dry_run_gives_the_plan_and_changes_nothing),
          CASE(force_overrides_no_state_of_the_channel_or_the_daemon),
          CASE(protection_needs_force_even_where_it_is_unknown),
          CASE(only_unfinished_commands_count_towards_the_limits),
          CASE(a_plan_is_judged_at_once_only_if_no_command_is_ahead))
