#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "daemon/config/sections.h"

extern const struct embedded_file daemon_files[];

#define ID_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

/* In the order in which they are read, so that a channel may come before its device. */
static const struct section_kind {
    const char *name;
    const char *example_id; /* NULL: it takes none, and comes once */
    size_t limit;
    void (*read)(struct config_reader *reader, const struct ini_section *section);
} kinds[] = {
    {"server", NULL, 1, config_read_server},
    {"history", NULL, 1, config_read_history},
    {"token", "ops", 1024, config_read_token},
    {"device", "rack1", 1024, config_read_device},
    {"channel", "cam1", 16384, config_read_channel},
    {"link", "uhd1", 8192, config_read_link},
    {"alarm", "signal_lost", 1024, config_read_alarm},
    {"notifier", "ops", MAX_NOTIFIERS, config_read_notifier},
};

struct claim {
    char *what;
    int line;
};

void *config_own(struct config *config, void *memory)
{
    config->owned = alloc_append(config->owned, config->owned_count, sizeof(void *));
    return config->owned[config->owned_count++] = memory;
}

const char *config_path(struct config *config, const char *path)
{
    const char *file = config->document.file;
    const char *slash = strrchr(file, '/');
    int folder_length = slash && *path != '/' ? (int)(slash - file) + 1 : 0;
    return config_own(config, alloc_printf("%.*s%s", folder_length, file, path));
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

int config_claim(struct config_reader *reader, char *what, int line)
{
    struct claim *claim = alloc_zeroed(1, sizeof *claim);
    *claim = (struct claim){what, line};
    struct claim *first =
        *(struct claim **)alloc_check(tsearch(claim, &reader->taken, compare_claims));
    if (first == claim)
        return 0;
    free_claim(claim);
    return first->line;
}

bool config_is_id(const char *text)
{
    return *text && *text != '.' && strlen(text) < ID_SIZE && !text[strspn(text, ID_CHARACTERS)];
}

static bool header_is_good(struct config_reader *reader, const struct section_kind *kind,
                           const struct ini_section *section)
{
    const char *id = section->id;
    int earlier =
        config_claim(reader, alloc_printf("[%s %s]", kind->name, id), section->place.line);
    if (!kind->example_id && *id)
        findings_error(reader->findings, section->place, "[%s] takes no id. Remove '%s'.",
                       kind->name, id);
    else if (kind->example_id && !*id)
        findings_error(reader->findings, section->place, "This needs an id. For example: [%s %s]",
                       kind->name, kind->example_id);
    else if (*id && !config_is_id(id))
        findings_error(reader->findings, section->place,
                       "'%.80s' cannot be an id, which goes into URLs. " ID_ADVICE
                       "; a channel's 'name' may be any text.",
                       id);
    else if (earlier)
        findings_error(reader->findings, section->place,
                       "[%s%s%s] is already on line %d. Join the two, or rename one.", kind->name,
                       *id ? " " : "", id, earlier);
    else
        return true;
    return false;
}

static void read_kind(struct config_reader *reader, size_t kind)
{
    const struct ini_document *document = &reader->config->document;
    size_t count = 0;
    for (size_t at = 0; at < document->count; at++) {
        const struct ini_section *section = &document->sections[at];
        if (names_find(NAMES(kinds), section->kind) != (int)kind ||
            !header_is_good(reader, &kinds[kind], section))
            continue;
        if (++count > kinds[kind].limit) {
            findings_error(reader->findings, section->place,
                           "There are more [%s] sections than the limit of %zu. Use two daemons.",
                           kinds[kind].name, kinds[kind].limit);
            return;
        }
        kinds[kind].read(reader, section);
    }
}

static void check_whole(struct config_reader *reader, size_t errors_before)
{
    const struct config *config = reader->config;
    struct place file = {config->document.file, 0};
    if (config->plant.channel_count == 0 && reader->findings->errors == errors_before)
        findings_warning(reader->findings, file,
                         "There is nothing to watch. Add a [device] and a [channel] section.");
    if (access_is_undecided(&config->access, &config->listen.any))
        findings_warning(reader->findings, file,
                         "It will not start like this. " ACCESS_UNDECIDED_ADVICE);
}

struct config *config_parse(const char *path, const char *text, struct findings *findings)
{
    size_t errors_before = findings->errors;
    struct config *config = alloc_zeroed(1, sizeof *config);
    listen_parse(DEFAULT_LISTEN, &config->listen);
    config->history_path = DEFAULT_HISTORY;
    char host[ID_SIZE] = "";
    gethostname(host, sizeof host - 1);
    config->plant.site =
        config_own(config, text_make_printable(alloc_string(*host ? host : "sdimon")));
    config->document = ini_document_parse(path, text, findings);

    for (size_t i = 0; i < config->document.count; i++) {
        const struct ini_section *section = &config->document.sections[i];
        if (names_find(NAMES(kinds), section->kind) < 0)
            findings_error(findings, section->place, "There is no section [%s]. %s", section->kind,
                           names_suggest(NAMES(kinds), section->kind).text);
    }
    struct config_reader reader = {.config = config, .findings = findings};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        read_kind(&reader, kind);
    config_warn_of_cut_values(&reader);
    config_warn_of_overlaps(&reader);
    check_whole(&reader, errors_before);
    tdestroy(reader.taken, free_claim);
    free(reader.devices);
    free(reader.base_places);

    if (findings->errors == errors_before)
        return config;
    config_free(config);
    return NULL;
}

struct config *config_load(const char *path, struct findings *findings)
{
    char *text = text_file_read(path, findings);
    struct config *config = text ? config_parse(path, text, findings) : NULL;
    free(text);
    return config;
}

struct config *config_demo(struct findings *findings)
{
    return config_parse("demo", embedded_find(daemon_files, "demo.conf")->data, findings);
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (size_t i = 0; i < config->map_count; i++) {
        hal_map_free(config->maps[i].map);
        free(config->maps[i].path);
    }
    for (size_t i = 0; i < config->owned_count; i++)
        free(config->owned[i]);
    ini_document_free(&config->document);
    free(config->maps);
    free(config->owned);
    free(config->device_places);
    free(config->plant.devices);
    free(config->plant.channels);
    free(config->plant.links);
    free(config->alarms.overrides);
    free(config->access.allowed_hosts);
    free(config->access.tokens);
    free(config);
}
