/* E-mail through an SMTP server. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/notify/message.h"
#include "daemon/notify/transport/mail_headers.h"
#include "daemon/notify/transport/transfer.h"

enum { MAX_RECIPIENTS = 32, MAX_ADDRESS_BYTES = 254, SMTP_LOGIN_REQUIRED = 530 };

struct settings {
    const char *from;
    const char *to; /* split on commas */
    bool starttls;
};

struct email {
    CURL *curl;
    char message_id[ID_SIZE];
    bool has_it[MAX_RECIPIENTS]; /* that message, so that a retry goes only to the others */
};

static void open_notifier(struct notifier *notifier)
{
    const struct notifier_setup *setup = notifier->setup;
    const struct settings *settings = setup->settings;
    CURL *curl = ((struct email *)notifier->state)->curl =
        transfer_create(notifier, CURLPROTO_SMTP | CURLPROTO_SMTPS);
    curl_easy_setopt(curl, CURLOPT_URL, setup->url);
    curl_easy_setopt(curl, CURLOPT_PORT, (long)setup->port);
    curl_easy_setopt(curl, CURLOPT_USE_SSL,
                     (long)(settings->starttls ? CURLUSESSL_ALL : CURLUSESSL_NONE));
    curl_easy_setopt(curl, CURLOPT_MAIL_FROM, settings->from);
    /* A server drops an idle connection, and its farewell would be taken for the next answer. */
    curl_easy_setopt(curl, CURLOPT_FORBID_REUSE, 1L);
}

static void close_notifier(struct notifier *notifier)
{
    curl_easy_cleanup(((struct email *)notifier->state)->curl);
}

/* A refused login is no fault of the message, which waits until that is put right. */
static enum outcome judge(struct notifier *notifier, CURL *curl, CURLcode code, const char *to)
{
    long status = 0;
    curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &status);
    if (code == CURLE_OK)
        return OUTCOME_DELIVERED;
    if (code == CURLE_USE_SSL_FAILED)
        return notifier_fail(notifier, "does not offer STARTTLS");
    if (code == CURLE_LOGIN_DENIED || status == SMTP_LOGIN_REQUIRED)
        return notifier_fail(
            notifier, "%s (SMTP %ld)",
            notifier->setup->username ? "refused the login" : "wants a login or TLS", status);
    if (status < 400)
        return transfer_fail(notifier, curl, code);
    notifier_fail(notifier, "answered SMTP %ld to the mail for %s", status, to);
    return status < 500 ? OUTCOME_FAILED : OUTCOME_REJECTED;
}

static curl_mime *make_body(CURL *curl, json_t *message)
{
    char *lines = message_lines(message);
    GString *text = g_string_new(NULL);
    for (char *rest = lines, *line; (line = strsep(&rest, "\n"));)
        g_string_append_printf(text, "%s\r\n", line);
    curl_mime *body = alloc_check(curl_mime_init(curl));
    curl_mimepart *part = alloc_check(curl_mime_addpart(body));
    curl_mime_data(part, text->str, text->len);
    curl_mime_type(part, "text/plain; charset=utf-8");
    curl_mime_encoder(part, "quoted-printable");
    g_string_free(text, TRUE);
    free(lines);
    return body;
}

static enum outcome send_to(struct notifier *notifier, json_t *message, const char *to)
{
    const struct settings *settings = notifier->setup->settings;
    CURL *curl = ((struct email *)notifier->state)->curl;
    struct curl_slist *recipient = transfer_add_line(NULL, to);
    struct curl_slist *headers = mail_headers(message, notifier->setup->id, settings->from,
                                              settings->to, notifier->options->now().wall_ms);
    curl_mime *body = make_body(curl, message);
    curl_easy_setopt(curl, CURLOPT_MAIL_RCPT, recipient);
    curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    curl_easy_setopt(curl, CURLOPT_MIMEPOST, body);
    enum outcome outcome = judge(notifier, curl, curl_easy_perform(curl), to);
    curl_easy_setopt(curl, CURLOPT_MIMEPOST, NULL);
    curl_mime_free(body);
    curl_slist_free_all(headers);
    curl_slist_free_all(recipient);
    return outcome;
}

/* Each recipient gets a transaction of its own, since libcurl does not tell which of several was
 * refused. The message is given up only if every refusal is permanent. */
static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    struct email *self = notifier->state;
    const struct settings *settings = notifier->setup->settings;
    if (strcmp(self->message_id, message_text(message, "id")) != 0) {
        *self = (struct email){.curl = self->curl};
        TEXT_SET(self->message_id, "%s", message_text(message, "id"));
    }
    g_auto(GStrv) recipients = g_strsplit(settings->to, ",", -1);
    enum outcome worst = OUTCOME_DELIVERED;
    for (size_t i = 0; recipients[i]; i++) {
        if (self->has_it[i])
            continue;
        if (notifier_is_late(notifier))
            return notifier_fail(notifier, "no answer in time");
        enum outcome outcome = send_to(notifier, message, recipients[i]);
        self->has_it[i] = outcome == OUTCOME_DELIVERED;
        if (!self->has_it[i] && worst != OUTCOME_FAILED)
            worst = outcome;
    }
    return worst;
}

/* RFC 5321's plain form, with no quotes or brackets: such an address is safe in any header. */
static bool is_address(void *reader, const char *text)
{
    (void)reader;
    return strlen(text) <= MAX_ADDRESS_BYTES &&
           g_regex_match_simple(
               "^[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9-]+(\\.[A-Za-z0-9-]+)*$", text,
               G_REGEX_RAW | G_REGEX_DOLLAR_ENDONLY, 0);
}

static void check_address(const struct config_value *value, const char *text)
{
    if (!is_address(NULL, text))
        config_refuse(value,
                      "'%.80s' is not a plain address. Write it in ASCII and without a name, "
                      "like mcr@ops.example.",
                      text);
}

static void read_from(const struct config_value *value)
{
    check_address(value, value->entry->value);
    config_store(value);
}

static void read_to(const struct config_value *value)
{
    size_t count = 0;
    char *list = config_copy(value), *end = list;
    for (char *rest = config_copy(value), *address; (address = strtok_r(rest, ",; \t", &rest));
         count++) {
        check_address(value, address);
        end = stpcpy(count ? stpcpy(end, ",") : end, address);
    }
    if (count == 0 || count > MAX_RECIPIENTS)
        config_refuse(value, "'to' takes 1 to %d addresses.", MAX_RECIPIENTS);
    *(const char **)value->field = list;
}

static void complete(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup)
{
    const struct settings *settings = setup->settings;
    if (setup->scheme == SCHEME_SMTP && !settings->starttls && (setup->username || setup->ca_file))
        findings_error(reader->findings, ini_find(section, "starttls")->place,
                       "Without TLS a login would be sent in the clear, and a 'ca_file' is of no "
                       "use. Remove those, or 'starttls = no'.");
}

#define FIELD(member) KEY_FIELD(struct settings, member)

static const struct config_key keys[] = {
    {"from", KEY_TEXT, FIELD(from), .required = "sdimon@ops.example", .reconnects = true,
     .read = read_from},
    {"to", KEY_TEXT, FIELD(to), .required = "mcr@ops.example", .reconnects = true, .read = read_to,
     .is_item = is_address},
    {"starttls", KEY_SWITCH, FIELD(starttls), .fallback = "yes", .reconnects = true},
};

const struct notifier_kind notifier_email = {
    .name = "email",
    .schemes = 1U << SCHEME_SMTP | 1U << SCHEME_SMTPS,
    .example_url = "smtp://mail.ops.example",
    .shared_keys = "remind,heartbeat,username,password,ca_file",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .complete = complete,
    .state_size = sizeof(struct email),
    .send = send_message,
    .open = open_notifier,
    .close = close_notifier,
};
