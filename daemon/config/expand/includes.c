/* [include]: the sections of a folder's files follow those of the main one. */
#include <dirent.h>
#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text_file.h"
#include "daemon/config/expand/expand.h"

enum { MAX_FILES = 256 };

/* Not an editor's lock or backup, nor what a package manager leaves. */
static int is_configuration(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && g_str_has_suffix(entry->d_name, ".conf");
}

static void include_file(struct expansion *expansion, const char *path)
{
    struct findings *findings = expansion->reader->findings;
    struct place place = {path, 0};
    /* A pipe would keep a reload waiting for ever. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        findings_error(findings, place, "This is not a plain file. Move it, or rename it.");
        return;
    }
    g_autofree char *text = text_file_read(path, findings);
    if (!text || !expansion_has_room(expansion, place, strlen(text)))
        return;
    struct ini_document included = ini_document_parse(path, text, findings);
    for (struct ini_section *section = included.sections;
         section < included.sections + included.count; section++) {
        if (!ini_section_is(section, "include")) {
            ini_document_add(expansion->document, *section);
            continue;
        }
        findings_error(findings, section->place,
                       "An included file cannot include more. Move this to %s.",
                       expansion->document->file);
        ini_section_free(section);
    }
    config_own(expansion->reader, included.file); /* the places name it */
    free(included.sections);
}

static void include_folder(struct expansion *expansion, const struct ini_entry *entry,
                           size_t *files)
{
    struct findings *findings = expansion->reader->findings;
    const char *folder = config_path(expansion->reader, entry->value);
    struct dirent **names = NULL;
    int count = scandir(folder, &names, is_configuration, alphasort);
    if (count < 0)
        findings_error(findings, entry->place, "Cannot read the folder %s: %s.", folder,
                       strerror(errno));
    else if ((*files += (size_t)count) > MAX_FILES)
        findings_error(findings, entry->place, "There are more files than the limit of %d.",
                       MAX_FILES);
    for (int i = 0; i < count; i++) {
        g_autofree char *path = g_build_filename(folder, names[i]->d_name, NULL);
        if (*files <= MAX_FILES)
            include_file(expansion, path);
        free(names[i]);
    }
    free(names);
}

void expand_includes(struct expansion *expansion)
{
    static const struct ini_key keys[] = {{"folder", INI_REPEATED, "sdimon.d"}};
    struct findings *findings = expansion->reader->findings;
    struct ini_document includes = ini_document_take(expansion->document, "include");
    size_t files = 0;
    for (size_t at = 0; at < includes.count; at++) {
        const struct ini_section *section = &includes.sections[at];
        ini_check_keys(section, keys, COUNT_OF(keys), findings);
        if (*section->id || !ini_find(section, "folder"))
            findings_error(findings, section->place,
                           "Write [include], and below it a line such as: folder = sdimon.d");
        for (size_t i = 0; i < section->count; i++)
            if (ini_key_is(&section->entries[i], "folder") && *section->entries[i].value)
                include_folder(expansion, &section->entries[i], &files);
    }
    ini_document_free(&includes);
}
