#include "core/base/findings.h"

#include <stdarg.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { MAX_LISTED = 100 };

struct place_text place_seen_from(struct place place, struct place message)
{
    struct place_text seen;
    bool same_file = text_equal(place.file, message.file);
    TEXT_SET(seen.text, "line %d%s%s", place.line, same_file ? "" : " of ",
             same_file ? "" : place.file);
    return seen;
}

/* `earlier` counts those of its severity, so that a flood of warnings hides no error. Returns false
 * for one that is listed already, as when many channels share the line. */
__attribute__((format(printf, 5, 0))) static bool add(struct findings *findings, struct place place,
                                                      const char *severity, size_t earlier,
                                                      const char *format, va_list arguments)
{
    if (earlier >= MAX_LISTED) {
        findings->unlisted++;
        return true;
    }
    char cause[1024];
    vsnprintf(cause, sizeof cause, format, arguments);
    char *message = text_make_printable(
        place.line ? alloc_printf("%s:%d: %s: %s", place.file, place.line, severity, cause)
                   : alloc_printf("%s: %s: %s", place.file, severity, cause));
    for (size_t i = 0; i < findings->count; i++) {
        if (text_equal(findings->messages[i], message)) {
            free(message);
            return false;
        }
    }
    findings->messages = alloc_append(findings->messages, findings->count, sizeof(char *));
    findings->messages[findings->count++] = message;
    return true;
}

void findings_error(struct findings *findings, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t earlier = findings->errors++ - findings->repeated_errors;
    findings->repeated_errors += !add(findings, place, "error", earlier, format, arguments);
    va_end(arguments);
}

void findings_warning(struct findings *findings, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t earlier = findings->warnings;
    findings->warnings += add(findings, place, "warning", earlier, format, arguments);
    va_end(arguments);
}

void findings_print(const struct findings *findings, FILE *out)
{
    for (size_t i = 0; i < findings->count; i++)
        fprintf(out, "%s\n", findings->messages[i]);
    if (findings->unlisted)
        fprintf(out, "... and %zu more.\n", findings->unlisted);
}

void findings_free(struct findings *findings)
{
    for (size_t i = 0; i < findings->count; i++)
        free(findings->messages[i]);
    free(findings->messages);
    *findings = (struct findings){0};
}
