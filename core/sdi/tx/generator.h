/* Makes the lines of a test signal, with their timing references, numbers, CRCs, EDH, VPID,
 * audio and ancillary data.
 *
 * Ownership: the caller's, and large (about 130 kB). Threading: one thread. */
#pragma once

#include "core/sdi/kernel/kernels.h"
#include "core/sdi/tx/mode.h"
#include "core/sdi/tx/pattern.h"
#include "core/sdi/tx/tone.h"
#include "core/sdi/wire/edh.h"

/* Where in each frame the faults begin: in the picture of every raster. */
enum { SDI_BAD_CRC_LINE = 100, SDI_LOST_TRS_LINE = 400, SDI_MAX_FAULTY_LINES = 100 };

struct sdi_signal {
    struct sdi_mode mode;
    enum sdi_pattern pattern;
    bool moving; /* a box crosses the picture */
    bool without_vpid;
    bool with_data;          /* timecode, captions and AFD */
    struct sdi_tone tone;    /* within sdi_tone_capacity() */
    unsigned bad_crc_lines;  /* in Y of link A. In SD, any count spoils the first field's EDH */
    unsigned lost_trs_lines; /* in a row, without their EAV */
};

enum { SDI_MAX_ACTIVE_WORDS = 4 * 2048 };

struct sdi_generator {
    struct sdi_signal signal;
    const struct sdi_kernels *kernels;
    unsigned line; /* the next */
    uint64_t frame;
    struct sdi_crc crc[SDI_MAX_LINKS];
    struct sdi_edh edh;
    struct sdi_embedder embedder;
    uint16_t bands[SDI_MAX_BANDS][SDI_MAX_ACTIVE_WORDS];
    uint16_t blank[SDI_MAX_LINE_WORDS];
    uint16_t links[SDI_MAX_LINKS][SDI_MAX_LINE_WORDS / 2];
};

/* At line 1. */
void sdi_generator_start(struct sdi_generator *generator, const struct sdi_signal *signal);

/* Writes the geometry's `line_words`, from the EAV on. */
void sdi_generator_next(struct sdi_generator *generator, uint16_t *words);
