/* Watches the picture: whether it is black or frozen, and what it looks like.
 *
 * Ownership: the caller's; zeroed to start. Threading: one thread. A thumbnail is a plain value. */
#pragma once

#include "core/sdi/kernel/kernels.h"
#include "core/sdi/rx/status.h"

enum { SDI_THUMBNAIL_WIDTH = 256, SDI_THUMBNAIL_HEIGHT = 144 };

struct sdi_thumbnail {
    unsigned width, height;
    uint8_t rgb[SDI_THUMBNAIL_WIDTH * SDI_THUMBNAIL_HEIGHT * 3]; /* row by row, with no padding */
};

struct sdi_screen {
    uint64_t frame;                       /* since the lock */
    uint64_t fingerprints[SDI_MAX_LINES]; /* of each line as last seen; 0: never */
    unsigned lines_compared, lines_changed;
    unsigned lines_read;
    size_t bright_samples;
    bool sd;
    bool row_filled[SDI_THUMBNAIL_HEIGHT];
    struct sdi_ycc {
        uint16_t y, cb, cr;
    } small[SDI_THUMBNAIL_HEIGHT][SDI_THUMBNAIL_WIDTH];
};

struct sdi_picture_line {
    const struct sdi_raster *raster;
    unsigned number;
    uint64_t fingerprint;
    const uint16_t *words; /* Cb Y Cr Y; NULL if the sampling is another */
    unsigned width;
};

/* Forgets the pictures so far. */
void sdi_screen_reset(struct sdi_screen *screen);

void sdi_screen_add_line(struct sdi_screen *screen, const struct sdi_kernels *kernels,
                         const struct sdi_picture_line *line);

/* Judges the frame into `black` and `frozen` of `status`, unless that is NULL. */
void sdi_screen_end_frame(struct sdi_screen *screen, const struct sdi_raster *raster,
                          struct sdi_status *status);

/* False if no line of a picture has been seen. Rows not yet seen are grey. */
bool sdi_screen_thumbnail(const struct sdi_screen *screen, struct sdi_thumbnail *thumbnail);
