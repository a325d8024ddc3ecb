#include "core/sdi/tx/generator.h"

#include <string.h>

#include "core/sdi/tx/test_data.h"
#include "core/sdi/wire/words.h"

enum { WHITE_Y = 940, VPID_LINK_B = 0x40, BOX_STEPS = 128 };

/* Cb Y Cr Y becomes alpha, Y, Cb and Cr for each sample, in place. */
static void expand_to_4444(uint16_t *words, size_t width)
{
    for (size_t pair = width / 2; pair-- > 0;) {
        const uint16_t *from = words + 4 * pair;
        const uint16_t deep[8] = {SDI_BLANK_Y, from[1], from[0], from[2],
                                  SDI_BLANK_Y, from[3], from[0], from[2]};
        memcpy(words + 8 * pair, deep, sizeof deep);
    }
}

void sdi_generator_start(struct sdi_generator *generator, const struct sdi_signal *signal)
{
    const struct sdi_mode *mode = &signal->mode;
    generator->signal = *signal;
    generator->kernels = sdi_kernels_best();
    generator->line = 1;
    generator->frame = 0;
    generator->edh = (struct sdi_edh){0};
    sdi_embedder_start(&generator->embedder, mode, &signal->tone);
    for (size_t i = 0; i < SDI_MAX_LINE_WORDS; i++)
        generator->blank[i] = i % 2 ? SDI_BLANK_Y : SDI_BLANK_C;
    for (unsigned band = 0; band < SDI_MAX_BANDS; band++) {
        sdi_pattern_draw(signal->pattern, band, mode->format, generator->bands[band]);
        if (sdi_geometry_is_deep(mode->geometry))
            expand_to_4444(generator->bands[band], mode->format->width);
    }
    /* As if the last line of a frame, which is blank, had gone before. */
    generator->crc[0] = generator->crc[1] = generator->kernels->crc(
        generator->blank, sdi_geometry_of_link(mode->geometry).active_words / 2, NULL);
}

static void write_trs(uint16_t *words, unsigned channels, int flags)
{
    const uint16_t trs[SDI_TRS_WORDS] = {SDI_ONES, 0, 0, sdi_xyz(flags)};
    for (unsigned i = 0; i < channels * SDI_TRS_WORDS; i++)
        words[i] = trs[i / channels];
}

static bool is_among(unsigned line, unsigned first, unsigned count)
{
    return line >= first && line - first < count;
}

static void write_number_and_crc(const struct sdi_generator *generator, unsigned link,
                                 uint16_t *words)
{
    uint16_t *number = words + 2 * SDI_TRS_WORDS, *sums = words + 2 * SDI_NUMBERED_WORDS;
    for (unsigned i = 0; i < 4; i++)
        number[i] = sdi_line_number_word(generator->line, i / 2);
    struct sdi_crc crc = sdi_crc_extend(generator->crc[link], words, SDI_NUMBERED_WORDS);
    if (link == 0 &&
        is_among(generator->line - 1, SDI_BAD_CRC_LINE, generator->signal.bad_crc_lines))
        crc.y ^= 1;
    for (unsigned i = 0; i < 4; i++)
        sums[i] = sdi_crc_word(i % 2 ? crc.y : crc.c, i / 2);
}

static void write_vpid(const struct sdi_mode *mode, unsigned link, uint16_t *words)
{
    uint32_t vpid = mode->vpid | (link ? VPID_LINK_B : 0);
    const uint8_t bytes[] = {vpid >> 24, vpid >> 16 & 0xFF, vpid >> 8 & 0xFF, vpid & 0xFF};
    bool sd = mode->link.standard == SDI_SD;
    uint16_t *y = words + (sd ? SDI_TRS_WORDS : 2 * SDI_HEADER_WORDS + 1);
    sdi_anc_write(y, sd ? 1 : 2, SDI_DID_VPID, SDI_SDID_VPID, bytes, sizeof bytes);
    if (mode->link.level == SDI_LEVEL_A) /* in both of its data streams */
        sdi_anc_write(y - 1, 2, SDI_DID_VPID, SDI_SDID_VPID, bytes, sizeof bytes);
}

/* Audio follows the VPID where they share a channel. */
static size_t audio_start(const struct sdi_mode *mode, bool has_vpid)
{
    enum { VPID_WORDS = SDI_ANC_EXTRA_WORDS + 4 };
    if (mode->link.standard == SDI_SD)
        return SDI_TRS_WORDS + (has_vpid ? VPID_WORDS : 0);
    return 2 * (SDI_HEADER_WORDS + (has_vpid && mode->link.level == SDI_LEVEL_A ? VPID_WORDS : 0));
}

static void draw_box(const struct sdi_generator *generator, unsigned row, uint16_t *words,
                     size_t count)
{
    if (12 * row / generator->signal.mode.format->height != 5)
        return;
    size_t width = count / 16;
    size_t left = (count - width) / 4 * (generator->frame % BOX_STEPS) / BOX_STEPS * 4;
    bool deep = sdi_geometry_is_deep(generator->signal.mode.geometry);
    for (size_t i = 0; i < width; i++)
        words[left + i] = (deep ? i % 4 == 1 : i % 2) ? WHITE_Y : SDI_BLANK_C;
}

static void draw_row(const struct sdi_generator *generator, unsigned row, uint16_t *words,
                     size_t count)
{
    const struct sdi_signal *signal = &generator->signal;
    unsigned band = sdi_pattern_band(signal->pattern, row, signal->mode.format->height);
    memcpy(words, generator->bands[band], count * sizeof *words);
    if (row == 0 && generator->frame % 2 && sdi_pattern_polarity_word(signal->pattern))
        words[1] = sdi_pattern_polarity_word(signal->pattern);
    if (signal->moving)
        draw_box(generator, row, words, count);
}

static void write_edh(const struct sdi_generator *generator, uint16_t *sav)
{
    struct sdi_edh edh = generator->edh;
    if (generator->signal.bad_crc_lines &&
        generator->line == generator->signal.mode.raster->edh_line[1])
        edh.crc[SDI_EDH_PICTURE] ^= 1;
    sdi_edh_write(&edh, sav - SDI_EDH_WORDS);
}

static void write_link(struct sdi_generator *generator, unsigned link, uint16_t *words)
{
    const struct sdi_signal *signal = &generator->signal;
    const struct sdi_mode *mode = &signal->mode;
    struct sdi_geometry geometry = sdi_geometry_of_link(mode->geometry);
    unsigned line = generator->line;
    int flags = sdi_raster_flags(mode->raster, line), row = sdi_raster_row(mode->raster, line);
    size_t blanking = geometry.line_words - geometry.active_words;
    uint16_t *sav = words + blanking - geometry.channels * SDI_TRS_WORDS;

    memcpy(words, generator->blank, (row < 0 ? geometry.line_words : blanking) * sizeof *words);
    if (!is_among(line, SDI_LOST_TRS_LINE, signal->lost_trs_lines))
        write_trs(words, geometry.channels, flags | SDI_H);
    write_trs(sav, geometry.channels, flags);
    if (row >= 0)
        draw_row(generator, (unsigned)row ^ (mode->dual_link ? link : 0), words + blanking,
                 geometry.active_words);
    bool has_vpid =
        mode->vpid && !signal->without_vpid && sdi_is_either_line(mode->raster->vpid_line, line);
    if (has_vpid)
        write_vpid(mode, link, words);
    if (link == 0 && signal->tone.channels)
        sdi_embed_tone(&generator->embedder, mode, &signal->tone, line,
                       words + audio_start(mode, has_vpid));
    if (link == 0 && signal->with_data)
        sdi_write_test_data(mode, generator->frame, line, words + blanking);

    if (geometry.channels == 2) {
        write_number_and_crc(generator, link, words);
        generator->crc[link] =
            generator->kernels->crc(words + blanking, geometry.active_words / 2, NULL);
        return;
    }
    if (sdi_is_either_line(mode->raster->edh_line, line))
        write_edh(generator, sav);
    sdi_edh_add_line(&generator->edh, generator->kernels, mode->raster, geometry, line, words);
}

void sdi_generator_next(struct sdi_generator *generator, uint16_t *words)
{
    const struct sdi_mode *mode = &generator->signal.mode;
    if (sdi_geometry_links(mode->geometry) == 1) {
        write_link(generator, 0, words);
    } else {
        write_link(generator, 0, generator->links[0]);
        write_link(generator, 1, generator->links[1]);
        for (size_t i = 0, count = mode->geometry.line_words / 2; i < count; i++) {
            words[2 * i] = generator->links[1][i];
            words[2 * i + 1] = generator->links[0][i];
        }
    }
    if (generator->line++ == mode->raster->lines) {
        generator->line = 1;
        generator->frame++;
    }
}
