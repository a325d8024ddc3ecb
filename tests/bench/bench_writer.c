/* Times the history writer beside bare inserts: bench_writer CONFIG COPY ROUNDS. Prints one line of
 * JSON.
 *
 * In each round all channels lose lock, regain it and take errors. A real monitor makes the
 * records, and those of one poll are one transaction. The board is that of
 * tests/support/xilinx.mjs. */
#include <fcntl.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/store/write/writer.h"
#include "tests/bench/bare_inserts.h"
#include "tests/bench/bench_plant.h"

enum { STATUS = 0, COUNTERS_OFFSET = 8, LOCKED_1080I50 = 0x3C, LOSS = 1 << 16, CRC_ERRORS = 3 };
/* Long enough for the next change not to be merged as a repeat. */
enum { POLLS_BETWEEN_CHANGES = 300 };

struct cost {
    double wall, cpu;
};

struct run {
    struct bench_plant bench;
    int board;
    struct writer *writer;
    struct bare_inserts *bare;
    struct packed_queue batch;
    int64_t events;
    size_t rows, commits;
    struct cost of_writer, of_bare;
};

static double seconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / NS_PER_S;
}

/* With -1 before the work and 1 after it. */
static void add_clocks(struct cost *cost, int sign)
{
    cost->wall += sign * seconds(CLOCK_MONOTONIC);
    cost->cpu += sign * seconds(CLOCK_THREAD_CPUTIME_ID);
}

static void fail(const char *why)
{
    fprintf(stderr, "%s\n", why);
    exit(EXIT_FAILURE);
}

static void take_record(void *context, const struct record *record)
{
    struct run *run = context;
    struct record numbered = *record;
    if (record->kind == RECORD_EVENT)
        numbered.event.id = ++run->events;
    packed_queue_push(&run->batch, &numbered);
}

static void commit(struct run *run)
{
    add_clocks(&run->of_writer, -1);
    if (!writer_commit(run->writer, &run->batch, run->events, false))
        fail(writer_error(run->writer));
    add_clocks(&run->of_writer, 1);
    packed_queue_free(&run->batch);

    run->rows += bare_inserts_gather(run->bare);
    add_clocks(&run->of_bare, -1);
    bare_inserts_commit(run->bare);
    add_clocks(&run->of_bare, 1);
    run->commits++;
}

static void change_all(struct run *run, uint32_t status, uint32_t counters)
{
    const struct plant *plant = &run->bench.config->plant;
    for (size_t i = 0; i < plant->channel_count; i++) {
        off_t base = plant->channels[i].hardware.base;
        if (pwrite(run->board, &status, sizeof status, base + STATUS) < 0 ||
            pwrite(run->board, &counters, sizeof counters, base + COUNTERS_OFFSET) < 0)
            fail("cannot write to the board");
    }
    for (int poll = 0; poll < POLLS_BETWEEN_CHANGES; poll++) {
        bench_plant_poll(&run->bench);
        if (run->batch.count)
            commit(run);
    }
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return EXIT_FAILURE;
    struct run run = {.bench = bench_plant_load(argv[1]), .batch = PACKED_QUEUE_OF(struct record)};
    const struct config *config = run.bench.config;
    struct last_run last;
    run.writer = writer_create(config->history_path);
    if (!writer_start(run.writer, &config->plant, run.bench.now.wall_ms, &last))
        fail(writer_error(run.writer));
    run.bare = bare_inserts_open(config->history_path, argv[2]);
    run.board = open(config->plant.devices[0].hardware.address, O_WRONLY);
    bench_plant_watch(&run.bench, (struct record_sink){take_record, &run});

    uint32_t counters = 0;
    change_all(&run, LOCKED_1080I50, counters);
    for (long rounds = strtol(argv[3], NULL, 0); rounds > 0; rounds--) {
        change_all(&run, 0, counters += LOSS);
        change_all(&run, LOCKED_1080I50, counters);
        change_all(&run, LOCKED_1080I50, counters += CRC_ERRORS);
    }
    printf("{\"rows\": %zu, \"commits\": %zu, \"writer\": {\"wall\": %f, \"cpu\": %f}, "
           "\"bare\": {\"wall\": %f, \"cpu\": %f}}\n",
           run.rows, run.commits, run.of_writer.wall, run.of_writer.cpu, run.of_bare.wall,
           run.of_bare.cpu);
    return EXIT_SUCCESS;
}
