/* The words of embedded audio: ST 299-1 in HD and 3G, ST 272 in SD.
 *
 * Both carry the AES3 subframe, which is kept here as AES3 numbers its bits: 24 of audio from bit
 * 4, then V, U, C and P. Bit 3, in the place of the preamble, is Z: a channel status block starts.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/sdi/wire/anc.h"
#include "core/sdi/wire/words.h"

enum { AES_Z = 1 << 3, AES_C = 1 << 30, AES_BLOCK_FRAMES = 192, AES_FULL_SCALE = 1 << 23 };

/* An HD packet has one sample of each of a group's channels. */
enum { SDI_HD_AUDIO_WORDS = 24, SDI_HD_CLOCK_WORDS = 2, SDI_HD_ECC_WORDS = 6 };
enum { SDI_SD_SAMPLE_WORDS = 3 };

/* Of group 1. Those of the next are one less in HD, and two less in SD. */
enum { SDI_DID_HD_AUDIO = 0xE7, SDI_DID_HD_AUDIO_CONTROL = 0xE3, SDI_DID_SD_AUDIO = 0xFF };

static inline int32_t aes_sample(uint32_t subframe)
{
    return (int32_t)(subframe << 4) >> 8;
}

static inline bool aes_parity_fails(uint32_t subframe)
{
    return __builtin_parity(subframe >> 4);
}

/* Which of its group's channels an SD sample is of. */
static inline unsigned sdi_sd_audio_channel(const uint16_t *words)
{
    return words[0] >> 1 & 3;
}

/* SD has 20 bits of audio. The result has no P, since that of SD covers other bits. The words may
 * be numbers, or vectors of them. */
#define SDI_SD_SUBFRAME(first, second, third)                                                      \
    (((first)&1U) << 3 | ((first)&0x1F8U) << 5 | ((second)&0x1FFU) << 14 | ((third)&0xFFU) << 23)

static inline uint32_t sdi_sd_subframe(const uint16_t *words)
{
    return SDI_SD_SUBFRAME(words[0], words[1], words[2]);
}

static inline bool sdi_sd_parity_fails(const uint16_t *words)
{
    return __builtin_parity((words[0] ^ words[1] ^ words[2]) & 0x1FFU);
}

static inline void sdi_sd_write_sample(uint16_t *words, unsigned channel, uint32_t subframe)
{
    unsigned first = (subframe >> 3 & 1) | channel << 1 | (subframe >> 5 & 0x1F8);
    unsigned second = subframe >> 14 & 0x1FF, third = subframe >> 23 & 0xFF;
    words[0] = sdi_nine_bits(first);
    words[1] = sdi_nine_bits(second);
    words[2] = sdi_nine_bits(third | (unsigned)__builtin_parity(first ^ second ^ third) << 8);
}

/* The six ECC bytes, the first lowest, of the 24 words from a packet's flag to its last sample.
 *
 * Each bit plane is a BCH code with x^6 + x^5 + x^3 + x^2 + x + 1. A row here is what a 1 in that
 * word leaves in the shift register, a byte to each stage, so one product does all eight planes. */
static inline uint64_t sdi_hd_audio_ecc(const uint16_t *flag, size_t stride)
{
    static const uint64_t remainders[SDI_HD_AUDIO_WORDS] = {
        0x000001010001, 0x000101000100, 0x010100010000, 0x000100000101, 0x010000010100,
        0x010100010101, 0x000100010001, 0x010001000100, 0x010001010101, 0x010000010001,
        0x010100000001, 0x000101000001, 0x010100000100, 0x000101010101, 0x010101010100,
        0x000000010101, 0x000001010100, 0x000101010000, 0x010101000000, 0x000001000101,
        0x000100010100, 0x010001010000, 0x010000000101, 0x010101010001};
    uint64_t ecc = 0;
#pragma GCC unroll 24
    for (size_t i = 0; i < SDI_HD_AUDIO_WORDS; i++)
        ecc ^= (flag[i * stride] & 0xFFU) * remainders[i];
    return ecc;
}
