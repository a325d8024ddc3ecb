/* Loads a file: its sections kind by kind, and then what concerns the whole. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "daemon/config/expand/expand.h"
#include "daemon/config/sections.h"

extern const struct embedded_file daemon_files[];

const struct section_kind *const config_sections[] = {
    &config_server,   &config_history,  &config_token, &config_peer, &config_device,
    &config_schedule, &config_channel,  &config_link,  &config_pair, &config_preset,
    &config_alarm,    &config_notifier, &config_snmp};
const size_t config_section_count = COUNT_OF(config_sections);

static bool header_is_good(struct config_reader *reader, const struct section_kind *kind,
                           const struct ini_section *section)
{
    const char *id = section->id;
    const struct ini_section *all = reader->config->document.sections;
    int earlier =
        config_claim(reader, alloc_printf("[%s %s]", kind->name, id), (int)(section - all) + 1);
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
                       "[%s%s%s] is already on %s. Join the two, or rename one.", kind->name,
                       *id ? " " : "", id,
                       place_seen_from(all[earlier - 1].place, section->place).text);
    else
        return true;
    return false;
}

static void read_kind(struct config_reader *reader, const struct section_kind *kind)
{
    const struct ini_document *document = &reader->config->document;
    size_t count = 0;
    for (size_t at = 0; at < document->count; at++) {
        const struct ini_section *section = &document->sections[at];
        if (!ini_section_is(section, kind->name) || !header_is_good(reader, kind, section))
            continue;
        if (++count > kind->limit) {
            findings_error(reader->findings, section->place,
                           "There are more [%s] sections than the limit of %zu. Use two daemons.",
                           kind->name, kind->limit);
            return;
        }
        if (!kind->keys_vary)
            config_check_keys(reader, section, kind->keys);
        kind->read(reader, section);
    }
    if (!count && !kind->example_id) /* for its defaults */
        kind->read(reader, &(struct ini_section){0});
}

static void report_unknown_sections(const struct ini_document *document, struct findings *findings)
{
    const char *names[COUNT_OF(config_sections) + 2] = {[COUNT_OF(config_sections)] = "defaults",
                                                        "include"};
    for (size_t i = 0; i < COUNT_OF(config_sections); i++)
        names[i] = config_sections[i]->name;
    for (size_t i = 0; i < document->count; i++) {
        const struct ini_section *section = &document->sections[i];
        if (names_find(NAMES(names), section->kind) < 0)
            findings_error(findings, section->place, "There is no section [%s]. %s", section->kind,
                           names_suggest(NAMES(names), section->kind).text);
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

static void read_sections(struct config_reader *reader, size_t errors_before)
{
    report_unknown_sections(&reader->config->document, reader->findings);
    for (size_t kind = 0; kind < config_section_count; kind++)
        read_kind(reader, config_sections[kind]);
    config_warn_of_overlaps(reader);
    config_check_limit_count(reader);
    config_note_picture_alarms(reader);
    check_whole(reader, errors_before);
}

struct config *config_parse(const char *path, const char *text, struct findings *findings)
{
    size_t errors_before = findings->errors;
    struct config *config = alloc_zeroed(1, sizeof *config);
    config->document = ini_document_parse(path, text, findings);
    struct config_reader reader = {.config = config,
                                   .plant = &config->plant,
                                   .memory = &config->memory,
                                   .file = config->document.file,
                                   .findings = findings};
    struct expansion expansion = {&config->document, &reader, 0};
    expand_includes(&expansion);
    expand_ranges(&expansion);
    expand_defaults(&expansion, config_channel.keys);
    if (expansion.bytes <= EXPAND_MAX_BYTES)
        read_sections(&reader, errors_before);
    config_free_claims(&reader);
    free(reader.device_maps);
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

void config_note_restart(const struct config *config, const struct config *running,
                         const char *ignored, char *note, size_t size)
{
    const char *last = NULL;
    for (size_t kind = 0; kind < config_section_count; kind++) {
        struct config_keys keys = config_sections[kind]->keys;
        for (const struct config_key *key = keys.rows; key < keys.rows + keys.count; key++) {
            if (!key->restart || text_equal(key->restart, last) ||
                text_list_has(ignored, key->name) || !config_key_differs(key, config, running))
                continue;
            text_append(note, size, "%s%s", last ? " or " : "; only a restart changes ",
                        key->restart);
            last = key->restart;
        }
    }
}

void config_free(struct config *config)
{
    if (!config)
        return;
    for (size_t i = 0; i < config->map_count; i++) {
        hal_map_free(config->maps[i].map);
        free(config->maps[i].path);
    }
    config_free_memory(&config->memory);
    ini_document_free(&config->document);
    free(config->maps);
    free(config->device_places);
    free(config->plant.presets);
    free(config->plant.devices);
    free(config->plant.channels);
    free(config->plant.links);
    free(config->plant.pairs);
    for (size_t i = 0; i < config->plant.schedule_count; i++)
        zone_free(&config->plant.schedules[i].zone);
    free(config->plant.schedules);
    free(config->alarms.overrides);
    free(config->access.allowed_hosts);
    free(config->access.allowed_origins);
    free(config->access.peers);
    free(config->access.tokens);
    free(config);
}
