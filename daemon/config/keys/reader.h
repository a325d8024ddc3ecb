/* What the reader of a section or a key works with while one file is loaded.
 *
 * Ownership: it borrows all but `claims`. Threading: the thread that loads. */
#pragma once

#include "core/base/findings.h"
#include "core/monitor/plant.h"

/* Memory that is freed with a config. */
struct config_memory {
    void **blocks;
    size_t count;
};

struct config_reader {
    struct config *config;     /* for daemon/config alone */
    const struct plant *plant; /* as far as it has been read */
    struct config_memory *memory;
    const char *file;
    struct findings *findings;
    struct device_map {
        bool is_named;
        const struct hal_map *map; /* NULL where none is named, and where that has mistakes */
    } * device_maps;
    struct place *base_places; /* of each channel in the plant */
    bool lost_channel;         /* one has a mistake, and so is not in the plant */
    void *claims;              /* a search tree */
};

/* Gives memory from malloc() to the config, and returns it. */
void *config_own(struct config_reader *reader, void *memory);
void config_free_memory(struct config_memory *memory);

/* A path from the file as the daemon must open it. The config owns the result. */
const char *config_path(struct config_reader *reader, const char *path);

/* Claims something that may be used only once, such as an id, in any letter case, and notes a
 * number above 0 with it, such as its line. Takes over `what`. Returns the number of an earlier
 * claim, or 0. A `number` of 0 only asks. */
int config_claim(struct config_reader *reader, char *what, int number);
void config_free_claims(struct config_reader *reader);

/* Makes the plant's last channel and its groups known to the next two. */
void config_index_channel(struct config_reader *reader);
/* Its place in the plant, or -1. */
int config_find_channel(struct config_reader *reader, const char *id);
bool config_is_channel(void *reader, const char *id);
bool config_is_group(void *reader, const char *id);

/* Cuts the next word off a list that is split on commas, spaces or quotes. NULL after the last. */
char *config_next_word(char **rest);

#define ID_ADVICE "Use up to 63 letters, digits, '-', '_' and '.'"

/* Whether this can name a device, a channel or a token. */
bool config_is_id(const char *text);

/* Whether this is like the tag router=A, or the display cam1=0. */
bool config_is_pair(void *reader, const char *text);
