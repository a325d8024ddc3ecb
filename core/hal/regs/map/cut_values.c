#include "core/hal/regs/map/cut_values.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/ini_cut_values.h"
#include "core/base/text.h"
#include "core/hal/regs/map/field_parse.h"
#include "core/model/signal/link.h"

/* As in "0x58[28] ; 0x58[2:0]" and "0x10[0] ; sticky". */
static bool is_piece_or_kind(void *unused, const char *text)
{
    (void)unused;
    struct hal_parsed_field field;
    struct findings ignored = {0};
    bool is_piece =
        strchr(text, '[') && hal_field_parse(text, 32, (struct place){"", 0}, &field, &ignored);
    findings_free(&ignored);
    return is_piece || hal_is_field_word(text);
}

/* As in "SD 0 ; HD 4". */
static bool is_rate(void *unused, const char *text)
{
    (void)unused;
    char standard[8];
    uint64_t value;
    size_t length = strcspn(text, " \t:=");
    TEXT_SET(standard, "%.*s", (int)length, text);
    return names_find(NAMES(sdi_standard_names), standard) >= 0 &&
           text_to_number(text + length + strspn(text + length, " \t:="), &value);
}

void map_warn_of_cut_values(const struct ini_document *document, struct findings *findings)
{
    static const struct ini_value_rule rules[] = {{"signals", NULL, INI_LIST, is_piece_or_kind},
                                                  {"rates", NULL, INI_LIST, is_rate},
                                                  {NULL, "field", INI_LIST, is_piece_or_kind},
                                                  {NULL, "file", INI_TEXT, NULL},
                                                  {NULL, "meaning", INI_TEXT, NULL}};
    ini_warn_of_cut_values(document, rules, COUNT_OF(rules), NULL, findings);
}
