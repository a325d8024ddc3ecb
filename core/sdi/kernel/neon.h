/* The vector kernels of Arm. Only sdi_kernels_at() knows whether they may run.
 *
 * Ownership: the sets are static. Threading: any thread. */
#pragma once

#include "core/sdi/kernel/kernels.h"

/* On 32 bits, only GCC can switch NEON on for one file. */
#if defined(__AARCH64EL__) || (defined(__ARMEL__) && defined(__ARM_PCS_VFP) && __ARM_ARCH >= 7 &&  \
                               (defined(__ARM_NEON) || !defined(__clang__)))
#define SDI_HAS_NEON

extern const struct sdi_kernels sdi_neon_kernels;

#ifdef __aarch64__
/* The same, with CRCs by the 64-bit carry-less multiply, which is optional. */
extern const struct sdi_kernels sdi_pmull_kernels;
struct sdi_crc sdi_pmull_crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch);
uint16_t sdi_pmull_edh(uint16_t crc, const uint16_t *words, size_t count);
#endif
#endif
