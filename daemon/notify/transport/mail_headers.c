#include "daemon/notify/transport/mail_headers.h"

#include <glib.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <time.h>

#include "daemon/notify/message.h"
#include "daemon/notify/transport/transfer.h"

/* RFC 2047 allows a line of 76 characters, which holds 39 bytes after "Subject: ". */
enum { MAX_SUBJECT_CHARACTERS = 200, ENCODED_WORD_BYTES = 39 };

__attribute__((format(printf, 2, 3))) static void add(struct curl_slist **headers,
                                                      const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *line = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    *headers = transfer_add_line(*headers, line);
}

/* A name that looks like an encoded word is encoded too, or a reader would decode it. */
static char *encode_subject(const char *summary)
{
    g_autofree char *text =
        g_utf8_substring(summary, 0, MIN(g_utf8_strlen(summary, -1), MAX_SUBJECT_CHARACTERS));
    if (g_str_is_ascii(text) && !strstr(text, "=?"))
        return g_steal_pointer(&text);
    GString *words = g_string_new(NULL);
    for (const char *start = text, *end = text; *start; start = end) {
        while (*end && g_utf8_next_char(end) - start <= ENCODED_WORD_BYTES)
            end = g_utf8_next_char(end);
        g_autofree char *encoded = g_base64_encode((const guchar *)start, (gsize)(end - start));
        g_string_append_printf(words, "%s=?UTF-8?B?%s?=", words->len ? "\r\n " : "", encoded);
    }
    return g_string_free(words, FALSE);
}

/* It follows from the incident, so a reply finds it after a restart. An incident's alarms are all
 * raised at one moment, which tells it from one of the same number in another history. */
static char *thread_id(json_t *message, const char *notifier_id)
{
    g_autofree char *identity = g_strdup_printf(
        "%s\n%s\n%" PRId64 "\n%s", message_text(message, "site"), notifier_id,
        message_number(message, "incident"), message_text(message_worst(message), "raised_at"));
    return g_compute_checksum_for_string(G_CHECKSUM_SHA1, identity, -1);
}

/* An incident has the id of its first alarm. Others may be told later, when a silence ends. */
static bool opens_thread(json_t *message)
{
    size_t i;
    json_t *alarm;
    json_array_foreach (message_alarms(message), i, alarm)
        if (message_number(alarm, "id") == message_number(message, "incident"))
            return message_event(message) == MESSAGE_RAISED;
    return false;
}

static void add_ids(struct curl_slist **headers, json_t *message, const char *notifier_id,
                    const char *domain)
{
    g_autofree char *thread = message_worst(message) ? thread_id(message, notifier_id) : NULL;
    bool opens = opens_thread(message);
    add(headers, "Message-ID: <%s@%s>", opens ? thread : message_text(message, "id"), domain);
    if (thread && !opens) {
        add(headers, "In-Reply-To: <%s@%s>", thread, domain);
        add(headers, "References: <%s@%s>", thread, domain);
    }
}

struct curl_slist *mail_headers(json_t *message, const char *notifier_id, const char *from,
                                const char *to, int64_t now_ms)
{
    char date[64];
    strftime(date, sizeof date, "%a, %d %b %Y %T +0000",
             gmtime_r(&(time_t){(time_t)(now_ms / MS_PER_S)}, &(struct tm){0}));
    g_auto(GStrv) recipients = g_strsplit(to, ",", -1);
    g_autofree char *folded = g_strjoinv(",\r\n ", recipients);
    g_autofree char *subject = encode_subject(message_text(message, "summary"));

    struct curl_slist *headers = NULL;
    add(&headers, "Date: %s", date);
    add(&headers, "From: sdimon <%s>", from);
    add(&headers, "To: %s", folded);
    add(&headers, "Subject: %s", subject);
    add_ids(&headers, message, notifier_id, strchr(from, '@') + 1);
    add(&headers, "Auto-Submitted: auto-generated"); /* RFC 3834: no out-of-office answers */
    return headers;
}
