/* Counts what steady polls read and allocate: audit_poll CONFIG POLLS. Prints one line of JSON. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "tests/bench/bench_plant.h"

/* Defining these three puts them in place of glibc's, for its own calls and libraries' too. */
void *glibc_malloc(size_t size) __asm__("__libc_malloc");
void *glibc_calloc(size_t nmemb, size_t size) __asm__("__libc_calloc");
void *glibc_realloc(void *ptr, size_t size) __asm__("__libc_realloc");

static volatile size_t allocations; /* the compiler takes it that malloc() changes no variable */

void *malloc(size_t size)
{
    allocations++;
    return glibc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
    allocations++;
    return glibc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
    allocations++;
    return glibc_realloc(ptr, size);
}

struct call_counts {
    size_t in_this_poll;
    size_t polls; /* that read it */
    size_t max_in_a_poll;
};

static struct call_counts *tallies; /* one for each word of the device */

static enum hal_transfer count_and_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                        uint32_t *words, struct moment now)
{
    for (size_t i = 0; i < count; i++)
        tallies[offsets[i] / sizeof *words].in_this_poll++;
    return hal_mmap_bus.read(bus, offsets, count, words, now);
}

static void end_poll(struct call_counts *tally)
{
    tally->polls += tally->in_this_poll > 0;
    if (tally->in_this_poll > tally->max_in_a_poll)
        tally->max_in_a_poll = tally->in_this_poll;
    tally->in_this_poll = 0;
}

static void drop_record(void *context, const struct record *record)
{
    (void)context;
    (void)record;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    struct bench_plant bench = bench_plant_load(argv[1]);
    struct hal_device_spec spec = plant_device_spec(&bench.config->plant, 0, true);
    size_t words = (size_t)hal_device_extent(&spec) / sizeof(uint32_t);
    tallies = alloc_zeroed(words, sizeof *tallies);
    struct hal_bus_type counting_bus = hal_mmap_bus;
    counting_bus.read = count_and_read;
    bench.config->plant.devices[0].hardware.kind = &counting_bus.kind;

    size_t before = allocations;
    bench_plant_watch(&bench, (struct record_sink){drop_record, NULL});
    bench_plant_poll(&bench);
    size_t to_start = allocations - before;
    for (size_t word = 0; word < words; word++)
        tallies[word] = (struct call_counts){0};

    before = allocations;
    for (long polls = strtol(argv[2], NULL, 0); polls > 0; polls--) {
        bench_plant_poll(&bench);
        for (size_t word = 0; word < words; word++)
            end_poll(&tallies[word]);
    }
    size_t steady = allocations - before;

    printf("{\"allocations\": {\"toStart\": %zu, \"steady\": %zu}, \"words\": [", to_start, steady);
    for (size_t word = 0; word < words; word++)
        printf("%s{\"polls\": %zu, \"mostInAPoll\": %zu}", word ? ", " : "", tallies[word].polls,
               tallies[word].max_in_a_poll);
    puts("]}");
    return EXIT_SUCCESS;
}
