/* A name is read as words and numbers in any order. Each says something of the format, and the
 * formats that agree with them all are what it can mean. */
#include "core/model/signal/format_parse.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { NAME_LIMIT = 96, MAX_LISTED = 6, LINES_525 = 486, LINES_625 = 576, LINES_FILM_2K = 1556 };

enum trait {
    IS_SD = 1,
    IS_HD = 2,
    IS_DCI = 4,
    IS_2K = 8,
    IS_QUAD = 16,          /* AJA's 4x1920x1080 */
    IS_CONSTANT = 32,      /* of a vendor's SDK, in which a bare 2K has 1556 lines */
    IS_FFMPEG_LISTED = 64, /* FFmpeg's list names the scan only if it is interlaced */
};

/* Each member is 0 where the name does not say. */
struct description {
    unsigned width, height;
    unsigned scans; /* 1 << sdi_scan */
    unsigned traits;
    unsigned level; /* an enum sdi_level */
    struct sdi_rate rate;
    bool height_typed; /* as a number, which then implies the usual width */
};

/* Of two words that begin alike, the longer comes first. */
static const struct {
    const char *text;
    struct description says;
} words[] = {
    {"bmdmode", {.traits = IS_CONSTANT}},
    {"ntv2_format", {.traits = IS_CONSTANT}},
    {"ntsc", {.height = LINES_525}},
    {"pal", {.height = LINES_625}},
    {"sd", {.traits = IS_SD}},
    {"hd", {.traits = IS_HD}},
    {"fhd", {.width = 1920, .height = 1080}},
    {"full hd", {.width = 1920, .height = 1080}},
    {"uhd2p", {.height = 4320}},
    {"uhd", {.width = 3840}},
    {"dci", {.traits = IS_DCI}},
    {"2kx", {.traits = IS_2K}},
    {"2k", {.traits = IS_2K}},
    {"4k", {.height = 2160}}, /* 3840 wide to DeckLink and GStreamer, 4096 to AJA and FFmpeg */
    {"8k", {.height = 4320}},
    {"4x", {.traits = IS_QUAD}},
    {"progressive", {.scans = 1 << SDI_PROGRESSIVE}},
    {"psf", {.scans = 1 << SDI_PSF}},
    {"sf", {.scans = 1 << SDI_PSF}},
    {"p", {.scans = 1 << SDI_PROGRESSIVE}},
    {"interlaced", {.scans = 1 << SDI_INTERLACED}},
    {"i", {.scans = 1 << SDI_INTERLACED}},
    {"at ", {.traits = IS_FFMPEG_LISTED}},
    {"a", {.level = SDI_LEVEL_A}},
    {"b", {.level = SDI_LEVEL_B}},
    {"hz", {0}},
    {"fps", {0}},
    {"widescreen", {0}},
    {"upper field first", {0}},
    {"lower field first", {0}},
};

/* DeckLink's four-letter codes are a prefix and two digits of the rate. Letter case matters. */
static const struct {
    const char *prefix, *means, *rates;
} decklink_codes[] = {
    {"Hp", "1080p", "25 29 30 47 48 50 59 60 95 96 10 11 12"},
    {"Hi", "1080i", "50 59 60"},
    {"hp", "720p", "50 59 60"},
    {"2k", "1556p", "23 24 25"},
    {"2d", "2048x1080p", "23 24 25 29 30 47 48 50 59 60 95 96 10 11 12"},
    {"4k", "2160p", "23 24 25 29 30 47 48 50 59 60 95 96 10 11 12"},
    {"4d", "4096x2160p", "23 24 25 29 30 47 48 50 59 60 95 96 10 11 12"},
    {"8k", "4320p", "23 24 25 29 30 47 48 50 59 60"},
    {"8d", "8192x4320p", "23 24 25 29 30 47 48 50 59 60"},
};

static const char *const irregular_codes[][2] = {
    {"23ps", "1080p23.98"}, {"24ps", "1080p24"}, {"nt23", "525i23.98"}, {"ntsp", "525p"}};

/* Returns false if the name has already said otherwise. */
static bool agree(unsigned *known, unsigned value)
{
    if (value && *known && *known != value)
        return false;
    *known |= value;
    return true;
}

/* NULL if no word begins here. */
static const struct description *take_word(const char **cursor)
{
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (g_str_has_prefix(*cursor, words[i].text)) {
            *cursor += strlen(words[i].text);
            return &words[i].says;
        }
    }
    return NULL;
}

static bool add_word(struct description *description, const struct description *says)
{
    description->traits |= says->traits;
    return agree(&description->width, says->width) && agree(&description->height, says->height) &&
           agree(&description->scans, says->scans) && agree(&description->level, says->level);
}

static bool rate_of(double hertz, struct sdi_rate *rate)
{
    static const unsigned wholes[] = {15, 24, 25, 30, 48, 50, 60, 96, 100, 120};
    /* The decimal point is often left out: 5994, 23976. */
    for (int shifts = 0; hertz > 121 && shifts < 3; shifts++)
        hertz /= 10;
    for (size_t i = 0; i < COUNT_OF(wholes); i++) {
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

/* 0 for a number that is no count of lines. */
static unsigned active_lines(double typed)
{
    static const unsigned heights[][2] = {
        {480, LINES_525}, {483, LINES_525}, {486, LINES_525}, {487, LINES_525}, {525, LINES_525},
        {576, LINES_625}, {625, LINES_625}, {720, 720},       {1035, 1035},     {1080, 1080},
        {1556, 1556},     {2160, 2160},     {4320, 4320}};
    for (size_t i = 0; i < COUNT_OF(heights); i++)
        if (heights[i][0] == typed)
            return heights[i][1];
    return 0;
}

/* Returns -1 for digits and points that are no number. */
static double take_decimal(const char **cursor)
{
    char digits[NAME_LIMIT], *end;
    size_t length = strspn(*cursor, "0123456789.");
    TEXT_SET(digits, "%.*s", (int)length, *cursor);
    *cursor += length;
    double number = g_ascii_strtod(digits, &end);
    return length && !*end ? number : -1;
}

static bool take_number(const char **cursor, struct description *description)
{
    double number = take_decimal(cursor);
    size_t times = g_str_has_prefix(*cursor, "×") ? strlen("×") : **cursor == 'x';
    if (times) {
        *cursor += times;
        if (number < 1 || number > UINT16_MAX || !agree(&description->width, (unsigned)number))
            return false;
        number = take_decimal(cursor);
    }
    if (times || (active_lines(number) && !description->height_typed)) {
        description->height_typed = true;
        return active_lines(number) && agree(&description->height, active_lines(number));
    }
    if (description->rate.whole) /* AJA's 1080psf_2500_2 */
        return number == 2 && description->scans == 1 << SDI_PSF;
    if (**cursor == '/' && g_ascii_isdigit((*cursor)[1])) {
        ++*cursor;
        number /= take_decimal(cursor);
    }
    return rate_of(number, &description->rate);
}

static bool describe(const char *text, struct description *description)
{
    while (*(text += strspn(text, " \t/@_-(),"))) {
        const struct description *word = take_word(&text);
        if (!(word ? add_word(description, word) : take_number(&text, description)))
            return false;
    }
    unsigned traits = description->traits;
    if (traits & IS_QUAD) {
        description->width *= 2;
        description->height *= 2;
    }
    if (traits & IS_FFMPEG_LISTED && !description->scans)
        description->scans = 1 << SDI_PROGRESSIVE;
    if ((traits & (IS_CONSTANT | IS_2K | IS_DCI)) == (IS_CONSTANT | IS_2K) && !description->height)
        description->height = LINES_FILM_2K;
    if (traits & IS_CONSTANT && !description->scans && description->height != LINES_525 &&
        description->height != LINES_625)
        description->scans = 1 << SDI_PROGRESSIVE;
    return description->width || description->height || traits & (IS_SD | IS_HD | IS_DCI | IS_2K);
}

static bool size_fits(const struct description *description, const struct sdi_format *format)
{
    unsigned traits = description->traits;
    bool is_dci = format->width % 2048 == 0, is_sd = sdi_format_is_sd(format);
    bool usual_width =
        description->height_typed && !description->width && !(traits & (IS_DCI | IS_2K));
    return (!description->width || description->width == format->width) &&
           (!description->height || description->height == format->height) &&
           !(usual_width && is_dci) && (!(traits & IS_DCI) || is_dci) &&
           (!(traits & IS_2K) || format->width == 2048) && (!(traits & IS_SD) || is_sd) &&
           (!(traits & IS_HD) || (!is_sd && format->width <= 1920));
}

static bool rate_fits(const struct description *description, const struct sdi_format *format)
{
    struct sdi_rate typed = description->rate;
    bool may_be_fields = format->scan == SDI_INTERLACED || description->scans == 1 << SDI_PSF;
    bool whole_fits = typed.whole == format->rate.whole ||
                      (may_be_fields && typed.whole == 2 * format->rate.whole);
    /* 525i60 is only ever short for 59.94. */
    return !typed.whole || (whole_fits && (typed.fractional == format->rate.fractional ||
                                           format->height == LINES_525));
}

static void add_fits(const char *name, struct sdi_format_meaning *meaning)
{
    char plain[NAME_LIMIT] = "";
    for (size_t i = 0; name[i]; i++)
        plain[i] =
            (char)(name[i] == ',' && g_ascii_isdigit(name[i + 1]) ? '.' : g_ascii_tolower(name[i]));
    struct description description = {0};
    if (!describe(plain, &description))
        return;
    meaning->understood = true;
    meaning->level = description.level;
    for (const struct sdi_format *f = sdi_formats; f < sdi_formats + sdi_format_count; f++)
        if (size_fits(&description, f) && rate_fits(&description, f) &&
            (!description.scans || description.scans >> f->scan & 1) &&
            (!description.level || f->rate.whole > 30))
            sdi_set_add(&meaning->fits, f);
}

static void add_decklink_fits(const char *code, int (*compare)(const char *, const char *, size_t),
                              struct sdi_format_meaning *meaning)
{
    static const char *const high_rates[] = {"100", "119.88", "120"};
    for (size_t i = 0; i < COUNT_OF(irregular_codes); i++)
        if (compare(code, irregular_codes[i][0], NAME_LIMIT) == 0)
            add_fits(irregular_codes[i][1], meaning);
    if (strlen(code) != 4 || !g_ascii_isdigit(code[2]) || !g_ascii_isdigit(code[3]))
        return;
    for (size_t i = 0; i < COUNT_OF(decklink_codes); i++) {
        if (compare(code, decklink_codes[i].prefix, 2) != 0 ||
            !strstr(decklink_codes[i].rates, code + 2))
            continue;
        char name[NAME_LIMIT];
        TEXT_SET(name, "%s%s", decklink_codes[i].means,
                 code[2] == '1' ? high_rates[code[3] - '0'] : code + 2);
        add_fits(name, meaning);
    }
}

static size_t list_fits(struct sdi_format_set fits, const struct sdi_format *list[MAX_LISTED])
{
    size_t count = 0;
    for (const struct sdi_format *f = sdi_formats; f < sdi_formats + sdi_format_count; f++)
        if (sdi_set_has(fits, f) && count++ < MAX_LISTED)
            list[count - 1] = f;
    return count;
}

struct sdi_format_meaning sdi_format_interpret(const char *text)
{
    struct sdi_format_meaning meaning = {0};
    char buffer[NAME_LIMIT];
    if (g_strlcpy(buffer, text, sizeof buffer) >= sizeof buffer)
        return meaning;
    const char *name = g_strstrip(buffer);
    add_decklink_fits(name, strncmp, &meaning);
    if (!meaning.understood)
        add_fits(name, &meaning);
    if (!meaning.understood)
        add_decklink_fits(name, g_ascii_strncasecmp, &meaning);
    const struct sdi_format *list[MAX_LISTED];
    meaning.format = list_fits(meaning.fits, list) == 1 ? list[0] : NULL;
    return meaning;
}

const struct sdi_format *sdi_format_parse(const char *text)
{
    struct sdi_format_meaning meaning = sdi_format_interpret(text);
    return meaning.level ? NULL : meaning.format;
}

struct names_hint sdi_format_advice(const char *text)
{
    struct sdi_format_meaning meaning = sdi_format_interpret(text);
    const struct sdi_format *list[MAX_LISTED];
    size_t count = list_fits(meaning.fits, list);
    struct names_hint hint;
    if (count == 0)
        TEXT_SET(hint.text,
                 "%sWrite a format with its rate, such as 1080i50, 720p59.94, 2160p50 or PAL.",
                 meaning.understood ? "No SDI format that sdimon knows is like that. " : "");
    else if (count == 1)
        TEXT_SET(hint.text, "Write %s, and give the level by itself.", list[0]->name);
    else
        TEXT_SET(hint.text, "It could be %s", list[0]->name);
    for (size_t i = 1; i < count && i < MAX_LISTED; i++)
        text_append(hint.text, sizeof hint.text, "%s%s%s", i + 1 == count ? " or " : ", ",
                    list[i]->name, i + 1 == count ? "." : "");
    if (count > MAX_LISTED)
        text_append(hint.text, sizeof hint.text, " or %zu more.", count - MAX_LISTED);
    return hint;
}

char *sdi_format_list_next(char **list)
{
    char *item = *list, *end = item;
    if (!item)
        return NULL;
    for (bool bracketed = false; *end; end++) {
        bracketed = *end == '(' || (bracketed && *end != ')');
        /* Decimals of a rate start with 0, 8 or 9, and no name of a known format does. */
        bool decimal = end > item && g_ascii_isdigit(end[-1]) && end[1] && strchr("089", end[1]);
        if (*end == ',' && !bracketed && !decimal)
            break;
    }
    *list = *end ? end + 1 : NULL;
    *end = '\0';
    return item;
}
