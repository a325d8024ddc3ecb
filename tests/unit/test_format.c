#include "core/model/format_parse.h"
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
    char text[] = "1080i59,94,720p50,625i50, 1080p119,88,576i";
    char *rest = text;
    static const char *const items[] = {"1080i59,94",   "720p50", "625i50",
                                        " 1080p119,88", "576i",   NULL};
    for (size_t i = 0; i < COUNT_OF(items); i++)
        assert_text(sdi_format_list_next(&rest), items[i]);
}

RUN_TESTS(CASE(names_are_read_as_engineers_type_them), CASE(every_name_reads_back_as_itself),
          CASE(an_interlaced_name_has_the_field_rate),
          CASE(a_list_keeps_the_comma_of_a_decimal_rate))
