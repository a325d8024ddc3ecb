/* The message as it is, signed. */
#include <inttypes.h>
#include <nettle/base16.h>
#include <nettle/hmac.h>
#include <nettle/version.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "daemon/notify/message.h"
#include "daemon/notify/transport/http.h"

enum { HEX_SIZE = BASE16_ENCODE_LENGTH(SHA256_DIGEST_SIZE) + 1 };

struct settings {
    const char *secret;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

/* The time of sending is signed too, so that a receiver can refuse a replay. */
static void sign(const char *secret, const char *seconds, const char *body, char hex[HEX_SIZE])
{
    struct hmac_sha256_ctx hmac;
    uint8_t digest[SHA256_DIGEST_SIZE];
    hmac_sha256_set_key(&hmac, strlen(secret), (const uint8_t *)secret);
    hmac_sha256_update(&hmac, strlen(seconds), (const uint8_t *)seconds);
    hmac_sha256_update(&hmac, 1, (const uint8_t *)".");
    hmac_sha256_update(&hmac, strlen(body), (const uint8_t *)body);
#if NETTLE_VERSION_MAJOR >= 4
    hmac_sha256_digest(&hmac, digest);
#else
    hmac_sha256_digest(&hmac, sizeof digest, digest);
#endif
    base16_encode_update(hex, sizeof digest, digest);
    hex[HEX_SIZE - 1] = '\0';
}

static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    const char *secret = settings_of(notifier)->secret;
    char *body = message_dump(message);
    char seconds[24], hex[HEX_SIZE] = "", timestamp[64], signature[128];
    TEXT_SET(seconds, "%" PRId64, notifier->options->now().wall_ms / MS_PER_S);
    if (secret)
        sign(secret, seconds, body, hex);
    TEXT_SET(timestamp, "X-Sdimon-Timestamp: %s", seconds);
    TEXT_SET(signature, "X-Sdimon-Signature: sha256=%s", hex);
    const char *const headers[] = {timestamp, secret ? signature : NULL, NULL};
    enum outcome outcome = http_post(notifier, notifier->setup->url, body, headers);
    free(body);
    return outcome;
}

static const struct config_key keys[] = {
    {"secret", KEY_SECRET, KEY_FIELD(struct settings, secret)},
};

const struct notifier_kind notifier_webhook = {
    .name = "webhook",
    .schemes = HTTP_SCHEMES,
    .example_url = "https://ops.example/hooks/sdimon",
    .shared_keys = "remind,heartbeat,token,username,password,ca_file",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .state_size = sizeof(struct http),
    .send = send_message,
    .open = http_open,
    .close = http_close,
};
