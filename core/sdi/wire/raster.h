/* How a frame is laid out on the wire: the words of a line, and the lines of a frame.
 *
 * Ownership: rasters are static. Threading: any thread. */
#pragma once

#include "core/sdi/identify.h"

/* 720p24 on 3G has the longest line, and ST 295 the most. */
enum { SDI_MAX_LINE_WORDS = 16500, SDI_MAX_LINES = 1250, SDI_MAX_LINKS = 2 };

/* A line runs from its EAV to the end of the active video. Words count in all channels. */
struct sdi_geometry {
    unsigned channels; /* interleaved: 1 in SD, 2 in HD and level A, 4 in level B */
    unsigned line_words;
    unsigned active_words;
};

/* Lines count from 1, and 0 is none. */
struct sdi_lines {
    unsigned first, last;
};

struct sdi_raster {
    unsigned lines;
    unsigned height;
    unsigned only_rate; /* 0: any that the format table has */
    struct sdi_lines active[2];
    unsigned field_start[2];
    unsigned switching_line[2]; /* RP 168 */
    unsigned vpid_line[2];
    unsigned edh_line[2];
    struct sdi_lines edh_picture[2];
};

enum sdi_raster_id {
    SDI_RASTER_525,
    SDI_RASTER_625,
    SDI_RASTER_720P,
    SDI_RASTER_1080I,
    SDI_RASTER_1080P,
    SDI_RASTER_1035I,
    SDI_RASTER_ST295,
    SDI_RASTERS
};

extern const struct sdi_raster sdi_rasters[SDI_RASTERS];

static inline bool sdi_lines_have(struct sdi_lines lines, unsigned line)
{
    return line >= lines.first && line <= lines.last && line;
}

static inline bool sdi_is_either_line(const unsigned lines[2], unsigned line)
{
    return line && (line == lines[0] || line == lines[1]);
}

static inline bool sdi_raster_is_progressive(const struct sdi_raster *raster)
{
    return !raster->field_start[1];
}

static inline unsigned sdi_geometry_links(struct sdi_geometry geometry)
{
    return geometry.channels == 4 ? 2 : 1;
}

/* That of one link of level B; any other as it is. */
struct sdi_geometry sdi_geometry_of_link(struct sdi_geometry geometry);

/* Whether it is level A with twice the words to a sample, for 4:4:4 or 12 bits. */
bool sdi_geometry_is_deep(struct sdi_geometry geometry);

/* Words a second, before any division by 1.001. */
unsigned sdi_word_rate(enum sdi_standard standard);

/* SDI_F and SDI_V, as the line should have them. */
int sdi_raster_flags(const struct sdi_raster *raster, unsigned line);

/* Which row of the picture an active line is, or -1. */
int sdi_raster_row(const struct sdi_raster *raster, unsigned line);

/* What the raster with such lines is at the slowest bit rate that carries them. Its `height` is 0
 * if that is no format. */
struct sdi_timing sdi_raster_timing(const struct sdi_raster *raster, struct sdi_geometry geometry);
