#include "api/http/cached_body.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

#include "api/http/response.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

/* A smaller body fits one packet as it is. */
enum { MIN_GZIP_BYTES = 1400 };
/* A window of 16 KiB spans several channels, and zlib then needs 96 KiB and not its usual 256. */
enum { LEVEL = 4, WINDOW_BITS = 14, MEMORY_LEVEL = 6 };

struct cached_body cached_body_take(char *text, size_t size)
{
    return (struct cached_body){.plain = g_bytes_new_with_free_func(text, size, free, text)};
}

void cached_body_clear(struct cached_body *body)
{
    g_bytes_unref(body->plain);
    g_bytes_unref(body->deflated);
    *body = (struct cached_body){0};
}

/* RFC 9110, 12.5.3: a coding with "q=0" is refused, and "*" stands for those that are not named. */
static bool accepts_gzip(const char *header)
{
    char list[256], *rest = list;
    TEXT_SET(list, "%s", header);
    bool by_wildcard = false;
    for (char *weight; (weight = strsep(&rest, ","));) {
        const char *coding = text_trim(strsep(&weight, ";"));
        const char *equals = weight ? strchr(weight, '=') : NULL;
        bool accepted = !equals || g_ascii_strtod(equals + 1, NULL) > 0;
        if (strcasecmp(coding, "gzip") == 0)
            return accepted;
        by_wildcard |= accepted && strcmp(coding, "*") == 0;
    }
    return by_wildcard;
}

bool cached_body_uses_gzip(const struct cached_body *body, const char *accept_encoding)
{
    return accept_encoding && g_bytes_get_size(body->plain) >= MIN_GZIP_BYTES &&
           accepts_gzip(accept_encoding);
}

/* Appends raw deflate blocks, and returns the CRC of `plain`. After Z_SYNC_FLUSH they end on a
 * byte, so that the blocks of another call can follow. */
static uLong append_blocks(GByteArray *out, GBytes *plain, int flush)
{
    size_t size;
    const Bytef *data = g_bytes_get_data(plain, &size);
    z_stream stream = {.next_in = data, .avail_in = (uInt)size};
    int code =
        deflateInit2(&stream, LEVEL, Z_DEFLATED, -WINDOW_BITS, MEMORY_LEVEL, Z_DEFAULT_STRATEGY);
    alloc_check(code == Z_OK ? &stream : NULL);
    do {
        Bytef block[4096];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        deflate(&stream, flush);
        g_byte_array_append(out, block, (guint)sizeof block - stream.avail_out);
    } while (stream.avail_out == 0);
    deflateEnd(&stream);
    return crc32(0, data, (uInt)size);
}

static GBytes *gzip_start(struct cached_body *body)
{
    /* RFC 1952: the magic, deflate, no flags, no time, no extra flags, and Unix. */
    static const guint8 header[] = {0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3};
    if (!body->deflated) {
        GByteArray *out = g_byte_array_append(g_byte_array_new(), header, sizeof header);
        body->crc = append_blocks(out, body->plain, Z_SYNC_FLUSH);
        body->deflated = g_byte_array_free_to_bytes(out);
    }
    return g_bytes_ref(body->deflated);
}

static GBytes *gzip_end(const struct cached_body *body, GBytes *tail)
{
    GByteArray *out = g_byte_array_new();
    size_t size = g_bytes_get_size(tail);
    uLong crc = crc32_combine(body->crc, append_blocks(out, tail, Z_FINISH), (z_off_t)size);
    const guint32 trailer[] = {GUINT32_TO_LE(crc),
                               GUINT32_TO_LE(g_bytes_get_size(body->plain) + size)};
    g_bytes_unref(tail);
    return g_byte_array_free_to_bytes(
        g_byte_array_append(out, (const guint8 *)trailer, sizeof trailer));
}

struct parts {
    GBytes *start, *end;
};

static void free_parts(void *context)
{
    struct parts *parts = context;
    g_bytes_unref(parts->start);
    g_bytes_unref(parts->end);
    free(parts);
}

struct MHD_Response *cached_body_respond(struct cached_body *body, GBytes *tail, const char *type,
                                         const char *accept_encoding)
{
    bool gzip = cached_body_uses_gzip(body, accept_encoding);
    struct parts *parts = alloc_zeroed(1, sizeof *parts);
    parts->start = gzip ? gzip_start(body) : g_bytes_ref(body->plain);
    parts->end = tail ? tail : g_bytes_new_static("", 0);
    if (gzip)
        parts->end = gzip_end(body, parts->end);
    const struct MHD_IoVec vector[] = {
        {g_bytes_get_data(parts->start, NULL), g_bytes_get_size(parts->start)},
        {g_bytes_get_data(parts->end, NULL), g_bytes_get_size(parts->end)}};
    struct MHD_Response *response =
        alloc_check(MHD_create_response_from_iovec(vector, COUNT_OF(vector), free_parts, parts));
    response_add_usual_headers(response, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    if (gzip)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_ENCODING, "gzip");
    return response;
}
