/* The i2c bus, on a stand-in for the ioctls of the kernel's i2c-dev.c: what i2c-stub cannot play.
 */
#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <math.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/bus/i2c_chip.h"
#include "daemon/clock.h"
#include "daemon/config/config.h"
#include "tests/support/check.h"

#define NODE "/dev/zero"

static struct {
    uint8_t bytes[256];
    atomic_bool stuck, owned, misused;
    atomic_uint transfers, owned_after; /* a driver binds once there have been so many */
} chip;

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int stat(const char *path, struct stat *node)
{
    int result = lstat(path, node);
    if (strcmp(path, NODE) == 0)
        node->st_rdev = makedev(89, 4000);
    return result;
}

static void transfer(const struct i2c_smbus_ioctl_data *request)
{
    uint8_t *block = request->data->block, *bytes = chip.bytes + request->command;
    chip.misused |= chip.owned || request->size != I2C_SMBUS_I2C_BLOCK_DATA || block[0] != 2;
    if (request->read_write == I2C_SMBUS_READ)
        memcpy(block + 1, bytes, 2);
    else
        memcpy(bytes, block + 1, 2);
    chip.owned = ++chip.transfers == chip.owned_after;
    while (chip.stuck)
        clock_sleep(NS_PER_MS);
}

int ioctl(int file, unsigned long request, ...)
{
    (void)file;
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    errno = 0;
    if (request == I2C_FUNCS)
        *(unsigned long *)argument = I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
    else if (request == I2C_SLAVE)
        errno = chip.owned ? EBUSY : 0;
    else if (request == I2C_SMBUS)
        transfer(argument);
    else
        chip.misused = true; /* such as I2C_SLAVE_FORCE and I2C_RDWR */
    return errno ? -1 : 0;
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static struct hal_channel_spec channel;
static struct hal_device_spec spec;

static struct hal_bus *create_bus(uint64_t offset)
{
    channel.map = hal_map_load("sff-8472", "", (struct place){"test", 0}, &(struct findings){0});
    assert_non_null(channel.map);
    spec = (struct hal_device_spec){.kind = &hal_i2c_bus.kind,
                                    .address = NODE ":0x51",
                                    .offset = offset,
                                    .channels = &channel,
                                    .channel_count = 1};
    chip.transfers = chip.owned_after = 0;
    chip.owned = false;
    return hal_i2c_bus.create(&spec);
}

static struct hal_bus *open_bus(struct hal_bus *bus)
{
    assert_true(hal_i2c_bus.open(bus, clock_now()));
    enum hal_transfer opened;
    while ((opened = hal_i2c_bus.finish_open(bus)) == HAL_PENDING)
        clock_sleep(NS_PER_MS);
    assert_int_equal(opened, HAL_DONE);
    return bus;
}

static void destroy_bus(struct hal_bus *bus)
{
    hal_i2c_bus.destroy(bus);
    hal_map_free((struct hal_map *)channel.map);
    assert_false(chip.misused);
}

/* The time stands still, so nothing is overdue however busy the machine is. */
static enum hal_transfer read_all(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                  uint32_t *words)
{
    enum hal_transfer result;
    while ((result = hal_i2c_bus.read(bus, offsets, count, words, (struct moment){0})) ==
           HAL_PENDING)
        clock_sleep(NS_PER_MS);
    return result;
}

static void await_transfers(unsigned count)
{
    while (chip.transfers < count)
        clock_sleep(NS_PER_MS);
}

TEST(each_register_is_one_transfer_and_writes_come_before_a_later_read)
{
    struct hal_bus *bus = open_bus(create_bus(0));
    assert_int_equal(chip.transfers, 0);
    memcpy(chip.bytes + 0x60, "\x29\x80", 2);
    assert_true(hal_i2c_bus.write(bus, 0x62, 0x1111, clock_now()));
    assert_true(hal_i2c_bus.write(bus, 0x62, 0x3412, clock_now()));
    uint32_t words[2];
    assert_int_equal(read_all(bus, (uint32_t[]){0x60, 0x62}, 2, words), HAL_DONE);
    assert_int_equal(words[0], 0x8029);
    assert_int_equal(words[1], 0x3412);
    assert_int_equal(chip.bytes[0x62], 0x12);
    assert_int_equal(chip.transfers, 4);
    destroy_bus(bus);
}

TEST(a_driver_that_binds_in_the_middle_of_a_poll_ends_it)
{
    struct hal_bus *bus = open_bus(create_bus(0));
    uint32_t words[3];
    chip.owned_after = 1;
    assert_int_equal(read_all(bus, (uint32_t[]){0x60, 0x62, 0x64}, 3, words), HAL_FAILED);
    assert_contains(bus->fault, "owns address 0x51");
    assert_int_equal(chip.transfers, 1);
    destroy_bus(bus);
}

TEST(a_stuck_bus_fails_without_blocking_and_is_then_written_nothing)
{
    struct hal_bus *bus = open_bus(create_bus(0));
    uint32_t offset = 0x60, word;
    chip.stuck = true;
    hal_i2c_bus.write(bus, 0x10, 1, clock_now());
    hal_i2c_bus.write(bus, 0x12, 1, clock_now());
    await_transfers(1);
    struct moment now = {0};
    assert_int_equal(hal_i2c_bus.read(bus, &offset, 1, &word, now), HAL_PENDING);
    now.mono_ns += 1500 * NS_PER_MS;
    assert_int_equal(hal_i2c_bus.read(bus, &offset, 1, &word, now), HAL_FAILED);
    assert_contains(bus->fault, "may be stuck");
    hal_i2c_bus.close(bus);

    chip.stuck = false;
    assert_int_equal(read_all(open_bus(bus), &offset, 1, &word), HAL_DONE);
    assert_int_equal(chip.bytes[0x12], 0);
    destroy_bus(bus);
}

TEST(a_close_sends_the_writes_that_are_left)
{
    struct hal_bus *bus = open_bus(create_bus(0x20));
    chip.stuck = true;
    hal_i2c_bus.write(bus, 0, 1, clock_now());
    hal_i2c_bus.write(bus, 2, 7, clock_now());
    hal_i2c_bus.close(bus);
    chip.stuck = false;
    await_transfers(2);
    assert_int_equal(chip.bytes[0x22], 7);
    destroy_bus(bus);
}

TEST(registers_past_the_last_number_are_refused)
{
    struct hal_bus *bus = create_bus(0x90);
    assert_false(hal_i2c_bus.open(bus, clock_now()));
    assert_true(bus->too_small);
    destroy_bus(bus);
}

static bool take_reading(void *context, const struct input_sample *sample)
{
    *(struct reading *)context = *sample->reading;
    return false;
}

static struct reading read_module(void)
{
    struct hal_bus *bus = create_bus(0);
    struct input *module = hal_register_ops.create(&spec);
    struct reading reading = {0};
    while (!reading.extras && !reading.unreachable)
        hal_register_ops.poll(module, true, (struct moment){0}, take_reading, &reading);
    assert_text(reading.unreachable, NULL);
    hal_register_ops.destroy(module);
    destroy_bus(bus);
    return reading;
}

/* The offsets are those of Linux's include/linux/sfp.h. */
TEST(an_sfp_shows_its_values_only_when_they_are_ready_and_calibrated)
{
    enum { CAL_T_SLOPE = 0x54, CAL_V_OFFSET = 0x5A, TEMP = 0x60, STATUS = 0x6E };
    static const double values[] = {-10.5, 3.3, 6.75, 0.5, 0.04};
    memset(chip.bytes, 0, sizeof chip.bytes);
    memcpy(chip.bytes + TEMP, "\xF5\x80\x80\xE8\x0D\x2F\x13\x88\x01\x90", 10);
    chip.bytes[CAL_T_SLOPE] = 1;
    struct reading reading = read_module();
    assert_int_equal(reading.lock, HAL_LOCK_FULL);
    assert_int_equal(reading.extra_values.flags_up, 0);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        assert_true(fabs(reading.extra_values.measurements[i] - values[i]) < 1e-9);

    static const unsigned spoilers[] = {STATUS, CAL_T_SLOPE + 1, CAL_V_OFFSET + 1};
    for (size_t i = 0; i < COUNT_OF(spoilers); i++) {
        chip.bytes[spoilers[i]] = 1;
        assert_true(isnan(read_module().extra_values.measurements[0]));
        chip.bytes[spoilers[i]] = 0;
    }
    chip.bytes[STATUS] = 0x02;
    assert_int_equal(read_module().lock, HAL_LOCK_NONE);
}

TEST(a_measurement_can_only_depend_on_a_flag_that_its_map_has)
{
    struct findings findings = {0};
    assert_null(hal_map_parse(
        "test",
        "[map]\ncore = generic\n[signals]\nlocked = 0x00[0]\n"
        "[measurement heat]\nfield = 0x04\nunless = bussy\n[flag busy]\nfield = 0x00[1]\n",
        &findings));
    assert_contains(findings.messages[0],
                    "test:7: error: This map has no [flag bussy]. Did you mean 'busy'?");
    findings_free(&findings);
}

TEST(it_is_polled_slowly_unless_the_configuration_says_otherwise)
{
    struct findings findings = {0};
    struct config *config = config_parse("test",
                                         "[device a]\nbus = i2c:/dev/i2c-1:0x51\n"
                                         "[device b]\npoll = 10ms\nbus = i2c:/dev/i2c-2:0x51\n",
                                         &findings);
    assert_non_null(config);
    assert_int_equal(config->plant.devices[0].poll_ns, 100 * NS_PER_MS);
    assert_int_equal(config->plant.devices[1].poll_ns, 10 * NS_PER_MS);
    config_free(config);
    findings_free(&findings);
}

TEST(an_address_is_a_path_and_seven_bits_in_hex)
{
    static const char *const refused[][2] = {
        {"/dev/i2c-1", "whole path"},        {"1:0x51", "whole path"},
        {"/dev/i2c-1:51", "in hex"},         {"/dev/i2c-1:0x51:words", "in hex"},
        {"/dev/i2c-1:0xA2", "0xA2 is 0x51"}, {"/dev/i2c-1:0x00", "7 bits"}};
    struct i2c_chip parsed;
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        assert_contains(i2c_chip_parse(refused[i][0], &parsed), refused[i][1]);
    assert_null(i2c_chip_parse("/dev/by-path/0000:03 : 0X4a:numbered", &parsed));
    assert_text(parsed.path, "/dev/by-path/0000:03");
    assert_int_equal(parsed.address, 0x4A);
    assert_true(parsed.numbered);

    char fault[FAULT_SIZE];
    assert_null(i2c_chip_parse("/dev/full:0x51", &parsed));
    assert_false(i2c_chip_open(&parsed, fault));
    assert_text(fault, "it is not a node of i2c-dev: /dev/full");
}

RUN_TESTS(CASE(each_register_is_one_transfer_and_writes_come_before_a_later_read),
          CASE(a_driver_that_binds_in_the_middle_of_a_poll_ends_it),
          CASE(a_stuck_bus_fails_without_blocking_and_is_then_written_nothing),
          CASE(a_close_sends_the_writes_that_are_left),
          CASE(registers_past_the_last_number_are_refused),
          CASE(an_sfp_shows_its_values_only_when_they_are_ready_and_calibrated),
          CASE(a_measurement_can_only_depend_on_a_flag_that_its_map_has),
          CASE(it_is_polled_slowly_unless_the_configuration_says_otherwise),
          CASE(an_address_is_a_path_and_seven_bits_in_hex))
