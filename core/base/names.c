#include "core/base/names.h"

#include <glib.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { MAX_COMPARED = 64, MAX_LISTED_BYTES = 300 };

static const char *name_at(struct names names, size_t index)
{
    return *(const char *const *)((const char *)names.rows + index * names.stride);
}

static int fold(char letter)
{
    if (letter >= 'A' && letter <= 'Z')
        return letter - 'A' + 'a';
    return letter == '-' ? '_' : (unsigned char)letter;
}

static bool same_name(const char *a, const char *b)
{
    while (*a && fold(*a) == fold(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

int names_find(struct names names, const char *word)
{
    for (size_t i = 0; i < names.count; i++)
        if (name_at(names, i) && same_name(name_at(names, i), word))
            return (int)i;
    return -1;
}

static size_t edit_distance(const char *a, const char *b)
{
    size_t row[MAX_COMPARED + 1];
    size_t length = strnlen(b, MAX_COMPARED);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t replaced = diagonal + (fold(*a) != fold(b[j - 1]));
            diagonal = row[j];
            size_t shorter = MIN(row[j], row[j - 1]);
            row[j] = MIN(replaced, shorter + 1);
        }
    }
    return row[length];
}

static const char *closest(struct names names, const char *word)
{
    const char *best = NULL;
    size_t best_distance = MIN(strlen(word) / 2, 3) + 1;
    for (size_t i = 0; i < names.count; i++) {
        const char *name = name_at(names, i);
        size_t distance = name ? edit_distance(name, word) : best_distance;
        if (distance < best_distance) {
            best = name;
            best_distance = distance;
        }
    }
    return best;
}

struct names_hint names_suggest(struct names names, const char *word)
{
    struct names_hint hint = {"There is none to choose from."};
    const char *near = closest(names, word);
    if (near) {
        snprintf(hint.text, sizeof hint.text, "Did you mean '%s'?", near);
        return hint;
    }
    size_t used = 0;
    for (size_t i = 0; i < names.count; i++) {
        if (!name_at(names, i))
            continue;
        if (used > MAX_LISTED_BYTES) {
            snprintf(hint.text + used, sizeof hint.text - used, " and more.");
            break;
        }
        /* Each name is written with a full stop, which the next one overwrites. */
        int length = snprintf(hint.text + used, sizeof hint.text - used, "%s%.64s.",
                              used ? ", " : "Use one of: ", name_at(names, i));
        used += (size_t)length - 1;
    }
    return hint;
}
