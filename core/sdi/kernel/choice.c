#include <sys/auxv.h>

#include "core/sdi/kernel/avx2.h"
#include "core/sdi/kernel/neon.h"

const struct sdi_kernels *sdi_kernels_at(size_t rank)
{
#ifdef __x86_64__
    if (rank > 0 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("pclmul")) {
        if (rank == 1)
            return &sdi_avx2_kernels;
        if (rank == 2 && __builtin_cpu_supports("vpclmulqdq"))
            return &sdi_avx2_wide_kernels;
    }
#elif defined(SDI_HAS_NEON) && defined(__aarch64__)
    if (rank == 1 && getauxval(AT_HWCAP) & HWCAP_ASIMD)
        return &sdi_neon_kernels;
    if (rank == 2 && getauxval(AT_HWCAP) & HWCAP_PMULL)
        return &sdi_pmull_kernels;
#elif defined(SDI_HAS_NEON)
    if (rank == 1 && getauxval(AT_HWCAP) & HWCAP_ARM_NEON)
        return &sdi_neon_kernels;
#endif
    return rank == 0 ? &sdi_plain_kernels : NULL;
}

const struct sdi_kernels *sdi_kernels_best(void)
{
    size_t rank = 0;
    while (sdi_kernels_at(rank + 1))
        rank++;
    return sdi_kernels_at(rank);
}
