#include "core/capture/thumbnail_png.h"

#include <png.h>

#include "core/base/alloc.h"

uint8_t *thumbnail_png(const struct sdi_thumbnail *thumbnail, size_t *size)
{
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = thumbnail->width,
                       .height = thumbnail->height,
                       .format = PNG_FORMAT_RGB};
    png_alloc_size_t room = PNG_IMAGE_PNG_SIZE_MAX(image);
    uint8_t *bytes = alloc_zeroed(room, 1);
    /* With room for the worst case, only a lack of memory can fail it. */
    if (!png_image_write_to_memory(&image, bytes, &room, 0, thumbnail->rgb, 0, NULL))
        alloc_check(NULL);
    *size = room;
    return bytes;
}
