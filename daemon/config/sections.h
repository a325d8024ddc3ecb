/* The readers of each kind of section, for config.c alone.
 *
 * Ownership and threading: as for the config. */
#pragma once

#include "daemon/config/config.h"

struct config_reader {
    struct config *config;
    struct findings *findings;
    struct device_notes {
        const char *id;
        bool has_map;
        const struct hal_map *map; /* NULL where it has none, and where that map has mistakes */
    } * devices;
    struct place *base_places; /* of each channel in the plant */
    bool lost_channel;         /* one has a mistake, and so is not in the plant */
    void *taken;               /* a tree of the claims made so far */
};

void config_read_server(struct config_reader *reader, const struct ini_section *section);
void config_read_history(struct config_reader *reader, const struct ini_section *section);
void config_read_token(struct config_reader *reader, const struct ini_section *section);
void config_read_device(struct config_reader *reader, const struct ini_section *section);
void config_read_channel(struct config_reader *reader, const struct ini_section *section);
void config_read_alarm(struct config_reader *reader, const struct ini_section *section);
void config_read_notifier(struct config_reader *reader, const struct ini_section *section);
void config_read_link(struct config_reader *reader, const struct ini_section *section);

/* These two warn of what loads but is hardly meant, once all sections have been read. */
void config_warn_of_overlaps(struct config_reader *reader);
void config_warn_of_cut_values(struct config_reader *reader);

/* The section's 'name', or else its id. */
void config_read_name(struct config_reader *reader, const struct ini_section *section,
                      char name[NAME_SIZE]);

/* Gives memory from malloc() to the config, and returns it. */
void *config_own(struct config *config, void *memory);

/* A path from the file as the daemon must open it. The config owns the result. */
const char *config_path(struct config *config, const char *path);

/* Claims something that may be used only once, such as an id, in any letter case. Takes over
 * `what`. Returns the line of an earlier claim, or 0. */
int config_claim(struct config_reader *reader, char *what, int line);
