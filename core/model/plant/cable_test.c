#include "core/model/plant/cable_test.h"

#include <math.h>

enum { BITS_PER_PIXEL = 20 }; /* 4:2:2 at 10 bits; a picture with more has only more checked */

const char *const cable_result_names[CABLE_RESULTS] = {"running", "pass", "fail", "inconclusive"};
const char *const cable_proof_names[CABLE_PROOFS] = {"vpid", "interruption"};
const char *const restoration_names[RESTORATIONS] = {"pending", "done", "failed"};

uint64_t cable_bits_checked(const struct sdi_format *format, int64_t duration_ms)
{
    uint64_t per_second =
        (uint64_t)format->width * format->height * BITS_PER_PIXEL * format->rate.whole;
    return per_second * (uint64_t)duration_ms / (format->rate.fractional ? 1001 : 1000);
}

/* Of at most `count` events of a Poisson distribution whose `mean` is above that. */
static double chance_of_at_most(uint64_t count, double mean)
{
    double term = exp((double)count * log(mean) - mean - lgamma_r((double)count + 1, &(int){0}));
    double sum = term;
    for (uint64_t k = count; k > 0 && term > sum * 1e-12; k--) {
        term *= (double)k / mean;
        sum += term;
    }
    return sum;
}

double cable_ber_bound(uint64_t errors, uint64_t bits)
{
    double low = (double)errors, high = low + 4 * sqrt(low) + 4;
    for (int halvings = 0; halvings < 40; halvings++) {
        double mean = (low + high) / 2;
        *(chance_of_at_most(errors, mean) > 1 - CABLE_CONFIDENCE ? &low : &high) = mean;
    }
    return high / (double)bits;
}
