#include "core/base/text_file.h"

#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

static char *read_bytes(struct place place, size_t *size, struct findings *findings)
{
    FILE *file = fopen(place.file, "rbe");
    char *bytes = alloc_zeroed(TEXT_FILE_MAX_BYTES + 2, 1);
    *size = file ? fread(bytes, 1, TEXT_FILE_MAX_BYTES + 1, file) : 0;
    int error = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (error)
        findings_error(findings, place, "Cannot read this file: %s.", strerror(error));
    else if (*size > TEXT_FILE_MAX_BYTES)
        findings_error(findings, place, "This file is over the limit of %d MiB.",
                       TEXT_FILE_MAX_BYTES >> 20);
    else
        return bytes;
    free(bytes);
    return NULL;
}

static const char *utf16_encoding(const char *bytes, size_t size)
{
    if (size < 2)
        return NULL;
    if (memcmp(bytes, "\xFF\xFE", 2) == 0 || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    return memcmp(bytes, "\xFE\xFF", 2) == 0 || (!bytes[0] && bytes[1]) ? "UTF-16BE" : NULL;
}

static void normalise(char *text)
{
    static const struct {
        const char *from;
        char to; /* NUL: dropped */
    } replacements[] = {{"\r\n", '\n'},
                        {"\r", '\n'},
                        {"\xC2\xA0", ' '},
                        {"\xEF\xBB\xBF", '\0'},
                        {"\xE2\x80\x8B", '\0'}};
    char *out = text;
    while (*text) {
        size_t taken = 1;
        char letter = *text;
        for (size_t i = 0; i < COUNT_OF(replacements); i++) {
            const char *from = replacements[i].from;
            if (*text == *from && strncmp(text, from, strlen(from)) == 0) {
                taken = strlen(from);
                letter = replacements[i].to;
                break;
            }
        }
        text += taken;
        if (letter)
            *out++ = letter;
    }
    *out = '\0';
}

char *text_file_read(const char *path, struct findings *findings)
{
    return text_file_read_as(path, NULL, findings);
}

char *text_file_read_as(const char *path, const char *named_encoding, struct findings *findings)
{
    struct place place = {path, 0};
    size_t size;
    char *text = read_bytes(place, &size, findings);
    if (!text)
        return NULL;
    const char *encoding = named_encoding ? named_encoding : utf16_encoding(text, size);
    g_autoptr(GError) error = NULL;
    gsize converted_size;
    char *converted =
        encoding ? g_convert(text, (gssize)size, "UTF-8", encoding, NULL, &converted_size, &error)
                 : NULL;
    if (named_encoding && !converted) {
        findings_error(findings, place, "Cannot read this file as %.40s: %s.", encoding,
                       error->message);
        free(text);
        return NULL;
    }
    if (converted) { /* GLib allocates with malloc() */
        free(text);
        text = converted;
        size = converted_size;
    }

    size_t length = strlen(text);
    normalise(text);
    if (length == size)
        return text;
    place.line = text_line_at(text, strlen(text));
    findings_error(findings, place, "Byte 0x00 is not UTF-8 text. Save the file as UTF-8.");
    free(text);
    return NULL;
}
