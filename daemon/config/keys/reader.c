#include "daemon/config/keys/reader.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."
#define WORD_SEPARATORS ", \t\"'"

struct claim {
    char *what;
    int number;
};

void *config_own(struct config_reader *reader, void *memory)
{
    struct config_memory *owned = reader->memory;
    owned->blocks = alloc_append(owned->blocks, owned->count, sizeof(void *));
    return owned->blocks[owned->count++] = memory;
}

void config_free_memory(struct config_memory *memory)
{
    for (size_t i = 0; i < memory->count; i++)
        free(memory->blocks[i]);
    free(memory->blocks);
}

const char *config_path(struct config_reader *reader, const char *path)
{
    const char *slash = strrchr(reader->file, '/');
    int folder_length = slash && *path != '/' ? (int)(slash - reader->file) + 1 : 0;
    return config_own(reader, alloc_printf("%.*s%s", folder_length, reader->file, path));
}

static int compare_claims(const void *a, const void *b)
{
    return strcasecmp(((const struct claim *)a)->what, ((const struct claim *)b)->what);
}

static void free_claim(void *claim)
{
    free(((struct claim *)claim)->what);
    free(claim);
}

int config_claim(struct config_reader *reader, char *what, int number)
{
    struct claim *claim = alloc_zeroed(1, sizeof *claim);
    *claim = (struct claim){what, number};
    struct claim **first = number ? alloc_check(tsearch(claim, &reader->claims, compare_claims))
                                  : tfind(claim, &reader->claims, compare_claims);
    if (first && *first == claim)
        return 0;
    free_claim(claim);
    return first ? (*first)->number : 0;
}

void config_free_claims(struct config_reader *reader)
{
    tdestroy(reader->claims, free_claim);
}

void config_index_channel(struct config_reader *reader)
{
    size_t count = reader->plant->channel_count;
    const struct channel_setup *setup = &reader->plant->channels[count - 1].setup;
    char groups[NAME_SIZE];
    TEXT_SET(groups, "%s", setup->groups);
    config_claim(reader, alloc_printf("channel %s", setup->id), (int)count);
    for (char *rest = groups, *group; (group = config_next_word(&rest));)
        config_claim(reader, alloc_printf("group %s", group), 1);
}

int config_find_channel(struct config_reader *reader, const char *id)
{
    return config_claim(reader, alloc_printf("channel %s", id), 0) - 1;
}

bool config_is_channel(void *reader, const char *id)
{
    return config_find_channel(reader, id) >= 0;
}

bool config_is_group(void *reader, const char *id)
{
    return config_claim(reader, alloc_printf("group %s", id), 0);
}

char *config_next_word(char **rest)
{
    return strtok_r(*rest, WORD_SEPARATORS, rest);
}

bool config_is_id(const char *text)
{
    return *text && *text != '.' && strlen(text) < ID_SIZE && !text[strspn(text, ID_CHARACTERS)];
}

bool config_is_pair(void *reader, const char *text)
{
    (void)reader;
    const char *equals = text + strcspn(text, " \t=");
    equals += strspn(equals, " \t");
    return *equals == '=' && config_is_id(equals + 1 + strspn(equals + 1, " \t"));
}
