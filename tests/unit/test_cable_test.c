/* The figures on a cable test's certificate. */
#include <math.h>

#include "core/model/plant/cable_test.h"
#include "tests/support/check.h"

/* The upper limit is half the 95% point of chi-square with 2 * errors + 2 degrees of freedom. */
TEST(the_bound_is_the_poisson_upper_limit)
{
    static const struct {
        uint64_t errors;
        double chi_square;
    } cases[] = {{0, 5.991}, {1, 9.488}, {2, 12.592}, {9, 31.410}, {49, 124.342}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_true(fabs(cable_ber_bound(cases[i].errors, 1000000) * 2e6 - cases[i].chi_square) <
                    0.001);
    /* Far out it is normal: 1.645 standard deviations above the count. */
    assert_true(fabs(cable_ber_bound(100000000, 1) - 100016449) < 5);
}

TEST(only_the_active_picture_counts)
{
    assert_int_equal(cable_bits_checked(sdi_format_named("1080i50"), 1000), 1036800000);
    assert_int_equal(cable_bits_checked(sdi_format_named("625i50"), 1000), 207360000);
    assert_int_equal(cable_bits_checked(sdi_format_named("1080p59.94"), 1001), 2488320000);
    assert_int_equal(cable_bits_checked(sdi_format_named("2160p50"), CABLE_MAX_MS),
                     716636160000000);
}

RUN_TESTS(CASE(the_bound_is_the_poisson_upper_limit), CASE(only_the_active_picture_counts))
