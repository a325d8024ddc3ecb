#include "core/model/format_parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { LONGEST_NAME = 48, LINES_525 = 486, LINES_625 = 576 };

static bool take(const char **cursor, const char *word)
{
    if (strncmp(*cursor, word, strlen(word)) != 0)
        return false;
    *cursor += strlen(word);
    return true;
}

static unsigned take_number(const char **cursor)
{
    unsigned number = 0;
    for (int digits = 0; digits < 5 && isdigit((unsigned char)**cursor); digits++)
        number = number * 10 + (unsigned)(*(*cursor)++ - '0');
    return number;
}

static void skip_separators(const char **cursor)
{
    *cursor += strspn(*cursor, " \t/@_-");
}

static bool take_scan(const char **cursor, enum sdi_scan *scan)
{
    static const struct {
        const char *word;
        enum sdi_scan scan;
    } scans[] = {{"psf", SDI_PSF}, {"sf", SDI_PSF}, {"p", SDI_PROGRESSIVE}, {"i", SDI_INTERLACED}};
    for (size_t i = 0; i < COUNT(scans); i++) {
        if (take(cursor, scans[i].word)) {
            *scan = scans[i].scan;
            skip_separators(cursor);
            return true;
        }
    }
    return false;
}

/* Leaves `rate` alone where no number follows. */
static bool take_rate(const char **cursor, struct sdi_rate *rate)
{
    static const unsigned wholes[] = {24, 25, 30, 48, 50, 60, 96, 100, 120};
    size_t length = strspn(*cursor, "0123456789.");
    if (length == 0)
        return true;
    char *end;
    double hertz = strtod(*cursor, &end);
    if (end != *cursor + length)
        return false;
    *cursor = end;
    skip_separators(cursor);
    /* The decimal point is often left out: 5994, 23976. */
    for (int shifts = 0; hertz > 121 && shifts < 3; shifts++)
        hertz /= 10;
    for (size_t i = 0; i < COUNT(wholes); i++) {
        double off = hertz - wholes[i] / 1.001;
        bool fractional = sdi_rate_has_variant(wholes[i]) &&
                          ((off > -0.011 && off < 0.011) || hertz == wholes[i] - 1);
        if (fractional || hertz == wholes[i]) {
            *rate = (struct sdi_rate){wholes[i], fractional};
            return true;
        }
    }
    return false;
}

static unsigned active_lines(unsigned typed)
{
    static const unsigned aliases[][2] = {
        {525, LINES_525}, {480, LINES_525}, {483, LINES_525}, {487, LINES_525}, {625, LINES_625}};
    for (size_t i = 0; i < COUNT(aliases); i++)
        if (aliases[i][0] == typed)
            return aliases[i][1];
    return typed;
}

static const struct sdi_format *parse_lower_case(const char *text)
{
    unsigned width = 0;
    unsigned height = take_number(&text);
    if (take(&text, "x") || take(&text, "×")) {
        width = height;
        height = take_number(&text);
    }
    height = active_lines(height);
    skip_separators(&text);

    bool sd = height == LINES_525 || height == LINES_625;
    enum sdi_scan scan = SDI_INTERLACED;
    struct sdi_rate rate = {0};
    bool has_scan = take_scan(&text, &scan);
    if (!take_rate(&text, &rate))
        return NULL;
    has_scan = has_scan || take_scan(&text, &scan);
    if (!take(&text, "hz"))
        take(&text, "fps");
    if (*text || !(has_scan || sd))
        return NULL;

    if (scan != SDI_PROGRESSIVE && rate.whole > 30)
        rate.whole /= 2; /* a field rate */
    if (sd && rate.whole == 0)
        rate.whole = height == LINES_525 ? 30 : 25;
    if (height == LINES_525)
        rate.fractional = true; /* 525i60 is only ever short for 59.94 */
    return sdi_format_find(width, height, scan, rate);
}

const struct sdi_format *sdi_format_parse(const char *text)
{
    char plain[LONGEST_NAME] = "";
    text += strspn(text, " \t");
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        length--;
    if (length >= sizeof plain)
        return NULL;
    for (size_t i = 0; i < length; i++)
        plain[i] = (char)(text[i] == ',' ? '.' : tolower((unsigned char)text[i]));
    if (strcmp(plain, "pal") == 0)
        return parse_lower_case("625");
    return parse_lower_case(strcmp(plain, "ntsc") == 0 ? "525" : plain);
}

char *sdi_format_list_next(char **list)
{
    char *item = *list;
    if (!item)
        return NULL;
    char *comma = strchr(item, ',');
    /* Decimals of a rate start with 0, 8 or 9, and no format name does. */
    while (comma && comma > item && isdigit((unsigned char)comma[-1]) && comma[1] &&
           strchr("089", comma[1]))
        comma = strchr(comma + 1, ',');
    if (comma)
        *comma = '\0';
    *list = comma ? comma + 1 : NULL;
    return item;
}
