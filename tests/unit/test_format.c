#include "core/model/signal/format_parse.h"
#include "tests/support/check.h"

TEST(names_are_read_as_engineers_type_them)
{
    static const char *const cases[][2] = {{"1080i25", "1080i50"},
                                           {"1080i/25", "1080i50"},
                                           {"1080i5994", "1080i59.94"},
                                           {"1080I59,94", "1080i59.94"},
                                           {"1080i29.97", "1080i59.94"},
                                           {"1080i30", "1080i60"},
                                           {"576i", "625i50"},
                                           {"PAL", "625i50"},
                                           {"ntsc", "525i59.94"},
                                           {"480i60", "525i59.94"},
                                           {" 1080/50i ", "1080i50"},
                                           {"1920x1080p25", "1080p25"},
                                           {"1080p23.976", "1080p23.98"},
                                           {"1080p2398", "1080p23.98"},
                                           {"1080PsF24", "1080psf24"},
                                           {"1080sf25", "1080psf25"},
                                           {"720p 50 Hz", "720p50"},
                                           {"720p59", "720p59.94"},
                                           {"3840x2160p@50", "2160p50"},
                                           {"2048×1080p24", "2048x1080p24"},
                                           {"1080p11988", "1080p119.88"},
                                           {"1080i", NULL},
                                           {"1080", NULL},
                                           {"1080i51", NULL},
                                           {"720i50", NULL},
                                           {"1080p49.95", NULL},
                                           {"576p50", NULL},
                                           {"625i60", NULL},
                                           {"1080i50x", NULL},
                                           {"", NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text(sdi_format_name(sdi_format_parse(cases[i][0])), cases[i][1]);
}

/* From DeckLinkAPIModes.h, libajantv2's NTV2VideoFormatToString(), CasparCG's video_format.cpp,
 * FFmpeg's parseutils.c and GStreamer's decklink and aja plugins. */
TEST(names_are_read_as_other_tools_write_them)
{
    static const char *const cases[][2] = {
        {"HD 1080i 50", "1080i50"},
        {"UHD 50p", "2160p50"},
        {"4K DCI 24p", "4096x2160p24"},
        {"Hi59", "1080i59.94"},
        {"HI50", "1080i50"},
        {"Hp50", "1080p50"},
        {"hp50", "720p50"},
        {"hp25", "1080p25"},
        {"23ps", "1080p23.98"},
        {"Hp95", "1080p95.9"},
        {"Hp10", "1080p100"},
        {"Hp11", "1080p119.88"},
        {"2d47", "2048x1080p47.95"},
        {"4k25", "2160p25"},
        {"4d59", "4096x2160p59.94"},
        {"pal ", "625i50"},
        {"bmdModeHD1080i6000", "1080i60"},
        {"bmdMode4K2160p50", "2160p50"},
        {"bmdModeNTSC", "525i59.94"},
        {"bmdMode2kDCI2398", "2048x1080p23.98"},
        {"bmdMode4kDCI25", "4096x2160p25"},
        {"2Kp24", "2048x1080p24"},
        {"2Ksf25", "2048x1080psf25"},
        {"UHDp59.94", "2160p59.94"},
        {"NTV2_FORMAT_1080psf_2500_2", "1080psf25"},
        {"NTV2_FORMAT_625_5000", "625i50"},
        {"NTV2_FORMAT_1080p_2K_2400", "2048x1080p24"},
        {"NTV2_FORMAT_4x1920x1080p_5000", "2160p50"},
        {"NTV2_FORMAT_4x2048x1080p_4795", "4096x2160p47.95"},
        {"dci1080p2398", "2048x1080p23.98"},
        {"dci2160p2500", "4096x2160p25"},
        {"4kDCIp5994", "4096x2160p59.94"},
        {"1080i5000", "1080i50"},
        {"hd720 50", "720p50"},
        {"uhd2160p25", "2160p25"},
        {"hd1080p 30000/1001", "1080p29.97"},
        {"1920x1080 at 25000/1000 fps", "1080p25"},
        {"1920x1080 at 30000/1001 fps (interlaced, upper field first)", "1080i59.94"},
        {"720x486 at 30000/1001 fps (interlaced, lower field first)", "525i59.94"},
        {"2kdcip2997", "2048x1080p29.97"},
        {"HD1080 59.94i", "1080i59.94"},
        {"NTSC SD 60i", "525i59.94"},
        {"pal-widescreen", "625i50"},
        {"1080p-dci-2398", "2048x1080p23.98"},
        {"525-5994", "525i59.94"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_text(sdi_format_name(sdi_format_parse(cases[i][0])), cases[i][1]);
}

TEST(a_name_that_is_refused_gets_its_own_advice)
{
    static const char *const cases[][2] = {
        {"4Kp25", "It could be 2160p25 or 4096x2160p25."},
        {"4K25", "It could be 2160p25 or 4096x2160p25."},
        {"HP50", "It could be 720p50 or 1080p50."},
        {"1080i", "It could be 1080i50, 1080i59.94 or 1080i60."},
        {"1080 50", "It could be 1080i50 or 1080p50."},
        {"720p", "It could be 720p23.98, 720p24, 720p25, 720p29.97, 720p30, 720p50 or 2 more."},
        {"1080p50b", "Write 1080p50, and give the level by itself."},
        {"2k24", "No SDI format"},
        {"bmdMode2k24", "No SDI format"},
        {"NTV2_FORMAT_2K_2398", "No SDI format"},
        {"1556p2398", "No SDI format"},
        {"8k25", "No SDI format"},
        {"UHD2p25", "No SDI format"},
        {"ntsc2398", "No SDI format"},
        {"pal-p", "No SDI format"},
        {"UHD 1080p50", "No SDI format"},
        {"1080ip50", "Write a format"},
        {"50", "Write a format"},
        {"1080p50/0", "Write a format"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(sdi_format_parse(cases[i][0]));
        struct names_hint advice = sdi_format_advice(cases[i][0]);
        advice.text[strlen(cases[i][1])] = '\0';
        assert_string_equal(advice.text, cases[i][1]);
    }
    assert_int_equal(sdi_format_interpret("1080p-5994-a").level, SDI_LEVEL_A);
    assert_string_equal(sdi_format_interpret("2Kp48b").format->name, "2048x1080p48");
}

TEST(every_name_reads_back_as_itself)
{
    for (size_t i = 0; i < sdi_format_count; i++) {
        assert_ptr_equal(sdi_format_parse(sdi_formats[i].name), &sdi_formats[i]);
        assert_ptr_equal(sdi_format_named(sdi_formats[i].name), &sdi_formats[i]);
    }
}

TEST(an_interlaced_name_has_the_field_rate)
{
    const struct sdi_format *format = sdi_format_named("1080i59.94");
    assert_int_equal(format->width, 1920);
    assert_int_equal(format->height, 1080);
    assert_string_equal(sdi_rate_fraction(format->rate).text, "30000/1001");
    assert_string_equal(sdi_rate_fraction(sdi_format_named("2160p50")->rate).text, "50/1");
}

TEST(a_list_keeps_the_comma_of_a_decimal_rate)
{
    char text[] = "1080i59,94,720p50,625i50, 1080p119,88,(a, b),576i";
    char *rest = text;
    static const char *const items[] = {"1080i59,94", "720p50", "625i50", " 1080p119,88",
                                        "(a, b)",     "576i",   NULL};
    for (size_t i = 0; i < COUNT_OF(items); i++)
        assert_text(sdi_format_list_next(&rest), items[i]);
}

RUN_TESTS(CASE(names_are_read_as_engineers_type_them),
          CASE(names_are_read_as_other_tools_write_them),
          CASE(a_name_that_is_refused_gets_its_own_advice), CASE(every_name_reads_back_as_itself),
          CASE(an_interlaced_name_has_the_field_rate),
          CASE(a_list_keeps_the_comma_of_a_decimal_rate))
