#include "core/model/signal/expectation.h"

#include <glib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/model/signal/format_parse.h"

#define SEPARATORS " \t-_/(),"

const char *const sdi_transfer_names[SDI_TRANSFERS] = {NULL, "SDR", "HLG", "PQ"};

/* What may follow a format. Of two that end alike, the longer comes first. */
static const struct {
    const char *text;
    enum sdi_level level;
    enum sdi_transfer transfer;
} endings[] = {{"sdr", 0, SDI_SDR},
               {"hlg", 0, SDI_HLG},
               {"pq", 0, SDI_PQ},
               {"3g level a", SDI_LEVEL_A, 0},
               {"3g level b", SDI_LEVEL_B, 0},
               {"level a", SDI_LEVEL_A, 0},
               {"level b", SDI_LEVEL_B, 0},
               {"3g a", SDI_LEVEL_A, 0},
               {"3g b", SDI_LEVEL_B, 0}};

size_t expectation_qualified_count(const struct expectation *expectation)
{
    size_t count = 0;
    while (count < EXPECT_MAX_QUALIFIED &&
           (expectation->qualified[count].level || expectation->qualified[count].transfer))
        count++;
    return count;
}

struct sdi_format_set expectation_formats(const struct expectation *expectation)
{
    struct sdi_format_set formats = expectation->plain;
    for (size_t i = 0; i < expectation_qualified_count(expectation); i++)
        sdi_set_add(&formats, &sdi_formats[expectation->qualified[i].format]);
    return formats;
}

bool expectation_is_empty(const struct expectation *expectation)
{
    return sdi_set_is_empty(expectation->plain) && !expectation_qualified_count(expectation);
}

bool expectation_equal(const struct expectation *a, const struct expectation *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

struct expectation_text expectation_text(const struct expectation *expectation,
                                         const char *separator)
{
    static const char *const levels[SDI_LEVELS] = {"", " 3G-A", " 3G-B"};
    struct expectation_text out = {""};
    size_t count = expectation_qualified_count(expectation);
    for (size_t format = 0; format < sdi_format_count; format++) {
        const char *name = sdi_formats[format].name;
        if (sdi_set_has(expectation->plain, &sdi_formats[format]))
            text_append(out.text, sizeof out.text, "%s%s", *out.text ? separator : "", name);
        for (const struct qualified_format *one = expectation->qualified;
             one < expectation->qualified + count; one++)
            if (one->format == format)
                text_append(out.text, sizeof out.text, "%s%s%s%s%s", *out.text ? separator : "",
                            name, levels[one->level], one->transfer ? " " : "",
                            one->transfer ? sdi_transfer_names[one->transfer] : "");
    }
    if (!*out.text)
        TEXT_SET(out.text, "none");
    return out;
}

static size_t without_separators(const char *text, size_t length)
{
    while (length && strchr(SEPARATORS, text[length - 1]))
        length--;
    return length;
}

/* A space in `ending` stands for any separators, or none. */
static bool cut_ending(char *text, const char *ending)
{
    size_t length = without_separators(text, strlen(text));
    for (size_t left = strlen(ending); left--;) {
        if (ending[left] == ' ')
            length = without_separators(text, length);
        else if (!length || g_ascii_tolower(text[--length]) != ending[left])
            return false;
    }
    text[without_separators(text, length)] = '\0';
    return true;
}

/* A second level or transfer characteristic stays, and so makes the format's name unreadable. */
static struct qualified_format cut_qualifiers(char *text)
{
    struct qualified_format found = {0};
    for (size_t round = 0; round < 2; round++) {
        for (size_t i = 0; i < COUNT_OF(endings); i++) {
            if (!(endings[i].level ? found.level : found.transfer) &&
                cut_ending(text, endings[i].text)) {
                found.level |= endings[i].level;
                found.transfer |= endings[i].transfer;
            }
        }
    }
    return found;
}

static unsigned rank_of(struct qualified_format one)
{
    return (unsigned)one.format << 8 | (unsigned)one.level << 4 | one.transfer;
}

/* In order, so that equal expectations have equal bytes. Returns false if there is no room. */
static bool insert(struct expectation *expectation, struct qualified_format one)
{
    struct qualified_format *all = expectation->qualified;
    size_t count = expectation_qualified_count(expectation), at = 0;
    while (at < count && rank_of(all[at]) < rank_of(one))
        at++;
    if (at < count && rank_of(all[at]) == rank_of(one))
        return true;
    if (count == EXPECT_MAX_QUALIFIED)
        return false;
    memmove(all + at + 1, all + at, (count - at) * sizeof *all);
    all[at] = one;
    return true;
}

enum expect_outcome expectation_add(struct expectation *expectation, const char *item,
                                    struct expectation_text *why)
{
    g_autofree char *name = g_strdup(item);
    struct qualified_format one = cut_qualifiers(name);
    struct sdi_format_meaning meaning = sdi_format_interpret(name);
    bool two_levels = one.level && meaning.level && one.level != meaning.level;
    one.level |= meaning.level;
    if (!meaning.format) {
        TEXT_SET(why->text, "'%.200s' is not a video format. %s%s", item,
                 sdi_format_advice(name).text,
                 meaning.understood ? ""
                                    : " Split a list with commas. A format may end with 3G-A or "
                                      "3G-B, and with SDR, HLG or PQ.");
        return EXPECT_REFUSED;
    }
    bool qualified = one.level || one.transfer;
    if (two_levels || (qualified && sdi_format_is_sd(meaning.format))) {
        TEXT_SET(why->text, "'%.200s' cannot be expected: %s.", item,
                 two_levels ? "it names both levels"
                            : "the VPID of SD has no level or transfer characteristic");
        return EXPECT_REFUSED;
    }
    one.format = (uint8_t)(meaning.format - sdi_formats);
    if (qualified && insert(expectation, one))
        return EXPECT_ADDED;
    sdi_set_add(&expectation->plain, meaning.format);
    TEXT_SET(why->text, "At most %d formats may have a level or a transfer characteristic.",
             EXPECT_MAX_QUALIFIED);
    return qualified ? EXPECT_FULL : EXPECT_ADDED;
}

bool expectation_parse(const char *text, struct expectation *expectation,
                       struct expectation_text *why)
{
    g_autofree char *copy = g_strdup(text);
    char *rest = text_trim(copy);
    *expectation = (struct expectation){0};
    if (g_ascii_strcasecmp(rest, "none") == 0)
        return true;
    for (char *item; (item = sdi_format_list_next(&rest));) {
        item = text_trim(item);
        if (*item && expectation_add(expectation, item, why) != EXPECT_ADDED)
            return false;
    }
    TEXT_SET(why->text, "This list of formats is over the limit of %d bytes.",
             EXPECT_TEXT_SIZE - 1);
    return strlen(expectation_text(expectation, ", ").text) < EXPECT_TEXT_SIZE;
}
