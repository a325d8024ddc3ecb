#include "core/base/findings.h"

#include <stdarg.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { MAX_LISTED = 100 };

/* `number` counts those of its severity, so that a flood of warnings hides no error. */
__attribute__((format(printf, 5, 0))) static void add(struct findings *findings, struct place place,
                                                      const char *severity, size_t number,
                                                      const char *format, va_list arguments)
{
    if (number > MAX_LISTED) {
        findings->unlisted++;
        return;
    }
    char cause[1024];
    vsnprintf(cause, sizeof cause, format, arguments);
    char *message = place.line
                        ? alloc_printf("%s:%d: %s: %s", place.file, place.line, severity, cause)
                        : alloc_printf("%s: %s: %s", place.file, severity, cause);
    findings->messages = alloc_append(findings->messages, findings->count, sizeof(char *));
    findings->messages[findings->count++] = text_make_printable(message);
}

void findings_error(struct findings *findings, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(findings, place, "error", ++findings->errors, format, arguments);
    va_end(arguments);
}

void findings_warning(struct findings *findings, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(findings, place, "warning", ++findings->warnings, format, arguments);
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
