#include "tests/fuzz/text_targets.h"

#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "api/snmp/requests.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "core/hal/litex/import.h"
#include "core/hal/regs/bus/etherbone/packet.h"
#include "core/hal/regs/commands/planner.h"
#include "core/hal/regs/decode.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/sdi/identify.h"
#include "daemon/config/config.h"
#include "daemon/config/import.h"
#include "tests/fuzz/targets.h"

/* As far as it is UTF-8, which reading a file or a JSON body has made sure of. */
static char *text_of(const uint8_t *bytes, size_t size)
{
    size = text_utf8_prefix((const char *)bytes, size);
    return memcpy(alloc_zeroed(size + 1, 1), bytes, size);
}

static struct tape tape_of_text(const char *text)
{
    return tape_of(text, strlen(text));
}

void run_config(const uint8_t *bytes, size_t size)
{
    char *text = text_of(bytes, size);
    /* No path is absolute, and the others start in a folder that is not there. */
    for (char *slash = text; (slash = strchr(slash, '/')); slash++)
        if (slash == text || !(isalnum((unsigned char)slash[-1]) || strchr(":/", slash[-1])) ||
            (slash[-1] == ':' && slash[1] != '/'))
            *slash = '_';
    struct findings findings = {0};
    struct config *config = config_parse("/nonexistent/fuzz.conf", text, &findings);
    assert(!config == (findings.errors > 0));
    config_free(config);
    findings_free(&findings);
    free(text);
}

struct tape seed_config(unsigned index)
{
    static const char *const seeds[FUZZ_SEEDS] = {
        ("[server]\nlisten = [::1]:80\nsite = A\n[history]\npath = h.db\n[device d]\nbus = sim\n"
         "map = amd-uhd-sdi\n[channel a]\ndevice = d\nexpect = PAL, 1080I59,94\ngroup = g, h\n"
         "tags = router = A\nscenario = at 5s cable_pull 3s\n[channel b]\ndevice = d\nbase = "
         "0x100\n"
         "[link l]\nlegs = a, b\n[alarm x]\ntype = black, freeze\ngroup = g\nraise_after = 1s\n"),
        ("[device s]\nbus = st2022-6:192.0.2.1@233.252.0.1:20000%lo\n[channel s]\ndevice = s\n"
         "[device e]\nbus = etherbone:192.0.2.2:1234\nbatch = 16\n[token t]\nrole = read\n"),
        ("[notifier w]\ntype = webhook\nurl = https://noc.example/hook\nseverity = critical\n"
         "[schedule e]\nwhen = Mon-Fri 18:00-02:00\ntz = Europe/London\nexcept = 2027-12-25\n"
         "[device d]\nbus = sim\nmap = amd-uhd-sdi\n[channel c{1..2}]\ndevice = d\nstride = 0x100\n"
         "group = g\n[defaults group g]\nrequired_during = e\ntarget = 99.9%\n[pair p]\nmain = c1\n"
         "backup = c2\n[preset n]\nexpect = g: 1080p50 3G-A HLG\nwatch = c2: off\n")};
    return tape_of_text(seeds[index]);
}

void run_spreadsheet(const uint8_t *bytes, size_t size)
{
    char *text = text_of(bytes, size);
    struct findings findings = {0};
    char *sections = config_import("fuzz.csv", text, "d", &findings);
    assert(!sections == (findings.errors > 0));
    g_free(sections);
    findings_free(&findings);
    free(text);
}

struct tape seed_spreadsheet(unsigned index)
{
    static const char *const seeds[FUZZ_SEEDS] = {
        "Inputs\n\nID,Label,Format,Cable\na,\"One, \"\"wide\"\"\",1080i50,V-1\nb,,,\n",
        "name;board;base;groups;tags;availability target\nCam 1;r;0x100;a, b;x=1;99,9%\n",
        "id\twatch\tprotected\trequired during\tindex\na\toptional\tyes\te\t3\n"};
    return tape_of_text(seeds[index]);
}

static void use_map(const struct hal_map *map, const uint8_t *bytes, size_t size,
                    const struct hal_request *request)
{
    uint32_t words[HAL_MAX_REGISTERS] = {0};
    if (size)
        memcpy(words, bytes, size < sizeof words ? size : sizeof words);
    struct hal_values values;
    struct reading reading = {0};
    struct hal_procedure procedure;
    hal_map_extract(map, map->mapped, words, &values);
    hal_decode(map->core, map->sides, &values, &reading);
    sdi_identify_reading(&reading);
    hal_settings_text(&reading.details.settings);
    hal_plan_request(&(struct hal_channel_spec){.map = map}, request, &values, &procedure);
    assert(!procedure.refusal[0] || procedure.count == 0);
}

static bool drop_sample(void *context, const struct input_sample *sample)
{
    (void)context;
    (void)sample;
    return false;
}

/* Two channels on the simulator, unless they would read files. */
static void simulate(const struct hal_map *first, const struct hal_map *second)
{
    for (size_t i = 0; i < first->extras.measurement_count; i++)
        if (first->measurements[i].file)
            return;
    const struct hal_channel_spec channels[] = {{.map = first}, {.map = second, .base = 0x20}};
    struct hal_device_spec spec = {.kind = &hal_sim_bus.kind,
                                   .access = HAL_MONITOR,
                                   .channels = channels,
                                   .channel_count = COUNT_OF(channels)};
    static const enum sim_fault_type faults[] = {SIM_CRC_BURST, SIM_BOARD_FAULT, SIM_OUT_OF_RANGE,
                                                 SIM_GLITCH, SIM_FPGA_RELOAD};
    struct input *input = hal_register_ops.create(&spec);
    for (size_t i = 0; i <= COUNT_OF(faults); i++) {
        struct moment now = {.mono_ns = (int64_t)(i + 1) * NS_PER_S};
        hal_register_ops.poll(input, i % 2, now, drop_sample, NULL);
        hal_register_ops.inject(input, 1, &(struct sim_fault){.type = faults[i % COUNT_OF(faults)]},
                                now);
    }
    hal_register_ops.destroy(input);
}

void run_map(const uint8_t *bytes, size_t size)
{
    char *text = text_of(bytes, size);
    struct findings findings = {0};
    struct hal_map *map = hal_map_parse("fuzz", text, &findings);
    assert(!map == (findings.errors > 0));
    const struct hal_map *indexed =
        map ? hal_map_at(map, (uint32_t)size % 70, (struct place){"fuzz", 0}, &findings) : NULL;
    if (indexed && hal_map_in_use(indexed) != &hal_no_map) {
        assert(hal_map_equal(indexed, indexed));
        use_map(indexed, bytes, size,
                &(struct hal_request){.type = size % 2 ? HAL_RESET_RX : HAL_RESET_TX});
        simulate(map, indexed);
    }
    hal_map_free(map);
    findings_free(&findings);
    free(text);
}

struct tape seed_map(unsigned index)
{
    static const char *const names[] = {"intel-sdi2-example.map",
                                        "xilinx-triple-rate-duplex-example.map"};
    static const char generic[] =
        "[map]\ncore = generic\nregister_bits = 8\npage_select = @0x7F[3:0]\n[signals]\n"
        "locked = @0x40[n]\nlock_losses = @0x50[2n+1] write-0-to-clear\nformat_code = 1:0x00[3:0]\n"
        "crc_errors = 0x02, 0x03, 0x04 wrap\nedh_errors = 2:0x05 saturate latch 2:0x06[0] "
        "self-clearing\n"
        "reset = 0x07[0] self-clearing write-only\nequalizer = 0x07[6:4] write-only default 0x20\n"
        "[formats]\n1 = 1080i50\n2 = 1080p50 3G-B\n[flag fan]\nfield = 0x08[0] sticky\nfault = "
        "yes\n"
        "[counter slips]\nfield = 0x09 clear-on-read\nerrors = yes\n[measurement heat]\n"
        "field = 0x0A, 0x0B\nsigned = yes\nscale = 1/256\nunit = C\nsimulated = -5 to 40\n";
    return tape_of_text(
        index < COUNT_OF(names) ? embedded_find(hal_builtin_maps, names[index])->data : generic);
}

void run_litex(const uint8_t *bytes, size_t size)
{
    char *text = text_of(bytes, size);
    struct findings findings = {0};
    struct litex_soc soc = {0};
    litex_read_csv(&soc, text, "fuzz", &findings);
    if (litex_finish(&soc, "fuzz", &findings)) {
        struct litex_import import = litex_import(&soc, (struct litex_lock){0});
        struct hal_map *map = hal_map_parse("fuzz", import.map, &findings);
        assert(import.complete || !map);
        hal_map_free(map);
        free(import.map);
        free(import.to_do);
    }
    litex_free(&soc);
    findings_free(&findings);
    free(text);
}

struct tape seed_litex(unsigned index)
{
    static const char *const seeds[FUZZ_SEEDS] = {
        ("csr_base,sdi,0x800\ncsr_register,ctrl_scratch,0x4,4,rw\ncsr_register,sdi_0_lock,0x800,1,"
         "ro\n"
         "csr_register,sdi_0_crc_errors,0x804,4,ro\ncsr_register,sdi_1_lock,0x820,1,ro\n"),
        ("csr_base,identifier_mem,0x800\nconstant,config_identifier,\"Lite \"\"X\"\"\"\n"
         "constant,csr_data_width,32\ncsr_register,sdi_vpid,4,1,ro\ncsr_register,sdi_locked,8,1,"
         "ro\n"),
        ("csr_base;x;0\ncsr_register;x_vccint;0;2;ro\nconstant;x_hwmon_voltage_scale;3000\n"
         "constant;x_hwmon_voltage_divisor;4096\nconstant;csr_data_width;8\nmemory_region;csr;0;"
         "64\n")};
    return tape_of_text(seeds[index]);
}

void run_time(const uint8_t *bytes, size_t size)
{
    char *text = text_of(bytes, size);
    int64_t ms, again, duration_ns;
    if (timestamp_parse(text, INT64_C(1767579247000), &ms) && ms >= 0)
        assert(timestamp_parse(timestamp_format(ms).text, 0, &again) && again == ms);
    assert(!text_to_duration(text, 1, &duration_ns) || duration_ns >= 0);
    free(text);
}

struct tape seed_time(unsigned index)
{
    static const char *const seeds[FUZZ_SEEDS] = {"2026-01-05T02:14:07.120 01:00", "-1.5h",
                                                  "1767579247"};
    return tape_of_text(seeds[index]);
}

/* The first byte picks a built-in map and the second a command. Its parameters follow as text, and
 * after their NUL the board's registers. */
void run_command(const uint8_t *bytes, size_t size)
{
    size_t maps = 0;
    while (hal_builtin_maps[maps].name)
        maps++;
    if (size < 2 || maps == 0)
        return;
    char *text = text_of(bytes + 2, size - 2);
    struct hal_settings given = hal_settings_parse(text);
    struct hal_settings again = hal_settings_parse(hal_settings_text(&given).text);
    assert(!hal_settings_differ(&given, &again));
    struct hal_request request = {bytes[1] % HAL_COMMAND_TYPES, bytes[1] >> 7,
                                  .attribute = "rx_dc_gain"};
    request.given = hal_settings_only(&given, hal_command_kinds[request.type].takes);
    struct findings findings = {0};
    struct hal_map *map = hal_map_parse("fuzz", hal_builtin_maps[bytes[0] % maps].data, &findings);
    size_t used = 2 + strlen(text);
    use_map(alloc_check(map), bytes + used, size - used, &request);
    hal_map_free(map);
    findings_free(&findings);
    free(text);
}

struct tape seed_command(unsigned index)
{
    static const char seeds[FUZZ_SEEDS][128] = {
        "\013\012format=1080p59.94 level=B standard=3G",
        "\010\002rates=HD,3G vpid=85052001 fractional=on",
        "\022\007first=1 last=6 dwell_ms=200 confidence=0.9"};
    return tape_of(seeds[index], sizeof seeds[index]);
}

void run_etherbone(const uint8_t *bytes, size_t size)
{
    struct etherbone_reply reply;
    assert(!etherbone_take_reply(bytes, size, &reply) || 16 + 4 * reply.count <= size);
}

struct tape seed_etherbone(unsigned index)
{
    uint8_t reply[28] = {0x4E, 0x6F, 0x10, 0x44, [9] = 0x0F, [10] = (uint8_t)(index + 1)};
    return tape_of(reply, 20 + 4 * index);
}

static struct moment stopped_clock(void)
{
    return (struct moment){0};
}

/* A master's request, to tables that hold three alarms and never need a refresh. */
void run_agentx(const uint8_t *bytes, size_t size)
{
    static const struct alarm alarms[] = {{.id = 1, .began_ms = 1}, {.id = 7}, {.id = UINT32_MAX}};
    struct agentx_reader reader = {.at = bytes, .left = size};
    struct agentx_header request, reply;
    if (!agentx_read_header(&reader, &request))
        return;
    struct api_state api = {.options.clock = stopped_clock};
    struct snmp_tables tables = {.api = &api};
    for (enum snmp_table table = 0; table < SNMP_TABLES; table++)
        tables.rows[table] = g_array_new(FALSE, FALSE, sizeof(struct snmp_row));
    for (const struct alarm *alarm = alarms; alarm < alarms + COUNT_OF(alarms); alarm++)
        g_array_append_vals(tables.rows[TABLE_ALARMS], &(struct snmp_row){NULL, alarm->id, alarm},
                            1);
    GByteArray *pdu = snmp_answer(&tables, &request, &reader);
    if (pdu) {
        reader = (struct agentx_reader){.at = pdu->data, .left = pdu->len};
        bool has_header = agentx_read_header(&reader, &reply);
        assert(has_header && reply.type == AGENTX_RESPONSE && reply.packet == request.packet);
        assert(reply.payload_size == reader.left && reader.left % 4 == 0);
        assert(reader.left <= AGENTX_MAX_PAYLOAD);
        g_byte_array_unref(pdu);
    }
    snmp_tables_clear(&tables);
}

/* A Get, a GetNext and a GetBulk of the first alarm's type. */
struct tape seed_agentx(unsigned index)
{
    static const struct oid cell = {15, {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 8352, 3, 4, 1, 2, 1}};
    struct agentx_header header = {.type = AGENTX_GET + index, .packet = 5};
    GByteArray *pdu = agentx_begin(&header);
    if (header.type == AGENTX_GET_BULK)
        agentx_put_number(pdu, 40, 4);
    agentx_put_oid(pdu, &cell);
    agentx_put_oid(pdu, &(struct oid){0});
    struct tape tape = tape_of(agentx_finish(pdu)->data, pdu->len);
    g_byte_array_unref(pdu);
    return tape;
}
