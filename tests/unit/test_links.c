/* The VPIDs are those of ST 372 and ST 425-5: byte 4 numbers the link. */
#include "core/monitor/track/link_watch.h"
#include "tests/support/check.h"

static struct link_verdict judge(size_t count, const uint32_t *vpids)
{
    struct channel_view legs[LINK_MAX_LEGS];
    for (size_t i = 0; i < count; i++)
        legs[i] =
            (struct channel_view){.state = vpids[i] == UINT32_MAX ? STATE_NO_SIGNAL : STATE_LOCKED,
                                  .link.standard = count == 2 ? SDI_HD : SDI_3G,
                                  .has_vpid = vpids[i] != 0,
                                  .vpid = vpids[i]};
    return link_judge(legs, count);
}

TEST(legs_are_judged_by_their_vpids)
{
    static const struct {
        size_t count;
        uint32_t vpids[4];
        enum link_state state;
        const char *format;
    } cases[] = {{2, {0x87492001, 0x87492041}, LINK_OK, "1080p50"},
                 {2, {0x87492041, 0x87492001}, LINK_SWAPPED, "1080p50"},
                 {2, {0x87492001, 0x87492001}, LINK_MISMATCHED, NULL},
                 {2, {0x87492001, 0x874A2041}, LINK_MISMATCHED, NULL},
                 {2, {0x87492001, 0}, LINK_CANNOT_TELL, NULL},
                 {2, {0x85052001, 0x85052001}, LINK_CANNOT_TELL, NULL},
                 {2, {0x87492001, UINT32_MAX}, LINK_INCOMPLETE, NULL},
                 {4, {0x97C98001, 0x97C98041, 0x97C98081, 0x97C980C1}, LINK_OK, "2160p50"},
                 {4, {0x97C98001, 0x97C98081, 0x97C98041, 0x97C980C1}, LINK_SWAPPED, "2160p50"},
                 {4, {0x97C98001, 0x97C98041, 0x97C98081, 0x89C98001}, LINK_MISMATCHED, NULL},
                 {4, {0x98492001, 0x98492041, 0x98492081, 0x984920C1}, LINK_OK, "2160p50"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct link_verdict verdict = judge(cases[i].count, cases[i].vpids);
        assert_string_equal(link_state_names[verdict.state], link_state_names[cases[i].state]);
        assert_text(sdi_format_name(verdict.format), cases[i].format);
    }
}

TEST(legs_at_different_rates_are_mismatched_without_any_vpid)
{
    struct channel_view legs[2] = {{.state = STATE_LOCKED, .link.standard = SDI_HD},
                                   {.state = STATE_LOCKED, .link.standard = SDI_3G}};
    assert_int_equal(link_judge(legs, 2).state, LINK_MISMATCHED);
}

RUN_TESTS(CASE(legs_are_judged_by_their_vpids),
          CASE(legs_at_different_rates_are_mismatched_without_any_vpid))
