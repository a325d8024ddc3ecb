/* Configurations and maps that load, but perhaps not as their authors meant. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "daemon/config/config.h"
#include "tests/support/check.h"

#define SIM "[device d]\nbus = sim\nmap = amd-uhd-sdi\n"
#define CAM1 SIM "[channel cam1]\ndevice = d\n"
#define TWO_CAMS CAM1 "group = g1, g2\n[channel cam2]\ndevice = d\nbase = 0x1000\n"
#define HOOK CAM1 "[notifier n]\ntype = webhook\nurl = http://127.0.0.1/\n"
#define BOARD(id, bus, more)                                                                       \
    "[device " id "]\nbus = " bus "\nmap = amd-uhd-sdi\n" more "\n[channel " id "]\ndevice = " id  \
    "\n"
#define CHANNEL(id, lines) "[channel " id "]\ndevice = d\n" lines "\n"
#define MAP                                                                                        \
    "[map]\ncore = xilinx-triple-rate\n[signals]\nmode = 0[1:0]\nmode_locked = 0[2]\n"             \
    "rx_locked = 0[3]\n"

/* `warning` is a part of the only finding, or NULL where there must be none. */
static void assert_warns(struct findings *findings, const char *text, const char *warning)
{
    if (findings->errors || findings->count != (warning != NULL))
        fail_msg("%s\nhas %zu findings: %s", text, findings->count,
                 findings->count ? findings->messages[0] : "");
    if (warning)
        assert_contains(findings->messages[0], warning);
    findings_free(findings);
}

static struct config *load(const char *text, const char *warning)
{
    struct findings findings = {0};
    struct config *config = config_parse("/nonexistent/c", text, &findings);
    assert_warns(&findings, text, warning);
    return config;
}

static void load_each(const char *const cases[][2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        config_free(load(cases[i][0], cases[i][1]));
}

TEST(a_comment_that_cuts_a_value_gets_a_warning)
{
    static const char *const cases[][2] = {
        {CAM1 "[server]\nsite = Truck #2", "c:7: warning: 'site' ends at the '#', which starts a "
                                           "comment, and is read as 'Truck'"},
        {CAM1 "[server]\nsite = Truck   # 2", "read as 'Truck'"},
        {CAM1 "[server]\nsite = #north", "read as ''"},
        {CAM1 "[history]\npath = truck #2/h.db", "read as 'truck'"},
        {CAM1 "name = Cam #1 ; B", "read as 'Cam #1'"},
        {CAM1 "expect = 1080i50 ; 720p50", "read as '1080i50', since '; 720p50' is a comment"},
        {CAM1 "expect = \"1080i50\"  # \"720p59,94\"", "'expect' is read as '1080i50'"},
        {CAM1 "group = news ; sport", "read as 'news'"},
        {CAM1 "tags = router=A ; room = 2", "read as 'router=A'"},
        {CAM1 "[server]\nallowed_hosts = a.example ; b.example", "read as 'a.example'"},
        {CAM1 "[alarm a]\ntype = black ; freeze", "read as 'black'"},
        {TWO_CAMS "[alarm black]\nchannel = #cam2", "read as ''"},
        {TWO_CAMS "[alarm black]\ngroup = g1 ; g2", "read as 'g1'"},
        {HOOK "secret = abc #def", "'secret' ends at the '#', which starts a comment. Quote"},
        {HOOK "secret = \"abc\"#def\"", "'secret' ends at the '#', which starts a comment. Quote"}};
    load_each(cases, COUNT_OF(cases));
}

TEST(an_ordinary_comment_gets_none)
{
    static const char *const cases[][2] = {
        {CAM1 "[server]\nsite = North 1 # upstairs"},
        {CAM1 "[server]\nsite = North 1\t#upstairs"},
        {CAM1 "[server]\nsite = \"Truck #2\" ;ours"},
        {CAM1 "[server]\nsite = Truck#2 ;"},
        {CAM1 "name = Camera #1 ; on the left"},
        {CAM1 "base = 0 #2\nwatch = off ;spare"},
        {CAM1 "expect = 1080i50 ; 720p50 until May\ngroup = news ; not sport\ntags = a=b ; rack"},
        {TWO_CAMS "[alarm black]\nchannel = cam1 ; temporary\ngroup = g1 ; likewise"},
        {HOOK "secret = 'abc #def'"}};
    load_each(cases, COUNT_OF(cases));
    struct findings findings = {0};
    config_free(config_demo(&findings));
    assert_warns(&findings, "the demo", NULL);
}

TEST(quotes_go_only_where_they_enclose_a_name)
{
    static const char *const cases[][3] = {
        {"\"A\" and \"B\"", "\"A\" and \"B\"", "is read as: \"A\" and \"B\""},
        {"“A”, “B” ; both", "“A”, “B”", "no pair"},
        {"'\"A\" and \"B\"'", "\"A\" and \"B\""},
        {"\"Camera \"A\" left\"", "Camera \"A\" left"},
        {"\"\"A\" and \"B\"\"", "\"A\" and \"B\""},
        {"'Bob's and Al's'", "Bob's and Al's"},
        {"\"24\" monitor\"", "24\" monitor"},
        {"\"A\" ; not \"B\"", "A"},
        {"\"A\" side", "\"A\" side"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *text = alloc_printf(CAM1 "name = %s", cases[i][0]);
        struct config *config = load(text, cases[i][2]);
        assert_string_equal(config->plant.channels[0].setup.name, cases[i][1]);
        config_free(config);
        free(text);
    }
    config_free(load(CAM1 "expect = \"1080i50\", \"720p50\"\ngroup = 'a', 'b'", NULL));

    /* Receivers know a secret as it has always been read. */
    struct config *config = load(HOOK "token = \"a\" \"b\"", "which are no pair. Put quotes");
    assert_string_equal(config->notifiers[0].token, "a\" \"b");
    config_free(config);
}

TEST(a_tag_with_two_values_gets_a_warning)
{
    struct config *config = load(CAM1 "tags = router=A, room=2, router = B",
                                 "c:6: warning: The tag 'router' is given as both router=A and "
                                 "router=B");
    assert_string_equal(config->plant.channels[0].setup.tags, "router=A,room=2,router=B");
    config_free(config);
    config_free(load(CAM1 "tags = router2=A, router=B, router=B", NULL));
}

TEST(a_line_is_split_at_its_first_separator_however_long_it_is)
{
    char *text = alloc_printf(HOOK "  token : a=b:%04084d", 7);
    struct config *config = load(text, NULL);
    assert_int_equal(strlen("token : ") + strlen(config->notifiers[0].token), 4096);
    assert_memory_equal(config->notifiers[0].token, "a=b:000", 7);
    config_free(config);
    free(text);
}

TEST(a_unit_of_time_may_be_a_word)
{
    struct config *config = load(CAM1 "[history]\nkeep = 400 days", NULL);
    assert_int_equal(config->retention.keep_ms, 34560000000);
    config_free(config);
}

TEST(channels_on_the_same_registers_get_a_warning)
{
    static const char *const cases[][2] = {
        {CAM1 CHANNEL("b", ""), "c:6: warning: [channel b] has the same registers as [channel "
                                "cam1] on line 4"},
        {CAM1 CHANNEL("b", "map = AMD_UHD_SDI"), "same registers"},
        {CAM1 CHANNEL("b", "base = 0x10"), "c:8: warning: [channel b] overlaps the registers of "
                                           "[channel cam1] on line 4"},
        {CAM1 CHANNEL("b", "map = xilinx-triple-rate-example"), "overlaps"},
        {SIM CHANNEL("a", "map = aja-ntv2-sdi2") CHANNEL("b", "map = aja-ntv2-sdi2"), "same"},
        {SIM CHANNEL("a", "map = intel-sdi2-example")
             CHANNEL("b", "map = intel-sdi2-example\ndirection = tx"),
         "same registers"},
        {BOARD("a", "mmap:/dev/uio9", "") BOARD("b", "mmap:/dev/uio9", ""), "name the same bus"},
        {BOARD("a", "mmap:/dev/null", "") BOARD("b", "mmap:/dev/../dev/null", ""), "same bus"},
        {BOARD("a", "mmap:f", "offset = 0x10000") BOARD("b", "mmap:f", "") "base = 0x10000",
         "same"},
        {BOARD("a", "etherbone:rack:1234", "") BOARD("b", "etherbone:Rack:1234", ""), "same bus"},
        {"[device a]\nbus = st2022-6:127.0.0.1:2000\n[channel a]\ndevice = a\n"
         "[device b]\nbus = st2022-6:127.0.0.1:2000\n[channel b]\ndevice = b\n",
         "same bus"}};
    load_each(cases, COUNT_OF(cases));
}

TEST(channels_that_rightly_share_get_none)
{
    static const char *const cases[][2] = {
        {SIM CHANNEL("a", "map = intel-sdi2-example\ndirection = rx")
             CHANNEL("b", "map = intel-sdi2-example\ndirection = tx")},
        {SIM CHANNEL("a", "map = intel-sdi2-example")
             CHANNEL("b", "map = intel-sdi2-example\nbase = 0x100")},
        {SIM CHANNEL("a", "map = aja-ntv2-sdi1") CHANNEL("b", "map = aja-ntv2-sdi2")
             CHANNEL("c", "map = aja-ntv2-sdi3") CHANNEL("d", "map = aja-ntv2-sdi4")
                 CHANNEL("e", "map = aja-ntv2-sdi5") CHANNEL("f", "map = aja-ntv2-sdi6")
                     CHANNEL("g", "map = aja-ntv2-sdi7") CHANNEL("h", "map = aja-ntv2-sdi8")},
        {BOARD("a", "sim", "") BOARD("b", "sim", "")},
        {BOARD("a", "mmap:f", "") BOARD("b", "mmap:F", "")},
        {BOARD("a", "mmap:f", "") BOARD("b", "mmap:f", "offset = 0x100")},
        {BOARD("a", "mmap:/dev/uio9", "offset = 0x10000")
             BOARD("b", "mmap:/dev/uio9", "") "base = 0x10000"}};
    load_each(cases, COUNT_OF(cases));
}

TEST(a_comment_that_cuts_a_maps_line_gets_a_warning)
{
    static const char *const cases[][2] = {
        {MAP "crc_err_a = 8[0] ; sticky", "m:7: warning: 'crc_err_a' is read as '8[0]'"},
        {MAP "epoch = 8[7:0] ; 12[7:0]", "since '; 12[7:0]' is a comment"},
        {MAP "txplllkdet = 8[0]\ntx.swing = 8[7:4]\n[rates]\ntx.swing = SD 1 ; HD 2", "'SD 1'"},
        {MAP "txplllkdet = 8[0]\ntx.swing = 8[7:4]\n[rates]\ntx.swing = SD 1 ; HD to come"},
        {MAP "epoch = 8[7:0] ; 8\ncrc_err_a = 12[0] level ; was 16[0] sticky"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct findings findings = {0};
        hal_map_free(hal_map_parse("m", cases[i][0], &findings));
        assert_warns(&findings, cases[i][0], cases[i][1]);
    }
    for (const struct embedded_file *file = hal_builtin_maps; file->name; file++) {
        struct findings findings = {0};
        hal_map_free(hal_map_parse(file->name, file->data, &findings));
        assert_warns(&findings, file->name, NULL);
    }
}

TEST(a_flood_of_warnings_hides_no_error)
{
    struct findings findings = {0};
    for (int line = 1; line <= 150; line++)
        findings_warning(&findings, (struct place){"c", line}, "Doubtful.");
    findings_error(&findings, (struct place){"c", 151}, "Wrong.");
    assert_int_equal(findings.unlisted, 50);
    assert_string_equal(findings.messages[findings.count - 1], "c:151: error: Wrong.");
    findings_free(&findings);
}

RUN_TESTS(CASE(a_comment_that_cuts_a_value_gets_a_warning), CASE(an_ordinary_comment_gets_none),
          CASE(quotes_go_only_where_they_enclose_a_name),
          CASE(a_tag_with_two_values_gets_a_warning),
          CASE(a_line_is_split_at_its_first_separator_however_long_it_is),
          CASE(a_unit_of_time_may_be_a_word), CASE(channels_on_the_same_registers_get_a_warning),
          CASE(channels_that_rightly_share_get_none),
          CASE(a_comment_that_cuts_a_maps_line_gets_a_warning),
          CASE(a_flood_of_warnings_hides_no_error))
