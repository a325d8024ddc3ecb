/* Levels and transfer characteristics in an expectation. */
#include "core/model/signal/expectation.h"
#include "core/monitor/track/interpret.h"
#include "core/sdi/identify.h"
#include "tests/support/check.h"

TEST(each_spelling_has_one_text)
{
    static const char *const cases[][2] = {
        {"1080p50 3G-A", "1080p50 3G-A"},
        {"1080p50A", "1080p50 3G-A"},
        {"1080p50b", "1080p50 3G-B"},
        {"1080p50 (Level B)", "1080p50 3G-B"},
        {"1080p59,94 3GA hlg", "1080p59.94 3G-A HLG"},
        {"1080p50 HLG 3G Level A", "1080p50 3G-A HLG"},
        {"1080p50a-PQ", "1080p50 3G-A PQ"},
        {"UHD 50p PQ", "2160p50 PQ"},
        {"2160p50 PQ, 1080i50 HLG,, PAL, 2160p50 pq", "625i50, 1080i50 HLG, 2160p50 PQ"},
        {" None ", "none"},
        {"", "none"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct expectation first, again;
        struct expectation_text why;
        assert_true(expectation_parse(cases[i][0], &first, &why));
        assert_string_equal(expectation_text(&first, ", ").text, cases[i][1]);
        assert_true(expectation_parse(cases[i][1], &again, &why));
        assert_true(expectation_equal(&first, &again));
    }
}

TEST(what_cannot_be_met_is_refused)
{
    static const char *const cases[][2] = {
        {"HLG", "not a video format"},
        {"1080p50 HLG PQ", "not a video format"},
        {"1080p50 HDR", "SDR, HLG or PQ"},
        {"1080p50a 3G-B", "both levels"},
        {"PAL HLG", "of SD"},
        {"1080p50a, 1080p50b, 1080p60a, 1080p60b, 1080p48a, 1080p48b, 720p50 PQ, 720p50 HLG, "
         "720p50 SDR",
         "At most 8"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct expectation_text why;
        assert_false(expectation_parse(cases[i][0], &(struct expectation){0}, &why));
        assert_non_null(strstr(why.text, cases[i][1]));
    }
}

/* ST 352: byte 1 is 0x89 for level A, and bits 5 and 4 of byte 2 are SDR, HLG, PQ or unspecified.
 */
TEST(the_vpid_decides_and_its_absence_is_doubt)
{
    static const struct {
        const char *expect;
        uint32_t vpid;
        enum sdi_answer answer;
    } cases[] = {{"1080p50 3G-A HLG", 0x89D90001, SDI_YES},
                 {"1080p50 3G-A HLG", 0x89C90001, SDI_NO},
                 {"1080p50 PQ", 0x89E90001, SDI_YES},
                 {"1080p50 SDR", 0x89E90001, SDI_NO},
                 {"1080p50 3G-B", 0x89C90001, SDI_NO},
                 {"1080p50 SDR", 0x89F90001, SDI_CANNOT_TELL},
                 {"1080p50 3G-A", 0x89F90001, SDI_YES},
                 {"1080p50 3G-A", 0, SDI_CANNOT_TELL},
                 {"1080p50 HLG", 0, SDI_CANNOT_TELL},
                 {"1080p50 HLG", 0x85150001, SDI_CANNOT_TELL}, /* left over from 1080i50 */
                 {"720p50 HLG", 0, SDI_NO},
                 {"1080p50 HLG, 1080p50", 0, SDI_YES},
                 {"1080p50 HLG, 1080p50 PQ", 0x89E90001, SDI_YES},
                 {"1080p50 HLG, 2160p50 PQ", 0x89E90001, SDI_NO}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint32_t vpid = cases[i].vpid;
        struct channel_status status = {
            .view = {.state = STATE_LOCKED, .has_vpid = vpid, .vpid = vpid},
            .picture =
                sdi_identify((struct sdi_link){SDI_3G, SDI_LEVEL_A, SDI_NO},
                             (struct sdi_timing){1920, 1080, true, 50}, vpid ? &vpid : NULL)};
        assert_true(
            expectation_parse(cases[i].expect, &status.expect, &(struct expectation_text){0}));
        if (interpret_expectation(&status) != cases[i].answer)
            fail_msg("%s against %08x", cases[i].expect, vpid);
    }
}

RUN_TESTS(CASE(each_spelling_has_one_text), CASE(what_cannot_be_met_is_refused),
          CASE(the_vpid_decides_and_its_absence_is_doubt))
