#include "tests/support/rig.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/text.h"
#include "core/model/signal/format_parse.h"

struct rig rig;
static struct hal_map *maps[RIG_MAX_CHANNELS];
static size_t events_told, writes_told;
static unsigned commands_sent;

static struct hal_bus *board_create(const struct hal_device_spec *spec)
{
    static struct hal_bus bus;
    bus = (struct hal_bus){.spec = spec, .fault = "taken away"};
    return &bus;
}

static bool board_open(struct hal_bus *bus, struct moment now)
{
    (void)bus;
    (void)now;
    return !rig.absent;
}

static enum hal_transfer board_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                    uint32_t *words, struct moment now)
{
    for (size_t i = 0; i < count; i++) {
        size_t at = offsets[i] / 4;
        words[i] = rig.words[at] & ~rig.write_only[at];
        rig.words[at] &= ~rig.clear_on_read[at];
        rig.reads[at]++;
    }
    return board_open(bus, now) ? HAL_DONE : HAL_FAILED;
}

static bool board_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    size_t at = offset / 4;
    uint32_t kept = rig.deaf[at] | rig.sticky[at] | rig.clear_on_read[at];
    rig.words[at] = (rig.words[at] & kept & ~(word & rig.sticky[at])) | (word & ~kept);
    queue_push(&rig.writes, &(struct rig_write){offset, word, now.mono_ns / NS_PER_MS});
    return board_open(bus, now);
}

static void board_close(struct hal_bus *bus)
{
    (void)bus;
}

static const struct hal_bus_type board = {.kind = {.name = "board", .ops = &hal_register_ops},
                                          .create = board_create,
                                          .open = board_open,
                                          .read = board_read,
                                          .write = board_write,
                                          .close = board_close,
                                          .destroy = board_close};

static void take_record(void *context, const struct record *record)
{
    (void)context;
    queue_push(&rig.records, record);
}

static void take_status(void *context, size_t channel, const struct channel_status *status)
{
    (void)context;
    rig.status[channel] = *status;
}

static void take_words(void *context, size_t channel, const uint32_t *words, struct moment time)
{
    (void)context;
    (void)time;
    if (channel == 0)
        memcpy(rig.read, words, maps[0]->register_count * sizeof *words);
}

static struct hal_map *load(const char *map)
{
    struct findings findings = {0};
    struct hal_map *loaded = *map == '['
                                 ? hal_map_parse("test", map, &findings)
                                 : hal_map_load(map, map, (struct place){"test", 0}, &findings);
    findings_print(&findings, stderr);
    assert_non_null(loaded);
    return loaded;
}

static void rig_clear(void)
{
    if (rig.monitor) {
        monitor_stop(rig.monitor, rig.now);
        monitor_destroy(rig.monitor);
    }
    for (size_t i = 0; i < RIG_MAX_CHANNELS; i++) {
        hal_map_free(maps[i]);
        maps[i] = NULL;
    }
    queue_free(&rig.records);
    queue_free(&rig.writes);
    events_told = writes_told = 0;
}

void rig_start(struct rig_options options)
{
    static struct device_setup device;
    static struct watched_channel channels[RIG_MAX_CHANNELS];
    static struct sim_profile profile;
    rig_clear();
    maps[0] = load(options.map ? options.map : XILINX_MAP);
    maps[1] = options.second_map ? load(options.second_map) : NULL;
    assert_true(!options.signal || sim_signal_parse(options.signal, &profile.signal));

    device = (struct device_setup){
        "rack", {.kind = options.signal ? &hal_sim_bus.kind : &board.kind}, 10 * NS_PER_MS};
    device.hardware.access = options.read_only ? HAL_READ_ONLY : HAL_CONTROL_ACCESS;
    channels[0] = (struct watched_channel){

        .setup = {.groups = "",
                  .tags = "",
                  .id = "one",
                  .reapply = options.reapply,
                  .routed = options.routed},
        .schedule = options.schedule,
        .hardware = {.map = maps[0], .sim = &profile, .direction = options.direction}};
    channels[1] = (struct watched_channel){NO_GROUPS_OR_TAGS, .setup.id = "two",
                                           .hardware = {.map = maps[1] ? maps[1] : maps[0],
                                                        .base = maps[1] ? 0 : RIG_STRIDE,
                                                        .sim = &profile,
                                                        .direction = options.direction,
                                                        .transceiver = 1}};
    for (size_t i = 0; i < RIG_MAX_CHANNELS && options.one_quad; i++)
        TEXT_SET(channels[i].setup.quad, "a");
    for (size_t i = 0; i < RIG_MAX_CHANNELS; i++)
        channels[i].setup.extras = &channels[i].hardware.map->extras;
    if (options.expect)
        sdi_set_add(&channels[0].setup.expect.plain, sdi_format_parse(options.expect));
    rig = (struct rig){
        .writes = QUEUE_OF(struct rig_write),
        .records = QUEUE_OF(struct record),
        .now = {5 * NS_PER_S, INT64_C(1767579247000)},
        .plant = {&device, 1, channels, options.two_channels || maps[1] ? 2 : 1, .site = ""}};
    static const struct channel_memory none[RIG_MAX_CHANNELS];
    rig.monitor = monitor_create(
        &rig.plant, 0, none,
        (struct monitor_hooks){{take_record, NULL}, take_status, take_words, NULL}, rig.now);
}

void rig_poll(void)
{
    rig.now.mono_ns += 10 * NS_PER_MS;
    rig.now.wall_ms += 10;
    if (rig.before_poll)
        rig.before_poll();
    monitor_release(rig.monitor, NULL);
    monitor_poll(rig.monitor, rig.now);
}

void rig_run(int ms)
{
    for (; ms > 0; ms -= 10)
        rig_poll();
}

const char *rig_events(void)
{
    static char text[4096];
    FILE *out = fmemopen(text, sizeof text, "w");
    *text = '\0';
    for (; events_told < rig.records.count; events_told++) {
        const struct record *record = queue_at(&rig.records, events_told);
        if (record->kind != RECORD_EVENT || strcmp(record->channel, "one") != 0)
            continue;
        fprintf(out, "%s%s", ftell(out) ? " " : "", event_type_names[record->event.type]);
        if (record->event.count != 1)
            fprintf(out, "*%" PRIu64, record->event.count);
    }
    fclose(out);
    return text;
}

static uint64_t add_up(enum event_type type, bool counts)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < rig.records.count; i++) {
        const struct record *record = queue_at(&rig.records, i);
        if (record->kind == RECORD_EVENT && record->event.type == type)
            sum += counts ? record->event.count : 1;
    }
    return sum;
}

size_t rig_event_count(enum event_type type)
{
    return (size_t)add_up(type, false);
}

uint64_t rig_event_sum(enum event_type type)
{
    return add_up(type, true);
}

const struct record *rig_last(enum record_kind kind)
{
    size_t i = rig.records.count;
    while (i > 0 && ((struct record *)queue_at(&rig.records, i - 1))->kind != kind)
        i--;
    assert_true(i > 0);
    return queue_at(&rig.records, i - 1);
}

struct hal_request rig_request(const char *text)
{
    char type[32] = "";
    struct hal_request request = {
        .given = hal_settings_parse(text),
        .force = strcmp(strrchr(text, ' ') ? strrchr(text, ' ') : "", " force") == 0};
    assert_true(sscanf(text, "%31s", type) == 1);
    int kind = names_find(NAMES(hal_command_kinds), type);
    assert_true(kind >= 0);
    request.type = (enum hal_command_type)kind;
    int settings = 0;
    for (const char *at = text; (at = strchr(at, '=')); at++)
        settings++;
    assert_int_equal(__builtin_popcount(request.given.known), settings);
    const char *attribute = strchr(text, '@');
    if (attribute)
        TEXT_SET(request.attribute, "%.*s", (int)strcspn(attribute + 1, " "), attribute + 1);
    return request;
}

void rig_command(size_t channel, const char *text)
{
    struct record record = record_make(RECORD_COMMAND, rig.plant.channels[channel].setup.id, 0);
    record.command.summary.request = rig_request(text);
    TEXT_SET(record.command.summary.id, "%u", ++commands_sent);
    monitor_submit(rig.monitor, channel, &record);
}

const struct command *rig_do(const char *text)
{
    rig_command(0, text);
    return rig_finish_command();
}

const char *rig_writes(void)
{
    static char text[4096];
    FILE *out = fmemopen(text, sizeof text, "w");
    *text = '\0';
    for (; writes_told < rig.writes.count; writes_told++)
        fprintf(out, "%s%02" PRIX32 "=%" PRIX32, ftell(out) ? " " : "",
                rig_write(writes_told)->offset, rig_write(writes_told)->word);
    fclose(out);
    return text;
}

const struct command *rig_finish_command(void)
{
    for (int polls = 0;; polls++) {
        const struct command *command = &rig_last(RECORD_COMMAND)->command;
        if (command_is_finished(command->summary.status) &&
            strtoul(command->summary.id, NULL, 10) == commands_sent)
            return command;
        assert_in_range(polls, 0, 20000);
        rig_poll();
    }
}

const struct rig_write *rig_write(size_t index)
{
    assert_in_range(index + 1, 1, rig.writes.count);
    return queue_at(&rig.writes, index);
}

void rig_inject(const char *fault)
{
    struct sim_cue cue;
    struct findings findings = {0};
    char text[80];
    snprintf(text, sizeof text, "at 0s %s", fault);
    assert_true(sim_cue_parse(text, (struct place){"test", 1}, &cue, &findings));
    monitor_inject(rig.monitor, 0, &cue.fault, (struct moment){rig.now.mono_ns + 3 * NS_PER_MS, 0});
}

const char *rig_faults(size_t channel)
{
    static char text[512];
    FILE *out = fmemopen(text, sizeof text, "w");
    *text = '\0';
    for (size_t fault = 0; fault < FAULTS; fault++)
        if (rig.status[channel].faults >> fault & 1)
            fprintf(out, "%s%s", ftell(out) ? " " : "", fault_kinds[fault].name);
    fclose(out);
    return text;
}

uint32_t rig_signal(const char *name)
{
    int signal = hal_core_signal(maps[0]->core, name);
    assert_true(signal >= 0 && maps[0]->mapped[signal]);
    return (uint32_t)hal_field_get(&maps[0]->fields[signal], rig.read);
}
