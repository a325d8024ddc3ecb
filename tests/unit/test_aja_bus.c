/* The aja bus, on a stand-in for the driver's ioctl. The request's number and layout are those of
 * libajantv2's ntv2linuxpublicinterface.h; the errors are those of its ReadReg(). */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "core/hal/input_kinds.h"
#include "core/hal/regs/device.h"
#include "core/sdi/identify.h"
#include "daemon/clock.h"
#include "tests/support/check.h"

enum { KONA_4 = 0x10518400, CORVID_88 = 0x10538200, LOCKED = 0x10000 };

static struct {
    uint32_t registers[2200];
    uint32_t register_count;
    bool suspended;
    bool misused; /* another request, or a node that is open for writing */
} driver;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int ioctl(int file, unsigned long request, ...)
{
    enum { NUMBER, VALUE, MASK, SHIFT };
    va_list arguments;
    va_start(arguments, request);
    uint32_t *access = va_arg(arguments, uint32_t *);
    va_end(arguments);
    driver.misused |= request != 0xC010BB31 || (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY;
    errno = driver.misused ? ENOTTY : driver.suspended ? EACCES : 0;
    if (!errno && access[NUMBER] >= driver.register_count)
        errno = EINVAL;
    if (errno)
        return -1;
    access[VALUE] = (driver.registers[access[NUMBER]] & access[MASK]) >> access[SHIFT];
    return 0;
}

static bool take_reading(void *context, const struct input_sample *sample)
{
    *(const struct reading **)context = sample->reading;
    return false;
}

static const struct reading *next_reading(struct input *device)
{
    const struct reading *reading = NULL;
    while (!reading)
        hal_register_ops.poll(device, true, clock_now(), take_reading, &reading);
    return reading;
}

static void assert_read_through_driver(uint32_t board, uint32_t register_count)
{
    struct findings findings = {0};
    struct hal_map *map = hal_map_load("aja-ntv2-sdi1", "", (struct place){"test", 0}, &findings);
    struct hal_channel_spec channel = {.map = map};
    struct hal_device_spec spec = {.kind = &hal_aja_bus.kind,
                                   .address = "/dev/null",
                                   .channels = &channel,
                                   .channel_count = 1};
    driver.register_count = register_count;
    driver.suspended = false;
    driver.registers[50] = board;
    driver.registers[22] = 0x44;
    driver.registers[2048] = LOCKED;
    struct input *device = hal_register_ops.create(&spec);
    const struct reading *reading = next_reading(device);
    assert_text(reading->unreachable, NULL);
    assert_text(sdi_identify_reading(reading).format->name, "1080i59.94");
    assert_int_equal(reading->details.flags[HAL_TRS_LOCK],
                     board == CORVID_88 ? SDI_YES : SDI_CANNOT_TELL);

    driver.suspended = true;
    assert_contains(next_reading(device)->unreachable, "Permission denied");
    assert_false(driver.misused);
    hal_register_ops.destroy(device);
    hal_map_free(map);
}

TEST(a_card_with_the_error_block_is_read_whole)
{
    assert_read_through_driver(CORVID_88, COUNT_OF(driver.registers));
}

TEST(a_card_without_it_is_not_asked_for_it)
{
    assert_read_through_driver(KONA_4, 2048);
}

TEST(the_old_recipe_becomes_this_bus_with_a_warning)
{
    struct findings findings = {0};
    const char *address;
    struct place place = {"test", 1};
    assert_ptr_equal(input_kind_parse("mmap:/dev/ajantv20", &address, place, &findings),
                     &hal_aja_bus.kind);
    assert_text(address, "/dev/ajantv20");
    assert_int_equal(findings.errors, 0);
    assert_contains(findings.messages[0], "Write aja:/dev/ajantv20");
    findings_free(&findings);
}

RUN_TESTS(CASE(a_card_with_the_error_block_is_read_whole),
          CASE(a_card_without_it_is_not_asked_for_it),
          CASE(the_old_recipe_becomes_this_bus_with_a_warning))
