#include "core/sdi/rx/screen.h"

#include <string.h>

enum {
    BLACK_LEVEL = 64 + 876 * 4 / 100,
    BRIGHT_SAMPLES_PER_LINE = 2, /* on average, in a picture that still counts as black */
    FRAMES_PER_THUMBNAIL = 16,
    FIRST_THUMBNAILS = 2, /* the first frame may be a part of one */
    SD_THUMBNAIL_WIDTH = SDI_THUMBNAIL_HEIGHT * 4 / 3,
    UNSEEN_GREY = 48,
};

void sdi_screen_reset(struct sdi_screen *screen)
{
    memset(screen, 0, offsetof(struct sdi_screen, small));
}

static unsigned thumbnail_width(const struct sdi_screen *screen)
{
    return screen->sd ? SD_THUMBNAIL_WIDTH : SDI_THUMBNAIL_WIDTH;
}

static void shrink_line(const struct sdi_picture_line *line, struct sdi_ycc *small, unsigned width)
{
    unsigned pairs = line->width / 2;
    for (unsigned x = 0, next = 0; x < width; x++) {
        unsigned end = (x + 1) * pairs / width, count = end - next;
        unsigned y = 0, cb = 0, cr = 0;
        for (; next < end; next++) {
            const uint16_t *words = line->words + 4 * next;
            cb += words[0];
            cr += words[2];
            y += words[1] + words[3];
        }
        if (count)
            small[x] = (struct sdi_ycc){(uint16_t)(y / 2 / count), (uint16_t)(cb / count),
                                        (uint16_t)(cr / count)};
    }
}

/* Takes each row from one line of the first field, so that motion does not comb it. */
static void add_to_thumbnail(struct sdi_screen *screen, const struct sdi_picture_line *line)
{
    struct sdi_lines field = line->raster->active[0];
    if (!sdi_lines_have(field, line->number))
        return;
    unsigned lines = field.last - field.first + 1, index = line->number - field.first;
    unsigned row = index * SDI_THUMBNAIL_HEIGHT / lines;
    bool last_of_row = (index + 1) * SDI_THUMBNAIL_HEIGHT / lines != row;
    bool due = screen->frame < FIRST_THUMBNAILS || screen->frame % FRAMES_PER_THUMBNAIL == 0;
    if (screen->row_filled[row] && !(due && last_of_row))
        return;
    screen->sd = line->raster->height < 720;
    screen->row_filled[row] = true;
    shrink_line(line, screen->small[row], thumbnail_width(screen));
}

static size_t max_bright_samples(const struct sdi_raster *raster)
{
    return (size_t)raster->height * BRIGHT_SAMPLES_PER_LINE;
}

void sdi_screen_add_line(struct sdi_screen *screen, const struct sdi_kernels *kernels,
                         const struct sdi_picture_line *line)
{
    uint64_t *before = &screen->fingerprints[line->number - 1];
    uint64_t fingerprint = line->fingerprint | UINT64_C(1) << 63;
    screen->lines_compared += *before != 0;
    screen->lines_changed += *before && *before != fingerprint;
    *before = fingerprint;
    if (!line->words)
        return;
    screen->lines_read++;
    if (screen->bright_samples <= max_bright_samples(line->raster))
        screen->bright_samples += kernels->count_bright(line->words, line->width, BLACK_LEVEL);
    add_to_thumbnail(screen, line);
}

static void judge(struct sdi_condition *condition, bool disproved, bool seen_enough)
{
    condition->now = disproved ? SDI_NO : seen_enough ? SDI_YES : SDI_CANNOT_TELL;
    if (disproved)
        condition->run = 0;
    if (condition->now != SDI_YES)
        return;
    condition->frames++;
    if (++condition->run > condition->longest_run)
        condition->longest_run = condition->run;
}

void sdi_screen_end_frame(struct sdi_screen *screen, const struct sdi_raster *raster,
                          struct sdi_status *status)
{
    if (status) {
        judge(&status->black, screen->bright_samples > max_bright_samples(raster),
              screen->lines_read > raster->height / 2);
        judge(&status->frozen, screen->lines_changed, screen->lines_compared > raster->height / 2);
    }
    screen->frame++;
    screen->lines_compared = screen->lines_changed = screen->lines_read = 0;
    screen->bright_samples = 0;
}

static uint8_t to_byte(float level)
{
    return level <= 0 ? 0 : level >= 1 ? 255 : (uint8_t)(256 * level);
}

/* BT.601 for SD, and BT.709 above. */
static void to_rgb(struct sdi_ycc pixel, bool sd, uint8_t *rgb)
{
    float red_share = sd ? 0.299F : 0.2126F, blue_share = sd ? 0.114F : 0.0722F;
    float y = (float)(pixel.y - 64) / 876;
    float red = y + 2 * (1 - red_share) * (float)(pixel.cr - 512) / 896;
    float blue = y + 2 * (1 - blue_share) * (float)(pixel.cb - 512) / 896;
    rgb[0] = to_byte(red);
    rgb[1] = to_byte((y - red_share * red - blue_share * blue) / (1 - red_share - blue_share));
    rgb[2] = to_byte(blue);
}

bool sdi_screen_thumbnail(const struct sdi_screen *screen, struct sdi_thumbnail *thumbnail)
{
    bool any = false;
    thumbnail->width = thumbnail_width(screen);
    thumbnail->height = SDI_THUMBNAIL_HEIGHT;
    memset(thumbnail->rgb, UNSEEN_GREY, sizeof thumbnail->rgb);
    for (size_t row = 0; row < SDI_THUMBNAIL_HEIGHT; row++) {
        any |= screen->row_filled[row];
        for (size_t x = 0; screen->row_filled[row] && x < thumbnail->width; x++)
            to_rgb(screen->small[row][x], screen->sd,
                   thumbnail->rgb + 3 * (row * thumbnail->width + x));
    }
    return any;
}
