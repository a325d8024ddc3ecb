/* The V4L2 drivers, on stand-ins for their ioctls. Numbers, names and errors are those of
 * xilinx-sdirxss.c in Xilinx/linux-xlnx, of Magewell's Pro Capture driver 1.3.4328, and of the
 * kernel's v4l2-event.c and v4l2-dv-timings.h. */
#include <errno.h>
#include <linux/v4l2-dv-timings.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include "core/hal/input_kinds.h"
#include "core/hal/sampler.h"
#include "core/hal/v4l2/receiver.h"
#include "core/sdi/identify.h"
#include "tests/support/check.h"

enum { MODE_SD, MODE_HD, MODE_3G, MODE_6G, MODE_12GI, MODE_12GF };

static struct stand_in {
    int (*answer)(unsigned long request, void *argument);
    bool gone;
    unsigned writes; /* requests that would change something, or that the stand-in does not know */
    uint32_t events, dequeued, subscribed_to;
    /* A driver with DV timings. */
    int timings_error;
    struct v4l2_dv_timings timings;
    uint32_t input, status;
    /* xilinx-sdirxss. */
    bool locked, loses_lock_after_query, has_edh;
    unsigned log_lines;
    struct v4l2_mbus_framefmt format;
    struct v4l2_fract interval;
    int mode, level_b, edh_sources, edh_count;
    /* Pro Capture. */
    uint8_t signal[58], connector[61];
} card;

static struct v4l2_receiver receiver;

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's names are reserved */
int ioctl(int file, unsigned long request, ...)
{
    (void)file;
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    errno = card.gone ? ENODEV : card.answer(request, argument);
    return errno ? -1 : 0;
}

static int answer_events(unsigned long request, void *argument)
{
    switch (request) {
    case VIDIOC_SUBSCRIBE_EVENT:
        card.subscribed_to = ((struct v4l2_event_subscription *)argument)->id;
        return 0;
    case VIDIOC_UNSUBSCRIBE_EVENT:
        return 0;
    case VIDIOC_DQEVENT:
        if (card.dequeued == card.events)
            return ENOENT;
        card.dequeued = card.events;
        ((struct v4l2_event *)argument)->sequence = card.events - 1;
        return 0;
    default:
        card.writes++;
        return ENOTTY;
    }
}

static int answer_standard(unsigned long request, void *argument)
{
    switch (request) {
    case VIDIOC_QUERYCAP:
        return 0;
    case VIDIOC_G_INPUT:
        *(uint32_t *)argument = card.input;
        return 0;
    case VIDIOC_ENUMINPUT:
        ((struct v4l2_input *)argument)->status = card.status;
        return 0;
    case VIDIOC_QUERY_DV_TIMINGS:
        *(struct v4l2_dv_timings *)argument = card.timings;
        return card.timings_error;
    default:
        return answer_events(request, argument);
    }
}

static int needs_lock(void)
{
    card.log_lines += !card.locked;
    return card.locked ? 0 : EINVAL;
}

static int answer_sdirxss_control(struct v4l2_control *control)
{
    switch (control->id) {
    case 0x0098CA03:
        control->value = card.edh_sources;
        return card.has_edh ? 0 : EINVAL;
    case 0x0098CA05:
        control->value = card.mode;
        return needs_lock();
    case 0x0098CA07:
        control->value = card.edh_count;
        return card.has_edh && card.mode == MODE_SD ? 0 : EINVAL;
    case 0x0098CA0B:
        control->value = card.level_b;
        return needs_lock();
    default: /* such as 0x0098CA06, the CRC control, which writes to the core */
        card.writes++;
        return EINVAL;
    }
}

static int answer_sdirxss(unsigned long request, void *argument)
{
    struct v4l2_queryctrl *query = argument;
    switch (request) {
    case VIDIOC_QUERYCAP:
        return ENOTTY;
    case VIDIOC_QUERYCTRL:
        snprintf((char *)query->name, sizeof query->name, "SDI Rx : Mode Detect Status");
        return query->id == 0x0098CA05 ? 0 : EINVAL;
    case VIDIOC_QUERY_DV_TIMINGS:
        if (!card.locked)
            return ENOLCK;
        card.locked = !card.loses_lock_after_query;
        return card.timings_error;
    case VIDIOC_SUBDEV_G_FMT:
        ((struct v4l2_subdev_format *)argument)->format = card.format;
        return needs_lock();
    case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
        ((struct v4l2_subdev_frame_interval *)argument)->interval = card.interval;
        return needs_lock();
    case VIDIOC_G_CTRL:
        return answer_sdirxss_control(argument);
    default:
        return answer_events(request, argument);
    }
}

static int answer_pro_capture(unsigned long request, void *argument)
{
    struct v4l2_capability *capability = argument;
    switch (request) {
    case VIDIOC_QUERYCAP:
        snprintf((char *)capability->driver, sizeof capability->driver, "Pro Capture");
        return 0;
    case VIDIOC_G_INPUT:
    case VIDIOC_ENUMINPUT:
        return 0;
    case 0x803A5838:
        memcpy(argument, card.signal, sizeof card.signal);
        return 0;
    case 0x803D5837:
        memcpy(argument, card.connector, sizeof card.connector);
        return 0;
    default:
        card.writes += request != VIDIOC_SUBSCRIBE_EVENT;
        return ENOTTY;
    }
}

static void plug_in(int (*answer)(unsigned long request, void *argument))
{
    card = (struct stand_in){.answer = answer, .timings = V4L2_DV_BT_CEA_1920X1080I50};
    assert_int_equal(v4l2_receiver_start(&receiver, -1), 0);
}

static int try_look(struct reading *reading)
{
    uint32_t signals[V4L2_SIGNALS];
    int error = v4l2_receiver_look(&receiver, reading, signals);
    assert_int_equal(card.writes, 0);
    return error;
}

static struct reading look(void)
{
    struct reading reading;
    assert_int_equal(try_look(&reading), 0);
    return reading;
}

static struct sdi_picture assert_format(const char *name)
{
    struct reading reading = look();
    struct sdi_picture picture = sdi_identify_reading(&reading);
    assert_int_equal(reading.lock, HAL_LOCK_FULL);
    assert_text(reading.unknown_code ? NULL : sdi_format_name(picture.format), name);
    return picture;
}

static enum sdi_answer matches(struct sdi_picture picture, const char *name)
{
    struct sdi_format_set expected = {0};
    sdi_set_add(&expected, sdi_format_named(name));
    return sdi_picture_matches(&picture, expected);
}

TEST(the_kernels_timings_get_their_names)
{
    static const struct {
        struct v4l2_dv_timings timings;
        const char *name;
    } rows[] = {
        {V4L2_DV_BT_SDI_720X487I60, "525i59.94"}, {V4L2_DV_BT_CEA_720X480I59_94, "525i59.94"},
        {V4L2_DV_BT_CEA_720X576I50, "625i50"},    {V4L2_DV_BT_CEA_1280X720P50, "720p50"},
        {V4L2_DV_BT_CEA_1920X1080I50, "1080i50"}, {V4L2_DV_BT_CEA_1920X1080P25, "1080p25"},
        {V4L2_DV_BT_CEA_3840X2160P50, "2160p50"}, {V4L2_DV_BT_CEA_4096X2160P25, "4096x2160p25"},
        {V4L2_DV_BT_DMT_1024X768P60, NULL},       {{.type = V4L2_DV_BT_656_1120}, NULL}};
    plug_in(answer_standard);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        card.timings = rows[i].timings;
        assert_int_equal(assert_format(rows[i].name).link.standard, SDI_STANDARD_UNKNOWN);
    }
}

TEST(sixty_is_told_from_59_94_only_where_the_driver_can)
{
    plug_in(answer_standard);
    card.timings = (struct v4l2_dv_timings)V4L2_DV_BT_CEA_1920X1080I60;
    assert_int_equal(matches(assert_format("1080i60"), "1080i59.94"), SDI_CANNOT_TELL);
    assert_int_equal(matches(assert_format("1080i60"), "1080i60"), SDI_CANNOT_TELL);
    card.timings.bt.pixelclock = 74175824;
    assert_int_equal(matches(assert_format("1080i59.94"), "1080i59.94"), SDI_YES);

    card.timings.bt.pixelclock = 74250000;
    card.timings.bt.flags |= V4L2_DV_FL_CAN_DETECT_REDUCED_FPS;
    assert_int_equal(matches(assert_format("1080i60"), "1080i59.94"), SDI_NO);
    card.timings.bt.flags |= V4L2_DV_FL_REDUCED_FPS;
    assert_int_equal(matches(assert_format("1080i59.94"), "1080i59.94"), SDI_YES);
}

TEST(a_bad_input_status_outweighs_timings_that_linger)
{
    plug_in(answer_standard);
    card.status = V4L2_IN_ST_NO_SYNC;
    assert_int_equal(look().lock, HAL_LOCK_NONE);
    card.status |= V4L2_IN_ST_NO_POWER;
    assert_contains(look().reason, "is off");
    card.status = V4L2_IN_ST_HFLIP;
    assert_format("1080i50");
}

TEST(a_driver_that_detects_no_timings_is_never_called_locked)
{
    struct reading reading;
    plug_in(answer_standard);
    card.timings_error = ENOTTY;
    assert_int_equal(try_look(&reading), ENOTTY);
    card.gone = true;
    assert_int_equal(try_look(&reading), ENODEV);
}

static void assert_counts(uint32_t events, uint32_t losses)
{
    card.events += events;
    struct reading reading = look();
    assert_int_equal(reading.board_tallies[0].count, events);
    assert_int_equal(reading.tallies[COUNTER_LOCK_LOSSES].count, losses);
}

TEST(a_loss_between_looks_counts_once_and_a_new_payload_not_at_all)
{
    plug_in(answer_standard);
    assert_counts(0, 0);
    assert_counts(2, 1);
    assert_counts(1, 0); /* a loss whose two events fall either side of a look */
    assert_counts(1, 1);
    assert_counts(1, 0); /* two payloads, some time apart */
    assert_counts(0, 0);
    assert_counts(1, 0);

    card.timings_error = ENOLINK; /* a loss that is seen, and whose events come late */
    assert_counts(0, 1);
    card.timings_error = 0;
    assert_counts(1, 0);
    assert_counts(1, 0);
}

TEST(events_follow_the_input_that_another_program_selects)
{
    plug_in(answer_standard);
    card.input = 2;
    look();
    assert_int_equal(card.subscribed_to, 2);
}

static void lock_sdirxss(int mode, uint32_t width, uint32_t height, uint32_t field,
                         struct v4l2_fract interval)
{
    card.locked = true;
    card.mode = mode;
    card.format = (struct v4l2_mbus_framefmt){.width = width, .height = height, .field = field};
    card.interval = interval;
}

TEST(sdirxss_gives_the_link_and_the_exact_format)
{
    enum { FRAMES = V4L2_FIELD_NONE, FIELDS = V4L2_FIELD_ALTERNATE };
    static const struct {
        const char *name;
        int mode, level_b;
        uint32_t width, height, field;
        struct v4l2_fract interval;
        int timings_error;
        struct sdi_link link;
    } rows[] = {
        {"525i59.94", MODE_SD, 0, 720, 243, FIELDS, {1001, 30000}, 0, {SDI_SD, 0, SDI_NO}},
        {"625i50", MODE_SD, 0, 720, 288, FIELDS, {1000, 25000}, 0, {SDI_SD, 0, SDI_NO}},
        {"1080i59.94", MODE_HD, 0, 1920, 540, FIELDS, {1001, 30000}, 0, {SDI_HD, 0, SDI_YES}},
        {"1080psf24", MODE_HD, 0, 1920, 540, FIELDS, {1000, 24000}, 0, {SDI_HD, 0, SDI_NO}},
        /* The driver's table has this format under 24 frames a second. */
        {"2048x1080p25",
         MODE_HD,
         0,
         2048,
         1080,
         FRAMES,
         {1000, 25000},
         ERANGE,
         {SDI_HD, 0, SDI_NO}},
        {"1080p60",
         MODE_3G,
         0,
         1920,
         1080,
         FRAMES,
         {1000, 60000},
         0,
         {SDI_3G, SDI_LEVEL_A, SDI_NO}},
        {"1080p50",
         MODE_3G,
         1,
         1920,
         1080,
         FRAMES,
         {1000, 50000},
         0,
         {SDI_3G, SDI_LEVEL_B, SDI_NO}},
        {"2160p25", MODE_6G, 0, 3840, 2160, FRAMES, {1000, 25000}, 0, {SDI_6G, 0, SDI_NO}},
        {"2160p59.94", MODE_12GF, 0, 3840, 2160, FRAMES, {1001, 60000}, 0, {SDI_12G, 0, SDI_YES}},
    };
    plug_in(answer_sdirxss);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        lock_sdirxss(rows[i].mode, rows[i].width, rows[i].height, rows[i].field, rows[i].interval);
        card.level_b = rows[i].level_b;
        card.timings_error = rows[i].timings_error;
        struct sdi_picture picture = assert_format(rows[i].name);
        assert_true(sdi_link_equal(picture.link, rows[i].link));
        assert_int_equal(matches(picture, rows[i].name), SDI_YES);
        assert_int_equal(look().tallies[COUNTER_CRC].precision, HAL_NOT_COUNTED);
    }
    card.interval = (struct v4l2_fract){1, 1}; /* for a rate that it does not know */
    assert_format(NULL);
}

TEST(sdirxss_without_lock_is_asked_nothing_that_it_would_log)
{
    plug_in(answer_sdirxss);
    assert_int_equal(look().lock, HAL_LOCK_NONE);
    assert_int_equal(card.log_lines, 0);
    card.locked = card.loses_lock_after_query = true;
    assert_int_equal(look().lock, HAL_LOCK_NONE);
    assert_int_equal(card.log_lines, 1);
}

static struct tally edh_at(int count)
{
    card.edh_count = count;
    return look().tallies[COUNTER_EDH];
}

TEST(sdirxss_counts_edh_only_once_its_owner_has_enabled_that)
{
    plug_in(answer_sdirxss);
    lock_sdirxss(MODE_SD, 720, 288, V4L2_FIELD_ALTERNATE, (struct v4l2_fract){1000, 25000});
    assert_int_equal(edh_at(0).precision, HAL_NOT_COUNTED);
    card.has_edh = true;
    assert_int_equal(edh_at(0).precision, HAL_NOT_COUNTED);
    card.edh_sources = 0x0420;
    assert_int_equal(edh_at(0xFFF0).count, 0);
    assert_int_equal(edh_at(0xFFFE).count, 14);
    assert_int_equal(edh_at(3).count, 5);

    assert_true(edh_at(0xFFF0).reset);
    card.events += 2; /* a new lock zeroes the count, which is then no wrap */
    struct tally tally = edh_at(0);
    assert_true(tally.reset);
    assert_int_equal(tally.count, 0);
}

static void put_word(uint8_t *bytes, size_t offset, uint32_t word)
{
    memcpy(bytes + offset, &word, sizeof word);
}

TEST(pro_capture_is_read_through_its_own_requests)
{
    plug_in(answer_pro_capture);
    struct reading reading = look();
    assert_int_equal(reading.lock, HAL_LOCK_NONE);
    assert_int_equal(reading.board_tallies[0].precision, HAL_NOT_COUNTED);
    put_word(card.signal, 0, 1);
    assert_format(NULL);
    put_word(card.signal, 0, 2);
    assert_int_equal(look().lock, HAL_LOCK_RATE);

    put_word(card.signal, 0, 3);
    put_word(card.signal, 12, 1920);
    put_word(card.signal, 16, 1080);
    card.signal[28] = 1;
    put_word(card.signal, 29, 333333);
    assert_int_equal(assert_format("1080i60").link.standard, SDI_STANDARD_UNKNOWN);
    put_word(card.signal, 29, 333667);
    assert_format("1080i59.94");

    card.signal[28] = 0;
    put_word(card.signal, 29, 200000);
    card.connector[0] = 1;
    put_word(card.connector, 1, 4);
    put_word(card.connector, 5, 3);
    assert_true(sdi_link_equal(assert_format("1080p50").link,
                               (struct sdi_link){SDI_3G, SDI_LEVEL_B, SDI_NO}));
    put_word(card.connector, 1, 1); /* HDMI, whose status lies in the same bytes */
    assert_int_equal(assert_format("1080p50").link.standard, SDI_STANDARD_UNKNOWN);
}

TEST(a_path_that_is_no_v4l2_node_is_not_opened)
{
    const char *path;
    char fault[FAULT_SIZE];
    const struct sampler_kind *kind = (const struct sampler_kind *)input_kind_parse(
        "v4l2:/dev/zero", &path, (struct place){"test", 1}, &(struct findings){0});
    assert_null(kind->open(path, fault));
    assert_text(fault, "it is not a V4L2 node: /dev/zero");
    assert_null(kind->open("/dev/video-none", fault));
    assert_contains(fault, "No such file");
}

RUN_TESTS(CASE(the_kernels_timings_get_their_names),
          CASE(sixty_is_told_from_59_94_only_where_the_driver_can),
          CASE(a_bad_input_status_outweighs_timings_that_linger),
          CASE(a_driver_that_detects_no_timings_is_never_called_locked),
          CASE(a_loss_between_looks_counts_once_and_a_new_payload_not_at_all),
          CASE(events_follow_the_input_that_another_program_selects),
          CASE(sdirxss_gives_the_link_and_the_exact_format),
          CASE(sdirxss_without_lock_is_asked_nothing_that_it_would_log),
          CASE(sdirxss_counts_edh_only_once_its_owner_has_enabled_that),
          CASE(pro_capture_is_read_through_its_own_requests),
          CASE(a_path_that_is_no_v4l2_node_is_not_opened))
